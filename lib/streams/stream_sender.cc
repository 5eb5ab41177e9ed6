// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/stream_sender.h"

namespace gr::shaping {

stream_sender::stream_sender(const chain_format::sptr& format, double repair)
    : d_chains(format, repair), d_repair(repair), d_pdus(format->version())
{
}

// A full part waits for one more byte, since only that tells whether the stream ends with it.
size_t stream_sender::write(const uint8_t* bytes, size_t count)
{
    leave_cut_stream();
    if (!takes_next_format())
        return 0;
    if (d_prefix && !d_prefix->is_whole())
        return write_prefix(*d_prefix, bytes, count);
    if (d_waiting.size() == d_chains.most_bytes())
        send(d_chains.usual_bytes(), 0);
    count = std::min(count, d_chains.most_bytes() - d_waiting.size());
    d_waiting.insert(d_waiting.end(), bytes, bytes + count);
    return count;
}

size_t stream_sender::write_prefix(file_prefix& prefix, const uint8_t* bytes, size_t count)
{
    count = prefix.write(bytes, count);
    if (prefix.is_whole()) {
        d_chains.name_stream(prefix.identity(), prefix.repeats());
        d_chains.label_stream(prefix.label(), prefix.is_last());
    }
    return count;
}

bool stream_sender::is_in_stream() const
{
    return has_bytes() ||
           (!d_is_cut && (d_chains.is_in_stream() || (d_prefix && d_prefix->has_begun())));
}

void stream_sender::name_stream(uint64_t name, bool repeats)
{
    leave_cut_stream();
    if (name == file_prefix::stream_name)
        d_prefix.emplace(repeats);
    else
        d_chains.name_stream(name, repeats);
}

void stream_sender::end_stream()
{
    d_prefix.reset();
    if (!d_is_cut)
        send(d_waiting.size(), chain_header::stream_end);
}

void stream_sender::cut_stream()
{
    d_prefix.reset();
    d_is_cut = true;
    if (has_bytes())
        flush();
}

// What comes later must neither continue that stream nor end it.
void stream_sender::leave_cut_stream()
{
    if (std::exchange(d_is_cut, false))
        d_chains = chain_sender(format(), d_repair);
}

void stream_sender::send_pdus()
{
    leave_cut_stream();
    if (!takes_next_format())
        return;
    std::vector<uint8_t> part;
    const uint8_t flags = d_pdus.pop(d_chains.usual_bytes(), part);
    d_chains.begin_part(part.data(), part.size(), flags);
}

// If there is one. Returns false while bytes in the old one have to leave first.
bool stream_sender::takes_next_format()
{
    if (!std::atomic_load(&d_next_format))
        return true;
    if (has_bytes()) {
        flush();
        return false;
    }
    d_chains.set_format(std::atomic_exchange(&d_next_format, {}));
    return true;
}

void stream_sender::send(size_t count, uint8_t flags)
{
    d_chains.begin_part(d_waiting.data(), count, flags);
    d_waiting.erase(d_waiting.begin(), d_waiting.begin() + count);
}

} // namespace gr::shaping
