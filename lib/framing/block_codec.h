// SPDX-License-Identifier: GPL-3.0-or-later
// Between the bytes that a codeword carries and its matched data bits: CRC, scrambler, matcher.
#pragma once

#include "coding/mode.h"
#include "framing/chain_sizes.h"

namespace gr::shaping {

class block_codec
{
public:
    static constexpr size_t seed_bytes = 2;
    static constexpr size_t crc_bytes = 4;

    explicit block_codec(shaping::mode::sptr mode) : d_mode(std::move(mode)) {}

    const shaping::mode::sptr& mode() const { return d_mode; }
    const ldpc_code::sptr& code() const { return d_mode->code(); }

    // Bits that fit a codeword, seed and CRC included.
    size_t capacity() const { return d_mode->capacity(); }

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

    // The data bits that follow from the first bytes of a body, where `mask` has ones. Only for a
    // mode without a matcher.
    known_bits foreseen(std::vector<uint8_t> body, const std::vector<uint8_t>& mask,
                        uint64_t key) const;

private:
    shaping::mode::sptr d_mode;
};

} // namespace gr::shaping
