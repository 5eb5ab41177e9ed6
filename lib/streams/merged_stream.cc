// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/merged_stream.h"

#include "common/require.h"
#include "streams/file_names.h"

#include <utility>

namespace gr::shaping {

merged_stream::merged_stream(uint64_t identity, const chain_header& first,
                             std::unique_ptr<stream_target> target,
                             std::vector<std::string>& problems)
    : d_identity(identity), d_target(std::move(target)), d_problems(problems), d_furthest(first)
{
}

// Without a name, streams that start alike have one identity, but not the same CRCs.
bool merged_stream::takes(const chain_header& part) const
{
    const chain_header& last = d_furthest;
    if (d_is_final && (part.end() > last.end() || part.has(chain_header::pdu)))
        return false;
    const bool is_named = part.has(chain_header::named);
    const bool follows = part.offset == last.end();
    if (is_named != last.has(chain_header::named) || (follows && part.crc_before != last.crc_after))
        return false;
    const bool has_ended = last.has(chain_header::stream_end);
    if (!is_named)
        return !has_ended && part.offset >= last.end();
    if (part.end() == last.end())
        return part.crc_after == last.crc_after;
    // A sender of version 1.1 marks the end even where it was interrupted.
    const bool replaces_stump =
        part.offset > 0 &&
        (follows || (part.offset == last.offset && part.crc_before == last.crc_before));
    return !has_ended || part.end() < last.end() || replaces_stump;
}

void merged_stream::begin_part(const chain_header& part)
{
    const bool goes_back = std::exchange(d_has_begun, true) && part.offset < d_furthest.end();
    if (part.end() > d_furthest.end() ||
        (part.end() == d_furthest.end() && !d_furthest.has(chain_header::stream_end)))
        d_furthest = part;
    d_is_merged |= goes_back && !is_whole();
    check_label();
    d_will_repeat = part.has(chain_header::repeats);
    d_skips = false;
    if (part.has(chain_header::pdu))
        return;
    if (static_cast<int64_t>(part.offset + d_shift) > 0 && !may_fill_to(part.offset)) {
        d_problems.push_back(join_text("the gap before byte ", part.offset,
                                       " is past the limit of ", most_zeros >> 20,
                                       " MiB for filling with zeros, so later bytes do not keep "
                                       "their offsets"));
        d_skips = d_will_repeat;
        d_shift = d_skips ? d_shift : d_target->size() - part.offset;
    }
}

// A pipe gets zeros for a gap once bytes behind it come, unless a repeat may still fill it.
void merged_stream::settle(const chain_header& part, uint64_t place)
{
    const uint64_t whole = d_arrived.whole_up_to();
    const auto settled = static_cast<int64_t>(
        d_shift + (part.has(chain_header::repeats) ? whole : std::max(place, whole)));
    d_target->settle(std::max<int64_t>(settled, 0));
}

void merged_stream::add(const chain_header& part, uint64_t place, const uint8_t* data, size_t count)
{
    if (part.has(chain_header::pdu)) {
        d_arrived.add(place, place + count);
        return;
    }
    if (d_skips)
        return;
    settle(part, place);
    const auto first_open = static_cast<int64_t>(d_target->first_open_place() - d_shift);
    for (const auto& [offset, length] :
         d_arrived.gaps(std::max(static_cast<int64_t>(place), first_open), place + count)) {
        d_target->put(offset + d_shift, data + (offset - place), length);
        d_arrived.add(offset, offset + length);
        d_received += length;
    }
}

void merged_stream::add_pdu(const uint8_t* data, size_t count)
{
    d_target->put(d_target->size(), data, count);
    d_received += count;
}

void merged_stream::end_part(const chain_header& part)
{
    if (part.has(chain_header::pdu))
        d_shift = d_target->size() - part.end();
    else
        settle(part, 0);
    if (!d_furthest.has(chain_header::stream_end))
        return;
    if (is_whole() && d_furthest.end() == 0 && d_target->path().empty())
        d_target->put(0, nullptr, 0);
    if (is_whole() && std::exchange(d_is_merged, false) && d_shift == 0 &&
        d_target->crc().value_or(d_furthest.crc_after) != d_furthest.crc_after) {
        d_problems.emplace_back("the repeats of a stream differ from each other");
        distrust();
    }
    rest();
}

void merged_stream::close()
{
    if (d_received > 0 && !d_furthest.has(chain_header::pdu) && may_fill_to(d_furthest.offset))
        d_target->settle(d_furthest.end() + d_shift);
    d_target->settle(d_target->size());
    let_go(true);
}

void merged_stream::take_label(const file_label& label, bool names_file)
{
    if (d_label)
        return;
    d_label = label;
    d_names_file = names_file;
    check_label();
    if (d_label && names_file && label.is_altered)
        d_problems.push_back(join_text("the name of stream ", identity_text(d_identity),
                                       " was not safe to use, and is changed to '", label.name,
                                       "'"));
    rest();
}

bool merged_stream::fits(const file_label& label) const
{
    const chain_header& last = d_furthest;
    return last.has(file_label::flag) && !last.has(chain_header::pdu) &&
           (last.has(chain_header::stream_end)
                ? last.end() == label.size && last.crc_after == label.crc
                : last.end() <= label.size);
}

void merged_stream::check_label()
{
    if (!d_label || fits(*d_label))
        return;
    d_label.reset();
    d_problems.push_back(join_text("a name for stream ", identity_text(d_identity),
                                   " belongs to other bytes, and is ignored"));
}

// Until it is whole, a file has a name of ours, which no file from the air can take.
void merged_stream::let_go(bool is_closing)
{
    const bool whole = is_whole();
    const bool is_checked = whole && !d_is_merged && d_shift == 0;
    const std::string name =
        d_label && d_names_file && (whole ? is_checked : is_closing) ? d_label->name : "";
    d_is_final = whole && !name.empty();
    if (!d_target->rest(whole, name))
        d_problems.push_back(join_text("the file of stream ", identity_text(d_identity),
                                       " could not be renamed to '", name, "'"));
}

bool merged_stream::is_whole() const
{
    return !d_is_wrong && d_furthest.may_be_last() && d_arrived.whole_up_to() >= d_furthest.end();
}

saved_stream merged_stream::summary() const
{
    const uint64_t end = d_furthest.end();
    std::vector<byte_range> lost =
        d_is_wrong ? std::vector<byte_range>{{0, end}} : d_arrived.gaps(0, end);
    if (!d_furthest.may_be_last())
        lost.emplace_back(end, -1);
    return {d_identity, d_target->path(),
            d_received, d_target->size(),
            lost,       d_label ? d_label->name : ""};
}

} // namespace gr::shaping
