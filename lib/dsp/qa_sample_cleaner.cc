// SPDX-License-Identifier: GPL-3.0-or-later
// Against the samples as they were before an offset, an image or pulses were added.
#include "dsp/offset_remover.h"
#include "dsp/sample_cleaner.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

constexpr size_t count = 1152;

std::vector<sample> signal(gaussian_noise& noise)
{
    std::vector<sample> samples(count);
    for (sample& each : samples)
        each = sample(noise.complex(1));
    return samples;
}

double distance(const std::vector<sample>& a, const std::vector<sample>& b)
{
    double sum = 0;
    for (size_t i = 0; i < count; ++i)
        sum += std::norm(a[i] - b[i]) / double{count};
    return sum;
}

} // namespace

class qa_sample_cleaner : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_sample_cleaner);
    CPPUNIT_TEST(pulses_are_blanked_and_a_step_of_gain_is_not);
    CPPUNIT_TEST(an_image_is_cancelled);
    CPPUNIT_TEST(an_offset_is_removed_and_followed);
    CPPUNIT_TEST_SUITE_END();

public:
    void pulses_are_blanked_and_a_step_of_gain_is_not()
    {
        gaussian_noise noise(1);
        std::vector<sample> wanted = signal(noise);
        for (size_t i = 512; i < count; ++i)
            wanted[i] *= 4;
        std::vector<sample> heard = wanted;
        heard[200] = heard[900] = 100;
        wanted[200] = wanted[900] = 0;
        sample_cleaner cleaner(4);
        cleaner.clean(heard.data(), count);
        CHECK(heard == wanted);
        std::vector<float> damage(count / 4);
        cleaner.add_damage(0, 4, damage.size(), damage.data());
        CHECK(damage[50] > 1.0 / 16 && damage[225] > 1 && damage[60] == 0);
    }

    void an_image_is_cancelled()
    {
        gaussian_noise noise(2);
        for (const sample image : {sample(), sample(0.04F, -0.04F)}) {
            sample_cleaner cleaner(4);
            double left = 0;
            for (int stretch = 0; stretch < 200; ++stretch) {
                const std::vector<sample> wanted = signal(noise);
                std::vector<sample> heard = wanted;
                for (sample& each : heard)
                    each += image * std::conj(each);
                cleaner.clean(heard.data(), count);
                left = distance(heard, wanted);
            }
            CHECK(left < 3e-5);
            CHECK_NEAR(0, std::abs(cleaner.image() - image), 0.004);
        }
    }

    void an_offset_is_removed_and_followed()
    {
        gaussian_noise noise(3);
        offset_remover remover(4);
        for (const sample offset : {sample(0.3F, 0.1F), sample(-0.2F, 0.4F)}) {
            for (int stretch = 0; stretch < 800; ++stretch) {
                const std::vector<sample> wanted = signal(noise);
                std::vector<sample> heard = wanted;
                for (sample& each : heard)
                    each += offset;
                for (size_t i = 0; i < count; i += offset_remover::block)
                    remover.remove(&heard[i]);
                CHECK(distance(heard, wanted) < (stretch < 100 ? 1 : stretch < 799 ? 4e-3 : 3e-5));
            }
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_sample_cleaner);
