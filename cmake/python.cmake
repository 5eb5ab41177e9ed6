# SPDX-License-Identifier: GPL-3.0-or-later
# Finds the Python that GNU Radio belongs to, and where its packages go under the prefix.

# GNU Radio's package has set PYTHON_EXECUTABLE; the first python3 on PATH may be another one.
set(Python_EXECUTABLE ${PYTHON_EXECUTABLE} CACHE FILEPATH "The Python that imports gnuradio")
find_package(Python 3.8 REQUIRED COMPONENTS Interpreter Development.Module)

set(SHAPING_PYTHON_DIR "" CACHE STRING "Python packages folder; relative to the prefix, or absolute")
set(shaping_python_dir ${SHAPING_PYTHON_DIR})
if(NOT shaping_python_dir)
    execute_process(
        COMMAND ${Python_EXECUTABLE} -I ${CMAKE_CURRENT_LIST_DIR}/python_dir.py ${CMAKE_INSTALL_PREFIX}
        OUTPUT_VARIABLE shaping_python_dir OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
get_filename_component(shaping_full_python_dir ${shaping_python_dir} ABSOLUTE
                       BASE_DIR ${CMAKE_INSTALL_PREFIX})
