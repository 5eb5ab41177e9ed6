# SPDX-License-Identifier: GPL-3.0-or-later
# Finds pybind11, and checks that our bindings will have the ABI tag of GNU Radio's. Modules with
# different tags do not see each other's classes, so our blocks could not derive from gr::block.
# Sets shaping_pybind11_definitions, and shaping_pybind11_abi, which is empty if it is unknown.

find_package(pybind11 REQUIRED)

# We do not call GR_PYBIND_MAKE_OOT, which needs the files that gr_modtool generates. A distribution
# may patch it to change the tag, as conda-forge does, so we take its definitions.
function(gnuradio_pybind11_definitions result)
    set(definitions "")
    if(EXISTS ${Gnuradio_DIR}/GrPybind.cmake)
        file(STRINGS ${Gnuradio_DIR}/GrPybind.cmake lines REGEX "^[^#]*PYBIND11_")
        string(REGEX MATCHALL "PYBIND11_[A-Z_]+=(\"[^\"]*\"|[0-9]+)" definitions "${lines}")
        list(REMOVE_DUPLICATES definitions)
    endif()
    set(${result} "${definitions}" PARENT_SCOPE)
endfunction()

function(abi_tag_in result text)
    set(${result} "" PARENT_SCOPE)
    if(text MATCHES "__pybind11_internals_(v[0-9][A-Za-z0-9_]*)__")
        set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
    endif()
endfunction()

function(gnuradio_abi_tag result)
    execute_process(
        COMMAND ${Python_EXECUTABLE} -B -c "from gnuradio.gr import gr_python as m; print(m.__file__)"
        OUTPUT_VARIABLE module OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
    set(lines "")
    if(EXISTS "${module}")
        file(STRINGS ${module} lines REGEX __pybind11_internals_v)
    endif()
    abi_tag_in(tag "${lines}")
    set(${result} "${tag}" PARENT_SCOPE)
endfunction()

# Preprocessing is enough, and so quick that the answer needs no cache, which could go stale.
function(our_abi_tag result definitions)
    set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/pybind11_abi.cc)
    file(WRITE ${probe} "#include <pybind11/pybind11.h>\nshaping_abi PYBIND11_INTERNALS_ID\n")
    separate_arguments(flags NATIVE_COMMAND "${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS}")
    set(folders ${pybind11_INCLUDE_DIR} ${Python_INCLUDE_DIRS})
    list(TRANSFORM folders PREPEND -I)
    list(TRANSFORM definitions PREPEND -D)
    execute_process(
        COMMAND ${CMAKE_CXX_COMPILER} ${flags} -std=c++17 ${definitions} ${folders} -E -P ${probe}
        OUTPUT_VARIABLE text ERROR_QUIET)
    string(REGEX MATCH "shaping_abi.*" text "${text}")
    string(REGEX REPLACE "[\" \n]" "" text "${text}")
    abi_tag_in(tag "${text}")
    set(${result} "${tag}" PARENT_SCOPE)
endfunction()

gnuradio_pybind11_definitions(shaping_pybind11_definitions)
our_abi_tag(shaping_pybind11_abi "${shaping_pybind11_definitions}")
if(shaping_pybind11_abi AND NOT CMAKE_CROSSCOMPILING AND NOT SHAPING_FUZZ)
    gnuradio_abi_tag(gnuradio_pybind11_abi)
    if(gnuradio_pybind11_abi AND NOT gnuradio_pybind11_abi STREQUAL shaping_pybind11_abi)
        message(FATAL_ERROR
            "GNU Radio's Python bindings have the pybind11 ABI ${gnuradio_pybind11_abi}, but "
            "pybind11 ${pybind11_VERSION} in ${pybind11_INCLUDE_DIR} with ${CMAKE_CXX_COMPILER} "
            "gives ${shaping_pybind11_abi}. Python could not import gr-shaping.\n"
            "Use the pybind11 and the compiler that GNU Radio was built with: those of your "
            "distribution, or of your conda environment. Delete the build folder, and choose "
            "them with -Dpybind11_DIR=FOLDER and -DCMAKE_CXX_COMPILER=PROGRAM.")
    endif()
endif()
