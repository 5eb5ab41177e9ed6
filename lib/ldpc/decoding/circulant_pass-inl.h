// SPDX-License-Identifier: GPL-3.0-or-later
// Layered decoding with the checks of a circulant across the SIMD lanes, `wide` vectors in a step.
#if defined(SHAPING_CIRCULANT_PASS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_CIRCULANT_PASS_INL_H
#undef SHAPING_CIRCULANT_PASS_INL_H
#else
#define SHAPING_CIRCULANT_PASS_INL_H
#endif

#include "ldpc/decoding/check_mender.h"
#include "ldpc/decoding/circulant_slots-inl.h"
#include "ldpc/decoding/lane_schedule.h"

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

template <class Arithmetic, size_t wide>
class circulant_pass : public decoder_pass
{
    using ops = beliefs<Arithmetic>;
    using slots = circulant_slots<Arithmetic, wide>;
    using view = typename slots::view;
    using value = typename Arithmetic::value;
    using tag = typename Arithmetic::tag;
    using vec = typename Arithmetic::vec;
    static constexpr size_t lanes = slots::lanes;
    static constexpr size_t span = slots::span;

public:
    circulant_pass(const code_structure& code, bool known_checks)
        : d_plan(code, known_checks), d_slots(code, d_plan), d_z(code.circulants.z),
          d_steps(divide_up(d_z, span)), d_messages(ops::allocate(d_plan.edges * d_steps * span)),
          d_no_messages(ops::allocate(d_plan.max_degree * span)),
          d_parity(ops::allocate(d_plan.layers.size() * d_steps * span)),
          d_scratch(ops::allocate(Arithmetic::scratch_vectors(d_plan.max_degree) * d_steps * span))
    {
        for (const schedule::layer& layer : d_plan.layers) {
            for (uint32_t lane = 0; lane < d_z; lane += span) {
                for (const schedule::edge& edge : layer.edges) {
                    for (const bool later : {false, true}) {
                        d_read[later].push_back(
                            d_slots.offset(d_slots.found(edge, edge.shift, !later), lane));
                        d_rest[later].push_back(
                            d_slots.offset(d_slots.at_rest(edge.group, edge.shift, later), lane));
                    }
                }
            }
            for (const schedule::edge& edge : layer.edges)
                d_write.push_back(d_slots.working(edge.target));
        }
        // A short code must give what it gives in the lanes of a batch_pass.
        if (sizeof(value) == 1 && !lane_schedule::suits(code))
            d_mender.emplace(d_plan, edges_at_rest(), d_z, span);
    }

    void load(const soft_frame& frame) override
    {
        d_slots.load(frame);
        d_iterations = 0;
        for (size_t l = 0; l < d_plan.layers.size(); ++l)
            if (!d_plan.layers[l].known.empty())
                load_parity(d_plan.layers[l], parity_of(l));
    }

    size_t iterate(effort rule, size_t age) override
    {
        d_age = age;
        return ops::with_rule(rule, [this](auto* type) HWY_ATTR { return this->sweep(type); });
    }

    void soften() override { d_slots.soften(); }

    bool is_codeword() override
    {
        const bool iterated = d_iterations > 0;
        const bool may_mend = iterated && d_mender;
        if (may_mend)
            d_mender->forget();
        for (size_t l = 0; l < d_plan.layers.size(); ++l) {
            const schedule::layer& layer = d_plan.layers[l];
            const uint32_t* offsets = d_rest[iterated].data() + layer.first_edge * d_steps;
            const value* parity = parity_of(l);
            const size_t degree = layer.edges.size();
            for (size_t lane = 0; lane < d_z; lane += span, offsets += degree) {
                vec sum[wide];
                for (size_t w = 0; w < wide; ++w)
                    sum[w] = hn::Load(tag(), parity + lane + w * lanes);
                if (layer.open_edge && lane == 0)
                    sum[0] = hn::Xor(sum[0], first_of(d_slots.data() + offsets[*layer.open_edge]));
#pragma GCC unroll 2
                for (size_t e = 0; e < degree; ++e)
                    for (size_t w = 0; w < wide; ++w)
                        sum[w] = hn::Xor(sum[w],
                                         hn::LoadU(tag(), d_slots.data() + offsets[e] + w * lanes));
                const size_t broken = count_negative(sum, d_z - lane);
                if (broken == 0)
                    continue;
                if (!may_mend || !d_mender->is_worthwhile(d_mender->broken() + broken, l + 1))
                    return false;
                add_broken(sum, l, lane);
            }
        }
        if constexpr (sizeof(value) == 1)
            return !may_mend || d_mender->mend({d_slots.data(), d_messages.get(), d_parity.get()});
        return true;
    }

