// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/qam_mode.h"
#include "testing/noise.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

// Frames through fades that an equaliser has undone. Gain and noise factor are on odd scales.
struct fading_link {
    static constexpr float gain = 0.02F;
    static constexpr double variance_scale = 3e7;

    explicit fading_link(qam_mode::sptr frames) : mode(std::move(frames)) {}

    void send(const std::function<double(size_t)>& snr_at)
    {
        const ldpc_code& code = *mode->code();
        auto message = packed_buffer(code.k()), packed = packed_buffer(code.n());
        random.fill(message.data(), bytes_for(code.k()));
        mode->data_matcher().match(message.data(), packed.data());
        unpack_bits(packed.data(), code.k(), data.data());
        std::vector<uint8_t> codeword(code.n());
        code.encode(data.data(), codeword.data());
        mode->bit_map().map(codeword.data(), values.size(), values.data());
        for (size_t i = 0; i < values.size(); ++i) {
            const double power = 1 / snr_at(i);
            values[i] = gain * (values[i] + sample(noise.complex(std::min(power, 1e12))));
            variances[i] = static_cast<float>(variance_scale * power);
        }
    }

    bool read()
    {
        tries = 0;
        return reader
            ->read(noisy_symbols{values.data(), variances.data()}, nullptr,
                   [&](const uint8_t* got) {
                       ++tries;
                       return std::equal(data.begin(), data.end(), got);
                   })
            .success;
    }

    qam_mode::sptr mode;
    level_meter meter;
    std::unique_ptr<mode_reader> reader = mode->reader(meter, 50);
    random_bits random{1};
    gaussian_noise noise{1};
    std::vector<uint8_t> data = std::vector<uint8_t>(mode->code()->k());
    std::vector<sample> values = std::vector<sample>(mode->symbols());
    std::vector<float> variances = std::vector<float>(mode->symbols());
    int tries = 0;
};

qam_mode::sptr shaped() { return qam_mode::shaped(ldpc_code::make("dvbs2-short-3/4"), 3, 3.5, 0); }

} // namespace

class qa_qam_reader : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_qam_reader);
    CPPUNIT_TEST(fades_are_read_without_history);
    CPPUNIT_TEST(lost_frames_cost_no_decoding);
    CPPUNIT_TEST_SUITE_END();

public:
    void fades_are_read_without_history()
    {
        const auto qpsk = qam_mode::uniform(ldpc_code::make("dvbs2-short-1/2"), 1);
        for (const auto& [mode, snr] :
             {std::pair{shaped(), 35.0}, {shaped(), 1000.0}, {qpsk, 2.5}, {qpsk, 300.0}}) {
            fading_link link(mode);
            for (int frame = 0; frame < 6; ++frame) {
                if (frame % 2 == 0)
                    link.meter.forget();
                link.send([&, snr = snr](size_t i) {
                    const double depth = i % 97 == 0 ? 0 : i % 89 == 0 ? 1e-7 : 1;
                    return snr * depth * std::norm(link.noise.complex(1));
                });
                CHECK(link.read());
                CHECK(link.tries == 1);
                CHECK_NEAR(1, link.meter.gain() / fading_link::gain, 0.04);
                CHECK_NEAR(1, link.meter.noise_factor() * fading_link::variance_scale, 0.12);
                CHECK_NEAR(1, link.meter.noise() * snr, 0.15);
            }
        }
    }

    void lost_frames_cost_no_decoding()
    {
        fading_link link(shaped());
        const auto outage = [&](size_t length, double snr) {
            link.send([=](size_t i) { return i < length ? snr : 100; });
            return link.read();
        };
        CHECK(!outage(1500, 0) && link.tries == 0);
        CHECK(outage(100, 0));
        CHECK(!outage(2000, 0.01) && link.tries == 0);
        CHECK(!outage(SIZE_MAX, 0) && link.tries == 0);
        CHECK(outage(100, 0.01) && link.tries == 1);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_qam_reader);
