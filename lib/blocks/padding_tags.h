// SPDX-License-Identifier: GPL-3.0-or-later
// The tags by which the zeros that complete a stream's last word and last frame are removed again.
#pragma once

#include <gnuradio/tags.h>

#include <optional>

namespace gr::shaping {

// "word_padding" is on the last block of a matcher, and "frame_padding" in the middle of the last
// frame of an encoder, where a filter's delay does not move it into another frame. The value is a
// pair: the length of the matcher's block or of the codeword, which tells the tags of concatenated
// blocks apart, and the number of zeros.
class padding_tag
{
public:
    padding_tag(const char* key, size_t length)
        : d_key(pmt::intern(key)), d_length(pmt::from_uint64(length))
    {
    }

    const pmt::pmt_t& key() const { return d_key; }
    pmt::pmt_t value(size_t zeros) const { return pmt::cons(d_length, pmt::from_uint64(zeros)); }

    // Nothing if it is another tag.
    std::optional<uint64_t> zeros_in(const tag_t& tag) const
    {
        if (!pmt::eq(tag.key, d_key) || !pmt::is_pair(tag.value) ||
            !pmt::eqv(pmt::car(tag.value), d_length) || !pmt::is_uint64(pmt::cdr(tag.value)))
            return {};
        return pmt::to_uint64(pmt::cdr(tag.value));
    }

private:
    pmt::pmt_t d_key;
    pmt::pmt_t d_length;
};

inline padding_tag word_padding(size_t block_length) { return {"word_padding", block_length}; }
inline padding_tag frame_padding(size_t n) { return {"frame_padding", n}; }

} // namespace gr::shaping
