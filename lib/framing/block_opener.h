// SPDX-License-Identifier: GPL-3.0-or-later
// From the soft symbols of codewords to their verified bodies.
#pragma once

#include "framing/block_codec.h"
#include "framing/matched_decoder.h"

namespace gr::shaping {

class block_opener
{
public:
    // The codec must outlive it.
    explicit block_opener(const block_codec& codec) : d_codec(codec) {}
    virtual ~block_opener() = default;

    const block_codec& codec() const { return d_codec; }

    // Adds the word to `total`, and its body to `body` if it is good. With `checks`, `llrs` holds
    // the data bits only.
    void open(const float* llrs, const uint8_t* checks, uint64_t key, decode_result& total,
              std::vector<uint8_t>& body)
    {
        body.resize(body.size() + d_codec.body_bytes());
        const decode_result word =
            open_word(llrs, checks, key, body.data() + body.size() - d_codec.body_bytes());
        total = {word.success, std::max(total.iterations, word.iterations),
                 word.success ? total.corrected_bits + word.corrected_bits : 0,
                 total.exact || word.exact};
    }

    // Those of the words from `first` up to `end` that follow each other, until one fails.
    void open_words(const float* llrs, size_t first, size_t end, uint64_t key, decode_result& total,
                    std::vector<uint8_t>& body)
    {
        for (size_t word = first; word < end && (word == 0 || total.success); ++word)
            open(llrs + word * d_codec.symbols(), nullptr, key + word, total, body);
    }

private:
    // The CRC alone decides on success: a frame that is no codeword may be wrong in its check bits
    // only.
    virtual decode_result open_word(const float* llrs, const uint8_t* checks, uint64_t key,
                                    uint8_t* body) = 0;

    const block_codec& d_codec;
};

class binary_opener : public block_opener
{
public:
    binary_opener(const block_codec& codec, const matcher& matcher, int max_iterations)
        : block_opener(codec), d_decoder(codec.code(), matcher, max_iterations),
          d_symbols(codec.code()->k())
    {
    }

private:
    decode_result open_word(const float* llrs, const uint8_t* checks, uint64_t key,
                            uint8_t* body) override
    {
        decode_result result = d_decoder.decode(llrs, checks, d_symbols.data());
        result.success = codec().open(d_symbols.data(), key, body);
        return result;
    }

    matched_decoder d_decoder;
    std::vector<uint8_t> d_symbols;
};

} // namespace gr::shaping
