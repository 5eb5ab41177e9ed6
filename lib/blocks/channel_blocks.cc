// SPDX-License-Identifier: GPL-3.0-or-later
// The two ends of a simulated channel.
#include <gnuradio/shaping/binary_channel.h>
#include <gnuradio/shaping/llr_prior.h>

#include "blocks/neighbours.h"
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
class binary_channel_impl : public binary_channel<Output>, public channel_role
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

    channel_model::sptr channel() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_channel;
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
    mutable std::mutex d_mutex;
    channel_model::sptr d_channel;
    random_bits d_noise;
    std::vector<float> d_outputs;
    std::array<double, 2> d_sent{}; // zeros and ones, through this channel
    double d_earlier_air_time = 0;
    double d_all_ones = 0;
    std::atomic<double> d_air_time{0};
    std::atomic<double> d_p_one{0};
};

// The prior that the decoder after an LLR block needs. Check bits are uniform, so they get none.
class automatic_prior
{
public:
    automatic_prior() = default;

    explicit automatic_prior(const gr::block& llr_block)
    {
        const auto decoder = nearest<decoding_role>(llr_block, direction::downstream);
        const std::optional<double> p_one = decoder ? matched_p_one(*decoder) : std::nullopt;
        if (!p_one)
            return;
        const ldpc_code& code = decoder->code();
        const float prior = prior_llr(*p_one);
        if (decoder->has_known_checks()) {
            d_frame.assign(code.k(), prior);
            return;
        }
        d_frame.resize(code.n());
        for (const uint32_t place : code.data_positions())
            if (place != ldpc_code::unsent)
                d_frame[place] = prior;
        if (!decoder->frame_tag().empty())
            d_frame_key = pmt::intern(decoder->frame_tag());
    }

    // Null if frames follow each other from the start.
    const pmt::pmt_t& frame_key() const { return d_frame_key; }

    // For soft bits from the item `first` on, given the item at which a frame has started.
    void add(float* llrs, size_t count, uint64_t first, uint64_t frame_start) const
    {
        for (size_t done = 0; done < count && !d_frame.empty();) {
            const size_t place = (first + done - frame_start) % d_frame.size();
            const size_t some = std::min(count - done, d_frame.size() - place);
            std::transform(llrs + done, llrs + done + some, &d_frame[place], llrs + done,
                           std::plus<>());
            done += some;
        }
    }

private:
    std::vector<float> d_frame;
    pmt::pmt_t d_frame_key;
};

template <class Input>
class llr_prior_impl : public llr_prior<Input>, public llr_role
{
public:
    llr_prior_impl(const channel_model::sptr& channel, const std::optional<double>& p_one)
        : sync_block("llr_prior", io_signature::make(1, 1, sizeof(Input)),
                     io_signature::make(1, 1, sizeof(float))),
          d_channel(fitting<Input>(channel)), d_p_one(stored(p_one))
    {
    }

    void set_channel(const channel_model::sptr& channel) override
    {
        std::atomic_store(&d_channel, fitting<Input>(channel));
    }

    void set_p_one(const std::optional<double>& p_one) override { d_p_one = stored(p_one); }

    channel_model::sptr assumed_channel() const override { return std::atomic_load(&d_channel); }

    std::optional<double> given_p_one() const override
    {
        const double p_one = d_p_one;
        return std::isnan(p_one) ? std::nullopt : std::optional(p_one);
    }

    bool start() override
    {
        d_automatic = automatic_prior(*this);
        d_frame_start = d_automatic.frame_key() ? std::nullopt : std::optional(nitems_read(0));
        return true;
    }

    int work(int count, gr_vector_const_void_star& in, gr_vector_void_star& out) override
    {
        auto* llrs = static_cast<float*>(out[0]);
        std::copy_n(static_cast<const Input*>(in[0]), count, llrs);
        assumed_channel()->llrs(llrs, count, llrs);
        if (const std::optional<double> p_one = given_p_one()) {
            const float prior = prior_llr(*p_one);
            for (int i = 0; i < count; ++i)
                llrs[i] += prior;
        } else {
            add_automatic_prior(llrs, count);
        }
        return count;
    }

private:
    static double stored(const std::optional<double>& p_one)
    {
        if (p_one)
            check_p_one(*p_one);
        return p_one.value_or(NAN);
    }

    void add_automatic_prior(float* llrs, size_t count)
    {
        const uint64_t first = nitems_read(0);
        uint64_t next = first;
        const auto add_up_to = [&](uint64_t end) {
            if (d_frame_start)
                d_automatic.add(llrs + (next - first), end - next, next, *d_frame_start);
            next = end;
        };
        std::vector<tag_t> starts;
        if (d_automatic.frame_key())
            get_tags_in_range(starts, 0, first, first + count, d_automatic.frame_key());
        for (const tag_t& start : starts) {
            add_up_to(start.offset);
            d_frame_start = start.offset;
        }
        add_up_to(first + count);
    }

    channel_model::sptr d_channel;
    std::atomic<double> d_p_one; // NaN for automatic
    automatic_prior d_automatic;
    std::optional<uint64_t> d_frame_start;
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
                                                       const std::optional<double>& p_one)
{
    return gnuradio::make_block_sptr<llr_prior_impl<Input>>(channel, p_one);
}

template class binary_channel<uint8_t>;
template class binary_channel<float>;
template class llr_prior<uint8_t>;
template class llr_prior<float>;

} // namespace gr::shaping
