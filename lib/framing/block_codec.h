// SPDX-License-Identifier: GPL-3.0-or-later
// Between the bytes that a codeword carries and its matched data bits: CRC, scrambler, matcher.
#pragma once

#include <gnuradio/shaping/ldpc_code.h>
#include <gnuradio/shaping/matcher.h>

#include "framing/chain_sizes.h"
#include "framing/qam/ask_frame.h"
#include "matching/block_matcher.h"

namespace gr::shaping {

class block_codec
{
public:
    static constexpr size_t seed_bytes = 2;
    static constexpr size_t crc_bytes = 4;

    block_codec(ldpc_code::sptr code, const matcher& matcher);
    block_codec(ldpc_code::sptr code, std::shared_ptr<const block_matcher> matcher,
                std::shared_ptr<const ask_frame> frame);

    const ldpc_code::sptr& code() const { return d_code; }
    const block_matcher& data_matcher() const { return *d_matcher; }

    // Null if a codeword is sent as binary symbols.
    const std::shared_ptr<const ask_frame>& frame() const { return d_frame; }

    // Of a codeword. Those of QAM count as two.
    size_t symbols() const { return d_frame ? d_frame->symbols() : d_code->n(); }
    double qam_rate() const { return 2.0 * capacity() / symbols(); }

    // Bits that fit a codeword, seed and CRC included.
    size_t capacity() const { return d_matcher->capacity(); }

    // 0 if not even seed and CRC fit.
    static size_t body_bytes(size_t capacity)
    {
        return std::max(capacity / 8, seed_bytes + crc_bytes) - seed_bytes - crc_bytes;
    }
    size_t body_bytes() const { return body_bytes(capacity()); }

    codeword_sizes sizes() const;

    // Returns k packed symbols. `key` has at most 48 bits.
    std::vector<uint8_t> seal(const uint8_t* body, uint64_t key) const;

    // From k symbols, one per byte. Fails unless they were sealed with this key.
    bool open(const uint8_t* symbols, uint64_t key, uint8_t* body) const;

private:
    ldpc_code::sptr d_code;
    std::shared_ptr<const block_matcher> d_matcher;
    std::shared_ptr<const ask_frame> d_frame;
};

// For QAM without shaping.
block_codec uniform_codec(const ldpc_code::sptr& code, size_t levels);

} // namespace gr::shaping