    comparison compare() override { return d_slots.compare(d_iterations > 0); }
    void decide(uint8_t* bits, size_t count) override
    {
        d_slots.decide(bits, count, d_iterations > 0);
    }

private:
    template <bool first_step>
    struct belief_sink {
        value* slots;
        const uint32_t* offsets;
        size_t z;

        HWY_INLINE void operator()(size_t edge, const vec (&belief)[wide]) const
        {
            value* to = slots + offsets[edge];
            for (size_t w = 0; w < wide; ++w)
                hn::Store(belief[w], tag(), to + w * lanes);
            for (size_t w = 0; first_step && w < wide; ++w)
                hn::StoreU(belief[w], tag(), to + z + w * lanes);
        }
    };

    // Added to a sum that has it already, it takes the corner of a staircase out again.
    static HWY_INLINE vec first_of(const value* beliefs)
    {
        return hn::IfThenElseZero(hn::FirstN(tag(), 1), hn::LoadU(tag(), beliefs));
    }

    static HWY_INLINE size_t count_negative(const vec (&sum)[wide], size_t valid)
    {
        size_t count = 0;
        if (HWY_LIKELY(valid >= span)) {
            for (size_t w = 0; w < wide; ++w)
                count += ops::count_negative(sum[w], lanes);
        } else {
            for (size_t w = 0; w * lanes < valid && w < wide; ++w)
                count += ops::count_negative(sum[w], valid - w * lanes);
        }
        return count;
    }

    std::vector<check_mender::edge> edges_at_rest() const
    {
        std::vector<check_mender::edge> edges;
        for (const schedule::layer& layer : d_plan.layers) {
            for (const schedule::edge& edge : layer.edges) {
                const view at = d_slots.at_rest(edge.group, edge.shift, true);
                edges.push_back({at.slot, at.start});
            }
        }
        return edges;
    }

    HWY_INLINE void add_broken(const vec (&sum)[wide], size_t layer, size_t first_lane)
    {
        for (size_t w = 0; w < wide; ++w, first_lane += lanes)
            for (uint64_t bits = ops::negative_bits(sum[w]); bits != 0; bits &= bits - 1)
                if (const size_t lane = first_lane + __builtin_ctzll(bits); lane < d_z)
                    d_mender->add_broken(layer, lane);
    }

    value* parity_of(size_t layer) const { return d_parity.get() + layer * d_steps * span; }

    void load_parity(const schedule::layer& layer, value* parity) const
    {
        const tag d;
        const size_t z = d_z;
        for (size_t e = 0; e < layer.known.size(); ++e) {
            const auto belief =
                d_slots.reader(d_slots.at_rest(layer.known[e].group, layer.known[e].shift, false));
            for (size_t i = 0; i < z; i += lanes)
                hn::Store(
                    hn::Xor(e > 0 ? hn::Load(d, parity + i) : hn::Zero(d), hn::LoadU(d, belief(i))),
                    d, parity + i);
            if (layer.open_known == e)
                hn::Store(hn::Xor(hn::Load(d, parity), first_of(belief(0))), d, parity);
        }
    }

