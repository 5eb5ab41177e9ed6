// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/tags.h>

#include <algorithm>
#include <vector>

namespace gr::shaping {

// Collects one frame of an input, with its tags.
template <class Item>
class frame_input
{
public:
    explicit frame_input(size_t size) : d_items(size) {}

    size_t collected() const { return d_collected; }
    size_t missing() const { return d_items.size() - d_collected; }

    // At most missing() items, and tags with offsets from the first of them. With `borrow`, a frame
    // that arrives in one piece is not copied, and must be used before the buffer moves on.
    void add(const void* items, size_t count, const std::vector<tag_t>& tags, bool borrow)
    {
        for (const tag_t& tag : tags)
            d_tags.emplace_back(tag).offset += d_collected;
        d_borrowed = borrow && count == d_items.size() ? static_cast<const Item*>(items) : nullptr;
        if (d_borrowed == nullptr)
            std::copy_n(static_cast<const Item*>(items), count, d_items.begin() + d_collected);
        d_collected += count;
    }

    const Item* data() const { return d_borrowed != nullptr ? d_borrowed : d_items.data(); }

    // With offsets from the start of the frame.
    const std::vector<tag_t>& tags() const { return d_tags; }

    void clear()
    {
        d_collected = 0;
        d_tags.clear();
    }

private:
    std::vector<Item> d_items;
    const Item* d_borrowed = nullptr;
    size_t d_collected = 0;
    std::vector<tag_t> d_tags;
};

} // namespace gr::shaping
