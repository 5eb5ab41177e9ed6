# SPDX-License-Identifier: GPL-3.0-or-later

# Built on request: cmake --build build --target bench
add_executable(bench_decoder EXCLUDE_FROM_ALL decoder.cc)
target_link_libraries(bench_decoder shaping-core)

add_executable(bench_sweep EXCLUDE_FROM_ALL sweep.cc)
target_link_libraries(bench_sweep shaping-core)

add_executable(bench_auto_link EXCLUDE_FROM_ALL auto_link.cc)
target_link_libraries(bench_auto_link shaping-core)

add_executable(bench_two_way EXCLUDE_FROM_ALL two_way.cc)
target_link_libraries(bench_two_way shaping-core)

add_executable(bench_matchers EXCLUDE_FROM_ALL matchers.cc)
target_link_libraries(bench_matchers shaping-core)

add_executable(bench_packet_modes EXCLUDE_FROM_ALL packet_modes.cc)
target_link_libraries(bench_packet_modes shaping-core)

add_executable(bench_blocks EXCLUDE_FROM_ALL blocks.cc)
target_link_libraries(bench_blocks gnuradio-shaping gnuradio::gnuradio-blocks gnuradio::gnuradio-dtv)
target_include_directories(bench_blocks PRIVATE ${PROJECT_SOURCE_DIR}/lib)

add_executable(bench_user_code EXCLUDE_FROM_ALL user_code.cc)
target_link_libraries(bench_user_code shaping-core gnuradio::gnuradio-fec)

add_custom_target(bench DEPENDS bench_decoder bench_sweep bench_auto_link bench_blocks bench_user_code
                  bench_matchers bench_packet_modes bench_two_way)
