// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/outgoing_stream.h"

#include <algorithm>

namespace gr::shaping {
namespace {

// With its length.
int64_t first_frame_bytes(const std::deque<uint8_t>& bytes)
{
    return int64_t{link_stream::length_bytes} + (bytes[0] << 8 | bytes[1]);
}

} // namespace

void outgoing_stream::add(const uint8_t* frame, size_t size)
{
    d_bytes.push_back(static_cast<uint8_t>(size >> 8));
    d_bytes.push_back(static_cast<uint8_t>(size));
    d_bytes.insert(d_bytes.end(), frame, frame + size);
}

size_t outgoing_stream::new_bytes() const
{
    return std::min(unsent_bytes(),
                    static_cast<size_t>(d_acknowledged + link_stream::window_bytes - d_sent));
}

size_t outgoing_stream::ready_bytes(bool may_be_new) const
{
    size_t bytes = may_be_new && new_bytes() > 0 ? new_bytes() + link_piece::header_bytes : 0;
    for (const auto& [begin, end] : d_lost)
        bytes += end - begin + link_piece::header_bytes;
    return bytes;
}

std::vector<outgoing_stream::range> outgoing_stream::fill(link_word& word, size_t word_bytes,
                                                          bool may_be_new)
{
    std::vector<range> ranges;
    while (word.size() + link_piece::header_bytes < word_bytes) {
        const auto room = static_cast<int64_t>(word_bytes - word.size() - link_piece::header_bytes);
        const bool is_repeated = !d_lost.empty();
        range next{};
        if (is_repeated) {
            const auto [begin, end] = *d_lost.begin();
            d_lost.erase(d_lost.begin());
            next = {begin, std::min(end, begin + room)};
            lose({next.end, end});
        } else if (may_be_new && new_bytes() > 0) {
            next = {d_sent, d_sent + std::min(room, static_cast<int64_t>(new_bytes()))};
            d_sent = next.end;
        } else {
            break;
        }
        ranges.push_back(next);
        word.pieces.push_back(
            {static_cast<uint32_t>(next.begin),
             is_repeated,
             {d_bytes.begin() + (next.begin - d_first), d_bytes.begin() + (next.end - d_first)}});
    }
    return ranges;
}

// A byte is in one word at a time, so ranges never overlap.
void outgoing_stream::lose(range lost)
{
    lost.begin = std::max(lost.begin, d_acknowledged);
    if (lost.begin >= lost.end)
        return;
    if (const auto after = d_lost.find(lost.end); after != d_lost.end()) {
        lost.end = after->second;
        d_lost.erase(after);
    }
    const auto later = d_lost.lower_bound(lost.begin);
    if (later != d_lost.begin() && std::prev(later)->second == lost.begin)
        std::prev(later)->second = lost.end;
    else
        d_lost.emplace(lost.begin, lost.end);
}

void outgoing_stream::acknowledge(uint32_t next_offset)
{
    const int64_t next = unwrapped(next_offset, d_acknowledged);
    if (next <= d_acknowledged || next > d_sent)
        return;
    d_acknowledged = next;
    while (!d_lost.empty() && d_lost.begin()->first < next) {
        const int64_t end = d_lost.begin()->second;
        d_lost.erase(d_lost.begin());
        lose({next, end});
    }
    while (!d_bytes.empty() && d_first + first_frame_bytes(d_bytes) <= next) {
        d_counts.bytes += remove_frame();
        ++d_counts.frames;
    }
}

size_t outgoing_stream::remove_frame()
{
    const int64_t bytes = first_frame_bytes(d_bytes);
    d_bytes.erase(d_bytes.begin(), d_bytes.begin() + bytes);
    d_first += bytes;
    return bytes - link_stream::length_bytes;
}

void outgoing_stream::restart()
{
    for (; d_first < d_sent; ++d_counts.dropped)
        remove_frame();
    d_first = d_acknowledged = d_sent = 0;
    d_lost.clear();
}

void outgoing_stream::drop_all()
{
    d_sent = d_first + static_cast<int64_t>(d_bytes.size());
    restart();
}

} // namespace gr::shaping
