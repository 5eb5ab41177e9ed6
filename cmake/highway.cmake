# SPDX-License-Identifier: GPL-3.0-or-later
# Defines hwy::hwy. Before 1.0.4, Highway itself installs only a pkg-config file.

find_package(hwy 1.0 CONFIG QUIET)
if(NOT hwy_FOUND)
    pkg_check_modules(HIGHWAY REQUIRED IMPORTED_TARGET GLOBAL libhwy>=1.0)
    add_library(hwy::hwy ALIAS PkgConfig::HIGHWAY)
endif()
