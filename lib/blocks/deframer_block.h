// SPDX-License-Identifier: GPL-3.0-or-later
// What deframers share: a receiver, and from its reports to bytes, tags, PDUs and counts.
#pragma once

#include <gnuradio/shaping/deframer.h>

#include "blocks/buffered_block.h"
#include "framing/chain_receiver.h"
#include "framing/link_diagnosis.h"
#include "link/link_cache.h"

#include <atomic>
#include <deque>
#include <mutex>

namespace gr::shaping {

class deframer_block : virtual public deframer, public buffered_block
{
public:
    uint64_t blocks_decoded() const override { return d_blocks_decoded; }
    uint64_t blocks_failed() const override { return d_blocks_failed; }
    uint64_t streams_ended() const override { return d_streams_ended; }
    uint64_t bytes_delivered() const override { return d_bytes_delivered; }
    std::vector<byte_range> lost_ranges() const override;
    void watch(block_listener watcher) override { d_watchers.push_back(std::move(watcher)); }

protected:
    deframer_block(const chain_format::sptr& format, bool zero_fill, int max_iterations);

    // As chain_receiver::push().
    size_t receive(const float* values, size_t count);

    // A chain of that link starts here; an empty description is the block's own. Returns whether
    // it can be built.
    bool follow(const std::vector<uint8_t>& description);

    chain_receiver d_receiver;

private:
    // Bytes for the stream output, or a tag. Zeros are made as they leave: there may be many.
    struct stretch {
        std::vector<uint8_t> bytes;
        const char* key = nullptr;
        pmt::pmt_t value = nullptr;
        uint64_t zeros = 0;
    };

    bool wants(size_t /*port*/) const override { return d_stretches.empty(); }
    bool has_backlog() const override { return !d_stretches.empty(); }
    void advance() override;
    void finish() override;

    void advise(bool ended);
    void handle(const block_report& report);
    void handle_bytes(const block_report& report);
    void deliver_pdu(const block_report& report);
    void lose(const block_report& report, const pmt::pmt_t& range, bool fill);
    uint64_t zeros_for(const block_report& report);

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    chain_format::sptr d_own;
    link_cache d_links;
    link_diagnosis d_diagnosis;
    bool d_zero_fill;
    uint64_t d_gap_zeros = 0;
    std::deque<stretch> d_stretches;
    std::vector<block_listener> d_watchers;

    std::atomic<uint64_t> d_blocks_decoded{0};
    std::atomic<uint64_t> d_blocks_failed{0};
    std::atomic<uint64_t> d_bytes_delivered{0};
    std::atomic<uint64_t> d_streams_ended{0};
    mutable std::mutex d_mutex;
    std::vector<byte_range> d_lost;
};

} // namespace gr::shaping
