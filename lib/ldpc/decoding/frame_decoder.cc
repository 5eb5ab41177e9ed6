// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/frame_decoder.h"

#include "ldpc/decoding/soft_scale.h"

#include <cmath>
#include <optional>

namespace gr::shaping {
namespace {

// On a short code the messages soon run in circles. A new start on louder or fainter soft bits then
// saves more frames than further iterations do. Long codes gain too little for the time.
constexpr size_t short_code = 4096;
constexpr opening restart{effort::careful, 3};
constexpr float nudges[] = {1.25F, 0.8F, 1.6F, 1.1F, 0.9F, 1.4F, 0.7F, 2.F};

// Heavier columns saturate so early that the quick rule lets them drift after a few iterations.
constexpr uint32_t heaviest_for_quick = 13;
constexpr int quick_on_heavy_columns = 6;

} // namespace

frame_decoder::frame_decoder(const code_structure& code, int max_iterations)
    : d_code(code), d_max_iterations(max_iterations), d_suits_lanes(lane_schedule::suits(code))
{
    const auto degrees = code.column_degrees();
    if (*std::max_element(degrees.begin(), degrees.end()) > heaviest_for_quick)
        d_opening.iterations = quick_on_heavy_columns;
}

decode_result frame_decoder::decode(const soft_frame& frame, uint8_t* data)
{
    d_known_checks = frame.checks != nullptr;
    d_data = data;
    d_result = {};
    soft_frame seen = frame;
    seen.alike = look_alike(d_code, frame);
    search(seen);
    return d_result;
}

// The likelier scale goes first, and true LLRs always get their turn.
void frame_decoder::search(const soft_frame& frame)
{
    std::optional<pass_run> run;
    if (!looks_faint(d_code, frame)) {
        run.emplace(start(arithmetic::bytes, d_opening, frame));
        if (d_suits_lanes)
            run->keep_to_first_rule();
        if (keep(*run, run->while_easy(), false))
            return;
    }
    const scale_estimate estimate = estimate_scale(d_code, frame);
    soft_frame scaled = frame;
    scaled.scale = estimate.scale;
    if (estimate.hopeless) {
        pass_run glance(pass(arithmetic::bytes), frame, {effort::precise}, 1, {});
        if (!keep(glance, glance.finish(), true))
            attempt(scaled, false);
    } else if (!estimate.looks_true()) {
        if (!attempt(scaled, true))
            attempt(frame, true);
    } else if (!(run ? persist(*run, frame, true) : attempt(frame, true)) &&
               std::abs(estimate.scale - 1) > 0.06F && d_code.n() > short_code) {
        attempt(scaled, false);
    }
}

bool frame_decoder::attempt(const soft_frame& frame, bool guess)
{
    pass_run run = start(arithmetic::bytes, d_opening, frame);
    return persist(run, frame, guess);
}

// All that is tried on one scale.
bool frame_decoder::persist(pass_run& run, const soft_frame& frame, bool guess)
{
    const bool is_short = d_code.n() <= short_code;
    const decode_result& result = is_short ? run.while_easy() : run.finish();
    if (keep(run, result, guess))
        return true;
    if (is_short) {
        for (const float nudge : nudges) {
            soft_frame nudged = frame;
            nudged.prior_llr *= nudge;
            nudged.scale *= nudge;
            if (again(arithmetic::bytes, restart, nudged))
                return true;
        }
        return again(arithmetic::sum_product, {effort::precise}, frame);
    }
    // Under a tight limit, the iterations on cheaper rules may have been the ones missing.
    const bool hurried = result.iterations == d_max_iterations && d_max_iterations < 100;
    bool came_close = run.came_close();
    if (hurried || run.relapsed()) {
        pass_run second = start(arithmetic::bytes, {effort::precise}, frame);
        if (keep(second, second.finish(), false))
            return true;
        came_close |= second.came_close();
    }
    return came_close && again(arithmetic::sum_product, {effort::precise}, frame);
}

bool frame_decoder::again(arithmetic kind, opening first, const soft_frame& frame)
{
    d_result.exact |= kind == arithmetic::sum_product;
    pass_run run = start(kind, first, frame);
    return keep(run, run.finish(), false);
}

// A long frame can stall for long and still arrive, but not with over a third of its checks
// unsatisfied.
pass_run frame_decoder::start(arithmetic kind, opening first, const soft_frame& frame)
{
    const patience limit = d_code.n() <= short_code
                               ? patience{kind == arithmetic::bytes ? 30 : 60, 0}
                               : patience{40, d_code.checks() * 36 / 100};
    return {pass(kind), frame, first, d_max_iterations, limit};
}

// Without success, result and bits are only kept as a `guess`.
bool frame_decoder::keep(const pass_run& run, const decode_result& result, bool guess)
{
    if (result.success || guess) {
        d_result = {result.success, result.iterations, result.corrected_bits, d_result.exact};
        run.pass().decide(d_data, d_code.k);
    }
    return result.success;
}

// Built on first use: most decoders need one of the four.
decoder_pass& frame_decoder::pass(arithmetic kind)
{
    auto& entry = d_passes[static_cast<int>(kind)][d_known_checks ? 1 : 0];
    if (!entry)
        entry = make_pass(d_code, kind, d_known_checks);
    return *entry;
}

} // namespace gr::shaping
