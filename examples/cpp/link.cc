// SPDX-License-Identifier: GPL-3.0-or-later
// A message across the paper's channel, in a C++ flowgraph.
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/blocks/vector_source.h>
#include <gnuradio/shaping/binary_channel.h>
#include <gnuradio/shaping/bootstrap_deframer_fb.h>
#include <gnuradio/shaping/bootstrap_framer_bb.h>
#include <gnuradio/shaping/llr_prior.h>
#include <gnuradio/top_block.h>

#include <iostream>

int main()
try {
    using namespace gr::shaping;
    const std::string message = "shaped in C++";
    const auto channel = channel_model::binary_symmetric(0.05, {1, 5});
    const auto format =
        chain_format::make(ldpc_code::make("dvbs2-3/4"), ghc_matcher::make(channel->p_one()));

    const auto sink = gr::blocks::vector_sink_b::make();
    const std::vector<gr::basic_block_sptr> row = {
        gr::blocks::vector_source_b::make({message.begin(), message.end()}),
        bootstrap_framer_bb::make(format),
        binary_channel_bb::make(channel),
        llr_prior_bf::make(channel),
        bootstrap_deframer_fb::make(format),
        sink};
    const auto graph = gr::make_top_block("link");
    for (size_t i = 1; i < row.size(); ++i)
        graph->connect(row[i - 1], 0, row[i], 0);
    graph->run();

    const auto arrived = sink->data();
    std::cout << std::string(arrived.begin(), arrived.end()) << '\n';
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
}
