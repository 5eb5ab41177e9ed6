// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/air_channel_cc.h>

#include "blocks/buffered_block.h"
#include "sim/air_channel.h"

#include <gnuradio/io_signature.h>

#include <mutex>

namespace gr::shaping {
namespace {

class air_channel_block : public air_channel_cc, public buffered_block
{
public:
    air_channel_block(const air_model& model, double signal_power, uint64_t seed)
        : gr::block("air_channel_cc", io_signature::make(1, 1, sizeof(sample)),
                    io_signature::make(1, 1, sizeof(sample))),
          buffered_block(step, step), d_channel(model, signal_power, seed)
    {
        resume_after_pauses();
    }

    void set_model(const air_model& model, double signal_power) override
    {
        const std::lock_guard lock(d_mutex);
        d_channel.set_model(model, signal_power);
    }

private:
    static constexpr size_t step = 8192; // samples at a time

    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        const std::lock_guard lock(d_mutex);
        count = std::min(count, step);
        d_channel.pass(static_cast<const sample*>(items), count, d_arrived);
        hand_on();
        return count;
    }

    void finish() override
    {
        const std::lock_guard lock(d_mutex);
        d_channel.flush(d_arrived);
        hand_on();
    }

    void hand_on()
    {
        put_out(d_arrived.data(), d_arrived.size());
        d_arrived.clear();
    }

    std::mutex d_mutex;
    air_channel d_channel;
    std::vector<sample> d_arrived;
};

} // namespace

air_channel_cc::sptr air_channel_cc::make(const air_model& model, double signal_power,
                                          uint64_t seed)
{
    return gnuradio::make_block_sptr<air_channel_block>(model, signal_power, seed);
}

} // namespace gr::shaping
