# SPDX-License-Identifier: GPL-3.0-or-later
# Says what is left to do after an install.

if(NOT "$ENV{DESTDIR}" STREQUAL "" OR CMAKE_INSTALL_PREFIX MATCHES _CPack_Packages)
    return() # only staged
endif()
get_filename_component(bindir ${bindir} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
get_filename_component(libdir ${libdir} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})

message(STATUS "gr-shaping is installed. 'gr_shaping doctor' says:")
execute_process(COMMAND ${CMAKE_COMMAND} -E env PYTHONDONTWRITEBYTECODE=1 ${bindir}/gr_shaping doctor)
string(FIND ":$ENV{PATH}:" ":${bindir}:" on_path)
if(on_path EQUAL -1)
    message(STATUS "For the command, add ${bindir} to PATH.")
endif()
if(libdir MATCHES "^/usr(/local)?/lib")
    message(STATUS "For C++ programs, run 'sudo ldconfig' once.")
else()
    message(STATUS "For C++ programs, give CMake -DCMAKE_PREFIX_PATH=${CMAKE_INSTALL_PREFIX}")
endif()
