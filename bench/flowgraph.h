// SPDX-License-Identifier: GPL-3.0-or-later
// Times a block in a flowgraph, between a source and a sink that do as little as they can.
#pragma once

#include "timing.h"

#include <gnuradio/blocks/null_sink.h>
#include <gnuradio/blocks/vector_sink.h>
#include <gnuradio/top_block.h>

#include <cstring>

namespace gr::shaping::bench {

// GNU Radio's vector source copies item by item, which takes longer than some of our blocks.
template <class Item>
class memory_source : public gr::sync_block
{
public:
    memory_source(const std::vector<Item>& items, size_t repeats)
        : sync_block("memory_source", io_signature::make(0, 0, 0),
                     io_signature::make(1, 1, sizeof(Item))),
          d_items(items), d_total(items.size() * repeats)
    {
    }

    int work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        if (nitems_written(0) == d_total)
            return WORK_DONE;
        const size_t start = nitems_written(0) % d_items.size();
        const size_t count = std::min<size_t>(room, d_items.size() - start);
        std::memcpy(out[0], &d_items[start], count * sizeof(Item));
        return static_cast<int>(count);
    }

private:
    const std::vector<Item>& d_items;
    size_t d_total;
};

template <class Item>
void run_graph(const std::vector<Item>& items, size_t repeats, const basic_block_sptr& block,
               const basic_block_sptr& sink)
{
    const auto graph = make_top_block("bench");
    graph->connect(gnuradio::make_block_sptr<memory_source<Item>>(items, repeats), 0, block, 0);
    graph->connect(block, 0, sink, 0);
    graph->run();
}

// For one pass over the items, with source, sink and scheduler counted.
template <class Item>
double graph_seconds(const std::vector<Item>& items, size_t repeats,
                     const std::function<basic_block_sptr()>& make, int runs = 5)
{
    double best = INFINITY;
    for (int run = 0; run < runs; ++run) {
        const basic_block_sptr block = make();
        const auto sink = blocks::null_sink::make(block->output_signature()->sizeof_stream_item(0));
        best = std::min(best, seconds_of([&] { run_graph(items, repeats, block, sink); }));
    }
    return best / static_cast<double>(repeats);
}

template <class Item>
testing::bytes output_of(const std::vector<Item>& items, const basic_block_sptr& block)
{
    const auto sink = blocks::vector_sink_b::make();
    run_graph(items, 1, block, sink);
    return sink->data();
}

} // namespace gr::shaping::bench
