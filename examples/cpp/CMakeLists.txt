# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(link CXX)

find_package(gnuradio-shaping REQUIRED)

add_executable(link link.cc)
target_link_libraries(link gnuradio::gnuradio-shaping gnuradio::gnuradio-blocks)
