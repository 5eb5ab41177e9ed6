# SPDX-License-Identifier: GPL-3.0-or-later
# Finds GNU Radio. Its package needs find modules that newer versions of CMake deprecate. A user
# cannot mend that, so within this file CMake keeps them without a warning.

function(keep_find_modules)
    if(POLICY CMP0218)
        cmake_policy(SET CMP0218 NEW)
        cmake_diagnostic(SET CMD_DEPRECATED IGNORE)
    else()
        set(CMAKE_WARN_DEPRECATED OFF)
    endif()
    foreach(policy CMP0148 CMP0167) # FindPythonInterp and FindPythonLibs; FindBoost
        if(POLICY ${policy})
            cmake_policy(SET ${policy} OLD)
        endif()
    endforeach()
endfunction()

keep_find_modules()
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks dtv fec fft filter)
