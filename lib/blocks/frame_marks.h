// SPDX-License-Identifier: GPL-3.0-or-later
// The tags by which a decoder finds the frames of an encoder again.
#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::shaping {

// On the first bit of each codeword. Its value, n, tells the marks of concatenated codes apart.
inline const pmt::pmt_t& frame_mark()
{
    static const auto& key = *new pmt::pmt_t(pmt::intern("frame_start")); // outlasts exit()
    return key;
}

// Decides which items of a decoder's input belong to no frame.
//
// The tags of a user's synchroniser are obeyed. An encoder's marks are not, since a filter on the
// way shifts them against their bits. Frames are counted off instead, and the marks only bring back
// the place that they had while frames decoded.
class frame_finder
{
public:
    struct step {
        size_t count; // items that this is about
        bool skip;    // they belong to no frame
        bool abandon; // the items collected before them make no frame either
    };

    // `size` items make a frame. `own_key` is the user's tag, or empty.
    frame_finder(size_t size, size_t n, const std::string& own_key)
        : d_size(size), d_n(static_cast<long>(n)), d_obeys(!own_key.empty()),
          d_key(d_obeys ? pmt::intern(own_key) : frame_mark())
    {
    }

    bool is_encoders_mark(const tag_t& tag) const
    {
        return pmt::eq(tag.key, frame_mark()) && pmt::is_integer(tag.value) &&
               pmt::to_long(tag.value) == d_n;
    }

    // For the next `count` items and their tags, with `collected` items of a frame in hand.
    step next(size_t collected, size_t count, const std::vector<tag_t>& tags)
    {
        if (d_to_skip > 0) {
            count = std::min(count, d_to_skip);
            d_to_skip -= count;
            return {count, true, false};
        }
        if (d_obeys)
            return obey(collected, count, tags);
        const auto mark = find_mark(tags, 0);
        if (!d_is_lost || !mark || collected + *mark == d_place.value_or(0))
            return {count, false, false};
        d_is_lost = false;
        d_to_skip = (d_size - d_place.value_or(0)) % d_size;
        return {*mark, true, true};
    }

    // With the tags of the frame.
    void decoded(bool success, const std::vector<tag_t>& tags)
    {
        if (const auto mark = find_mark(tags, 0); mark && success)
            d_place = mark;
        d_is_lost = !success && (d_is_lost || d_place);
    }

    void restart()
    {
        d_to_skip = 0;
        d_is_lost = d_place.has_value();
    }

private:
    std::optional<size_t> find_mark(const std::vector<tag_t>& tags, size_t from) const
    {
        for (const tag_t& tag : tags)
            if (tag.offset >= from && (d_obeys ? pmt::eq(tag.key, d_key) : is_encoders_mark(tag)))
                return tag.offset;
        return {};
    }

    step obey(size_t collected, size_t count, const std::vector<tag_t>& tags) const
    {
        const bool starts = find_mark(tags, 0) == size_t{0};
        return {find_mark(tags, 1).value_or(count), collected == 0 && !starts, starts};
    }

    size_t d_size;
    long d_n;
    bool d_obeys;
    pmt::pmt_t d_key;
    std::optional<size_t> d_place; // of the mark, in the last frame that decoded
    bool d_is_lost = false;
    size_t d_to_skip = 0;
};

} // namespace gr::shaping
