// SPDX-License-Identifier: GPL-3.0-or-later
// A Kalman filter for something that grows at a slowly changing rate: a phase, or a clock.
#pragma once

#include <cstddef>
#include <deque>
#include <vector>

namespace gr::shaping {

class ramp_tracker
{
public:
    struct ramp {
        double value;
        double slope;
    };

    // `wander` holds the variances that value and slope gain in an interval of 1.
    ramp_tracker(ramp start, ramp variance, ramp wander, size_t memory = 0)
        : d_now{start, variance.value, 0, variance.slope}, d_wander(wander), d_memory(memory)
    {
    }

    const ramp& now() const { return d_now.mean; }
    double variance() const { return d_now.vv; }
    const ramp& wander() const { return d_wander; }

    void advance(double interval)
    {
        const estimate old = d_now;
        d_now.mean.value += interval * old.mean.slope;
        d_now.vs += interval * old.ss;
        d_now.vv += interval * (old.vs + d_now.vs) + interval * d_wander.value;
        d_now.ss += interval * d_wander.slope;
        d_past.push_back({old, d_now, interval});
        if (d_past.size() > d_memory)
            d_past.pop_front();
    }

    // Adds variances that the wander does not explain.
    void doubt(ramp variance)
    {
        d_now.vv += variance.value;
        d_now.ss += variance.slope;
    }

    void shift(double by) { d_now.mean.value += by; }

    // `error` is a measurement less now().value.
    void correct(double error, double variance)
    {
        const estimate old = d_now;
        const double total = old.vv + variance;
        d_now.mean.value += old.vv / total * error;
        d_now.mean.slope += old.vs / total * error;
        d_now.vv -= old.vv * old.vv / total;
        d_now.vs -= old.vv * old.vs / total;
        d_now.ss -= old.vs * old.vs / total;
    }

    // The values from `steps` ago, at most `memory`, up to now, each in the light of all
    // measurements since (Rauch, Tung and Striebel).
    void hindsight(size_t steps, std::vector<double>& values) const
    {
        ramp later = d_now.mean;
        values.assign(steps + 1, later.value);
        for (auto past = d_past.rbegin(); steps-- > 0; ++past) {
            const auto& [before, after, interval] = *past;
            const double value = later.value - after.mean.value;
            const double slope = later.slope - after.mean.slope;
            const double determinant = after.vv * after.ss - after.vs * after.vs;
            const double a = (after.ss * value - after.vs * slope) / determinant;
            const double b = (after.vv * slope - after.vs * value) / determinant + interval * a;
            later = {before.mean.value + before.vv * a + before.vs * b,
                     before.mean.slope + before.vs * a + before.ss * b};
            values[steps] = later.value;
        }
    }

private:
    struct estimate {
        ramp mean;
        double vv, vs, ss; // covariances of value and slope
    };

    struct step {
        estimate before;
        estimate after;
        double interval;
    };

    estimate d_now;
    ramp d_wander;
    size_t d_memory;
    std::deque<step> d_past;
};

} // namespace gr::shaping
