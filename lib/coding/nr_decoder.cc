// SPDX-License-Identifier: GPL-3.0-or-later
// Soft combining and decoding of 5G transport blocks.
#include <gnuradio/shaping/nr_transport_block.h>

#include "coding/nr_layout.h"
#include "common/require.h"
#include "ldpc/decoding/hard_decisions.h"

#include <cmath>
#include <map>

namespace gr::shaping {
namespace {

// The sum of what has come for each bit of the circular buffer, up to the last that was sent.
using soft_buffer = std::vector<float>;

constexpr auto tells = [](float llr) { return llr != 0; };
float or_zero(float llr) { return std::isnan(llr) ? 0 : llr; }

// Decodes a code block on those rows of the graph whose check bits have come.
class code_block_decoder
{
public:
    code_block_decoder(const nr_mother_code& mother, int max_iterations)
        : d_mother(mother), d_max_iterations(max_iterations)
    {
        require(max_iterations >= 1, "max_iterations is ", max_iterations,
                "; it must be 1 or more");
    }

    decode_result decode(const soft_buffer& soft, uint8_t* bits)
    {
        // Fewer than k soft bits fit several words. Zeros among ones are erasures here, which
        // bp_decoder would take for hard decisions. Both could end in the word of zeros, whose
        // CRCs hold.
        if (static_cast<size_t>(std::count_if(soft.begin(), soft.end(), tells)) < d_mother.k ||
            are_bits(soft.data(), soft.size())) {
            std::fill_n(bits, d_mother.k, 0);
            return {};
        }
        const auto at = [&](size_t row) {
            return soft.data() + std::min(d_mother.sent_data() + row * d_mother.z, soft.size());
        };
        nr_mother_code::row_set rows((1 << nr_mother_code::core_rows) - 1);
        d_frame.assign(soft.data(), at(nr_mother_code::core_rows));
        for (size_t row = nr_mother_code::core_rows; row < d_mother.rows(); ++row)
            if (std::any_of(at(row), at(row + 1), tells)) {
                rows.set(row);
                d_frame.insert(d_frame.end(), at(row), at(row + 1));
            }
        return decoder_for(rows, d_frame.size()).decode(d_frame.data(), bits);
    }

private:
    // Four redundancy versions in turn need eight, since code blocks come in two lengths.
    static constexpr size_t most_decoders = 16;

    bp_decoder& decoder_for(nr_mother_code::row_set rows, size_t length)
    {
        const std::pair<uint64_t, size_t> key{rows.to_ullong(), length};
        if (const auto found = d_decoders.find(key); found != d_decoders.end())
            return found->second;
        if (d_decoders.size() == most_decoders)
            d_decoders.clear();
        const auto code = std::make_shared<ldpc_code>(
            std::make_shared<code_structure>(d_mother.with_rows("5G code block", rows, length)));
        return d_decoders.try_emplace(key, code, d_max_iterations).first->second;
    }

    nr_mother_code d_mother;
    int d_max_iterations;
    std::map<std::pair<uint64_t, size_t>, bp_decoder> d_decoders;
    std::vector<float> d_frame;
};

} // namespace

class nr_decoder::impl
{
public:
    impl(nr_transport_block::sptr block, int max_iterations)
        : d_block(std::move(block)), d_layout(not_null(d_block, "block")->layout()),
          d_decoder(d_layout.mother, max_iterations), d_soft(d_layout.code_blocks),
          d_arrived(d_layout.code_blocks), d_payload(d_layout.code_blocks * d_layout.share),
          d_bits(d_layout.mother.k)
    {
    }

    const nr_transport_block::sptr& block() const { return d_block; }

