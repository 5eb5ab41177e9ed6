# SPDX-License-Identifier: GPL-3.0-or-later

set(packages ../python)
configure_file(gr_shaping.in ${PROJECT_BINARY_DIR}/bin/gr_shaping @ONLY)

file(RELATIVE_PATH packages ${CMAKE_INSTALL_FULL_BINDIR} ${shaping_full_python_dir})
configure_file(gr_shaping.in gr_shaping @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr_shaping TYPE BIN)
