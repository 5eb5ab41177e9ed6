// SPDX-License-Identifier: GPL-3.0-or-later
// Layered decoding for any code: the beliefs of a layer are gathered into vectors one by one,
// and updated like those of a circulant. See gather_schedule.h.
#if defined(SHAPING_GATHER_PASS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef SHAPING_GATHER_PASS_INL_H
#undef SHAPING_GATHER_PASS_INL_H
#else
#define SHAPING_GATHER_PASS_INL_H
#endif

#include "ldpc/decoding/beliefs-inl.h"
#include "ldpc/decoding/column_runs.h"
#include "ldpc/decoding/gather_schedule.h"

#include <cstring>
#include <utility>

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

template <class Arithmetic>
class gather_pass : public decoder_pass
{
    using ops = beliefs<Arithmetic>;
    using value = typename Arithmetic::value;
    using tag = typename Arithmetic::tag;
    using vec = typename Arithmetic::vec;
    static constexpr size_t lanes = ops::lanes;
    static constexpr size_t max_checks = gather_schedule::max_checks;
    using layer = gather_schedule::layer;

public:
    gather_pass(const code_structure& code, bool known_checks)
        : d_code(code), d_known_checks(known_checks), d_plan(code, known_checks, lanes),
          d_runs(column_runs(code)), d_columns(ops::allocate(d_plan.column_cells)),
          d_cells(ops::allocate(d_plan.cells)),
          d_messages(ops::allocate(d_plan.cells - d_plan.column_cells)),
          d_parity(ops::allocate(d_plan.layers.size() * max_checks)),
          d_gathered(ops::allocate(d_plan.max_degree * max_checks)),
          d_scratch(ops::allocate(Arithmetic::scratch_vectors(d_plan.max_degree) * lanes))
    {
        for (size_t edge = 0; edge < d_plan.max_degree; ++edge)
            d_offsets.push_back(edge * max_checks);
        d_cells[code.matrix.columns] = Arithmetic::known;
    }

    void load(const soft_frame& frame) override
    {
        for (const column_run& run : d_runs)
            ops::from_frame(d_code, frame, run.first, run.count, run.lone, &d_cells[run.first]);
        d_tables = &d_plan.first;
        std::fill_n(d_messages.get(), d_plan.cells - d_plan.column_cells, 0);
        d_collected = false;
        if (d_known_checks)
            load_parity();
    }

    size_t iterate(effort rule, size_t age) override
    {
        return ops::with_rule(rule, [&](auto* type) HWY_ATTR { return this->sweep(type, age); });
    }

    void soften() override {} // not worth a scatter: the exact pass takes such frames

    bool is_codeword() override
    {
        const value* parity = d_parity.get();
        for (const layer& l : d_plan.layers) {
            gather(l, d_tables->rest);
            for (size_t first = 0; first < l.rows.size(); first += lanes) {
                vec sum = hn::Load(tag(), parity + first);
                for (size_t edge = 0; edge < l.degree; ++edge)
                    sum =
                        hn::Xor(sum, hn::Load(tag(), d_gathered.get() + edge * max_checks + first));
                if (ops::count_negative(sum, l.rows.size() - first) > 0)
                    return false;
            }
            parity += max_checks;
        }
        return true;
    }

    comparison compare() override
    {
        comparison result;
        ops::compare(d_cells.get(), columns(), d_code.matrix.columns, result);
        return result;
    }

    void decide(uint8_t* bits, size_t count) override { ops::decide(columns(), count, bits); }

private:
    struct belief_sink {
        value* cells;
        size_t pitch;

        HWY_INLINE void operator()(size_t edge, const vec (&belief)[1]) const
        {
            hn::Store(belief[0], tag(), cells + edge * pitch);
        }
    };

    template <class Rule>
    size_t sweep(Rule* /*type*/, size_t age)
    {
        size_t unsatisfied = 0;
        const value* parity = d_parity.get();
        for (const layer& l : d_plan.layers) {
            gather(l, d_tables->read);
            const size_t checks = l.rows.size();
            const size_t degree = l.degree;
            const Rule rule(degree, age);
            for (size_t first = 0; first < checks; first += lanes) {
                value* const messages = d_messages.get() + l.first_edge + first * degree;
                vec sum[1] = {hn::Load(tag(), parity + first)};
                if (degree > 0)
                    rule.absorb(d_gathered.get() + first, d_offsets.data(), messages, messages, sum,
                                d_scratch.get());
                unsatisfied += ops::count_negative(sum[0], checks - first);
                rule.template emit<1>(
                    d_scratch.get(), messages,
                    belief_sink{d_cells.get() + d_plan.column_cells + l.first_edge + first,
                                l.pitch});
            }
            parity += max_checks;
        }
        d_tables = &d_plan.later;
        d_collected = false;
        return unsatisfied;
    }