    nr_result decode(const float* llrs, size_t length, uint8_t* data, int rv)
    {
        d_block->check_transmission(length, rv);
        std::vector<float> softened;
        if (are_hard_decisions(llrs, length)) {
            softened.resize(length);
            soften_bits(llrs, length, softened.data());
            llrs = softened.data();
        }
        const transmission heard{llrs, length, rv};
        nr_result result;
        if (d_complete)
            result.other_block = is_other_block(heard, result);
        else
            combine(heard, result);

        result.success = d_complete && !result.other_block;
        for (size_t block = 0; block < d_layout.code_blocks; ++block)
            if (!d_arrived[block] || result.other_block)
                result.missing.push_back(block);
        if (result.other_block)
            std::fill_n(data, d_layout.size, 0);
        else
            std::copy_n(d_payload.begin(), d_layout.size, data);
        return result;
    }

    void reset()
    {
        for (soft_buffer& soft : d_soft)
            soft.clear();
        d_arrived.assign(d_layout.code_blocks, false);
        d_complete = false;
    }

private:
    struct transmission {
        const float* llrs;
        size_t length;
        int rv;
    };

    void combine(const transmission& heard, nr_result& result)
    {
        for (size_t block = 0; block < d_layout.code_blocks; ++block) {
            add(heard, block, d_soft[block]);
            if (d_arrived[block])
                continue;
            d_arrived[block] = attempt(d_soft[block], result);
            std::copy_n(d_bits.begin(), d_layout.share, &d_payload[block * d_layout.share]);
        }
        if (std::find(d_arrived.begin(), d_arrived.end(), false) != d_arrived.end())
            return;
        d_complete = d_layout.code_blocks == 1 ||
                     d_layout.payload_crc.holds(d_payload.data(), d_layout.size);
        // Nothing tells which code block is wrong. That is why all go on collecting soft bits.
        if (!d_complete)
            d_arrived.assign(d_layout.code_blocks, false);
    }

    // The last code block has the payload's CRC, so it differs where any of them does.
    bool is_other_block(const transmission& heard, nr_result& result)
    {
        const size_t last = d_layout.code_blocks - 1;
        d_soft[last].clear();
        add(heard, last, d_soft[last]);
        return attempt(d_soft[last], result) &&
               !std::equal(d_payload.end() - d_layout.share, d_payload.end(), d_bits.begin());
    }

    // Known bits that contradict each other add up to NaN, and so to no information.
    void add(const transmission& heard, size_t block, soft_buffer& soft) const
    {
        const nr_layout::span span = d_layout.span_of(block, heard.length);
        const size_t step = d_layout.bits_per_symbol;
        d_layout.for_each_run(span.count, heard.rv, [&](size_t from, size_t to, size_t run) {
            soft.resize(std::max(soft.size(), from + run));
            const float* const in = heard.llrs + span.first + to;
            float* const sums = &soft[from];
            for (size_t i = 0; i < run; ++i)
                sums[i] = or_zero(sums[i] + or_zero(in[i * step]));
        });
    }

    // Into d_bits. A best guess does not count even if its CRC holds, since it may be all zeros.
    bool attempt(const soft_buffer& soft, nr_result& result)
    {
        const decode_result decoded = d_decoder.decode(soft, d_bits.data());
        result.iterations += decoded.iterations;
        return decoded.success &&
               d_layout.block_crc.holds(d_bits.data(), d_bits.size() - d_layout.block_crc.bits);
    }

    nr_transport_block::sptr d_block;
    const nr_layout& d_layout;
    code_block_decoder d_decoder;
    std::vector<soft_buffer> d_soft;
    std::vector<bool> d_arrived;
    std::vector<uint8_t> d_payload; // with its CRC
    std::vector<uint8_t> d_bits;    // of one code block
    bool d_complete = false;
};

nr_decoder::nr_decoder(nr_transport_block::sptr block, int max_iterations)
    : d_impl(std::make_unique<impl>(std::move(block), max_iterations))
{
}

nr_decoder::~nr_decoder() = default;

const nr_transport_block::sptr& nr_decoder::block() const { return d_impl->block(); }

nr_result nr_decoder::decode(const float* llrs, size_t length, uint8_t* data, int rv)
{
    return d_impl->decode(llrs, length, data, rv);
}

void nr_decoder::reset() { d_impl->reset(); }

} // namespace gr::shaping
