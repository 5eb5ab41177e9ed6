// SPDX-License-Identifier: GPL-3.0-or-later
// Which check rule a pass uses next, and when it stops.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "ldpc/decoding/decoder_pass.h"
#include "ldpc/decoding/lane_schedule.h"

#include <algorithm>
#include <array>
#include <climits>
#include <utility>

namespace gr::shaping {

// The rule that a pass begins with, and after how many iterations it takes the next one.
struct opening {
    effort rule;
    int iterations = INT_MAX;
};

// Takes the cheapest rule that keeps the number of unsatisfied checks falling. The percentages only
// trade the cost of an iteration against their number.
class pace
{
public:
    explicit pace(effort first) : d_rule(first), d_lightest(first) {}

    effort rule() const { return d_rule; }
    bool struggled() const { return d_hardest == effort::precise; }

    // It never returns to the quick rule.
    void leave(effort rule)
    {
        d_lightest = effort::careful;
        if (d_rule == rule)
            change(rule == effort::quick ? std::max(d_hardest, effort::careful) : effort::precise);
    }

    void record(size_t unsatisfied)
    {
        std::copy_backward(d_counts.begin(), d_counts.end() - 1, d_counts.end());
        d_counts[0] = unsatisfied;
        ++d_age;
        ++d_recorded;
        const auto fell_to = [&](size_t percent, size_t iterations) {
            return 100 * d_counts[0] < percent * d_counts[iterations];
        };
        if (d_rule == effort::quick && d_age > 1 && !fell_to(95, 1)) {
            change(std::max(d_hardest, effort::careful));
        } else if (d_rule != d_lightest && !d_relaxed && d_age > 1 && fell_to(80, 1)) {
            d_relaxed = true;
            change(d_lightest);
        } else if (d_rule == effort::careful && d_age >= 3 && d_recorded > 3 && !fell_to(98, 3)) {
            change(effort::precise);
        }
    }

private:
    void change(effort rule)
    {
        d_rule = rule;
        d_hardest = std::max(d_hardest, rule);
        d_age = 0;
    }

    effort d_rule;
    effort d_lightest;
    effort d_hardest = effort::quick;
    bool d_relaxed = false;
    size_t d_recorded = 0;
    size_t d_age = 0;                   // iterations with this rule
    std::array<uint64_t, 4> d_counts{}; // the latest first
};

// A pass gives up after this many iterations in a row without a new low in unsatisfied checks,
// unless those are fewer than few_checks.
struct patience {
    int iterations = INT_MAX;
    size_t few_checks = 0;
};

// One frame in one pass.
class pass_run
{
public:
    pass_run(decoder_pass& pass, const soft_frame& frame, opening first, int max_iterations,
             patience limit)
        : d_pass(pass), d_opening(first), d_pace(first.rule), d_max_iterations(max_iterations),
          d_limit(limit), d_first_age(frame.alike ? 0 : 2)
    {
        pass.load(frame);
        look();
    }

    // Iterates until the frame is a codeword, for max_iterations, or until its patience ends.
    const decode_result& finish()
    {
        while (!ended())
            step();
        return d_result;
    }

    // Starts as a batch_pass would.
    void keep_to_first_rule() { d_steady = lane_schedule::iterations; }

    // Also stops where the precise rule would begin.
    const decode_result& while_easy()
    {
        while (!ended() && !d_pace.struggled())
            step();
        return d_result;
    }

    // Whether it failed on a few bits only, or came close to that.
    bool came_close() const { return d_fewest <= d_first / 8; }

    // Whether it ended far behind where it has been.
    bool relapsed() const { return d_latest > d_fewest + d_fewest / 8; }

    decoder_pass& pass() const { return d_pass; }

private:
    bool ended() const
    {
        return d_codeword || d_result.iterations == d_max_iterations ||
               d_stalled == d_limit.iterations;
    }

    void step()
    {
        const bool steady = d_result.iterations < d_steady;
        const size_t unsatisfied = d_pass.iterate(
            d_pace.rule(), steady ? lane_schedule::age : d_first_age + d_result.iterations);
        if (d_result.iterations++ == 0)
            d_first = unsatisfied;
        d_latest = unsatisfied;
        if (!steady)
            d_pace.record(unsatisfied);
        if (d_result.iterations == std::max(d_opening.iterations, d_steady))
            d_pace.leave(d_opening.rule);
        d_stalled = unsatisfied < std::max(d_fewest, d_limit.few_checks) ? 0 : d_stalled + 1;
        d_since_low = unsatisfied < d_fewest ? 0 : d_since_low + 1;
        d_fewest = std::min(d_fewest, unsatisfied);
        if (!steady && d_since_low >= 6 && d_fewest <= d_first / 64 &&
            !std::exchange(d_softened, true))
            d_pass.soften();
        look();
    }

    void look()
    {
        if (!d_pass.is_codeword())
            return;
        const comparison found = d_pass.compare();
        d_codeword = !found.undecided;
        d_result.success = d_codeword && !found.contradicts_known_bit;
        d_result.corrected_bits = d_result.success ? static_cast<int>(found.corrected) : 0;
    }

    decoder_pass& d_pass;
    opening d_opening;
    pace d_pace;
    int d_max_iterations;
    patience d_limit;
    size_t d_first_age; // soft bits that differ in size need less caution
    decode_result d_result;
    bool d_codeword = false;
    bool d_softened = false;
    int d_steady = 0;
    int d_stalled = 0;
    int d_since_low = 0;
    size_t d_first = 0; // unsatisfied checks in the first iteration
    size_t d_latest = 0;
    size_t d_fewest = SIZE_MAX;
};

} // namespace gr::shaping
