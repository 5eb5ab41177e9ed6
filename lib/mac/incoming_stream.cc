// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/incoming_stream.h"

namespace gr::shaping {
namespace {

constexpr auto length_bytes = static_cast<ptrdiff_t>(link_stream::length_bytes);

ptrdiff_t first_length(const std::deque<uint8_t>& bytes) { return bytes[0] << 8 | bytes[1]; }

} // namespace

bool incoming_stream::add(const link_piece& piece)
{
    const int64_t offset = unwrapped(piece.offset, d_next);
    if (offset > d_next + link_stream::window_bytes || d_whole.size() > most_bytes)
        return false;
    if (offset > d_next) {
        if (d_early_bytes > most_bytes)
            return false;
        const auto [entry, is_new] = d_early.try_emplace(offset);
        d_early_bytes += is_new ? bytes_per_entry : 0;
        if (piece.bytes.size() > entry->second.size()) {
            d_early_bytes += piece.bytes.size() - entry->second.size();
            entry->second = piece.bytes;
        }
        return true;
    }
    append(offset, piece.bytes);
    for (auto early = d_early.begin(); early != d_early.end() && early->first <= d_next;
         early = d_early.erase(early)) {
        append(early->first, early->second);
        d_early_bytes -= bytes_per_entry + early->second.size();
    }
    return true;
}

void incoming_stream::append(int64_t offset, const std::vector<uint8_t>& bytes)
{
    const int64_t end = offset + static_cast<int64_t>(bytes.size());
    if (end <= d_next)
        return;
    d_begun.insert(d_begun.end(), bytes.begin() + (d_next - offset), bytes.end());
    d_next = end;
    while (d_begun.end() - d_begun.begin() >= length_bytes &&
           d_begun.end() - d_begun.begin() >= length_bytes + first_length(d_begun)) {
        const auto frame_end = d_begun.begin() + length_bytes + first_length(d_begun);
        const auto size = static_cast<size_t>(first_length(d_begun));
        if (size == 0 || size > link_stream::most_frame_bytes) {
            ++d_counts.dropped;
        } else {
            d_whole.insert(d_whole.end(), d_begun.begin(), frame_end);
            ++d_counts.frames;
            d_counts.bytes += size;
        }
        d_begun.erase(d_begun.begin(), frame_end);
    }
}

std::optional<std::vector<uint8_t>> incoming_stream::take_frame()
{
    if (d_whole.empty())
        return {};
    const auto end = d_whole.begin() + length_bytes + first_length(d_whole);
    std::vector<uint8_t> frame(d_whole.begin() + length_bytes, end);
    d_whole.erase(d_whole.begin(), end);
    return frame;
}

void incoming_stream::restart()
{
    d_counts.dropped += d_begun.empty() && d_early.empty() ? 0 : 1;
    d_begun.clear();
    d_early.clear();
    d_early_bytes = 0;
    d_next = 0;
}

} // namespace gr::shaping
