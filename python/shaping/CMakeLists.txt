# SPDX-License-Identifier: GPL-3.0-or-later

# The build tree holds an importable package too, for the tests and scripts/demo.
set(built_package ${PROJECT_BINARY_DIR}/python/gnuradio/shaping)
set(installed_package ${shaping_python_dir}/gnuradio/shaping)

file(GLOB bindings CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(shaping_python NO_EXTRAS ${bindings})
target_link_libraries(shaping_python PRIVATE gnuradio-shaping Volk::volk)
target_include_directories(shaping_python PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(shaping_python PRIVATE SHAPING_VERSION="${PROJECT_VERSION}"
                           ${shaping_pybind11_definitions})
target_compile_options(shaping_python PRIVATE -O1) # only glue, and slow to compile
file(RELATIVE_PATH to_library ${shaping_full_python_dir}/gnuradio/shaping ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(shaping_python PROPERTIES
    LIBRARY_OUTPUT_DIRECTORY ${built_package} INSTALL_RPATH $ORIGIN/${to_library})
install(TARGETS shaping_python DESTINATION ${installed_package})

file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.py *.pyi py.typed */*.py)
list(FILTER sources EXCLUDE REGEX ^tests/)
file(GLOB_RECURSE stale ${built_package}/*.py)
foreach(link ${stale})
    if(NOT EXISTS ${link})
        file(REMOVE ${link})
    endif()
endforeach()
foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    file(MAKE_DIRECTORY ${built_package}/${folder})
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${source} ${built_package}/${source} SYMBOLIC)
    install(FILES ${source} DESTINATION ${installed_package}/${folder})
endforeach()

# For gr_shaping doctor. Paths are relative to the package.
set(blocks ${PROJECT_SOURCE_DIR}/grc)
configure_file(build.json.in ${built_package}/build.json @ONLY)
file(RELATIVE_PATH blocks ${shaping_full_python_dir}/gnuradio/shaping
     ${CMAKE_INSTALL_FULL_DATADIR}/gnuradio/grc/blocks)
configure_file(build.json.in build.json @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/build.json DESTINATION ${installed_package})

if(BUILD_TESTING)
    add_library(file_radio MODULE tests/file_radio.cc)
    target_link_libraries(file_radio SoapySDR)
    set_target_properties(file_radio PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/soapy)

    file(GLOB suites CONFIGURE_DEPENDS tests/qa_*.py)
    foreach(suite ${suites})
        get_filename_component(name ${suite} NAME_WE)
        add_test(NAME python.${name} COMMAND ${Python_EXECUTABLE} -B ${suite})
        set_tests_properties(python.${name} PROPERTIES ENVIRONMENT
            "PYTHONPATH=${PROJECT_BINARY_DIR}/python;SHAPING_BUILD_DIR=${PROJECT_BINARY_DIR}")
    endforeach()
endif()
