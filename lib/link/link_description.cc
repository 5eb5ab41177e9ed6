// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link_description.h"

#include <gnuradio/shaping/qam_format.h>

#include "common/bits.h"
#include "common/crc.h"
#include "common/random.h"
#include "common/require.h"
#include "framing/chain_sizes.h"
#include "ldpc/families/families.h"
#include "mapping/ask.h"
#include "matching/block_matcher.h"

#include <boost/endian/conversion.hpp>

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

namespace endian = boost::endian;

// What any link costs to build, beside its codes.
constexpr size_t least_link_chips = 1000;

std::vector<uint8_t> probe(size_t bits)
{
    auto packed = packed_buffer(bits);
    random_bits(5).fill(packed.data(), bytes_for(bits));
    return packed;
}

uint64_t own_number(const ldpc_code& code)
{
    return uint64_t{code.k() % (1 << 20)} << 16 | fingerprint(code);
}

uint64_t number_of(const ldpc_code& code)
{
    const uint64_t number = built_in_number(code);
    return number != 0 ? number : own_number(code);
}

// The table of ess grows with its length squared and its amplitudes cubed, up to a limit.
size_t sphere_chips(size_t block_length, size_t levels)
{
    return std::min<size_t>(block_length * block_length << 3 * levels >> 10, 500000);
}

ldpc_code::sptr code_of(uint64_t number, const chain_format& own, const link_budget& budget)
{
    if (auto code = budget.code_at_hand(number))
        return code;
    if (number >> member_bits == 0) {
        budget.spend(1e4);
        for (const ldpc_code::sptr& code : {own.code(), own.ur_code()})
            if (own_number(*code) == number)
                return code;
        refuse("the sender has a code of its own, with k = ", number >> 16,
               "; give its file with --code or --ur-code");
    }
    const auto member = built_in_member(number);
    if (!member)
        refuse("the sender has a code that this release does not know, number ", number);
    budget.spend(member->microseconds);
    return built_in_code(*member->family, member->name);
}

chain_format::sptr qam_link(const link_description& description, const chain_format& own,
                            const link_budget& budget)
{
    const size_t levels = description[0] >> 4;
    const int block_length = description[1];
    const auto code = code_of(code_numbers(description).code, own, budget);
    const auto symbols = static_cast<double>(divide_up(code->n(), 2 * levels)); // of a frame
    const size_t chips = least_link_chips + code->n() / 16 + sphere_chips(block_length, levels);
    budget.spend(static_cast<double>(chips));
    auto format = qam_format::make(
        modulation_names[levels - 1], endian::load_big_u24(&description[2]) / symbols, code,
        scheme_names[description[0] % 16], block_length > 0 ? "ess" : "ccdm", block_length, 2);
    require(describe(*format) == description,
            "the sender has a kind of QAM that this release does not know");
    return format;
}

chain_format::sptr binary_link(const link_description& description, const chain_format& own,
                               const link_budget& budget)
{
    constexpr size_t longest_ur_block = 1 << 24; // symbols, which a receiver holds at once
    const int block_length = description[1];
    require(block_length <= 16, "the sender has a matcher that this release does not know, number ",
            block_length);
    const auto code = code_of(code_numbers(description).code, own, budget);
    const auto ur_code = code_of(code_numbers(description).ur_code, own, budget);
    const size_t chips = least_link_chips + (code->k() + ur_code->k()) / 20 + (2 << block_length);
    budget.spend(static_cast<double>(chips));
    const double p_one = endian::load_big_u24(&description[2]) * 0x1p-24;
    auto format = chain_format::make(code,
                                     block_length > 0
                                         ? matcher::sptr(ghc_matcher::make(p_one, block_length))
                                         : ccdm_matcher::make(p_one, static_cast<int>(code->k())),
                                     scheme_names[description[0]], 1, ur_code);
    // Its chains are a marker and an ur-block.
    require(format->chain_symbols() - marker_symbols <= longest_ur_block,
            "the sender's ur-block is past the limit of ", longest_ur_block, " symbols");
    return format;
}

} // namespace

uint8_t scheme_number(const chain_format& format)
{
    return std::find(scheme_names.begin(), scheme_names.end(), format.scheme()) -
           scheme_names.begin();
}

uint16_t fingerprint(const ldpc_code& code)
{
    std::vector<uint8_t> data, codeword(code.n());
    append_unpacked(probe(code.k()).data(), code.k(), data);
    code.encode(data.data(), codeword.data());
    return checksum(codeword.data(), codeword.size());
}

uint16_t fingerprint(const matcher& matcher, size_t k)
{
    const auto filler = matcher.for_code_block(k);
    auto packed = packed_buffer(k);
    filler->match(probe(filler->max_bits()).data(), packed.data());
    return checksum(packed.data(), bytes_for(k));
}

link_description describe(const chain_format& format)
{
    link_description out{scheme_number(format)};
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format)) {
        out[0] |= levels_of(qam->modulation()) << 4;
        out[1] = qam->block_length();
        const double frame_bits = qam->rate() * static_cast<double>(qam->frame_symbols());
        endian::store_big_u24(&out[2], std::llround(frame_bits));
    } else {
        // Each matcher rounds its target, and gets back one that it rounds alike.
        const bool ghc = std::dynamic_pointer_cast<ghc_matcher>(format.matcher()) != nullptr;
        const double p = format.matcher()->target_p_one();
        const int64_t ones =
            ghc ? 128 * (std::llround(p * 0x1p16) + 65536 - std::llround((1 - p) * 0x1p16))
                : std::llround(p * 0x1p24);
        out[1] = ghc ? format.matcher()->block_length() : 0;
        endian::store_big_u24(&out[2], ones);
    }
    endian::store_big_u40(&out[5], number_of(*format.code()));
    endian::store_big_u40(&out[10], number_of(*format.ur_code()));
    return out;
}

link_description description_from(const std::vector<uint8_t>& bytes)
{
    link_description description;
    require(bytes.size() == description.size(), "a link's description has ", bytes.size(),
            " bytes");
    std::copy(bytes.begin(), bytes.end(), description.begin());
    return description;
}

link_codes code_numbers(const link_description& description)
{
    return {endian::load_big_u40(&description[5]), endian::load_big_u40(&description[10])};
}

chain_format::sptr build_link(const link_description& description, const chain_format& own,
                              const link_budget& budget)
{
    const size_t levels = description[0] >> 4;
    const size_t scheme = description[0] % 16;
    require(levels == 0 ? scheme <= 2 : levels <= most_levels && (scheme == 2 || scheme == 3),
            "the sender has a scheme or a payload that this release does not know, number ",
            +description[0]);
    return levels > 0 ? qam_link(description, own, budget) : binary_link(description, own, budget);
}

size_t estimated_bytes(const chain_format& format)
{
    constexpr size_t per_code_bit = 24;
    constexpr size_t per_sphere_chip = 160;
    constexpr size_t per_ghc_block = 100;
    size_t bytes = per_code_bit * (format.code()->n() + format.ur_code()->n());
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format))
        bytes += per_sphere_chip * sphere_chips(qam->block_length(), levels_of(qam->modulation()));
    else if (std::dynamic_pointer_cast<ghc_matcher>(format.matcher()))
        bytes += per_ghc_block << format.matcher()->block_length();
    return bytes;
}

} // namespace gr::shaping
