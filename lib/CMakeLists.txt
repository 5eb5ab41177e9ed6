# SPDX-License-Identifier: GPL-3.0-or-later

# Everything that needs no flowgraph.
add_library(shaping-core OBJECT
    common/bits.cc
    framing/block_codec.cc
    framing/chain_format.cc
    framing/chain_header.cc
    framing/chain_layout.cc
    framing/chain_receiver.cc
    framing/chain_sender.cc
    framing/marker.cc
    framing/matched_decoder.cc
    ldpc/alist.cc
    ldpc/base_matrix.cc
    ldpc/bp_decoder.cc
    ldpc/byte_kernels.cc
    ldpc/decoder_pass.cc
    ldpc/decoder_pool.cc
    ldpc/dvb_tables.cc
    ldpc/elimination.cc
    ldpc/gather_schedule.cc
    ldpc/ldpc_code.cc
    ldpc/listed_code.cc
    ldpc/matrix_file.cc
    ldpc/number_lines.cc
    ldpc/scaling_decoder.cc
    ldpc/schedule.cc
    ldpc/staircase.cc
    ldpc/structure_search.cc
    matching/block_posterior.cc
    matching/ccdm_matcher.cc
    matching/composition_coder.cc
    matching/ghc.cc
    matching/ghc_matcher.cc
    matching/prefix_code.cc
    modem/burst_header.cc
    modem/burst_modulator.cc
    modem/burst_receiver.cc
    modem/duration_detector.cc
    modem/preamble_search.cc
    modem/pulse_filter.cc
    modem/sample_store.cc
    modem/synchroniser.cc
    modem/waveform.cc
    sim/block_experiment.cc
    sim/chain_experiment.cc
    sim/simulation.cc
    theory/capacity.cc
    theory/channel_model.cc
    theory/discrete_channel.cc
    theory/gains.cc
    theory/gaussian_channel.cc
    theory/on_off_channel.cc
)
target_include_directories(shaping-core PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(shaping-core PUBLIC hwy::hwy ZLIB::ZLIB Boost::boost Threads::Threads
                      Volk::volk gnuradio::gnuradio-fft gnuradio::gnuradio-filter)
# The kernels keep vectors in structs, which scalable vectors do not allow.
target_compile_definitions(shaping-core PUBLIC
    "HWY_DISABLED_TARGETS=(HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)")

add_library(gnuradio-shaping SHARED
    blocks/bootstrap_deframer_fb.cc
    blocks/bootstrap_framer_bb.cc
    blocks/bp_decoder_fb.cc
    blocks/buffered_block.cc
    blocks/channel_blocks.cc
    blocks/duration_demodulator_cf.cc
    blocks/duration_modulator_bc.cc
    blocks/fec_api.cc
    blocks/ldpc_encoder_bb.cc
    blocks/matching_blocks.cc
    blocks/radio_blocks.cc
    blocks/radio_feeder_cc.cc
)
target_link_libraries(gnuradio-shaping PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
                      PRIVATE $<BUILD_INTERFACE:shaping-core>)
target_include_directories(gnuradio-shaping PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(gnuradio-shaping PUBLIC cxx_std_17)
set_target_properties(gnuradio-shaping PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
install(TARGETS gnuradio-shaping EXPORT gnuradio-shaping)

if(BUILD_TESTING)
    file(GLOB suites CONFIGURE_DEPENDS */qa_*.cc)
    add_executable(qa_core testing/main.cc ${suites})
    target_link_libraries(qa_core shaping-core PkgConfig::CPPUNIT)
    add_executable(ldpc_digest EXCLUDE_FROM_ALL testing/digest.cc)
    target_link_libraries(ldpc_digest shaping-core)
    foreach(suite ${suites})
        get_filename_component(name ${suite} NAME_WE)
        add_test(NAME core.${name} COMMAND qa_core ${name})
    endforeach()
endif()
