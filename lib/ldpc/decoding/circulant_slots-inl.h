// SPDX-License-Identifier: GPL-3.0-or-later
// The beliefs of a quasi-cyclic code, group by group.
//
// A group has two slots: one for what was received, and one that layers write to. A layer leaves
// that rotated the way that its checks saw it, so all stores are aligned, and the next reader adds
// the difference of the two shifts to its address. A slot holds z beliefs and then its first
// `span` again, so that many can be loaded from any lane on. Lanes past z carry junk that never
// reaches a real lane, so the vector width does not change the result.
#if defined(SHAPING_CIRCULANT_SLOTS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_CIRCULANT_SLOTS_INL_H
#undef SHAPING_CIRCULANT_SLOTS_INL_H
#else
#define SHAPING_CIRCULANT_SLOTS_INL_H
#endif

#include "ldpc/decoding/beliefs-inl.h"
#include "ldpc/decoding/column_runs.h"
#include "ldpc/decoding/schedule.h"

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

template <class Arithmetic, size_t wide>
class circulant_slots
{
    using ops = beliefs<Arithmetic>;
    using value = typename Arithmetic::value;
    using tag = typename Arithmetic::tag;
    using vec = typename Arithmetic::vec;

public:
    static constexpr size_t lanes = ops::lanes;
    static constexpr size_t span = wide * lanes;

    // A slot, by its offset, from lane `start` on, cyclically.
    struct view {
        uint32_t slot;
        uint32_t start;
    };

    circulant_slots(const code_structure& code, const schedule& plan)
        : d_code(code), d_plan(plan), d_z(code.circulants.z), d_pitch(round_up(d_z, span) + span),
          d_values(ops::allocate((2 * plan.groups.size() + plan.spares) * d_pitch)),
          d_runs(plan.loads_by_column ? column_runs(code) : std::vector<column_run>()),
          d_loose(ops::allocate(plan.loads_by_column ? code.matrix.columns + span
                                                     : 2 * plan.interleaved.groups * d_z))
    {
    }

    value* data() const { return d_values.get(); }
    uint32_t working(size_t group) const { return (d_plan.groups.size() + group) * d_pitch; }

    // The group as the edge finds it, during the first iteration or a later one.
    view found(const schedule::edge& edge, uint32_t shift, bool first_iteration) const
    {
        if (first_iteration && edge.first)
            return {received(edge.group), shift};
        return {working(edge.group), turn(shift, edge.previous)};
    }

    // Between iterations.
    HWY_INLINE view at_rest(uint32_t group, uint32_t shift, bool iterated) const
    {
        const schedule::group& g = d_plan.groups[group];
        if (!iterated || g.known || g.degree == 0)
            return {received(group), shift};
        return {working(group), turn(shift, g.rotation)};
    }

    HWY_INLINE uint32_t offset(view from, uint32_t lane) const
    {
        lane += from.start;
        return from.slot + std::min(lane, lane - d_z);
    }

    // From a lane to its address, without looking at members that a store of bytes might change.
    HWY_INLINE auto reader(view from) const
    {
        return [start = data() + from.slot + from.start, end = d_z - from.start, z = size_t{d_z}](
                   size_t lane) { return start + lane - (z & -static_cast<size_t>(lane >= end)); };
    }

    void load(const soft_frame& frame)
    {
        if (d_plan.loads_by_column) {
            load_by_column(frame);
            return;
        }
        const auto [first_interleaved, interleaved] = d_plan.interleaved;
        const uint32_t* const columns = d_code.circulants.column.data();
        value* const sorted = d_loose.get() + interleaved * d_z;
        if (interleaved > 0) {
            ops::from_frame(d_code, frame, columns[first_interleaved * d_z], interleaved * d_z,
                            false, d_loose.get());
            ops::transpose(d_loose.get(), d_z, interleaved, sorted);
        }
        for (size_t g = 0; g < d_plan.groups.size(); ++g) {
            value* const to = data() + received(g);
            if (g >= first_interleaved)
                std::copy_n(sorted + (g - first_interleaved) * d_z, d_z, to);
            else
                load_group(frame, columns + g * d_z, d_plan.groups[g], to);
            mirror(to);
        }
    }

    // Replaces the first belief of a view. A known 0 in its place disconnects it from a check.
    value exchange(view at, value replacement)
    {
        value* lane = data() + at.slot + at.start;
        if (at.start < span)
            lane[d_z] = replacement;
        return std::exchange(*lane, replacement);
    }

    void before_repeat(const schedule::edge& edge, bool first_iteration)
    {
        std::copy_n(data() + found(edge, 0, first_iteration).slot, d_pitch,
                    data() + working(edge.target + 1));
    }

