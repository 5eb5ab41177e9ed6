// SPDX-License-Identifier: GPL-3.0-or-later
// What a receiver has learnt of a row of symbols.
#pragma once

#include "common/sample.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <variant>
#include <vector>

namespace gr::shaping {

// Of binary symbols: ln P(y | 1) / P(y | 0), without the prior.
struct channel_llrs {
    const float* values;
};

// 1 / variance; 0 for one that is infinite, negative or NaN.
inline double weight_of(float variance)
{
    return variance >= 0 ? 1.0 / std::max(variance, FLT_MIN) : 0;
}

// Of QAM symbols. One whose value is not finite, or whose weight is 0, is erased.
struct noisy_symbols {
    const sample* values;
    const float* variances; // of the noise on each, up to a common factor; null if all are alike

    float variance(size_t i) const { return variances != nullptr ? variances[i] : 1; }
    double weight(size_t i) const
    {
        return std::isfinite(values[i].real() + values[i].imag()) ? weight_of(variance(i)) : 0;
    }

    noisy_symbols operator+(size_t count) const
    {
        return {values + count, variances != nullptr ? variances + count : nullptr};
    }
};

// A view of either kind.
class observations
{
public:
    observations(channel_llrs llrs) : d_row(llrs) {}
    observations(noisy_symbols symbols) : d_row(symbols) {}

    // The one of the other kind throws.
    const float* llrs() const { return std::get<channel_llrs>(d_row).values; }
    const noisy_symbols& symbols() const { return std::get<noisy_symbols>(d_row); }
    bool has_llrs() const { return std::holds_alternative<channel_llrs>(d_row); }

    // Soft bits on any scale, if the symbols are those of mode::map_plain().
    const float* plain_bits() const
    {
        return has_llrs() ? llrs() : reinterpret_cast<const float*>(symbols().values);
    }

    observations operator+(size_t count) const
    {
        return has_llrs() ? observations(channel_llrs{llrs() + count}) : symbols() + count;
    }

private:
    std::variant<channel_llrs, noisy_symbols> d_row;
};

// Holds one kind at a time.
struct observation_buffer {
    std::vector<float> llrs;
    std::vector<sample> values;
    std::vector<float> variances; // of the values, or empty

    size_t size() const { return llrs.size() + values.size(); }

    observations view() const
    {
        if (values.empty())
            return channel_llrs{llrs.data()};
        return noisy_symbols{values.data(), variances.empty() ? nullptr : variances.data()};
    }

    void append(const observations& row, size_t count)
    {
        if (row.has_llrs()) {
            llrs.insert(llrs.end(), row.llrs(), row.llrs() + count);
            return;
        }
        const auto [more, more_variances] = row.symbols();
        if (more_variances != nullptr) {
            variances.resize(values.size(), 1);
            variances.insert(variances.end(), more_variances, more_variances + count);
        }
        values.insert(values.end(), more, more + count);
        variances.resize(variances.empty() ? 0 : values.size(), 1);
    }

    void drop_first(size_t count)
    {
        const auto drop = [count](auto& row) {
            row.erase(row.begin(), row.begin() + std::min(count, row.size()));
        };
        drop(llrs);
        drop(values);
        drop(variances);
    }

    void clear() { drop_first(size()); }
};

} // namespace gr::shaping
