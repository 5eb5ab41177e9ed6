// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/buffered_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>
#include <cstring>
#include <utility>

namespace gr::shaping {
namespace {

// Units per buffer, and the range of buffer sizes that is worth asking for.
constexpr size_t buffered_units = 8;
constexpr size_t min_buffer_items = 1 << 16;
constexpr size_t max_buffer_items = 1 << 19;

size_t buffer_items(size_t unit)
{
    constexpr size_t page = 4096; // any other size makes GNU Radio warn
    return std::clamp(buffered_units * unit / page * page, min_buffer_items, max_buffer_items);
}

} // namespace

buffered_block::buffered_block(size_t input_unit, size_t output_unit) : d_input_unit(input_unit)
{
    prepare_ports(output_unit);
}

// Inlined, it makes g++ 14 take the virtual base for uninitialised.
[[gnu::noinline]] void buffered_block::prepare_ports(size_t output_unit)
{
    d_outputs.resize(output_signature()->max_streams());
    d_taken.resize(input_signature()->max_streams());
    set_tag_propagation_policy(TPP_DONT);
    for (size_t port = 0; port < d_outputs.size(); ++port)
        set_min_output_buffer(static_cast<int>(port), static_cast<long>(buffer_items(output_unit)));
}

// GNU Radio sizes an input buffer as 2 (decimation + 1), and that is the only use it has for the
// rate here, except that it never calls a sink with fewer items than its decimation.
bool buffered_block::check_topology(int /*inputs*/, int outputs)
{
    set_relative_rate(1, outputs > 0 ? buffer_items(d_input_unit) / 2 - 1 : 1);
    keep_buffer_sizes();
    if (d_resumes && d_has_run && detail() && !std::exchange(d_is_saved, true))
        save_buffers();
    return true;
}

// GNU Radio notes a buffer's size as its maximum, and with one it ignores the minimum next time.
void buffered_block::keep_buffer_sizes()
{
    d_users_max_items.resize(d_outputs.size());
    for (size_t port = 0; port < d_outputs.size(); ++port) {
        const long most = max_output_buffer(port);
        if (detail() && is_connected(port) && most == detail()->output(port)->bufsize())
            set_max_output_buffer(static_cast<int>(port), d_users_max_items[port]);
        else
            d_users_max_items[port] = most;
    }
}

void buffered_block::resume_after_pauses(bool exact_tags)
{
    d_resumes = input_signature()->max_streams() <= 1;
    d_exact_tags = exact_tags;
}

std::vector<long> buffered_block::neighbours() const
{
    std::vector<long> ids;
    if (detail()->ninputs() > 0)
        ids.push_back(detail()->input(0)->buffer()->link()->unique_id());
    for (size_t i = 0; is_connected(0) && i < detail()->output(0)->nreaders(); ++i)
        ids.push_back(detail()->output(0)->reader(i)->link()->unique_id());
    std::sort(ids.begin(), ids.end());
    return ids;
}

void buffered_block::save_buffers()
{
    d_was_abandoned = detail()->done() && !d_finished;
    if (d_saves_input && detail()->input(0))
        if (const size_t lost = d_saved_input.save(*detail()->input(0)); lost > 0)
            d_logger->error("{} items of input are lost: the flowgraph was paused so often that "
                            "more than {} MiB wait",
                            lost, unread_input::most_bytes >> 20);
    if (is_connected(0))
        if (const size_t lost = d_saved_output.save(*detail()->output(0), d_exact_tags); lost > 0)
            d_logger->warn("the pause costs the slowest of the blocks that read this one {} items",
                           lost);
}

bool buffered_block::start()
{
    d_finished = false;
    std::fill(d_taken.begin(), d_taken.end(), 0);
    const bool resumes = d_resumes && prepare_to_resume();
    if (!resumes) {
        d_saved_input = {};
        d_saved_output = {};
        d_end_is_known = false;
    }
    d_owes_finish = resumes && !is_connected(0);
    if (std::exchange(d_has_run, true) && !resumes)
        restart();
    if (d_owes_finish)
        work_off_as_sink();
    else if (const size_t lost = resumes ? d_saved_output.restore(*detail()->output(0)) : 0;
             lost > 0)
        d_logger->error("{} items of output are lost, because the buffer has become too small",
                        lost);
    return true;
}

// Returns whether this run goes on from the last.
bool buffered_block::prepare_to_resume()
{
    const auto writer =
        detail()->ninputs() > 0
            ? std::dynamic_pointer_cast<buffered_block>(detail()->input(0)->buffer()->link())
            : nullptr;
    d_saves_input = detail()->ninputs() > 0 && !(writer && writer->d_resumes);
    const bool was_unlocked = std::exchange(d_last_detail, detail()).lock() == detail();
    const std::vector<long> before = std::exchange(d_neighbours, neighbours());
    return std::exchange(d_is_saved, false) &&
           (was_unlocked || (before == d_neighbours && !d_was_abandoned));
}

bool buffered_block::stop()
{
    if (!d_resumes || detail()->ninputs() == 0)
        return true;
    consume(0, static_cast<int>(std::exchange(d_taken[0], 0)));
    if (d_owes_finish && detail()->done() && !d_finished) {
        end_input();
        work_off_as_sink();
    }
    return true;
}

// GNU Radio calls a sink only for new items, and shuts it down unasked if none come.
void buffered_block::work_off_as_sink()
{
    gr_vector_void_star no_outputs;
    while (drain(0, no_outputs)) {
        if (take_saved())
            continue;
        if (!has_backlog())
            break;
        advance();
    }
}

bool buffered_block::take_saved()
{
    if (d_saved_input.count() == 0 || !wants(0))
        return false;
    d_end_is_known = false;
    d_saved_input.consume(take(0, d_saved_input.items(), d_saved_input.count()));
    return true;
}

// A source that had ended before a pause ends once more after it.
void buffered_block::end_input()
{
    d_finished = true;
    if (!std::exchange(d_end_is_known, true))
        finish();
}

void buffered_block::drop_output() { std::fill(d_outputs.begin(), d_outputs.end(), output{}); }

size_t buffered_block::available(size_t port) const
{
    const auto reader = detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->items_available();
}

bool buffered_block::has_ended(size_t port, size_t taken) const
{
    const auto reader = detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && static_cast<size_t>(reader->items_available()) == taken;
}

bool buffered_block::is_connected(size_t output) const
{
    return output < static_cast<size_t>(detail()->noutputs());
}

bool buffered_block::has_queued_output() const
{
    return std::any_of(d_outputs.begin(), d_outputs.end(),
                       [](const output& port) { return !port.bytes.empty(); });
}

void buffered_block::forecast(int /*noutput_items*/, gr_vector_int& required)
{
    bool ready = d_finished || has_queued_output() || has_backlog() || d_saved_input.count() > 0;
    for (size_t port = 0; port < required.size() && !ready; ++port)
        ready = wants(port) && (available(port) > d_taken[port] || has_ended(port, d_taken[port]));
    for (size_t port = 0; port < required.size(); ++port)
        required[port] = static_cast<int>(d_taken[port]) + (!ready && wants(port) ? 1 : 0);
}

bool buffered_block::drain(size_t room, gr_vector_void_star& out)
{
    for (size_t port = 0; port < d_outputs.size(); ++port) {
        output& from = d_outputs[port];
        if (port < out.size() && !from.bytes.empty()) {
            const size_t item = output_signature()->sizeof_stream_item(static_cast<int>(port));
            const size_t bytes =
                std::min(from.bytes.size() - from.sent, (room - from.produced) * item);
            std::memcpy(static_cast<uint8_t*>(out[port]) + from.produced * item,
                        from.bytes.data() + from.sent, bytes);
            from.sent += bytes;
            from.produced += bytes / item;
        }
        if (port >= out.size() || from.sent == from.bytes.size()) {
            from.bytes.clear();
            from.sent = 0;
        }
    }
    return !has_queued_output();
}

int buffered_block::general_work(int noutput_items, gr_vector_int& ninput_items,
                                 gr_vector_const_void_star& in, gr_vector_void_star& out)
{
    const auto take_input = [&] {
        if (d_saved_input.count() > 0)
            return take_saved();
        for (size_t port = 0; port < in.size() && !d_finished; ++port) {
            const size_t left = ninput_items[port] - d_taken[port];
            if (!wants(port))
                continue;
            if (left > 0) {
                const size_t item = input_signature()->sizeof_stream_item(static_cast<int>(port));
                d_end_is_known = false;
                d_taken[port] +=
                    take(port, static_cast<const uint8_t*>(in[port]) + d_taken[port] * item, left);
                return true;
            }
            if (has_ended(port, d_taken[port])) {
                end_input();
                return true;
            }
        }
        return false;
    };
    const auto more_input_arrived = [&] {
        for (size_t port = 0; port < in.size() && !d_finished; ++port)
            if (wants(port) && available(port) > d_taken[port])
                return true;
        return false;
    };

    while (drain(noutput_items, out) && !boost::this_thread::interruption_requested()) {
        if (take_input())
            continue;
        if (!has_backlog() || more_input_arrived())
            break;
        advance();
        if (std::exchange(d_yields, false))
            break;
    }

    const bool done = d_finished && !has_queued_output() && !has_backlog();
    for (size_t port = 0; port < in.size(); ++port) {
        // A sink is shut down unasked once its input is empty, so it leaves an item there.
        const size_t kept = out.empty() && !done ? std::min<size_t>(d_taken[port], 1) : 0;
        consume(static_cast<int>(port), static_cast<int>(d_taken[port] - kept));
        d_taken[port] = kept;
    }
    for (size_t port = 0; port < out.size(); ++port)
        produce(static_cast<int>(port),
                static_cast<int>(std::exchange(d_outputs[port].produced, 0)));
    return done ? WORK_DONE : WORK_CALLED_PRODUCE;
}

std::vector<tag_t> buffered_block::tags_on(size_t port, size_t count)
{
    if (d_saved_input.count() > 0)
        return d_saved_input.tags(count);
    const uint64_t first = nitems_read(port) + d_taken[port];
    std::vector<tag_t> tags;
    get_tags_in_range(tags, port, first, first + count);
    for (tag_t& tag : tags)
        tag.offset -= first;
    return tags;
}

void buffered_block::tag_output(size_t port, tag_t tag)
{
    if (!is_connected(port))
        return;
    const output& to = d_outputs[port];
    const size_t item = output_signature()->sizeof_stream_item(static_cast<int>(port));
    tag.offset += nitems_written(port) + to.produced + (to.bytes.size() - to.sent) / item;
    add_item_tag(port, tag);
}

void buffered_block::tag_next(const pmt::pmt_t& key, const pmt::pmt_t& value, uint64_t offset)
{
    tag_t tag;
    tag.offset = offset;
    tag.key = key;
    tag.value = value;
    tag.srcid = alias_pmt();
    tag_output(0, tag);
}

} // namespace gr::shaping
