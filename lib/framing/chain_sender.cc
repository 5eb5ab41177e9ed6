// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain_sender.h"

#include "common/bits.h"
#include "framing/chain_layout.h"
#include "framing/marker.h"

#include <algorithm>

namespace gr::shaping {
namespace {

// Puts a codeword in front of the chain. Its check bits go to `held_checks` if that is given, and
// on the channel if not.
void prepend(const block_codec& codec, const uint8_t* body, uint64_t key, uint8_t* held_checks,
             chain& out)
{
    const ldpc_code& code = *codec.code();
    thread_local std::vector<uint8_t> data, encoded;
    data.resize(code.k());
    encoded.resize(code.n());

    packed_symbols part{codec.seal(body, key), code.k()};
    unpack_bits(part.bytes.data(), code.k(), data.data());
    if (held_checks != nullptr) {
        code.check_bits(data.data(), encoded.data());
        pack_bits(encoded.data(), code.n() - code.k(), held_checks);
    } else {
        code.encode(data.data(), encoded.data());
        part = {packed_buffer(code.n()), code.n()};
        pack_bits(encoded.data(), code.n(), part.bytes.data());
    }
    out.parts.push_front(std::move(part));
}

} // namespace

std::vector<uint8_t> chain::symbols() const
{
    std::vector<uint8_t> all;
    for (const packed_symbols& part : parts)
        append_unpacked(part.bytes.data(), part.count, all);
    return all;
}

chain chain_sender::send(const uint8_t* payload, size_t size, uint8_t flags)
{
    const chain_layout& layout = d_format->layout();
    const size_t count = layout.blocks_for(size);
    chain out;
    out.header.flags = flags;
    out.header.blocks = count;
    out.header.number = d_number;
    out.header.length = size;
    out.header.offset = d_offset;

    std::vector<uint8_t> checks(layout.check_bytes);
    std::vector<uint8_t> body;
    const auto add_checks_and_slice = [&](size_t block) {
        const size_t start = layout.slice_start(block);
        const size_t room = layout.slice_bytes(block, count);
        const size_t used = std::min(room, size - start);
        body.insert(body.end(), checks.begin(),
                    checks.begin() + layout.carried_checks(block, count));
        body.insert(body.end(), payload + start, payload + start + used);
        body.resize(body.size() + room - used);
    };

    for (size_t block = count - 1; block > 0; --block) {
        body.clear();
        add_checks_and_slice(block);
        prepend(layout.plain, body.data(), out.header.block_key(block),
                layout.bootstraps() ? checks.data() : nullptr, out);
    }
    const auto header = out.header.bytes();
    body.assign(header.begin(), header.end());
    add_checks_and_slice(0);
    for (size_t word = layout.ur_words(); word-- > 0;)
        prepend(layout.ur, &body[word * layout.ur.body_bytes()], word, nullptr, out);
    out.parts.push_front({marker(), marker_symbols});

    const bool ends = out.header.has(chain_header::stream_end);
    d_number = ends ? 0 : d_number + 1;
    d_offset = ends ? 0 : d_offset + size;
    return out;
}

} // namespace gr::shaping
