# SPDX-License-Identifier: GPL-3.0-or-later
# By default, the tests are built where all that they need is installed.

find_package(PkgConfig QUIET)
if(PKG_CONFIG_FOUND)
    pkg_check_modules(CPPUNIT QUIET IMPORTED_TARGET cppunit)
endif()
find_package(SoapySDR CONFIG QUIET)
set(can_test OFF)
if(CPPUNIT_FOUND AND SoapySDR_FOUND)
    set(can_test ON)
endif()

option(BUILD_TESTING "Build the tests" ${can_test})
if(BUILD_TESTING AND NOT can_test)
    message(WARNING "The tests are not built: they need pkg-config, CppUnit and SoapySDR's "
                    "headers, which 'scripts/setup --tests' installs")
    set(BUILD_TESTING OFF)
endif()
if(BUILD_TESTING)
    enable_testing()
endif()
