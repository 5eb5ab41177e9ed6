// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder.h>

#include "common/require.h"
#include "ldpc/byte_kernels.h"
#include "ldpc/decoding/iteration.h"
#include "ldpc/decoding/soft_scale.h"

#include <algorithm>
#include <cmath>
#include <optional>

namespace gr::shaping {

class bp_decoder::impl
{
public:
    impl(ldpc_code::sptr code, int max_iterations)
        : d_code(std::move(code)), d_max_iterations(max_iterations)
    {
        not_null(d_code, "code");
        require(max_iterations >= 1, "max_iterations is ", max_iterations,
                "; it must be 1 or more");
        const auto degrees = d_code->structure().column_degrees();
        if (*std::max_element(degrees.begin(), degrees.end()) > heaviest_for_quick)
            d_first_rule = effort::careful;
    }

    const ldpc_code::sptr& code() const { return d_code; }

    decode_result decode(soft_frame frame, uint8_t* data)
    {
        require(std::isfinite(frame.prior_llr), "prior_llr is ", frame.prior_llr,
                "; it must be finite");
        if (frame.checks == nullptr)
            frame.llrs = d_code->structure().by_column(frame.llrs, d_sorted);
        d_checks.resize(d_code->n() - d_code->k());
        if (frame.checks == nullptr &&
            known_bits(frame.llrs + d_code->k(), d_checks.size(), d_checks.data()))
            frame.checks = d_checks.data();
        d_known_checks = frame.checks != nullptr;
        d_data = data;
        d_result = {};

        search(frame);
        return d_result;
    }

private:
    // On a short code the messages soon run in circles, and a nudge to the soft bits saves a tenth
    // of the frames that fail. Long codes gain too little for the time.
    static constexpr size_t short_code = 4096;
    static constexpr float nudge = 1.25F;
    // Heavier columns saturate so early that the quick rule lets them drift.
    static constexpr uint32_t heaviest_for_quick = 13;

    // The likelier scale goes first, and true LLRs always get their turn.
    void search(const soft_frame& frame)
    {
        const code_structure& code = d_code->structure();
        std::optional<pass_run> run;
        if (!looks_faint(code, frame)) {
            run.emplace(start(arithmetic::bytes, d_first_rule, frame));
            if (const decode_result& result = run->while_easy(); result.success) {
                keep(*run, result, false);
                return;
            }
        }
        const scale_estimate estimate = estimate_scale(code, frame);
        soft_frame scaled = frame;
        scaled.scale = estimate.scale;
        if (estimate.hopeless) {
            pass_run glance(pass(arithmetic::bytes), frame, effort::precise, 1, {});
            if (!keep(glance, glance.finish(), true))
                attempt(scaled, false);
        } else if (!estimate.looks_true()) {
            if (!attempt(scaled, true))
                attempt(frame, true);
        } else if (!(run ? persist(*run, frame, true) : attempt(frame, true)) &&
                   std::abs(estimate.scale - 1) > 0.06F) {
            attempt(scaled, false);
        }
    }

    bool attempt(const soft_frame& frame, bool guess)
    {
        pass_run run = start(arithmetic::bytes, d_first_rule, frame);
        return persist(run, frame, guess);
    }

    // All that is tried on one scale.
    bool persist(pass_run& run, const soft_frame& frame, bool guess)
    {
        if (keep(run, run.finish(), guess))
            return true;
        // Under a tight limit, the iterations on cheaper rules may have been the ones missing.
        const bool hurried = run.finish().iterations == d_max_iterations && d_max_iterations < 100;
        const bool is_short = d_code->n() <= short_code;
        const soft_frame louder{frame.llrs, frame.checks, frame.prior_llr * nudge,
                                frame.scale * nudge};
        return (is_short && again(arithmetic::bytes, louder)) ||
               ((hurried || run.relapsed()) && again(arithmetic::bytes, frame)) ||
               (run.came_close() && again(arithmetic::sum_product, frame));
    }

    bool again(arithmetic kind, const soft_frame& frame)
    {
        d_result.exact |= kind == arithmetic::sum_product;
        pass_run run = start(kind, effort::precise, frame);
        return keep(run, run.finish(), false);
    }

    // A frame can stall for long and still arrive, but not with over a third of its checks
    // unsatisfied.
    pass_run start(arithmetic kind, effort first, const soft_frame& frame)
    {
        return {pass(kind),
                frame,
                first,
                d_max_iterations,
                {40, d_code->structure().checks() * 36 / 100}};
    }

    // Without success, result and bits are only kept as a `guess`.
    bool keep(const pass_run& run, const decode_result& result, bool guess)
    {
        if (result.success || guess) {
            d_result = {result.success, result.iterations, result.corrected_bits, d_result.exact};
            run.pass().decide(d_data, d_code->k());
        }
        return result.success;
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
    effort d_first_rule = effort::quick;
    std::vector<float> d_sorted;
    std::vector<uint8_t> d_checks;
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
