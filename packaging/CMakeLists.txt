# SPDX-License-Identifier: GPL-3.0-or-later

set(docs ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ../include/gnuradio TYPE INCLUDE)
install(DIRECTORY ../grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
install(DIRECTORY ../examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/shaping)
install(DIRECTORY ../docs DESTINATION ${docs} REGEX /docs/reference$ EXCLUDE) # not pages, but tools
install(FILES ../README.md ../MANIFEST.md ../LICENSE copyright DESTINATION ${docs})

# find_package(gnuradio-shaping)
include(CMakePackageConfigHelpers)
set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-shaping)
write_basic_package_version_file(gnuradio-shapingConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(EXPORT gnuradio-shaping NAMESPACE gnuradio:: FILE gnuradio-shapingTargets.cmake
        DESTINATION ${config_dir})
install(FILES gnuradio-shapingConfig.cmake
        ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-shapingConfigVersion.cmake DESTINATION ${config_dir})

install(CODE "set(bindir ${CMAKE_INSTALL_BINDIR})\nset(libdir ${CMAKE_INSTALL_LIBDIR})")
install(SCRIPT after_install.cmake)
add_custom_target(uninstall COMMAND ${CMAKE_COMMAND}
    -Dmanifest=${PROJECT_BINARY_DIR}/install_manifest.txt -P ${CMAKE_CURRENT_SOURCE_DIR}/uninstall.cmake)

# cpack
set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
# Python searches under /usr the same folder as under /usr/local; other prefixes have other folders.
set(CPACK_PACKAGING_INSTALL_PREFIX /usr)
if(NOT CMAKE_INSTALL_PREFIX STREQUAL /usr/local)
    set(CPACK_PACKAGING_INSTALL_PREFIX ${CMAKE_INSTALL_PREFIX})
endif()
set(CPACK_PACKAGE_CONTACT "The gr-shaping developers" CACHE STRING "The maintainer of the .deb")
set(CPACK_PACKAGE_DESCRIPTION "Blocks, a library and the gr_shaping command for shaped QAM and the
bootstrap scheme of Böcherer and Mathar, with a SIMD decoder for any LDPC code.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
math(EXPR next_python "${Python_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio (>= ${Gnuradio_VERSION})" python3-numpy python3-tqdm
    "python3 (>= 3.${Python_VERSION_MINOR}~)" "python3 (<< 3.${next_python})")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS python3-matplotlib)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-mpi4py")
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_SOURCE_DIR}/prerm ${CMAKE_CURRENT_SOURCE_DIR}/triggers)
include(CPack)
