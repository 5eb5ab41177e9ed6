// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/unread_items.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>

#include <algorithm>
#include <utility>

namespace gr::shaping {
namespace {

// Those on the last `count` items that were written, and beyond, with offsets from the first.
std::vector<tag_t> latest_tags(buffer& from, size_t count)
{
    std::vector<tag_t> tags;
    for (auto entry = from.get_tags_begin(); entry != from.get_tags_end(); ++entry) {
        if (entry->first + count < from.nitems_written())
            continue;
        tags.push_back(entry->second);
        tags.back().offset = entry->first + count - from.nitems_written();
    }
    return tags;
}

bool passes_tags_on(block& reader)
{
    return reader.detail()->noutputs() > 0 && reader.tag_propagation_policy() != block::TPP_DONT;
}

} // namespace

size_t unread_input::save(buffer_reader& reader)
{
    const size_t earlier = count();
    const size_t unread = reader.items_available();
    std::multimap<uint64_t, tag_t> kept_tags;
    for (const tag_t& tag : tags(earlier))
        kept_tags.emplace(tag.offset, tag);
    d_bytes.erase(d_bytes.begin(), d_bytes.begin() + static_cast<ptrdiff_t>(d_used));
    d_used = 0;

    d_item = reader.get_sizeof_item();
    const size_t fitting = std::min(unread, most_bytes / d_item - earlier);
    for (const tag_t& tag : latest_tags(*reader.buffer(), unread))
        if (tag.offset < fitting)
            kept_tags.emplace(earlier + tag.offset, tag);
    d_tags = std::move(kept_tags);
    const auto* const bytes = static_cast<const uint8_t*>(reader.read_pointer());
    d_bytes.insert(d_bytes.end(), bytes, bytes + fitting * d_item);
    reader.update_read_pointer(static_cast<int>(unread));
    return unread - fitting;
}

void unread_input::consume(size_t count)
{
    d_used += count * d_item;
    if (d_used == d_bytes.size())
        *this = {};
}

std::vector<tag_t> unread_input::tags(size_t count) const
{
    const size_t first = d_used / d_item;
    std::vector<tag_t> found;
    for (auto entry = d_tags.lower_bound(first); entry != d_tags.lower_bound(first + count);
         ++entry) {
        found.push_back(entry->second);
        found.back().offset = entry->first - first;
    }
    return found;
}

size_t unread_output::save(buffer& from, bool exact_tags)
{
    *this = {};
    buffer_reader* slowest = nullptr;
    std::map<long, size_t> unread;
    size_t count = SIZE_MAX;
    for (size_t i = 0; i < from.nreaders(); ++i) {
        buffer_reader* const reader = from.reader(i);
        const block_sptr owner = reader->link();
        if (owner->detail()->done()) {
            unread[owner->unique_id()] = 0;
            continue;
        }
        const size_t items = unread[owner->unique_id()] = reader->items_available();
        if (slowest == nullptr || reader->items_available() > slowest->items_available())
            slowest = reader;
        if (exact_tags && passes_tags_on(*owner))
            count = std::min(count, items);
    }
    const size_t most = slowest != nullptr ? slowest->items_available() : 0;
    count = std::min(count, most);
    d_tags = latest_tags(from, count);
    if (count > 0) {
        const auto* const bytes = static_cast<const uint8_t*>(slowest->read_pointer());
        d_bytes.assign(bytes + (most - count) * from.get_sizeof_item(),
                       bytes + most * from.get_sizeof_item());
    }
    for (const auto& [reader, items] : unread)
        d_skips[reader] = count - std::min(count, items);
    return most - count;
}

size_t unread_output::restore(buffer& to)
{
    const unread_output saved = std::exchange(*this, {});
    const size_t count = saved.d_bytes.size() / to.get_sizeof_item();
    {
        // This also clears away old tags, by a count that would otherwise hit the restored ones.
        const gr::thread::scoped_lock lock(*to.mutex());
        if (count > static_cast<size_t>(to.space_available()))
            return count;
    }
    std::copy(saved.d_bytes.begin(), saved.d_bytes.end(),
              static_cast<uint8_t*>(to.write_pointer()));
    for (const tag_t& tag : saved.d_tags)
        to.add_item_tag(tag);
    to.update_write_pointer(static_cast<int>(count));
    for (size_t i = 0; i < to.nreaders(); ++i)
        if (const auto skip = saved.d_skips.find(to.reader(i)->link()->unique_id());
            skip != saved.d_skips.end())
            to.reader(i)->update_read_pointer(static_cast<int>(skip->second));
    return 0;
}

} // namespace gr::shaping
