# SPDX-License-Identifier: GPL-3.0-or-later
# Defines the target gnuradio::gnuradio-shaping.

include(CMakeFindDependencyMacro)
if(NOT TARGET gnuradio::gnuradio-fec)
    enable_language(C) # GNU Radio's package needs it
    find_dependency(Gnuradio 3.10 COMPONENTS blocks fec)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-shapingTargets.cmake)
