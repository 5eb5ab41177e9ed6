// SPDX-License-Identifier: GPL-3.0-or-later
// What deframers and the Receiver share: from reports on streams to bytes, tags, PDUs and counts.
#pragma once

#include <gnuradio/shaping/deframer.h>

#include "blocks/buffered_block.h"
#include "blocks/loss_log.h"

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
    // The units are those of buffered_block.
    deframer_block(size_t input_unit, size_t output_unit, bool zero_fill);

    void handle(const block_report& report);

    bool wants(size_t /*port*/) const override { return d_stretches.empty(); }
    bool has_backlog() const override { return !d_stretches.empty(); }
    void advance() override;

    // Why the chain's block of that report has failed, and what to change.
    virtual std::string cause_of_failure(const block_report& report) = 0;

    loss_log d_losses;

private:
    // Bytes for the stream output, or a tag. Zeros are made as they leave: there may be many.
    struct stretch {
        std::vector<uint8_t> bytes;
        const char* key = nullptr;
        pmt::pmt_t value = nullptr;
        uint64_t zeros = 0;
    };

    void handle_bytes(const block_report& report);
    void deliver_pdu(const block_report& report);
    void lose(const block_report& report, const pmt::pmt_t& range, bool fill);
    uint64_t zeros_for(const block_report& report);

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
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
