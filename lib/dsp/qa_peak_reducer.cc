// SPDX-License-Identifier: GPL-3.0-or-later
#include "dsp/peak_reducer.h"
#include "dsp/pulse_filter.h"
#include "testing/noise.h"
#include "testing/suite.h"

#include <gnuradio/fft/fft.h>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

std::vector<sample> shaped(const std::function<sample(size_t)>& chip, size_t count, double per_chip)
{
    constexpr size_t silence = 32;
    std::vector<sample> chips(count + 2 * silence), samples;
    for (size_t i = 0; i < count; ++i)
        chips[silence + i] = chip(i);
    const pulse_filter filter(1);
    for (size_t i = 0; static_cast<double>(i) < static_cast<double>(count + silence) * per_chip;
         ++i)
        samples.push_back(filter.at(chips.data(), 16 + static_cast<double>(i) / per_chip));
    return samples;
}

std::vector<sample> gaussian(size_t count, double per_chip)
{
    gaussian_noise random(1);
    return shaped([&](size_t) { return sample(random.complex(1)); }, count, per_chip);
}

float peak_of(const std::vector<sample>& samples)
{
    float peak = 0;
    for (const sample& value : samples)
        peak = std::max(peak, std::abs(value));
    return peak;
}

// The signal starts and ends in silence, so it needs no window.
double outside_band_db(const std::vector<sample>& samples, double per_chip)
{
    const auto size = static_cast<int>(std::exp2(std::ceil(std::log2(samples.size()))));
    gr::fft::fft_complex_fwd fft(size);
    std::fill_n(fft.get_inbuf(), size, 0);
    std::copy(samples.begin(), samples.end(), fft.get_inbuf());
    fft.execute();
    double outside = 0, all = 0;
    for (int bin = 0; bin < size; ++bin) {
        all += std::norm(fft.get_outbuf()[bin]);
        if (std::min(bin, size - bin) * per_chip > 0.75 * size)
            outside += std::norm(fft.get_outbuf()[bin]);
    }
    return 10 * std::log10(outside / all);
}

} // namespace

class qa_peak_reducer : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_peak_reducer);
    CPPUNIT_TEST(limit_and_band_hold_at_any_rate);
    CPPUNIT_TEST(they_hold_for_regular_patterns);
    CPPUNIT_TEST(a_signal_within_the_limit_is_not_touched);
    CPPUNIT_TEST(it_changes_little_more_than_clipping);
    CPPUNIT_TEST(the_cuts_do_not_matter);
    CPPUNIT_TEST_SUITE_END();

public:
    void limit_and_band_hold_at_any_rate()
    {
        for (const double per_chip : {2.0, 2.13, 3.0, 4.0, 4.8, 16.0, 127.3, 128.0}) {
            for (const float limit : {1.334F, 1.6F, 2.2F}) {
                std::vector<sample> samples =
                    gaussian(static_cast<size_t>(60000 / per_chip), per_chip);
                peak_reducer::apply_to_all(samples, limit, per_chip);
                CHECK(peak_of(samples) <= limit && peak_of(samples) > 0.98 * limit);
                CHECK(outside_band_db(samples, per_chip) < -46);
            }
        }
    }

    // Each has a mean power of 1.
    void they_hold_for_regular_patterns()
    {
        const std::function<sample(size_t)> patterns[] = {
            [](size_t i) { return sample(i % 2 != 0 ? 1 : -1); },
            [](size_t i) { return sample(i / 2 % 2 != 0 ? 1 : -1); },
            [](size_t i) { return sample(i % 2 == 0 ? 1.41F : 0); },
            [](size_t i) { return sample(i % 5 < 2 ? 1.58F : 0); },
            [](size_t i) {
                return sample(i % 64 >= 32 ? 0 : i % 2 != 0 ? 1.41F : -1.41F);
            },
            [](size_t i) {
                return sample(i % 64 >= 32 ? 0 : i / 2 % 2 != 0 ? 1.41F : -1.41F);
            }};
        for (const double per_chip : {2.0, 4.0, 7.7}) {
            for (const auto& pattern : patterns) {
                std::vector<sample> samples = shaped(pattern, 2000, per_chip), far_over = samples;
                peak_reducer::apply_to_all(samples, 1.334F, per_chip);
                CHECK(peak_of(samples) <= 1.334F);
                CPPUNIT_ASSERT_LESS(-45.0, outside_band_db(samples, per_chip));
                peak_reducer::apply_to_all(far_over, 0.1F, per_chip);
                CHECK(peak_of(far_over) <= 0.1F);
            }
        }
    }

    void a_signal_within_the_limit_is_not_touched()
    {
        const std::vector<sample> before = gaussian(100, 4);
        std::vector<sample> after = before;
        peak_reducer::apply_to_all(after, 1.001F * peak_of(before), 4);
        CHECK(after == before);
    }

    // Clipping is the least change that keeps a limit, but it does not keep the band.
    void it_changes_little_more_than_clipping()
    {
        const std::vector<sample> before = gaussian(20000, 4);
        std::vector<sample> after = before;
        peak_reducer::apply_to_all(after, 1.8F, 4);
        double changed = 0, clipped = 0;
        for (size_t i = 0; i < before.size(); ++i) {
            changed += std::norm(after[i] - before[i]);
            clipped += std::pow(std::max(std::abs(before[i]) - 1.8, 0.0), 2);
        }
        CHECK(changed > clipped && changed < 2 * clipped);
    }

    void the_cuts_do_not_matter()
    {
        std::vector<sample> whole = gaussian(2000, 3.3), cut = whole;
        peak_reducer::apply_to_all(whole, 1.3F, 3.3);
        peak_reducer reducer(1.3F, 3.3);
        cut.resize(cut.size() + reducer.delay());
        random_bits random(3);
        for (size_t done = 0, count = 0; done < cut.size(); done += count) {
            count = std::min<size_t>(random() % 100, cut.size() - done);
            reducer.apply(&cut[done], count);
        }
        CHECK(std::equal(whole.begin(), whole.end(), &cut[reducer.delay()]));
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_peak_reducer);
