// SPDX-License-Identifier: GPL-3.0-or-later
// Two stations across a simulated channel, for tests and benchmarks.
#pragma once

#include "common/random.h"
#include "mac/station.h"
#include "sim/air_channel.h"

#include <array>

namespace gr::shaping::testing {

// Frames of 40 to 1400 bytes. Two sources with one seed give the same ones.
class frame_source
{
public:
    explicit frame_source(uint64_t seed) : d_random(seed) { advance(); }

    const std::vector<uint8_t>& frame() const { return d_frame; }

    void advance()
    {
        d_frame.resize(40 + d_random() % 1361);
        d_random.fill(d_frame.data(), d_frame.size());
    }

private:
    random_bits d_random;
    std::vector<uint8_t> d_frame;
};

class two_stations
{
public:
    static constexpr size_t step = 500; // samples

    struct end {
        end(const station_settings& settings, const air_model& model, size_t delay)
            : link(settings), channel(model, 1, settings.seed), arriving(delay),
              offered(settings.seed), expected(settings.seed)
        {
        }

        station link;
        air_channel channel; // away from this end
        std::vector<sample> arriving;
        size_t arrived = 0;
        frame_source offered, expected; // of the frames from this end
        uint64_t delivered_bytes = 0, wrong_frames = 0;
    };

    // The model's SNR is that of full scale. Each direction has its own noise and fading.
    two_stations(station_settings settings, const air_model& model, double delay_s, uint64_t seed)
        : d_sample_rate(settings.sample_rate)
    {
        for (size_t i = 0; i < 2; ++i) {
            settings.seed = 2 * seed + i + 1;
            d_ends[i] = std::make_unique<end>(settings, model,
                                              static_cast<size_t>(delay_s * d_sample_rate));
        }
    }

    end& operator[](size_t i) { return *d_ends[i]; }
    double now_s() const { return static_cast<double>(d_samples) / d_sample_rate; }

    void set_model(const air_model& model)
    {
        for (const auto& one : d_ends)
            one->channel.set_model(model, 1);
    }

    // One step. `exchange(i, in, out)` works the station.
    template <typename Exchange>
    void pass(const Exchange& exchange)
    {
        std::array<sample, step> out;
        for (size_t i = 0; i < 2; ++i) {
            end& one = *d_ends[i];
            exchange(i, &one.arriving.at(one.arrived + step - 1) - (step - 1), out.data());
            one.arrived += step;
            if (2 * one.arrived > one.arriving.size()) {
                one.arriving.erase(one.arriving.begin(),
                                   one.arriving.begin() + static_cast<ptrdiff_t>(one.arrived));
                one.arrived = 0;
            }
            one.channel.pass(out.data(), step, d_ends[1 - i]->arriving);
        }
        d_samples += step;
    }

    void pass()
    {
        pass([&](size_t i, const sample* in, sample* out) {
            d_ends[i]->link.exchange(in, out, step);
        });
    }

    // Keeps the queues of the first `senders` ends full, and checks what has arrived from them.
    void load(size_t senders)
    {
        for (size_t i = 0; i < senders; ++i) {
            end& one = *d_ends[i];
            const std::vector<uint8_t>& next = one.offered.frame();
            for (int n = 0; n < 64 && one.link.offer(next.data(), next.size()); ++n)
                one.offered.advance();
            while (const auto frame = d_ends[1 - i]->link.take_frame()) {
                one.wrong_frames += *frame != one.expected.frame() ? 1 : 0;
                one.delivered_bytes += frame->size();
                one.expected.advance();
            }
        }
    }

    void run(double seconds, size_t senders)
    {
        for (const double end_s = now_s() + seconds; now_s() < end_s; pass())
            load(senders);
    }

private:
    double d_sample_rate;
    uint64_t d_samples = 0;
    std::array<std::unique_ptr<end>, 2> d_ends;
};

} // namespace gr::shaping::testing
