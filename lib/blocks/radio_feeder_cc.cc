// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/radio_feeder_cc.h>

#include "common/require.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <thread>
#include <utility>

namespace gr::shaping {
namespace {

// The largest buffer that a driver is known to hold back until it is full: SoapyHackRF's. More
// would only delay the next burst.
constexpr int silence_samples = 1 << 17;

// For the way from the driver's queue to the antenna. A HackRF has up to five buffers under way,
// which take 0.66 s at its lowest rate.
constexpr double margin_s = 1;

double now_s()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

// No driver tells how much it has queued. That follows from how far it has run ahead of the clock.
class queue_estimate
{
public:
    void add(double seconds)
    {
        const double now = now_s();
        d_queued_s = std::max(d_queued_s - (now - d_added_at), 0.0) + seconds;
        d_deepest_s = std::max(d_deepest_s, d_queued_s);
        d_added_at = now;
    }

    // A radio with a slow clock, or one that has stalled, holds more than d_queued_s says.
    bool has_drained() const
    {
        return d_deepest_s == 0 || now_s() > d_added_at + d_deepest_s + margin_s;
    }

private:
    double d_added_at = now_s();
    double d_queued_s = 0;
    double d_deepest_s = 0;
};

class feeder_impl : public radio_feeder_cc
{
public:
    explicit feeder_impl(double sample_rate)
        : gr::block("radio_feeder_cc", io_signature::make(1, 1, sizeof(gr_complex)),
                    io_signature::make(1, 1, sizeof(gr_complex))),
          d_sample_rate(sample_rate)
    {
        set_tag_propagation_policy(TPP_DONT);
        set_min_output_buffer(0, silence_samples / 2);
    }

    void feed_while_draining() override { d_feeds_while_draining = true; }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = (d_between_bursts && d_silence_owed > 0) || input_has_ended() ? 0 : 1;
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        auto* samples = static_cast<gr_complex*>(out[0]);
        const bool ended = input_has_ended();
        int count = 0;
        if (ninput_items[0] > 0) {
            count = std::min(ninput_items[0], noutput_items);
            std::copy_n(static_cast<const gr_complex*>(in[0]), count, samples);
            pass_tags(count);
            consume_each(count);
            if (std::exchange(d_silence_owed, silence_samples) == 0)
                add_item_tag(0, nitems_written(0), d_start_key, pmt::PMT_T, alias_pmt());
        } else if (d_silence_owed > 0 && (d_between_bursts || ended)) {
            count = std::min(d_silence_owed, noutput_items);
            std::fill_n(samples, count, gr_complex{});
            d_silence_owed -= count;
            if (d_silence_owed == 0)
                add_item_tag(0, nitems_written(0) + count - 1, d_end_key, pmt::PMT_T, alias_pmt());
        } else if (ended) {
            if (d_queue.has_drained())
                return WORK_DONE;
            if (d_feeds_while_draining) {
                std::fill_n(samples, noutput_items, gr_complex{});
                return noutput_items;
            }
            std::this_thread::sleep_for(std::chrono::milliseconds(10));
        }
        if (count > 0)
            d_queue.add(count / d_sample_rate);
        return count;
    }

private:
    bool input_has_ended() const
    {
        const auto reader = detail()->input(0);
        const gr::thread::scoped_lock lock(*reader->mutex());
        return reader->done() && reader->items_available() == 0;
    }

    void pass_tags(int count)
    {
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        for (tag_t& tag : tags) {
            if (pmt::eq(tag.key, d_start_key) || pmt::eq(tag.key, d_end_key)) {
                d_between_bursts = pmt::eq(tag.key, d_end_key);
            } else if (!pmt::eq(tag.key, d_length_key)) {
                tag.offset += nitems_written(0) - nitems_read(0);
                add_item_tag(0, tag);
            }
        }
    }

    const pmt::pmt_t d_start_key = pmt::intern("tx_sob");
    const pmt::pmt_t d_end_key = pmt::intern("tx_eob");
    const pmt::pmt_t d_length_key = pmt::intern("packet_len");
    double d_sample_rate;
    queue_estimate d_queue;
    int d_silence_owed = 0;
    bool d_between_bursts = false;
    bool d_feeds_while_draining = false;
};

} // namespace

radio_feeder_cc::sptr radio_feeder_cc::make(double sample_rate)
{
    require(std::isfinite(sample_rate) && sample_rate > 0, "sample_rate is ", sample_rate,
            "; it must be the radio's, above 0");
    return gnuradio::make_block_sptr<feeder_impl>(sample_rate);
}

} // namespace gr::shaping
