# SPDX-License-Identifier: GPL-3.0-or-later
# The target "reference" builds the API reference for C++ and Python as one set of HTML pages.

find_program(DOXYGEN_EXECUTABLE doxygen)
configure_file(Doxyfile.in Doxyfile @ONLY)

if(DOXYGEN_EXECUTABLE)
    add_custom_target(reference
        COMMAND ${CMAKE_COMMAND} -E rm -rf html
        COMMAND ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_BINARY_DIR}/python:$ENV{PYTHONPATH}
                ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/python_pages.py python.dox
        COMMAND ${DOXYGEN_EXECUTABLE} Doxyfile
        COMMAND ${CMAKE_COMMAND} -E echo "Open ${CMAKE_CURRENT_BINARY_DIR}/html/index.html"
        VERBATIM)
    add_dependencies(reference shaping_python)
else()
    add_custom_target(reference
        COMMAND ${CMAKE_COMMAND} -E echo
                "The API reference needs Doxygen. Install the package doxygen, and run cmake again."
        COMMAND ${CMAKE_COMMAND} -E false
        VERBATIM)
endif()
