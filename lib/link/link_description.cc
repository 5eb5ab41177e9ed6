// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link_description.h"

#include <gnuradio/shaping/qam_format.h>

#include "common/crc.h"
#include "common/random.h"
#include "common/require.h"
#include "framing/chain_layout.h"
#include "ldpc/families/families.h"
#include "ldpc/families/syndrome.h"

#include <cmath>

namespace gr::shaping {
namespace {

namespace endian = boost::endian;

// A code's number is its family, and 36 bits for the member. Both orders are part of the waveform.
const std::array<const code_family*, 6> families{nullptr,       &dvb_family,  &syndrome_family,
                                                 &ccsds_family, &wifi_family, &nr_family};
constexpr int member_bits = 36;
constexpr int nr_length_bits = 21;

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
    const code_family* const family = code.structure().family;
    const uint64_t number =
        uint64_t(std::find(families.begin(), families.end(), family) - families.begin())
        << member_bits;
    if (family == nullptr)
        return own_number(code);
    if (family == &nr_family)
        return number | uint64_t{code.k()} << nr_length_bits | code.n();
    if (family == &syndrome_family)
        return number | (__builtin_ctzll(code.k()) - 14) / 2 << 8 |
               (code.n() - code.k()) / (code.k() / 256);
    const auto names = family->names();
    return number | (std::find(names.begin(), names.end(), code.name()) - names.begin());
}

// Empty if there is no such member.
std::string name_of(const code_family& family, uint64_t member)
{
    if (&family == &nr_family)
        return join_text("nr-", member >> nr_length_bits, "-", member % (1 << nr_length_bits));
    if (&family == &syndrome_family)
        return member >> 8 < syndrome_lengths.size()
                   ? syndrome_name(syndrome_lengths[member >> 8], member % 256)
                   : "";
    const auto names = family.names();
    return member < names.size() ? names[member] : "";
}

// The table of ess grows with its length squared and its amplitudes cubed, up to a limit.
size_t sphere_chips(size_t block_length, size_t levels)
{
    return std::min<size_t>(block_length * block_length << 3 * levels >> 10, 500000);
}

// As if the link shared nothing with others.
size_t estimated_bytes(const chain_format& format)
{
    constexpr size_t per_code_bit = 24;
    constexpr size_t per_sphere_chip = 160;
    constexpr size_t per_ghc_block = 100;
    const chain_layout& layout = format.layout();
    const bool ghc = std::dynamic_pointer_cast<ghc_matcher>(format.matcher()) != nullptr;
    const size_t of_matcher =
        layout.is_qam() ? per_sphere_chip * sphere_chips(layout.sphere_length,
                                                         layout.plain.frame()->part().levels())
        : ghc           ? per_ghc_block << format.matcher()->block_length()
                        : 0;
    return per_code_bit * (format.code()->n() + format.ur_code()->n()) + of_matcher;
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

// Each matcher rounds its target, and gets back one that it rounds alike.
link_description describe(const chain_format& format)
{
    const bool ghc = std::dynamic_pointer_cast<ghc_matcher>(format.matcher()) != nullptr;
    const double p = format.matcher()->target_p_one();
    const int64_t ones =
        ghc ? 128 * (std::llround(p * 0x1p16) + 65536 - std::llround((1 - p) * 0x1p16))
            : std::llround(p * 0x1p24);
    link_description out{};
    const chain_layout& layout = format.layout();
    const bool qam = layout.is_qam();
    out[0] = (qam ? layout.plain.frame()->part().levels() << 4 : 0) | scheme_number(format);
    out[1] = qam ? layout.sphere_length : ghc ? format.matcher()->block_length() : 0;
    endian::store_big_u24(&out[2], qam ? layout.plain.capacity() : ones);
    endian::store_big_u40(&out[5], number_of(*format.code()));
    endian::store_big_u40(&out[10], number_of(*format.ur_code()));
    return out;
}

void link_cache::earn(double chips) { d_credit = std::min(d_credit + chips, most_credit); }

// A chip pays for about a microsecond.
void link_cache::spend(double chips)
{
    require(d_credit >= chips, "the sender changes its link too often");
    d_credit -= chips;
}

ldpc_code::sptr link_cache::code_of(const uint8_t* bytes)
{
    const uint64_t number = endian::load_big_u40(bytes);
    for (const auto& [description, format] : d_known) { // which costs nothing
        if (endian::load_big_u40(&description[5]) == number)
            return format->code();
        if (endian::load_big_u40(&description[10]) == number)
            return format->ur_code();
    }
    const uint64_t member = number % (uint64_t{1} << member_bits);
    if (number == member) {
        spend(1e4);
        for (const ldpc_code::sptr& own : {d_own->code(), d_own->ur_code()})
            if (own_number(*own) == number)
                return own;
        refuse("the sender has a code of its own, with k = ", member >> 16,
               "; give its file with --code or --ur-code");
    }
    const code_family* const family =
        number >> member_bits < families.size() ? families[number >> member_bits] : nullptr;
    const std::string name = family != nullptr ? name_of(*family, member) : "";
    require(!name.empty(), "the sender has a code that this release does not know, number ",
            number);
    spend(family != &syndrome_family                   ? 2e4
          : member >> 8 == syndrome_lengths.size() - 1 ? 1.5e6
                                                       : 4e5);
    return built_in_code(*family, name);
}

chain_format::sptr link_cache::format_of(const std::vector<uint8_t>& bytes)
{
    link_description description;
    require(bytes.size() == description.size(), "a link's description has ", bytes.size(),
            " bytes");
    std::copy(bytes.begin(), bytes.end(), description.begin());
    const auto known = std::find_if(d_known.begin(), d_known.end(), [&](const auto& entry) {
        return entry.description == description;
    });
    if (known != d_known.end()) {
        std::rotate(d_known.begin(), known, known + 1);
        return d_known.front().format;
    }
    const size_t levels = description[0] >> 4;
    const size_t scheme = description[0] % 16;
    require(levels == 0 ? scheme <= 2 : levels <= most_levels && (scheme == 2 || scheme == 3),
            "the sender has a scheme or a payload that this release does not know, number ",
            +description[0]);
    auto format = levels > 0 ? qam_format_of(description) : binary_format(description);
    d_known.push_front({description, format});
    forget_oldest();
    return format;
}

void link_cache::forget_oldest()
{
    constexpr size_t fewest_links = 6;
    constexpr size_t most_links = 64;
    constexpr size_t most_bytes = 128 << 20;
    size_t kept = 0;
    for (size_t bytes = 0; kept < std::min(d_known.size(), most_links); ++kept) {
        bytes += estimated_bytes(*d_known[kept].format);
        if (bytes > most_bytes && kept >= fewest_links)
            break;
    }
    d_known.resize(kept);
}

chain_format::sptr link_cache::qam_format_of(const link_description& description)
{
    const size_t levels = description[0] >> 4;
    const int block_length = description[1];
    const auto code = code_of(&description[5]);
    const auto symbols = static_cast<double>(ask_frame::symbols_for(code->n(), levels));
    const size_t chips = least_link_chips + code->n() / 16 + sphere_chips(block_length, levels);
    spend(static_cast<double>(chips));
    auto format = qam_format::make(
        modulation_names[levels - 1], 2.0 * endian::load_big_u24(&description[2]) / symbols, code,
        scheme_names[description[0] % 16], block_length > 0 ? "ess" : "ccdm", block_length, 2);
    require(describe(*format) == description,
            "the sender has a kind of QAM that this release does not know");
    return format;
}

chain_format::sptr link_cache::binary_format(const link_description& description)
{
    constexpr size_t longest_ur_block = 1 << 24; // symbols, which a receiver holds at once
    const int block_length = description[1];
    require(block_length <= 16, "the sender has a matcher that this release does not know, number ",
            block_length);
    const auto code = code_of(&description[5]);
    const auto ur_code = code_of(&description[10]);
    const size_t chips = least_link_chips + (code->k() + ur_code->k()) / 20 + (2 << block_length);
    spend(static_cast<double>(chips));
    const double p_one = endian::load_big_u24(&description[2]) * 0x1p-24;
    auto format = chain_format::make(code,
                                     block_length > 0
                                         ? matcher::sptr(ghc_matcher::make(p_one, block_length))
                                         : ccdm_matcher::make(p_one, static_cast<int>(code->k())),
                                     scheme_names[description[0]], 1, ur_code);
    const chain_layout& layout = format->layout();
    require(uint64_t{layout.ur_words()} * ur_code->n() <= longest_ur_block,
            "the sender's ur-block is past the limit of ", longest_ur_block, " symbols");
    return format;
}

} // namespace gr::shaping
