// SPDX-License-Identifier: GPL-3.0-or-later
// From the soft bits of codewords to their verified bodies.
#pragma once

#include "framing/block_codec.h"
#include "framing/matched_decoder.h"

namespace gr::shaping {

class block_opener
{
public:
    // The codec must outlive it.
    block_opener(const block_codec& codec, const matcher& matcher, int max_iterations)
        : d_codec(codec), d_decoder(codec.code(), matcher, max_iterations),
          d_symbols(codec.code()->k())
    {
    }

    const block_codec& codec() const { return d_codec; }

    // Adds the word to `total`, and its body to `body` if it is good. With `checks`, `llrs` holds
    // the data bits only.
    void open(const float* llrs, const uint8_t* checks, uint64_t key, decode_result& total,
              std::vector<uint8_t>& body)
    {
        const decode_result result = d_decoder.decode(llrs, checks, d_symbols.data());
        body.resize(body.size() + d_codec.body_bytes());
        // The CRC alone decides: a frame that is no codeword may be wrong in its check bits only.
        const bool good =
            d_codec.open(d_symbols.data(), key, body.data() + body.size() - d_codec.body_bytes());
        total = {good, std::max(total.iterations, result.iterations),
                 good ? total.corrected_bits + result.corrected_bits : 0,
                 total.exact || result.exact};
    }

    // Those of the words from `first` up to `end` that follow each other, until one fails.
    void open_words(const float* llrs, size_t first, size_t end, uint64_t key, decode_result& total,
                    std::vector<uint8_t>& body)
    {
        for (size_t word = first; word < end && (word == 0 || total.success); ++word)
            open(llrs + word * d_codec.code()->n(), nullptr, key + word, total, body);
    }

private:
    const block_codec& d_codec;
    matched_decoder d_decoder;
    std::vector<uint8_t> d_symbols;
};

} // namespace gr::shaping
