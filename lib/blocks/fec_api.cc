// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/fec_api.h>

#include "blocks/messages.h"
#include "common/require.h"

#include <atomic>
#include <cmath>

namespace gr::shaping {
namespace {

// A pointer to const from GNU Radio 3.10.11 on.
template <class Coder, class Input>
Input input_of(void (Coder::*)(Input, void*));
using encoder_input = decltype(input_of(&fec::generic_encoder::generic_work));
using decoder_input = decltype(input_of(&fec::generic_decoder::generic_work));

// The FEC blocks announce their MTU like a packet and ignore a refusal, and an exception ends their
// thread. Padding is no way out: their buffers have no room for it. So a packet that is no whole
// number of frames counts as one of no frames.
class packet_size
{
public:
    explicit packet_size(const ldpc_code::sptr& code)
        : d_code(not_null(code, "code")), d_bits(code->k())
    {
    }

    void set(size_t data_bits) { d_bits = data_bits; }
    size_t announced() const { return d_bits; }
    bool is_whole() const { return d_bits % d_code->k() == 0; }
    size_t frames() const { return is_whole() ? d_bits / d_code->k() : 0; }
    int data_bits() const { return static_cast<int>(frames() * d_code->k()); }
    int code_bits() const { return static_cast<int>(frames() * d_code->n()); }

    void report_drop(gr::logger& log)
    {
        if (is_worth_a_line(++d_dropped))
            log.error("a packet of {} data bits is no whole number of frames, and is dropped ({} "
                      "so far): {} has k = {} and n = {}",
                      d_bits, d_dropped, d_code->name(), d_code->k(), d_code->n());
    }

private:
    ldpc_code::sptr d_code;
    size_t d_bits;
    uint64_t d_dropped = 0;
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

    void generic_work(encoder_input in, void* out) override
    {
        if (!d_size.is_whole())
            d_size.report_drop(*d_logger);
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

    // Only the async block asks for this between a packet's size and its bits.
    const char* get_input_conversion() override
    {
        d_is_async = true;
        return fec_decoder::get_input_conversion();
    }

    bool set_frame_size(unsigned bits) override
    {
        d_is_async = false;
        d_size.set(bits);
        return true;
    }

    void generic_work(decoder_input in, void* out) override
    {
        if (!d_size.is_whole()) {
            drop_packet(static_cast<uint8_t*>(out));
            return;
        }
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
    // The async block publishes as many bits as it announced, from a buffer that still holds the
    // packet before. The tagged block has no room for them.
    void drop_packet(uint8_t* out)
    {
        d_size.report_drop(*d_logger);
        if (d_is_async)
            std::fill_n(out, d_size.announced(), 0);
        d_iterations = -1;
        ++d_failed;
    }

    void count_failure()
    {
        if (const uint64_t failed = ++d_failed; is_worth_a_line(failed))
            d_logger->warn("frames that did not decode, and were passed on with errors: {}. Check "
                           "that the sender has the code {} and that the soft bits are positive "
                           "for 1, or use a code of lower rate",
                           failed, d_code->name());
    }

    ldpc_code::sptr d_code;
    packet_size d_size;
    bp_decoder d_decoder;
    bool d_is_async = false;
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
