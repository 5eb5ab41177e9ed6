// SPDX-License-Identifier: GPL-3.0-or-later
// The two ends of a simulated channel.
#include <gnuradio/shaping/binary_channel.h>
#include <gnuradio/shaping/llr_prior.h>

#include "common/prior.h"
#include "common/random.h"

#include <gnuradio/io_signature.h>

#include <atomic>
#include <mutex>

namespace gr::shaping {
namespace {

template <class Item>
channel_model::sptr fitting(const channel_model::sptr& channel)
{
    require(not_null(channel, "channel")->has_binary_output() || std::is_same_v<Item, float>,
            "the outputs of this channel are real numbers; use binary_channel_bf and llr_prior_ff");
    return channel;
}

template <class Output>
class binary_channel_impl : public binary_channel<Output>
{
public:
    binary_channel_impl(const channel_model::sptr& channel, uint64_t seed)
        : sync_block("binary_channel", io_signature::make(1, 1, 1),
                     io_signature::make(1, 1, sizeof(Output))),
          d_channel(fitting<Output>(channel)), d_noise(seed)
    {
    }

    void set_channel(const channel_model::sptr& channel) override
    {
        const std::lock_guard lock(d_mutex);
        d_channel = fitting<Output>(channel);
        d_earlier_air_time = d_air_time;
        d_sent = {};
    }

    double air_time() const override { return d_air_time; }
    double p_one() const override { return d_p_one; }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        const std::lock_guard lock(d_mutex);
        const auto* symbols = static_cast<const uint8_t*>(in[0]);
        d_outputs.resize(count);
        d_channel->transmit(symbols, count, d_noise, d_outputs.data());
        std::copy(d_outputs.begin(), d_outputs.end(), static_cast<Output*>(out[0]));

        // Whole counts keep the sum independent of how the stream is cut.
        int ones = 0;
        for (int i = 0; i < count; ++i)
            ones += symbols[i] & 1;
        d_sent[0] += count - ones;
        d_sent[1] += ones;
        d_all_ones += ones;
        d_p_one = d_all_ones / static_cast<double>(this->nitems_read(0) + count);
        const auto& durations = d_channel->durations();
        d_air_time = d_earlier_air_time + d_sent[0] * durations[0] + d_sent[1] * durations[1];
        return count;
    }

private:
    std::mutex d_mutex;
    channel_model::sptr d_channel;
    random_bits d_noise;
    std::vector<float> d_outputs;
    std::array<double, 2> d_sent{}; // zeros and ones, through this channel
    double d_earlier_air_time = 0;
    double d_all_ones = 0;
    std::atomic<double> d_air_time{0};
    std::atomic<double> d_p_one{0};
};

template <class Input>
class llr_prior_impl : public llr_prior<Input>
{
public:
    llr_prior_impl(const channel_model::sptr& channel, double p_one)
        : sync_block("llr_prior", io_signature::make(1, 1, sizeof(Input)),
                     io_signature::make(1, 1, sizeof(float))),
          d_channel(fitting<Input>(channel)), d_prior(prior_llr(p_one))
    {
    }

    void set_channel(const channel_model::sptr& channel) override
    {
        std::atomic_store(&d_channel, fitting<Input>(channel));
    }

    void set_p_one(double p_one) override { d_prior = prior_llr(p_one); }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        auto* llrs = static_cast<float*>(out[0]);
        std::copy_n(static_cast<const Input*>(in[0]), count, llrs);
        std::atomic_load(&d_channel)->llrs(llrs, count, llrs);
        const float prior = d_prior;
        for (int i = 0; i < count; ++i)
            llrs[i] += prior;
        return count;
    }

private:
    channel_model::sptr d_channel;
    std::atomic<float> d_prior;
};

} // namespace

template <class Output>
typename binary_channel<Output>::sptr
binary_channel<Output>::make(const channel_model::sptr& channel, uint64_t seed)
{
    return gnuradio::make_block_sptr<binary_channel_impl<Output>>(channel, seed);
}

template <class Input>
typename llr_prior<Input>::sptr llr_prior<Input>::make(const channel_model::sptr& channel,
                                                       double p_one)
{
    return gnuradio::make_block_sptr<llr_prior_impl<Input>>(channel, p_one);
}

template class binary_channel<uint8_t>;
template class binary_channel<float>;
template class llr_prior<uint8_t>;
template class llr_prior<float>;

} // namespace gr::shaping