    // The compiler's own vectors load straight into a lane, in half the instructions of any other
    // way.
    template <bool paired, size_t... lane>
    static HWY_INLINE void gather_part(const value* cells, const uint32_t* from, value* to,
                                       std::index_sequence<lane...> /*lanes*/)
    {
        using part __attribute__((vector_size(16))) = value;
        part beliefs{};
        ((beliefs[lane] = cells[paired ? from[lane / 2] >> lane % 2 * 16 & 0xffff : from[lane]]),
         ...);
        std::memcpy(to, &beliefs, sizeof beliefs);
    }

#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3 // every kind of AVX-512
    // The instruction loads whole words, which may reach into the spare vector after the cells.
    static HWY_INLINE void gather_group(const value* cells, const uint32_t* pairs, value* to)
    {
        const hn::FixedTag<int32_t, gather_schedule::group> d;
        const hn::Rebind<uint16_t, decltype(d)> halves;
        const hn::Rebind<uint8_t, decltype(d)> bytes;
        const auto from = hn::LoadU(halves, reinterpret_cast<const uint16_t*>(pairs));
        const auto words =
            hn::GatherOffset(d, reinterpret_cast<const int32_t*>(cells), hn::PromoteTo(d, from));
        hn::Store(hn::TruncateTo(bytes, hn::BitCast(hn::RebindToUnsigned<decltype(d)>(), words)),
                  bytes, reinterpret_cast<uint8_t*>(to));
    }
#endif

    // Rounds `count` up to a multiple of at most gather_schedule::group.
    HWY_INLINE void gather(const std::vector<uint32_t>& table, size_t first, size_t count,
                           value* to)
    {
        constexpr size_t part = 16 / sizeof(value);
        constexpr auto each = std::make_index_sequence<part>();
        const value* const cells = d_cells.get();
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3 // every kind of AVX-512
        if (sizeof(value) == 1 && d_by_instruction) {
            const uint32_t* const pairs = table.data() + first / 2;
            for (size_t i = 0; i < count; i += gather_schedule::group)
                gather_group(cells, pairs + i / 2, to + i);
            return;
        }
#endif
        if (const uint32_t* from = table.data() + first / 2; d_plan.paired) {
            for (const value* end = to + count; to < end; to += part, from += part / 2)
                gather_part<true>(cells, from, to, each);
        } else {
            from = table.data() + first;
            for (const value* end = to + count; to < end; to += part, from += part)
                gather_part<false>(cells, from, to, each);
        }
    }

    // Lanes past the last check hold junk, which no cell is ever read from.
    HWY_INLINE void gather(const layer& l, const std::vector<uint32_t>& table)
    {
        if (l.pitch == max_checks && l.rows.size() > max_checks - gather_schedule::group) {
            gather(table, l.first_edge, l.degree * max_checks, d_gathered.get());
            return;
        }
        for (size_t edge = 0; edge < l.degree; ++edge)
            gather(table, l.first_edge + edge * l.pitch, l.rows.size(),
                   d_gathered.get() + edge * max_checks);
    }

    // The beliefs at rest, by column.
    auto columns()
    {
        if (!std::exchange(d_collected, true))
            gather(d_tables->columns, 0, d_plan.column_cells, d_columns.get());
        return [all = d_columns.get()](size_t column) { return all + column; };
    }

    void load_parity()
    {
        for (size_t l = 0; l < d_plan.layers.size(); ++l) {
            value* parity = d_parity.get() + l * max_checks;
            for (const uint32_t row : d_plan.layers[l].rows) {
                bool odd = false;
                for (const uint32_t column : d_code.matrix.rows[row])
                    odd ^= d_code.is_sent_check(column) && d_cells[column] < 0;
                *parity++ = odd ? -1 : 0;
            }
        }
    }

    const code_structure& d_code;
    const bool d_known_checks;
    const gather_schedule d_plan;
    const std::vector<column_run> d_runs;
    const bool d_by_instruction = d_plan.paired && gathers_quickly();
    const gather_schedule::tables* d_tables = nullptr;
    typename ops::array d_columns;
    typename ops::array d_cells;
    typename ops::array d_messages; // by layer, vector and edge
    typename ops::array d_parity;   // the sign that known bits give each check
    typename ops::array d_gathered; // by edge and check
    typename ops::array d_scratch;
    std::vector<uint32_t> d_offsets;
    bool d_collected = false; // d_columns is up to date
};

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
