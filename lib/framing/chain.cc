// SPDX-License-Identifier: GPL-3.0-or-later
#include "framing/chain.h"

#include <algorithm>

namespace gr::shaping {

// Puts a codeword in front of the chain. Its check bits go to `held_checks` if that is given, and
// on the channel if not.
void chain::prepend(const block_codec& codec, const uint8_t* body, uint64_t key,
                    uint8_t* held_checks)
{
    const ldpc_code& code = *codec.code();
    thread_local std::vector<uint8_t> data, encoded;
    data.resize(code.k());
    encoded.resize(code.n());

    piece part{codec.seal(body, key), code.k()};
    unpack_bits(part.packed.data(), code.k(), data.data());
    if (held_checks != nullptr) {
        code.check_bits(data.data(), encoded.data());
        pack_bits(encoded.data(), code.n() - code.k(), held_checks);
    } else {
        code.encode(data.data(), encoded.data());
        part = {packed_buffer(code.n()), code.n(), codec.mode()};
        pack_bits(encoded.data(), code.n(), part.packed.data());
    }
    d_pieces.push_front(std::move(part));
}

// Several codewords that share a body, and stand alone.
void chain::prepend_words(const block_codec& codec, std::vector<uint8_t> body, size_t words,
                          uint64_t key)
{
    body.resize(words * codec.body_bytes());
    for (size_t word = words; word-- > 0;)
        prepend(codec, &body[word * codec.body_bytes()], key + word, nullptr);
}

// From the end to the start, since a block carries the check bits of the next.
chain::chain(const chain_layout& layout, const chain_header& header, const uint8_t* payload)
    : d_ur_mode(layout.ur.mode()), d_blocks(chain_shape{header.blocks, header.tail}.all_blocks()),
      d_symbols(layout.symbols_of({header.blocks, header.tail}))
{
    const size_t size = header.payload_bytes();
    const size_t count = header.blocks;
    std::vector<uint8_t> body;
    if (header.tail > 0) {
        body = count > 0 ? std::vector<uint8_t>() : header.bytes();
        body.insert(body.end(), payload + (count > 0 ? layout.chain_bytes(count) : 0),
                    payload + size);
        prepend_words(layout.tail_codec(header.tail), body, tail_sizes::words(header.tail),
                      count > 0 ? header.block_key(count) : 0);
    }
    if (count == 0) {
        d_pieces.push_front({short_marker(header.tail), short_marker_symbols});
        return;
    }

    std::vector<uint8_t> checks(layout.check_bytes);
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
        prepend(layout.plain, body.data(), header.block_key(block),
                layout.bootstraps() ? checks.data() : nullptr);
    }
    body = header.bytes();
    add_checks_and_slice(0);
    prepend_words(layout.ur, body, layout.ur_words(), 0);
    d_pieces.push_front({marker(), marker_symbols});
}

void chain::take_piece(symbol_row& out)
{
    const piece& next = d_pieces.front();
    if (next.mapped_by)
        next.mapped_by->map(next.packed.data(), out);
    else
        d_ur_mode->map_plain(next.packed.data(), next.bits, out);
    d_pieces.pop_front();
}

symbol_row chain::take_all()
{
    symbol_row all;
    while (has_more())
        take_piece(all);
    return all;
}

} // namespace gr::shaping
