// SPDX-License-Identifier: GPL-3.0-or-later
// Layered decoding with the checks of a circulant across the SIMD lanes. See schedule.h.
//
// A slot holds z beliefs and then its first vector again, so a vector can be loaded from any lane
// on. Lanes past z carry junk that never reaches a real lane, so the vector width does not change
// the result.
#if defined(SHAPING_CIRCULANT_PASS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_CIRCULANT_PASS_INL_H
#undef SHAPING_CIRCULANT_PASS_INL_H
#else
#define SHAPING_CIRCULANT_PASS_INL_H
#endif

#include "ldpc/decoding/beliefs-inl.h"
#include "ldpc/decoding/schedule.h"

#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

template <class Rule>
class circulant_pass : public decoder_pass
{
    using ops = beliefs<Rule>;
    using value = typename Rule::value;
    using tag = typename Rule::tag;
    using vec = typename Rule::vec;
    using view = schedule::view;
    static constexpr size_t lanes = ops::lanes;

public:
    circulant_pass(const code_structure& code, bool known_checks)
        : d_code(code), d_plan(code, known_checks), d_z(code.circulants.z),
          d_vectors(divide_up(d_z, lanes)), d_pitch((d_vectors + 1) * lanes),
          d_columns(ops::allocate(code.matrix.columns + 1 + d_plan.interleaved.groups * d_z)),
          d_received(ops::allocate(d_plan.groups.size() * d_pitch)),
          d_slots(ops::allocate(d_plan.slots * d_pitch)),
          d_messages(ops::allocate(d_plan.edges * d_vectors * lanes)),
          d_no_messages(ops::allocate(d_plan.max_degree * d_vectors * lanes)),
          d_parity(ops::allocate(d_plan.layers.size() * d_vectors * lanes)),
          d_scratch(ops::allocate(Rule::scratch_vectors(d_plan.max_degree) * d_vectors * lanes))
    {
        for (const auto& layer : d_plan.layers) {
            for (size_t v = 0; v < d_vectors; ++v) {
                for (const auto& edge : layer.edges) {
                    d_read.push_back(offset(edge.read, v));
                    d_rest.push_back(offset(edge.rest, v));
                }
            }
            for (const auto& edge : layer.edges)
                d_write.push_back(edge.write_slot * d_pitch);
        }
    }

    void load(const soft_frame& frame) override
    {
        value* const from = d_columns.get();
        ops::from_frame(d_code, frame, from);
        const auto [first_group, groups] = d_plan.interleaved;
        value* const sorted = from + d_code.matrix.columns + 1;
        if (groups > 0)
            ops::transpose(from + d_code.circulants.column[first_group * d_z], d_z, groups, sorted);
        for (size_t g = 0; g < d_plan.groups.size(); ++g) {
            const uint32_t* column = &d_code.circulants.column[g * d_z];
            const size_t head = d_plan.groups[g].rotation;
            const size_t z = d_z;
            value* to = slot(g);
            if (g >= first_group || d_plan.groups[g].contiguous) {
                const value* group =
                    g >= first_group ? sorted + (g - first_group) * z : from + *column;
                std::rotate_copy(group, group + head, group + z, to);
            } else {
                for (size_t i = head; i < z; ++i)
                    to[i - head] = from[column[i]];
                for (size_t i = 0; i < head; ++i)
                    to[z - head + i] = from[column[i]];
            }
            mirror(to);
        }
        std::copy_n(d_slots.get(), d_plan.groups.size() * d_pitch, d_received.get());
        d_first_iteration = true;
        load_parity();
    }

    size_t iterate() override
    {
        size_t unsatisfied = 0;
        size_t first_edge = 0;
        for (size_t l = 0; l < d_plan.layers.size(); ++l) {
            const schedule::layer& layer = d_plan.layers[l];
            for (const auto& repeat : layer.repeats)
                std::copy_n(slot(repeat.slot), d_pitch, slot(repeat.before.slot));
            value hidden = 0;
            if (layer.open_edge) {
                hidden = exchange(layer.edges[*layer.open_edge].read, Rule::known);
                d_messages[(first_edge * d_vectors + *layer.open_edge) * lanes] = 0;
            }
            unsatisfied += update(l, first_edge, layer.edges.size());
            if (layer.open_edge)
                exchange({layer.edges[*layer.open_edge].write_slot, 0}, hidden);
            for (const auto& repeat : layer.repeats)
                merge(repeat);
            first_edge += layer.edges.size();
        }
        d_first_iteration = false;
        return unsatisfied;
    }

    bool is_codeword() override
    {
        const tag d;
        const uint32_t* offsets = d_rest.data();
        const value* parity = d_parity.get();
        for (const schedule::layer& layer : d_plan.layers) {
            value hidden = 0;
            if (layer.open_edge)
                hidden = exchange(layer.edges[*layer.open_edge].rest, Rule::known);
            size_t unsatisfied = 0;
            for (size_t v = 0; v < d_vectors; ++v, parity += lanes) {
                vec sum = hn::Load(d, parity);
                for (size_t e = 0; e < layer.edges.size(); ++e)
                    sum = hn::Xor(sum, hn::LoadU(d, d_slots.get() + *offsets++));
                unsatisfied += ops::count_negative(sum, d_z - v * lanes);
            }
            if (layer.open_edge)
                exchange(layer.edges[*layer.open_edge].rest, hidden);
            if (unsatisfied > 0)
                return false;
        }
        return true;
    }

