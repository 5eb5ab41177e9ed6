// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/chain_format.h>

#include "coding/binary_mode.h"
#include "common/bits.h"
#include "common/require.h"
#include "framing/chain_layout.h"
#include "ldpc/code_structure.h"
#include "ldpc/families/dvb_tables.h"

#include <algorithm>

namespace gr::shaping {
namespace {

// The chain works until the receiver's doubt about a matched symbol nears M/K bits. Its doubt
// about a uniform symbol is then at most that over the matcher's rate. The ur-block gets the
// highest-rate DVB-S2 code whose check bits cover the doubt about its symbols with a tenth to
// spare. Receivers derive the code too, so this rule is part of the chain format.
ldpc_code::sptr derive_ur_code(const ldpc_code& code, const matcher& matcher)
{
    const uint32_t length = code.n() <= 16200 ? 16200 : 64800;
    const double matched = static_cast<double>(code.n() - code.k()) / static_cast<double>(code.k());
    const double uniform = std::min(1.0, matched / matcher.rate());
    const dvb_table* best = nullptr;
    for (const dvb_table& table : dvb_tables()) { // by ascending rate
        if (std::string(table.name).rfind("dvbs2-", 0) != 0 || table.k + table.checks != length)
            continue;
        if (best == nullptr || 1.1 * (table.k * matched + table.checks * uniform) <= table.checks)
            best = &table;
    }
    return ldpc_code::make(best->name);
}

// Passes bits unchanged.
const matcher::sptr& no_matcher()
{
    static const auto& none = *new matcher::sptr(ghc_matcher::make(0.5, 1)); // outlasts exit()
    return none;
}

void check_room(const block_codec& codec, size_t check_bytes)
{
    const ldpc_code& code = *codec.code();
    constexpr size_t overhead = 8 * (block_codec::seed_bytes + block_codec::crc_bytes);
    require(codec.body_bytes() > check_bytes, "a block of ", code.name(), " holds ",
            codec.capacity(), " bits through this matcher, but needs ",
            8 * check_bytes + overhead + 8, ": ", check_bytes > 0 ? code.n() - code.k() : 0,
            " check bits, ", overhead,
            " for seed and CRC, and a byte of payload; use a longer or higher-rate code");
}

} // namespace

chain_format::chain_format(std::shared_ptr<const chain_layout> layout) : d_layout(std::move(layout))
{
}

chain_format::sptr chain_format::make(ldpc_code::sptr code, shaping::matcher::sptr matcher,
                                      const std::string& scheme, int blocks,
                                      const ldpc_code::sptr& ur_code, int version)
{
    require(version == 1 || version == 2, "version is ", version, "; it must be 1 or 2");
    require(scheme == "bootstrap" || scheme == "sparse-dense" || scheme == "uniform", "scheme is '",
            scheme, "'; it must be bootstrap, sparse-dense or uniform",
            scheme == "pas" ? " (pas has a qam_format)" : "");
    require(blocks >= 1 && blocks <= static_cast<int>(chain_layout::max_blocks), "blocks is ",
            blocks, "; it must be from 1 to ", chain_layout::max_blocks);

    if (!code)
        code = ldpc_code::make("dvbs2-3/4");
    if (scheme == "uniform")
        matcher = no_matcher();
    else if (!matcher)
        matcher = ghc_matcher::make(0.27, 4);
    if (auto fitted = matcher->fitted_to(code->k()))
        matcher = std::move(fitted);
    const bool bootstraps = scheme == "bootstrap";
    if (bootstraps)
        code->structure().require_separable("the bootstrap");
    const size_t check_bytes = bootstraps ? bytes_for(code->n() - code->k()) : 0;
    const block_codec plain(std::make_shared<binary_mode>(code, matcher));
    check_room(plain, check_bytes);
    const block_codec ur(std::make_shared<binary_mode>(ur_code ? ur_code
                                                       : bootstraps
                                                           ? derive_ur_code(*code, *matcher)
                                                           : code,
                                                       matcher));
    check_room(ur, 0);
    return std::make_shared<chain_format>(std::make_shared<chain_layout>(
        scheme, blocks, ur.mode(), plain.mode(), version,
        [&](size_t k) { return matcher->for_code_block(k)->capacity(); }));
}

chain_format::sptr chain_format::with_blocks(size_t blocks) const
{
    auto layout = std::make_shared<chain_layout>(*d_layout);
    layout->blocks = blocks;
    return with_layout(layout);
}

chain_format::sptr chain_format::with_layout(std::shared_ptr<const chain_layout> layout) const
{
    return std::make_shared<chain_format>(std::move(layout));
}

const ldpc_code::sptr& chain_format::code() const { return d_layout->plain.code(); }
const ldpc_code::sptr& chain_format::ur_code() const { return d_layout->ur.code(); }
const std::string& chain_format::scheme() const { return d_layout->scheme; }
int chain_format::blocks() const { return static_cast<int>(d_layout->blocks); }
int chain_format::version() const { return d_layout->version; }
size_t chain_format::chain_bytes() const { return d_layout->chain_bytes(d_layout->blocks); }
size_t chain_format::chain_symbols() const { return d_layout->chain_symbols(d_layout->blocks); }

const matcher::sptr& chain_format::matcher() const
{
    const auto* const binary = dynamic_cast<const binary_mode*>(d_layout->plain.mode().get());
    return binary != nullptr ? binary->shaper() : no_matcher();
}

double chain_format::p_one() const
{
    return 0.5 + (matcher()->p_one() - 0.5) * d_layout->matched_share(d_layout->blocks);
}

} // namespace gr::shaping
