// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes many frames of a short code, one in each SIMD lane. After every iteration, lanes that are
// done take the next frames.
#if defined(SHAPING_LANE_PASS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_LANE_PASS_INL_H
#undef SHAPING_LANE_PASS_INL_H
#else
#define SHAPING_LANE_PASS_INL_H
#endif

#include "ldpc/decoding/beliefs-inl.h"
#include "ldpc/decoding/byte_arithmetic-inl.h"
#include "ldpc/decoding/column_runs.h"
#include "ldpc/decoding/lane_schedule.h"

#include <array>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

class lane_pass : public batch_pass, byte_lanes
{
    using ops = beliefs<byte_arithmetic>;
    static constexpr size_t lanes = ops::lanes;
    static constexpr size_t idle = SIZE_MAX;

public:
    explicit lane_pass(const code_structure& code)
        : d_code(code), d_plan(code), d_runs(column_runs(code)),
          d_rows(ops::allocate(lanes * d_plan.inputs)), d_staged(ops::allocate(lanes * code.k)),
          d_received(ops::allocate(lanes * d_plan.inputs)),
          d_cells(ops::allocate(lanes * d_plan.cells)),
          d_messages(ops::allocate(lanes * d_plan.read.size())),
          d_scratch(ops::allocate(lanes * byte_arithmetic::scratch_vectors(d_plan.max_degree)))
    {
        for (auto* table : {&d_plan.read, &d_plan.write, &d_plan.rest})
            for (uint32_t& cell : *table)
                cell *= lanes;
        for (size_t lane = 0; lane < lanes; ++lane)
            std::fill(row(lane) + code.matrix.columns, row(lane) + d_plan.inputs, known);
    }

    void decode(frame_queue& frames, int max_iterations) override
    {
        d_frame.fill(idle);
        // An iteration costs as much as that of a few lone frames.
        while (refill(frames) > lanes / 8) {
            sweep();
            harvest(frames, std::min(max_iterations, lane_schedule::iterations));
        }
    }

private:
    struct belief_sink {
        value* cells;
        const uint32_t* offsets;

        HWY_INLINE void operator()(size_t edge, const vec (&belief)[1]) const
        {
            hn::Store(belief[0], tag(), cells + offsets[edge]);
        }
    };

    // A vector, lane by lane.
    struct flags {
        alignas(kernel_bytes) value lane[lanes];

        HWY_INLINE vec load() const { return hn::Load(tag(), lane); }
        HWY_INLINE void store(vec v) { hn::Store(v, tag(), lane); }
    };

    value* row(size_t lane) const { return d_rows.get() + lane * d_plan.inputs; }

    // Returns how many lanes are busy.
    size_t refill(frame_queue& frames)
    {
        size_t busy = 0;
        bool any_new = false;
        for (size_t lane = 0; lane < lanes; ++lane) {
            d_old.lane[lane] = -1;
            if (soft_frame frame{}; d_frame[lane] == idle && frames.next(d_frame[lane], frame)) {
                for (const column_run& run : d_runs)
                    ops::from_frame(d_code, frame, run.first, run.count, run.lone,
                                    row(lane) + run.first);
                d_iterations[lane] = d_old.lane[lane] = 0;
                any_new = true;
            }
            busy += d_frame[lane] != idle ? 1 : 0;
        }
        if (!any_new)
            return busy;
        // The rows of the other lanes are still theirs.
        ops::transpose(d_rows.get(), lanes, d_plan.inputs, d_received.get());
        const tag d;
        const auto old = hn::MaskFromVec(d_old.load());
        const value* received = d_received.get();
        for (value *cell = d_cells.get(), *end = cell + d_plan.inputs * lanes; cell != end;
             cell += lanes, received += lanes)
            hn::Store(hn::IfThenElse(old, hn::Load(d, cell), hn::Load(d, received)), d, cell);
        return busy;
    }

    HWY_NOINLINE void sweep()
    {
        const tag d;
        const vec old = d_old.load();
        const auto forget = [old](vec message) HWY_ATTR { return hn::And(message, old); };
        value* const cells = d_cells.get();
        value* const scratch = d_scratch.get();
        value* messages = d_messages.get();
        const uint32_t* from = d_plan.read.data();
        const uint32_t* to = d_plan.write.data();
        const auto at = [&](size_t cell) { return cells + cell * lanes; };
        for (const lane_schedule::layer& layer : d_plan.layers) {
            for (const auto& repeat : layer.repeats)
                hn::Store(hn::Load(d, at(repeat.cell)), d, at(repeat.before));
            const size_t degree = layer.degree;
            const byte_arithmetic::rule<effort::quick> rule(degree, lane_schedule::age);
            for (size_t left = layer.checks; left > 0; --left) {
                vec parity[1] = {hn::Zero(d)};
                rule.absorb(cells, from, messages, messages, parity, scratch, forget);
                rule.emit<1>(scratch, messages, belief_sink{cells, to});
                from += degree;
                to += degree;
                messages += degree * lanes;
            }
            for (const auto& repeat : layer.repeats) {
                const vec change =
                    hn::SaturatedSub(hn::Load(d, at(repeat.after)), hn::Load(d, at(repeat.before)));
                hn::Store(hn::SaturatedAdd(hn::Load(d, at(repeat.cell)), change), d,
                          at(repeat.cell));
            }
        }
    }