    comparison compare() override
    {
        comparison result;
        for (size_t g = 0; g < d_plan.groups.size(); ++g)
            if (!d_plan.groups[g].known)
                ops::compare(d_received.get() + g * d_pitch, slot(g), d_z, result);
        return result;
    }

    void decide(uint8_t* bits, size_t count) override
    {
        for (size_t g = 0; g < d_plan.groups.size(); ++g) {
            const uint32_t* column = &d_code.circulants.column[g * d_z];
            const size_t head = d_plan.groups[g].rotation;
            if (d_plan.groups[g].contiguous && *column + d_z <= count) {
                ops::decide(slot(g), d_z - head, bits + *column + head);
                ops::decide(slot(g) + d_z - head, head, bits + *column);
            } else if (d_plan.groups[g].lowest_column < count) {
                for (size_t i = 0; i < d_z; ++i)
                    if (column[i] < count)
                        ops::decide(slot(g) + (i + d_z - head) % d_z, 1, bits + column[i]);
            }
        }
    }

private:
    template <bool first_vector>
    struct belief_sink {
        value* slots;
        const uint32_t* offsets;
        size_t z;

        HWY_INLINE void operator()(size_t edge, vec belief) const
        {
            value* to = slots + offsets[edge];
            hn::Store(belief, tag(), to);
            if (first_vector)
                hn::StoreU(belief, tag(), to + z);
        }
    };

    value* slot(size_t index) const { return d_slots.get() + index * d_pitch; }

    uint32_t offset(view from, size_t vector) const
    {
        const size_t lane = from.start + vector * lanes;
        return from.slot * d_pitch + (lane < d_z ? lane : lane - d_z);
    }

    vec read(view from, size_t vector) const
    {
        return hn::LoadU(tag(), d_slots.get() + offset(from, vector));
    }

    void mirror(value* slot) const { hn::StoreU(hn::Load(tag(), slot), tag(), slot + d_z); }

    // Replaces the first belief of a view. A known 0 in its place disconnects it from a check.
    value exchange(view at, value replacement)
    {
        value* lane = slot(at.slot) + at.start;
        if (at.start < lanes)
            lane[d_z] = replacement;
        return std::exchange(*lane, replacement);
    }

    void load_parity()
    {
        const tag d;
        value* parity = d_parity.get();
        for (const schedule::layer& layer : d_plan.layers) {
            value hidden = 0;
            if (layer.open_known)
                hidden = exchange(layer.known[*layer.open_known], Rule::known);
            for (size_t v = 0; v < d_vectors; ++v, parity += lanes) {
                vec sum = hn::Zero(d);
                for (const view& known : layer.known)
                    sum = hn::Xor(sum, read(known, v));
                hn::Store(sum, d, parity);
            }
            if (layer.open_known)
                exchange(layer.known[*layer.open_known], hidden);
        }
    }

    // All of a layer is read before any of it is written, since writing rotates the slots.
    HWY_INLINE size_t update(size_t layer, size_t first_edge, size_t degree)
    {
        const size_t z = d_z;
        const size_t vectors = d_vectors;
        const size_t kept = Rule::scratch_vectors(degree) * lanes;
        value* const slots = d_slots.get();
        value* const scratch = d_scratch.get();
        value* const messages = d_messages.get() + first_edge * vectors * lanes;
        const value* const old_messages = d_first_iteration ? d_no_messages.get() : messages;
        const value* const parity = d_parity.get() + layer * vectors * lanes;
        const uint32_t* const from = d_read.data() + first_edge * vectors;
        const uint32_t* const to = d_write.data() + first_edge;

        size_t unsatisfied = 0;
        for (size_t v = 0; v < vectors; ++v) {
            const vec sum =
                Rule::absorb(slots, from + v * degree, old_messages + v * degree * lanes, degree,
                             hn::Load(tag(), parity + v * lanes), scratch + v * kept);
            unsatisfied += ops::count_negative(sum, z - v * lanes);
        }
        // The first vector goes last: its mirror overwrites the junk lanes of the last one.
        for (size_t v = vectors - 1; v > 0; --v)
            Rule::emit(scratch + v * kept, messages + v * degree * lanes, degree,
                       belief_sink<false>{slots + v * lanes, to, z});
        Rule::emit(scratch, messages, degree, belief_sink<true>{slots, to, z});
        return unsatisfied;
    }

    void merge(const schedule::repeat& repeat)
    {
        const tag d;
        value* group = slot(repeat.slot);
        for (size_t v = 0; v < d_vectors; ++v) {
            const vec change = Rule::subtract(read(repeat.after, v), read(repeat.before, v));
            hn::Store(Rule::add(hn::Load(d, group + v * lanes), change), d, group + v * lanes);
        }
        mirror(group);
    }

    const code_structure& d_code;
    const schedule d_plan;
    const size_t d_z;
    const size_t d_vectors; // per slot
    const size_t d_pitch;   // from one slot to the next
    typename ops::array d_columns;
    typename ops::array d_received; // the slots before the first iteration
    typename ops::array d_slots;
    typename ops::array d_messages; // by layer, vector and edge
    typename ops::array
        d_no_messages;            // zeros for the first iteration, which saves clearing the above
    typename ops::array d_parity; // the sign that known bits give each check
    typename ops::array d_scratch;
    bool d_first_iteration = true;
    std::vector<uint32_t> d_read; // offsets into the slots, in the order of the messages
    std::vector<uint32_t> d_rest;
    std::vector<uint32_t> d_write; // by layer and edge
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
