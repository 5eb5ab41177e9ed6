// SPDX-License-Identifier: GPL-3.0-or-later
// With the sample store under the search, and the synchroniser that takes over from it.
#include "modem/burst/burst_modulator.h"
#include "modem/burst/synchroniser.h"
#include "modem/duration/duration_chips.h"
#include "testing/frames.h"
#include "testing/suite.h"

#include <gnuradio/math.h>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

constexpr double carrier_offset = 0.04; // of the chip rate
constexpr std::array<iq_order, 4> orders{
    {{false, false}, {true, false}, {false, true}, {true, true}}};

std::vector<sample> burst_on_air(double samples_per_chip, double ecn0_db, uint64_t seed)
{
    const pulse_filter filter(1);
    burst_modulator modulator(
        {}, {waveform::header_pilots, 68, duration_chips({1, 5}, biased_bits(8000, 0.27, seed))},
        filter, samples_per_chip);
    std::vector<sample> samples(modulator.samples_left());
    modulator.generate(samples.data(), samples.size());
    double power = 0;
    for (const sample& value : samples)
        power += std::norm(value) / static_cast<double>(samples.size());

    random_bits random(seed, 7);
    const auto uniform = [&] { return (static_cast<double>(random() >> 11) + 1) * 0x1p-53; };
    const double noise = power * samples_per_chip / std::pow(10, ecn0_db / 10);
    double phase = 2 * GR_M_PI * uniform();
    for (sample& value : samples) {
        phase += 2 * GR_M_PI * carrier_offset / samples_per_chip;
        const double size = std::sqrt(-noise * std::log(uniform()));
        value = value * sample(std::polar(1.0, phase)) +
                sample(std::polar(size, 2 * GR_M_PI * uniform()));
    }
    return samples;
}

// As a recorder does it: by swapping the parts of each sample, and by losing the first part, which
// swaps them too.
std::vector<sample> recorded(const std::vector<sample>& samples, iq_order order)
{
    std::vector<float> parts;
    for (const sample& value : samples) {
        const bool swapped = order.inverted != order.slipped;
        parts.push_back(swapped ? value.imag() : value.real());
        parts.push_back(swapped ? value.real() : value.imag());
    }
    std::vector<sample> result;
    for (size_t i = order.slipped ? 1 : 0; i + 1 < parts.size(); i += 2)
        result.emplace_back(parts[i], parts[i + 1]);
    return result;
}

struct reception {
    reception(const std::vector<sample>& samples, double samples_per_chip) : store(samples_per_chip)
    {
        store.append(samples.data(), samples.size());
        double time = store.earliest() + samples_per_chip;
        found = preamble_search(store, waveform::preamble()).step(time).value();
    }

    sample_store store;
    acquisition found{};
};

} // namespace

class qa_preamble_search : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_preamble_search);
    CPPUNIT_TEST(each_order_is_told_below_the_weakest_usable_signal);
    CPPUNIT_TEST(no_order_costs_signal);
    CPPUNIT_TEST_SUITE_END();

public:
    void each_order_is_told_below_the_weakest_usable_signal()
    {
        for (uint64_t seed = 0; seed < 10; ++seed) {
            const double samples_per_chip = seed % 2 == 0 ? 2 : 4;
            const auto samples = burst_on_air(samples_per_chip, -3, seed);
            for (const iq_order order : orders) {
                const acquisition found =
                    reception(recorded(samples, order), samples_per_chip).found;
                CHECK(found.order.inverted == order.inverted);
                CHECK(found.order.slipped == order.slipped);
                CHECK_NEAR(carrier_offset, found.turn / (2 * GR_M_PI), 1e-4);
            }
        }
    }

    void no_order_costs_signal()
    {
        for (const double samples_per_chip : {2.0, 4.8}) {
            const auto samples = burst_on_air(samples_per_chip, 15, 1);
            for (const iq_order order : orders) {
                reception got(recorded(samples, order), samples_per_chip);
                synchroniser sync(got.store, got.found);
                for (int segment = 0; segment < 60; ++segment) {
                    CHECK(sync.can_read());
                    sync.read_segment();
                    sync.take_segment();
                }
                CHECK(sync.is_locked());
                CHECK(sync.quality().inverted == order.inverted);
                CHECK_NEAR(15, 10 * std::log10(sync.quality().snr), 0.5);
                CHECK_NEAR(carrier_offset, sync.quality().frequency_offset, 1e-4);
            }
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_preamble_search);
