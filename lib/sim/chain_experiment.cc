// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/experiment.h"

#include "common/bits.h"
#include "common/require.h"
#include "streams/chain_sender.h"
#include "streams/stream_receiver.h"

namespace gr::shaping {
namespace {

class whole_chain : public experiment
{
public:
    whole_chain(const chain_format::sptr& format, channel_model::sptr channel, int max_iterations)
        : d_channel(std::move(channel)), d_sender(format),
          d_receiver(format, max_iterations, [this](const block_report& report) { count(report); }),
          d_payload(format->chain_bytes()), d_blocks(format->blocks())
    {
    }

    trial run(random_bits& random) override
    {
        d_counts = {};
        d_counts.frames = d_counts.frame_errors = d_blocks;
        d_counts.bits = 8.0 * static_cast<double>(d_payload.size());
        random.fill(d_payload.data(), d_payload.size());
        chain sent = d_sender.send(d_payload.data(), d_payload.size(), chain_header::stream_end);
        for (auto& symbols = std::get<std::vector<uint8_t>>(d_piece); sent.has_more();
             symbols.clear()) {
            sent.take_piece(d_piece);
            send(symbols.data(), symbols.size(), *d_channel, random, d_llrs, d_counts);
            timed(d_counts,
                  [this] { d_receiver.push_all(channel_llrs{d_llrs.data()}, d_llrs.size()); });
        }
        d_receiver.finish();
        d_counts.bit_errors = d_counts.bits - d_counts.delivered_bits;
        return d_counts;
    }

private:
    void count(const block_report& report)
    {
        if (report.what != block_report::kind::bytes)
            return;
        if (report.decoding.success || report.decoding.iterations > 0) {
            ++d_counts.decoded;
            d_counts.iterations += report.decoding.iterations;
        }
        if (!report.decoding.success)
            return;
        const uint64_t start = report.place;
        if (start + report.length <= d_payload.size() &&
            std::equal(report.data, report.data + report.length, d_payload.begin() + start)) {
            --d_counts.frame_errors;
            d_counts.delivered_bits += 8.0 * static_cast<double>(report.length);
        } else {
            ++d_counts.undetected;
        }
    }

    channel_model::sptr d_channel;
    chain_sender d_sender;
    stream_receiver d_receiver;
    std::vector<uint8_t> d_payload;
    int d_blocks;
    symbol_row d_piece;
    std::vector<float> d_llrs;
    trial d_counts;
};

} // namespace

std::unique_ptr<experiment> chain_experiment(const chain_format::sptr& format,
                                             const channel_model::sptr& channel, int max_iterations)
{
    require(!std::dynamic_pointer_cast<qam_format>(format),
            "a qam_format cannot cross a binary channel");
    return std::make_unique<whole_chain>(format, channel, max_iterations);
}

} // namespace gr::shaping
