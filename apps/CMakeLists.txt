# SPDX-License-Identifier: GPL-3.0-or-later

set(packages ../python)
configure_file(gr_shaping.in ${PROJECT_BINARY_DIR}/bin/gr_shaping @ONLY)

file(RELATIVE_PATH packages ${CMAKE_INSTALL_FULL_BINDIR} ${shaping_full_python_dir})
configure_file(gr_shaping.in gr_shaping @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr_shaping TYPE BIN)

set(man_page ${CMAKE_CURRENT_BINARY_DIR}/gr_shaping.1.gz)
file(GLOB subcommands ${PROJECT_SOURCE_DIR}/python/shaping/cli/*.py)
add_custom_command(OUTPUT ${man_page}
    COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/man_page.py
            ${PROJECT_BINARY_DIR}/python/gnuradio ${man_page}
    DEPENDS man_page.py shaping_python ${subcommands})
if(NOT CMAKE_CROSSCOMPILING)
    add_custom_target(man_page ALL DEPENDS ${man_page})
    install(FILES ${man_page} DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
