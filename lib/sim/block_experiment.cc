// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/experiment.h"

#include "common/bits.h"
#include "framing/matched_decoder.h"
#include "matching/block_matcher.h"

namespace gr::shaping {
namespace {

class single_block : public experiment
{
public:
    single_block(const ldpc_code::sptr& code, const matcher& matcher, bool known_checks,
                 int max_iterations)
        : d_decoder(code, matcher, max_iterations), d_matcher(matcher.for_code_block(code->k())),
          d_known_checks(known_checks), d_message(packed_buffer(d_matcher->max_bits())),
          d_matched(packed_buffer(code->k())), d_data(code->k()), d_decoded(code->k()),
          d_encoded(code->n())
    {
    }

    trial run(const channel_model& channel, random_bits& random) override
    {
        const ldpc_code& code = d_decoder.code();
        random.fill(d_message.data(), bytes_for(d_matcher->max_bits()));
        const size_t held = d_matcher->match(d_message.data(), d_matched.data());
        unpack_bits(d_matched.data(), code.k(), d_data.data());

        trial counts;
        if (d_known_checks) {
            code.check_bits(d_data.data(), d_encoded.data());
            send(d_data.data(), code.k(), channel, random, d_llrs, counts);
        } else {
            code.encode(d_data.data(), d_encoded.data());
            send(d_encoded.data(), code.n(), channel, random, d_llrs, counts);
        }
        decode_result result;
        timed(counts, [&] {
            result = d_decoder.decode(d_llrs.data(), d_known_checks ? d_encoded.data() : nullptr,
                                      d_decoded.data());
        });

        uint32_t errors = 0;
        for (size_t i = 0; i < d_data.size(); ++i)
            errors += d_data[i] ^ d_decoded[i];
        const size_t charged = d_known_checks ? code.n() - code.k() : 0;
        counts.frames = counts.decoded = 1;
        counts.frame_errors = errors > 0 ? 1 : 0;
        counts.undetected = result.success ? counts.frame_errors : 0;
        counts.bits = static_cast<double>(code.k());
        counts.bit_errors = errors;
        counts.iterations = result.iterations;
        counts.delivered_bits =
            errors == 0 && held > charged ? static_cast<double>(held - charged) : 0;
        return counts;
    }

private:
    matched_decoder d_decoder;
    std::unique_ptr<const block_matcher> d_matcher;
    bool d_known_checks;
    std::vector<uint8_t> d_message;
    std::vector<uint8_t> d_matched;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_decoded;
    std::vector<uint8_t> d_encoded;
    std::vector<float> d_llrs;
};

} // namespace

std::unique_ptr<experiment> block_experiment(const ldpc_code::sptr& code, const matcher& matcher,
                                             bool known_checks, int max_iterations)
{
    return std::make_unique<single_block>(code, matcher, known_checks, max_iterations);
}

} // namespace gr::shaping