    // Negative in the lanes that break a check.
    HWY_NOINLINE vec broken() const
    {
        const tag d;
        const value* const cells = d_cells.get();
        const uint32_t* offsets = d_plan.rest.data();
        vec any = hn::Zero(d);
        for (const lane_schedule::layer& layer : d_plan.layers) {
            for (size_t left = layer.checks; left > 0; --left) {
                const uint32_t* const end = offsets + layer.degree;
                vec sum = layer.degree % 2 != 0 ? hn::Load(d, cells + *offsets++) : hn::Zero(d);
                for (; offsets != end; offsets += 2)
                    sum = hn::Xor(sum, hn::Xor(hn::Load(d, cells + offsets[0]),
                                               hn::Load(d, cells + offsets[1])));
                any = hn::Or(any, sum);
            }
        }
        return any;
    }

    // How the lanes compare with what they received, and their hard decisions.
    HWY_NOINLINE void compare()
    {
        const tag d;
        const vec zero = hn::Zero(d);
        const value* const cells = d_cells.get();
        const value* const received = d_received.get();
        vec strongest = zero;
        magnitudes weakest_before = all(1), weakest_after = all(1);
        d_corrected.fill(0);
        for (size_t first = 0; first < d_plan.inputs; first += INT8_MAX) {
            vec count = zero;
            const size_t end = std::min<size_t>(first + INT8_MAX, d_plan.inputs) * lanes;
            for (size_t i = first * lanes; i < end; i += lanes) {
                const vec before = hn::Load(d, received + i);
                const vec after = hn::Load(d, cells + i);
                const vec against = with_sign_of(after, hn::Neg(before));
                count = hn::Sub(count, hn::VecFromMask(d, hn::Gt(against, zero)));
                strongest = hn::Max(strongest, against);
                weakest_before = hn::Min(weakest_before, hn::BitCast(magnitude_tag(), before));
                weakest_after = hn::Min(weakest_after, hn::BitCast(magnitude_tag(), after));
            }
            flags counts;
            counts.store(count);
            for (size_t lane = 0; lane < lanes; ++lane)
                d_corrected[lane] += counts.lane[lane];
        }
        d_strongest.store(strongest);
        d_all_received.store(as_signed(weakest_before));
        d_all_decided.store(as_signed(weakest_after));
        ops::transpose(cells, d_code.k, lanes, d_staged.get());
    }

    void harvest(frame_queue& frames, int max_iterations)
    {
        flags unsatisfied;
        unsatisfied.store(broken());
        bool compared = false;
        for (size_t lane = 0; lane < lanes; ++lane) {
            if (d_frame[lane] == idle)
                continue;
            ++d_iterations[lane];
            const bool holds = unsatisfied.lane[lane] >= 0;
            if (holds && !std::exchange(compared, true))
                compare();
            const bool is_codeword = holds && d_all_decided.lane[lane] != 0;
            if (is_codeword && d_strongest.lane[lane] != known) {
                const bool came_so = d_corrected[lane] == 0 && d_all_received.lane[lane] != 0;
                const auto belief = [from = d_staged.get() + lane * d_code.k](size_t i) {
                    return from + i;
                };
                ops::decide(belief, d_code.k,
                            frames.done(d_frame[lane], came_so ? 0 : d_iterations[lane],
                                        d_corrected[lane]));
            }
            if (is_codeword || d_iterations[lane] == max_iterations)
                d_frame[lane] = idle;
        }
    }

    const code_structure& d_code;
    lane_schedule d_plan; // with offsets for cells
    const std::vector<column_run> d_runs;
    ops::array d_rows;     // what was received, by lane and cell
    ops::array d_staged;   // the data's beliefs, by lane and column
    ops::array d_received; // these three by cell or edge, and lane
    ops::array d_cells;
    ops::array d_messages;
    ops::array d_scratch;

    std::array<size_t, lanes> d_frame{};
    std::array<int, lanes> d_iterations{};
    std::array<int, lanes> d_corrected{};
    flags d_old{};       // the lane has had an iteration
    flags d_strongest{}; // of the bits that were corrected
    flags d_all_received{};
    flags d_all_decided{};
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
