# SPDX-License-Identifier: GPL-3.0-or-later

# Everything that needs no flowgraph.
file(GLOB_RECURSE core RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cc)
list(FILTER core EXCLUDE REGEX "^blocks/|^testing/|/qa_")
add_library(shaping-core OBJECT ${core})
target_include_directories(shaping-core PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(shaping-core PUBLIC hwy::hwy PkgConfig::ISAL ZLIB::ZLIB Boost::boost Threads::Threads
                      Volk::volk gnuradio::gnuradio-fft gnuradio::gnuradio-filter
                      PRIVATE Eigen3::Eigen)
# The kernels keep vectors in structs, which scalable vectors do not allow.
target_compile_definitions(shaping-core PUBLIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

file(GLOB blocks CONFIGURE_DEPENDS blocks/*.cc)
add_library(gnuradio-shaping SHARED ${blocks})
target_link_libraries(gnuradio-shaping PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
                      PRIVATE $<BUILD_INTERFACE:shaping-core>)
target_include_directories(gnuradio-shaping PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gnuradio-shaping PUBLIC cxx_std_17)
set_target_properties(gnuradio-shaping PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
install(TARGETS gnuradio-shaping EXPORT gnuradio-shaping)

if(BUILD_TESTING)
    file(GLOB_RECURSE suites CONFIGURE_DEPENDS qa_*.cc)
    add_executable(qa_core testing/main.cc ${suites})
    target_link_libraries(qa_core shaping-core PkgConfig::CPPUNIT)
    add_executable(ldpc_digest EXCLUDE_FROM_ALL testing/digest.cc)
    target_link_libraries(ldpc_digest shaping-core)
    foreach(suite ${suites})
        get_filename_component(name ${suite} NAME_WE)
        add_test(NAME core.${name} COMMAND qa_core ${name})
    endforeach()
endif()
