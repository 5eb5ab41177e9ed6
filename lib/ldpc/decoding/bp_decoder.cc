// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder.h>

#include "common/require.h"
#include "ldpc/decoding/iteration.h"
#include "ldpc/decoding/soft_scale.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

// Without an early exit, so that the loop is vectorised.
bool all_infinite(const float* llrs, size_t count)
{
    if (!std::isinf(llrs[0]))
        return false;
    unsigned infinite = 0;
    for (size_t i = 0; i < count; ++i)
        infinite += std::abs(llrs[i]) == INFINITY ? 1 : 0;
    return infinite == count;
}

} // namespace

class bp_decoder::impl
{
public:
    impl(ldpc_code::sptr code, int max_iterations)
        : d_code(std::move(code)), d_max_iterations(max_iterations)
    {
        not_null(d_code, "code");
        require(max_iterations >= 1, "max_iterations is ", max_iterations,
                "; it must be 1 or more");
    }

    const ldpc_code::sptr& code() const { return d_code; }

    decode_result decode(soft_frame frame, uint8_t* data)
    {
        require(std::isfinite(frame.prior_llr), "prior_llr is ", frame.prior_llr,
                "; it must be finite");
        if (frame.checks == nullptr)
            frame.llrs = d_code->structure().by_column(frame.llrs, d_sorted);
        d_known_checks = frame.checks != nullptr ||
                         all_infinite(frame.llrs + d_code->k(), d_code->n() - d_code->k());
        d_data = data;
        d_result = {};

        const code_structure& code = d_code->structure();
        const bool faint = looks_faint(code, frame);
        if (!faint && attempt(arithmetic::min_star, frame, true))
            return d_result;
        const scale_estimate estimate = estimate_scale(code, frame);
        if (faint && !estimate.hopeless && attempt(arithmetic::min_star, frame, true))
            return d_result;

        // The slow pass goes to the likelier scale first, and true LLRs always get their turn.
        soft_frame scaled = frame;
        scaled.scale = estimate.scale;
        const bool differs = estimate.hopeless || std::abs(estimate.scale - 1) > 0.06F;
        if (differs && attempt(arithmetic::min_star, scaled, false))
            return d_result;
        if (!estimate.looks_true() && persist(scaled))
            return d_result;
        if (!estimate.hopeless)
            persist(frame);
        return d_result;
    }

private:
    // On a short code the messages soon run in circles, and a nudge to the soft bits saves a tenth
    // of the frames that fail. Long codes gain too little for the time.
    static constexpr size_t short_code = 1024;
    static constexpr float nudge = 1.25F;

    // All that is tried on one scale after the fast pass.
    bool persist(const soft_frame& frame)
    {
        if (attempt(arithmetic::sum_product, frame, true) || d_code->n() > short_code)
            return d_result.success;
        const soft_frame louder{frame.llrs, frame.checks, frame.prior_llr * nudge,
                                frame.scale * nudge};
        return attempt(arithmetic::min_star, louder, false) ||
               attempt(arithmetic::sum_product, louder, false);
    }

    // Without success, result and bits are only kept as a `guess`.
    bool attempt(arithmetic rule, const soft_frame& frame, bool guess)
    {
        const bool exact = rule == arithmetic::sum_product;
        decoder_pass& chosen = pass(rule);
        const decode_result result =
            run_pass(chosen, frame, d_max_iterations, exact ? exact_patience() : fast_patience);
        if (result.success || guess) {
            d_result = result;
            d_result.exact = exact;
            chosen.decide(d_data, d_code->k());
        }
        return result.success;
    }

    // Longer patience saves a few frames the slower exact pass, and delays the others.
    static constexpr patience fast_patience{16, 0};

    // A frame can stall for long and still arrive, but not with over a third of its checks
    // unsatisfied.
    patience exact_patience() const
    {
        return {40, d_code->structure().matrix.rows.size() * 36 / 100};
    }

    // Built on first use: most decoders need one or two of the four.
    decoder_pass& pass(arithmetic rule)
    {
        auto& entry = d_passes[static_cast<int>(rule)][d_known_checks ? 1 : 0];
        if (!entry)
            entry = make_pass(d_code->structure(), rule, d_known_checks);
        return *entry;
    }

    ldpc_code::sptr d_code;
    int d_max_iterations;
    std::vector<float> d_sorted;
    std::unique_ptr<decoder_pass> d_passes[2][2];

    // Of the frame in hand.
    bool d_known_checks = false;
    uint8_t* d_data = nullptr;
    decode_result d_result;
};

bp_decoder::bp_decoder(ldpc_code::sptr code, int max_iterations)
    : d_impl(std::make_unique<impl>(std::move(code), max_iterations))
{
}

bp_decoder::~bp_decoder() = default;

const ldpc_code::sptr& bp_decoder::code() const { return d_impl->code(); }

decode_result bp_decoder::decode(const float* llrs, uint8_t* data, float prior_llr)
{
    return d_impl->decode({llrs, nullptr, prior_llr}, data);
}

decode_result bp_decoder::decode_with_checks(const float* data_llrs, const uint8_t* checks,
                                             uint8_t* data, float prior_llr)
{
    return d_impl->decode({data_llrs, not_null(checks, "checks"), prior_llr}, data);
}

} // namespace gr::shaping
