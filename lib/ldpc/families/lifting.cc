// SPDX-License-Identifier: GPL-3.0-or-later
// Progressive edge growth (Hu, Eleftheriou and Arnold) on the lifted graph. Error floors come from
// cycles through columns of low degree (Tian, Jones, Villasenor and Wesel), so a cycle's length is
// weighted by the degrees on it.
#include "ldpc/families/lifting.h"

#include "common/bits.h"
#include "common/random.h"

#include <algorithm>
#include <numeric>

namespace gr::shaping {
namespace {

// Of a step through a column of that degree.
uint32_t length_of(size_t degree)
{
    return degree == 2 ? 1 : degree == 3 ? 3 : degree == 4 ? 4 : 6;
}

class lifter
{
public:
    lifter(const std::vector<uint32_t>& degrees, uint32_t rows, uint32_t z)
        : d_degrees(degrees), d_z(z), d_layers(rows), d_columns(degrees.size()),
          d_penalty(size_t{rows} * z),
          d_row_degree(divide_up(std::accumulate(degrees.begin(), degrees.end(), size_t{0}), rows)),
          d_random_rows(rows), d_random(uint64_t{rows} << 32 | z)
    {
        const auto twos = static_cast<uint32_t>(std::count(degrees.begin(), degrees.end(), 2));
        add_path(twos);
        for (uint32_t column = twos; column < degrees.size(); ++column) {
            std::fill(d_penalty.begin(), d_penalty.end(), 0);
            while (d_columns[column].size() < degrees[column])
                grow(column);
        }
    }

    std::vector<std::vector<circulant>> layers() && { return std::move(d_layers); }

private:
    struct edge {
        uint32_t row;
        uint32_t shift;
    };

    // The end of a walk from lane 0 of the new column.
    struct walk {
        uint32_t row;
        uint32_t lane;
        uint32_t through; // the last column
    };

    static constexpr uint32_t longest = 16;

    void connect(uint32_t column, uint32_t row, uint32_t shift)
    {
        d_layers[row].push_back({column, shift});
        d_columns[column].push_back({row, shift});
    }

    // Columns of degree 2 join neighbouring rows, and so close no cycle among themselves.
    void add_path(uint32_t twos)
    {
        for (uint32_t column = 0; column < twos; ++column) {
            connect(column, column, 0);
            connect(column, column + 1, 0);
        }
    }

    // Density evolution takes the edges of a check to be a random mix, so light columns draw a row
    // by the room that it has left. Dealing them out evenly would cost up to 0.04 in efficiency.
    // Heavy ones then fill the emptiest rows.
    uint32_t next_row(uint32_t column)
    {
        constexpr uint32_t heavy = 16;
        std::vector<size_t> room;
        room.reserve(d_layers.size());
        for (const auto& layer : d_layers)
            room.push_back(d_row_degree - std::min(layer.size(), d_row_degree));
        for (const edge& own : d_columns[column])
            room[own.row] = 0;
        const size_t most = *std::max_element(room.begin(), room.end());
        const auto is_fuller = [&](size_t left) { return left < most; };
        if (most == 0)
            std::fill(room.begin(), room.end(), 1);
        else if (d_degrees[column] >= heavy)
            std::replace_if(room.begin(), room.end(), is_fuller, 0);
        for (const edge& own : d_columns[column])
            room[own.row] = 0;
        std::partial_sum(room.begin(), room.end(), room.begin());
        return std::upper_bound(room.begin(), room.end(), d_random_rows() % room.back()) -
               room.begin();
    }

    // Adds an edge, with the shift that closes the fewest short cycles.
    void grow(uint32_t column)
    {
        const auto& own = d_columns[column];
        edge best{next_row(column), 0};
        uint64_t least = UINT64_MAX;
        const auto first_lane = static_cast<uint32_t>(d_random());
        for (uint32_t j = 0; j < d_z && least > 0; ++j) {
            const uint32_t lane = (first_lane + j * 0x9e3779b9U) & (d_z - 1);
            if (d_penalty[best.row * d_z + lane] < least) {
                least = d_penalty[best.row * d_z + lane];
                best.shift = -lane & (d_z - 1);
            }
        }
        connect(column, best.row, best.shift);
        if (own.size() < d_degrees[column])
            penalise({best.row, -best.shift & (d_z - 1), column});
    }

    // Marks the checks that short walks from there reach. Heavy columns matter little.
    void penalise(const walk& start)
    {
        constexpr uint64_t four_cycle = uint64_t{1} << 44;
        const size_t budget = d_degrees[start.through] <= 4 ? 20000 : 1000;
        std::vector<std::vector<walk>> by_length(longest + 1);
        by_length[0] = {start};
        extend(start, 0,
               [&](const walk& end) { d_penalty[end.row * d_z + end.lane] += four_cycle; });
        size_t walks = 0;
        for (uint32_t length = 1; length <= longest && walks < budget; ++length) {
            const uint64_t penalty = uint64_t{1} << 2 * (longest - length);
            for (const uint32_t step : {1, 3, 4, 6}) {
                if (step > length)
                    break;
                for (const walk& from : by_length[length - step]) {
                    if (walks + by_length[length].size() > 2 * budget)
                        break;
                    extend(from, step, [&](const walk& end) {
                        d_penalty[end.row * d_z + end.lane] += penalty;
                        by_length[length].push_back(end);
                    });
                }
            }
            walks += by_length[length].size();
        }
    }

    // Every way on through a column of that length, or through any for 0.
    template <class Visit>
    void extend(const walk& from, uint32_t step, const Visit& visit) const
    {
        for (const circulant& c : d_layers[from.row]) {
            const uint32_t length = length_of(d_degrees[c.group]);
            if (step > 0 && length > step)
                return; // a layer's degrees ascend
            if (c.group == from.through || length < step)
                continue;
            for (const edge& to : d_columns[c.group])
                if (to.row != from.row)
                    visit(walk{to.row, (from.lane + c.shift - to.shift) & (d_z - 1), c.group});
        }
    }

    const std::vector<uint32_t>& d_degrees;
    uint32_t d_z;
    std::vector<std::vector<circulant>> d_layers;
    std::vector<std::vector<edge>> d_columns;
    std::vector<uint64_t> d_penalty; // by row and lane, for the column in hand
    size_t d_row_degree;
    random_bits d_random_rows; // the same for every z
    random_bits d_random;
};

} // namespace

std::vector<std::vector<circulant>> lift(const std::vector<uint32_t>& degrees, uint32_t rows,
                                         uint32_t z)
{
    return lifter(degrees, rows, z).layers();
}

} // namespace gr::shaping
