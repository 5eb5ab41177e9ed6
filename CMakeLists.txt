# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-shaping VERSION 1.2.0 LANGUAGES CXX C
        DESCRIPTION "Probabilistic shaping and LDPC decoding for GNU Radio")

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(SHAPING_WERROR "Treat compiler warnings as errors" OFF)
option(SHAPING_FUZZ "Build for libFuzzer, with ASan and UBSan; needs clang" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # for a GNU Radio outside the system's folders
# Fused multiply-add would make decoded bits and codebooks depend on the CPU.
add_compile_options(-Wall -Wextra -ffp-contract=off $<$<BOOL:${SHAPING_WERROR}>:-Werror>)
if(CMAKE_SIZEOF_VOID_P EQUAL 4)
    add_compile_options(-Wno-psabi) # notes about compilers before g++ 7.1
    add_compile_definitions(_FILE_OFFSET_BITS=64)
endif()
if(SHAPING_FUZZ)
    add_compile_options(-g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
    add_link_options(-fsanitize=address,undefined)
endif()

include(GNUInstallDirs)
include(cmake/gnuradio.cmake)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(ZLIB REQUIRED)
find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(ISAL REQUIRED IMPORTED_TARGET libisal)
include(cmake/highway.cmake)
include(cmake/python.cmake)
include(cmake/pybind11.cmake)
include(cmake/testing.cmake)

add_subdirectory(lib)
add_subdirectory(python/shaping)
add_subdirectory(apps)
add_subdirectory(docs/reference)
if(BUILD_TESTING)
    add_subdirectory(bench)
    add_subdirectory(fuzz)
endif()
add_subdirectory(packaging) # last: its install step checks all others