    void after_repeat(const schedule::edge& edge, uint32_t rotation, bool first_iteration)
    {
        const tag d;
        value* const group = data() + working(edge.group);
        const view after{working(edge.target), turn(rotation, edge.shift)};
        const view before{working(edge.target + 1), found(edge, rotation, first_iteration).start};
        for (uint32_t i = 0; i < d_z; i += lanes) {
            const vec change = Arithmetic::subtract(hn::LoadU(d, data() + offset(after, i)),
                                                    hn::LoadU(d, data() + offset(before, i)));
            hn::Store(Arithmetic::add(hn::Load(d, group + i), change), d, group + i);
        }
        mirror(group);
    }

    // After an iteration.
    void soften()
    {
        const tag d;
        for (uint32_t g = 0; g < d_plan.groups.size(); ++g) {
            value* const group = data() + working(g);
            const auto before = reader({received(g), d_plan.groups[g].rotation});
            for (size_t i = 0; i < d_z; i += lanes)
                hn::Store(Arithmetic::softened(hn::Load(d, group + i), hn::LoadU(d, before(i))), d,
                          group + i);
            mirror(group);
        }
    }

    comparison compare(bool iterated) const
    {
        comparison result;
        for (uint32_t g = 0; g < d_plan.groups.size(); ++g) {
            const view now = at_rest(g, 0, iterated);
            if (!d_plan.groups[g].known)
                ops::compare(data() + received(g), reader(now), d_z, result);
        }
        return result;
    }

    void decide(uint8_t* bits, size_t count, bool iterated) const
    {
        for (uint32_t g = 0; g < d_plan.groups.size(); ++g) {
            if (d_plan.groups[g].lowest_column >= count)
                continue;
            const uint32_t* column = &d_code.circulants.column[size_t{g} * d_z];
            const auto belief = reader(at_rest(g, 0, iterated));
            if (d_plan.groups[g].contiguous && *column + d_z <= count) {
                ops::decide(belief, d_z, bits + *column);
                continue;
            }
            for (uint32_t i = 0; i < d_z; ++i)
                if (column[i] < count)
                    bits[column[i]] = *belief(i) < 0 ? 1 : 0;
        }
    }

private:
    void load_by_column(const soft_frame& frame)
    {
        value* const by_column = d_loose.get();
        for (const column_run& run : d_runs)
            ops::from_frame(d_code, frame, run.first, run.count, run.lone, by_column + run.first);
        by_column[d_code.matrix.columns] = Arithmetic::known;
        const size_t z = d_z;
        const uint32_t* column = d_code.circulants.column.data();
        for (size_t g = 0; g < d_plan.groups.size(); ++g, column += z) {
            value* const to = data() + received(g);
            if (d_plan.groups[g].contiguous) {
                for (size_t i = 0; i < z; i += lanes)
                    hn::Store(hn::LoadU(tag(), by_column + *column + i), tag(), to + i);
            } else {
                for (size_t i = 0; i < z; ++i)
                    to[i] = by_column[column[i]];
            }
            mirror(to);
        }
    }

    HWY_INLINE uint32_t turn(uint32_t to, uint32_t from) const
    {
        return to - from + (to < from ? d_z : 0);
    }

    uint32_t received(size_t group) const { return group * d_pitch; }

    void load_group(const soft_frame& frame, const uint32_t* column, const schedule::group& group,
                    value* to) const
    {
        const parity_matrix& matrix = d_code.matrix;
        for (size_t first = 0, end = 0; first < d_z; first = end) {
            const bool sent = column[first] < matrix.sent();
            for (end = group.contiguous ? d_z : first + 1; sent && end < d_z &&
                                                           column[end] == column[end - 1] + 1 &&
                                                           column[end] < matrix.sent();)
                ++end;
            if (sent)
                ops::from_frame(d_code, frame, column[first], end - first, group.degree == 1,
                                to + first);
            else
                std::fill(to + first, to + end,
                          column[first] < matrix.columns ? 0 : Arithmetic::known);
        }
    }

    HWY_INLINE void mirror(value* slot) const
    {
        for (size_t i = 0; i < span; i += lanes)
            hn::StoreU(hn::Load(tag(), slot + i), tag(), slot + d_z + i);
    }

    const code_structure& d_code;
    const schedule& d_plan;
    const uint32_t d_z;
    const size_t d_pitch; // from one slot to the next
    typename ops::array d_values;
    const std::vector<column_run> d_runs;
    typename ops::array d_loose; // beliefs on their way to being sorted
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
