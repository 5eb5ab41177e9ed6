// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/fec_api.h>

#include "common/require.h"
#include "ldpc/scaling_decoder.h"

#include <atomic>
#include <cmath>

namespace gr::shaping {
namespace {

// The FEC blocks announce their MTU like a frame and ignore a refusal, so a size can only be
// refused when its bits arrive. Padding is no way out: their buffers have no room for it.
class packet_size
{
public:
    explicit packet_size(const ldpc_code::sptr& code)
        : d_code(not_null(code, "code")), d_bits(code->k())
    {
    }

    void set(size_t data_bits) { d_bits = data_bits; }
    size_t frames() const { return d_bits / d_code->k(); }
    int data_bits() const { return static_cast<int>(frames() * d_code->k()); }
    int code_bits() const { return static_cast<int>(frames() * d_code->n()); }

    void check() const
    {
        require(d_bits % d_code->k() == 0, "a packet of ", d_bits,
                " data bits is no whole number of frames: ", d_code->name(),
                " has k = ", d_code->k(), " and n = ", d_code->n());
    }

private:
    ldpc_code::sptr d_code;
    size_t d_bits;
};

// The blocks multiply a length by the rate and cut off the fraction, so it must not err low.
double rate_of(double out, double in)
{
    const double rate = out / in;
    return std::fma(rate, in, -out) < 0 ? std::nextafter(rate, INFINITY) : rate;
}

class fec_encoder_impl : public fec_encoder
{
public:
    explicit fec_encoder_impl(const ldpc_code::sptr& code)
        : fec_encoder("shaping_fec_encoder"), d_code(code), d_size(code)
    {
    }

    double rate() override { return rate_of(d_code->n(), d_code->k()); }
    int get_input_size() override { return d_size.data_bits(); }
    int get_output_size() override { return d_size.code_bits(); }

    bool set_frame_size(unsigned bits) override
    {
        d_size.set(bits);
        return true;
    }

    void generic_work(void* in, void* out) override
    {
        d_size.check();
        for (size_t i = 0; i < d_size.frames(); ++i)
            d_code->encode(static_cast<const uint8_t*>(in) + i * d_code->k(),
                           static_cast<uint8_t*>(out) + i * d_code->n());
    }

private:
    ldpc_code::sptr d_code;
    packet_size d_size;
};

class fec_decoder_impl : public fec_decoder
{
public:
    fec_decoder_impl(const ldpc_code::sptr& code, int max_iterations)
        : fec_decoder("shaping_fec_decoder"), d_code(code), d_size(code),
          d_decoder(code, max_iterations)
    {
    }

    double rate() override { return rate_of(d_code->k(), d_code->n()); }
    int get_input_size() override { return d_size.code_bits(); }
    int get_output_size() override { return d_size.data_bits(); }
    float get_iterations() override { return d_iterations; }
    uint64_t frames_failed() const override { return d_failed; }

    bool set_frame_size(unsigned bits) override
    {
        d_size.set(bits);
        return true;
    }

    void generic_work(void* in, void* out) override
    {
        d_size.check();
        int most = 0;
        for (size_t i = 0; i < d_size.frames(); ++i) {
            const decode_result result =
                d_decoder.decode(static_cast<const float*>(in) + i * d_code->n(),
                                 static_cast<uint8_t*>(out) + i * d_code->k());
            most = std::max(most, result.iterations);
            if (!result.success)
                count_failure();
        }
        d_iterations = static_cast<float>(most);
    }

private:
    // Warns at every power of two, so that a dead link does not flood the log.
    void count_failure()
    {
        const uint64_t failed = ++d_failed;
        if ((failed & (failed - 1)) == 0)
            d_logger->warn("frames that did not decode, and were passed on with errors: {}",
                           failed);
    }

    ldpc_code::sptr d_code;
    packet_size d_size;
    scaling_decoder d_decoder;
    std::atomic<float> d_iterations{0};
    std::atomic<uint64_t> d_failed{0};
};

} // namespace

std::shared_ptr<fec_encoder> fec_encoder::make(const ldpc_code::sptr& code)
{
    return std::make_shared<fec_encoder_impl>(code);
}

std::shared_ptr<fec_decoder> fec_decoder::make(const ldpc_code::sptr& code, int max_iterations)
{
    return std::make_shared<fec_decoder_impl>(code, max_iterations);
}

} // namespace gr::shaping