    template <class Rule>
    size_t sweep(Rule* /*type*/)
    {
        const bool first = d_iterations == 0;
        size_t unsatisfied = 0;
        for (size_t l = 0; l < d_plan.layers.size(); ++l) {
            const schedule::layer& layer = d_plan.layers[l];
            if (layer.edges.empty())
                continue;
            for (const auto& [edge, rotation] : layer.repeats)
                d_slots.before_repeat(layer.edges[edge], first);
            view corner{};
            value hidden = 0;
            if (layer.open_edge) {
                const schedule::edge& edge = layer.edges[*layer.open_edge];
                corner = d_slots.found(edge, edge.shift, first);
                hidden = d_slots.exchange(corner, Arithmetic::known);
                d_messages[(layer.first_edge * d_steps + *layer.open_edge) * span] = 0;
            }
            // All of a layer is read before any of it is written, since writing rotates the slots.
            unsatisfied += first ? read<Rule, true>(l) : read<Rule, false>(l);
            if (layer.open_edge)
                d_slots.exchange(corner, hidden);
            write<Rule>(layer);
            if (layer.open_edge)
                d_slots.exchange({d_write[layer.first_edge + *layer.open_edge], 0}, hidden);
            for (const auto& [edge, rotation] : layer.repeats)
                d_slots.after_repeat(layer.edges[edge], rotation, first);
        }
        ++d_iterations;
        return unsatisfied;
    }

    template <class Rule, bool first>
    HWY_NOINLINE size_t read(size_t l)
    {
        const size_t degree = d_plan.layers[l].edges.size();
        const size_t first_edge = d_plan.layers[l].first_edge * d_steps;
        const Rule rule(degree, d_age);
        const size_t kept = Arithmetic::scratch_vectors(degree) * span;
        const value* const beliefs = d_slots.data();
        const value* const zeros = d_no_messages.get();
        const uint32_t* from = d_read[!first].data() + first_edge;
        value* messages = d_messages.get() + first_edge * span;
        const value* parity = parity_of(l);
        value* scratch = d_scratch.get();
        size_t unsatisfied = 0;
        for (ptrdiff_t left = d_z; left > 0; left -= span) {
            vec sum[wide];
            for (size_t w = 0; w < wide; ++w, parity += lanes)
                sum[w] = hn::Load(tag(), parity);
            rule.absorb(beliefs, from, first ? zeros : messages, messages, sum, scratch);
            unsatisfied += count_negative(sum, left);
            from += degree;
            messages += degree * span;
            scratch += kept;
        }
        return unsatisfied;
    }

    template <class Rule>
    HWY_NOINLINE void write(const schedule::layer& layer)
    {
        const size_t z = d_z;
        const size_t degree = layer.edges.size();
        const Rule rule(degree, 0);
        const size_t kept = Arithmetic::scratch_vectors(degree) * span;
        value* const beliefs = d_slots.data();
        const value* const scratch = d_scratch.get();
        value* const messages = d_messages.get() + layer.first_edge * d_steps * span;
        const uint32_t* const to = d_write.data() + layer.first_edge;
        // The first step goes last: its mirror overwrites the junk lanes of the last one.
        for (size_t step = d_steps - 1; step > 0; --step)
            rule.template emit<wide>(scratch + step * kept, messages + step * degree * span,
                                     belief_sink<false>{beliefs + step * span, to, z});
        rule.template emit<wide>(scratch, messages, belief_sink<true>{beliefs, to, z});
    }

    const schedule d_plan;
    slots d_slots;
    const uint32_t d_z;
    const size_t d_steps;           // per layer
    typename ops::array d_messages; // by layer, step and edge
    // Zeros for the first iteration, which saves clearing the messages.
    typename ops::array d_no_messages;
    typename ops::array d_parity; // the sign that known bits give each check
    typename ops::array d_scratch;
    // Offsets into the slots, in the order of the messages: for the first iteration, and for later
    // ones.
    std::vector<uint32_t> d_read[2];
    std::vector<uint32_t> d_rest[2]; // before those iterations
    std::vector<uint32_t> d_write;   // by layer and edge
    std::optional<check_mender> d_mender;
    size_t d_iterations = 0;
    size_t d_age = 0;
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
