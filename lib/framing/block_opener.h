// SPDX-License-Identifier: GPL-3.0-or-later
// From what is observed of codewords to their verified bodies.
#pragma once

#include "coding/turning_reader.h"
#include "framing/block_codec.h"

namespace gr::shaping {

class block_opener
{
public:
    // The meter must outlive it. For `mends_slips`, see turning_reader.
    block_opener(block_codec codec, level_meter& meter, int max_iterations,
                 bool mends_slips = false)
        : d_codec(std::move(codec)),
          d_reader(meter.follows_phase ? std::make_unique<turning_reader>(
                                             *d_codec.mode(), meter, max_iterations, mends_slips)
                                       : d_codec.mode()->reader(meter, max_iterations))
    {
    }

    const block_codec& codec() const { return d_codec; }

    // Adds the word to `total`, and its body to `body` if it is good. With `checks`, only the data
    // bits were sent.
    void open(const observations& word, const uint8_t* checks, uint64_t key, decode_result& total,
              std::vector<uint8_t>& body)
    {
        body.resize(body.size() + d_codec.body_bytes());
        uint8_t* const out = body.data() + body.size() - d_codec.body_bytes();
        const decode_result result = d_reader->read(
            word, checks, [&](const uint8_t* data) { return d_codec.open(data, key, out); });
        total = {result.success, std::max(total.iterations, result.iterations),
                 result.success ? total.corrected_bits + result.corrected_bits : 0,
                 total.exact || result.exact};
    }

    // Those of the words from `first` up to `end` that follow each other, until one fails.
    void open_words(const observations& words, size_t first, size_t end, uint64_t key,
                    decode_result& total, std::vector<uint8_t>& body)
    {
        for (size_t word = first; word < end && (word == 0 || total.success); ++word)
            open(words + word * d_codec.mode()->symbols(), nullptr, key + word, total, body);
    }

    // As open(), on a guess that the body starts as `guess` does where `mask` has ones. The mode
    // must have no matcher. A wrong guess fails the CRC.
    void open_guessed(const observations& word, uint64_t key, const std::vector<uint8_t>& guess,
                      const std::vector<uint8_t>& mask, decode_result& total,
                      std::vector<uint8_t>& body)
    {
        d_reader->foresee(d_codec.foreseen(guess, mask, key));
        open(word, nullptr, key, total, body);
        d_reader->foresee({});
    }

private:
    block_codec d_codec;
    std::unique_ptr<mode_reader> d_reader;
};

} // namespace gr::shaping
