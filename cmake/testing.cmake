# SPDX-License-Identifier: GPL-3.0-or-later
# Tests are built where CppUnit is installed.

option(BUILD_TESTING "Build the tests" ON)
if(BUILD_TESTING)
    find_package(PkgConfig REQUIRED)
    pkg_check_modules(CPPUNIT IMPORTED_TARGET cppunit)
    if(CPPUNIT_FOUND)
        enable_testing()
    else()
        message(STATUS "CppUnit is missing: the tests are not built")
        set(BUILD_TESTING OFF)
    endif()
endif()
