// SPDX-License-Identifier: GPL-3.0-or-later
// The base of blocks that work in units larger than the scheduler's buffers.
//
// Input is taken as it comes and output is queued, so no buffer size or max_noutput_items can
// stall such a block or change its result. It also learns of the end of its input, which GNU Radio
// otherwise does not tell.
#pragma once

#include <gnuradio/block.h>

#include "blocks/unread_items.h"

#include <cstdint>
#include <vector>

namespace gr::shaping {

class buffered_block : virtual public gr::block
{
public:
    bool check_topology(int inputs, int outputs) override;
    bool start() override;
    bool stop() override;
    void forecast(int noutput_items, gr_vector_int& required) override;
    int general_work(int noutput_items, gr_vector_int& ninput_items, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override;

protected:
    // The usual items per unit of work. Buffers of a few units save switching between threads.
    buffered_block(size_t input_unit, size_t output_unit);

    // take(), advance() and finish() are called only while no output is queued.

    virtual bool wants(size_t /*port*/) const { return true; }

    // Returns how many items it took; none only if that still got it further.
    virtual size_t take(size_t port, const void* items, size_t count) = 0;

    // Whether advance() has something to do that needs no input.
    virtual bool has_backlog() const { return false; }
    virtual void advance() {}

    // During advance(): lets what has been put out leave, before the next call.
    void yield() { d_yields = true; }

    // An input that the block wants has ended. The backlog is still worked off afterwards.
    virtual void finish() {}

    // For the constructor of a block with at most one input and one output. It then goes on where
    // it was after unlock(), and after stop() and start() between the same neighbours, and loses
    // nothing that waited in the buffers at its ports. For `exact_tags`, see unread_output.
    void resume_after_pauses(bool exact_tags = true);

    // Otherwise, when the flowgraph runs again or has been unlocked, GNU Radio has emptied all its
    // buffers. A block that counts items starts a new frame here, and calls drop_output() for the
    // next one.
    virtual void restart() {}
    void drop_output();

    // During take(): the tags on the first `count` items, in order, with offsets from the first.
    std::vector<tag_t> tags_on(size_t port, size_t count);

    // Bytes to be put out: append whole items. What is queued for an unconnected port is dropped.
    std::vector<uint8_t>& queue(size_t port = 0) { return d_outputs[port].bytes; }

    template <class Item>
    void put_out(const Item* items, size_t count)
    {
        const auto* const bytes = reinterpret_cast<const uint8_t*>(items);
        queue().insert(queue().end(), bytes, bytes + count * sizeof(Item));
    }

    // Tags the item that comes tag.offset after those queued so far.
    void tag_output(size_t port, tag_t tag);
    void tag_next(const pmt::pmt_t& key, const pmt::pmt_t& value, uint64_t offset = 0);

    bool is_connected(size_t output) const;

    // Items that were put out in this call, and that the next block cannot see yet.
    size_t unpublished(size_t port) const { return d_outputs[port].produced; }

private:
    struct output {
        std::vector<uint8_t> bytes;
        size_t sent = 0;     // bytes of the queue
        size_t produced = 0; // items, in this call
    };

    void prepare_ports(size_t output_unit);
    void keep_buffer_sizes();
    std::vector<long> neighbours() const;
    void save_buffers();
    bool prepare_to_resume();
    bool take_saved();
    void end_input();
    void work_off_as_sink();
    bool drain(size_t room, gr_vector_void_star& out);
    bool has_queued_output() const;
    bool has_ended(size_t port, size_t taken) const;
    size_t available(size_t port) const;

    size_t d_input_unit;
    std::vector<output> d_outputs;
    std::vector<size_t> d_taken;         // per input: taken but not consumed yet
    std::vector<long> d_users_max_items; // per output
    bool d_finished = false;
    bool d_has_run = false;
    bool d_yields = false;

    bool d_resumes = false;
    bool d_exact_tags = true;
    std::weak_ptr<block_detail> d_last_detail; // which unlock() keeps, and start() replaces
    std::vector<long> d_neighbours;
    bool d_saves_input = false; // unless the block before restores it
    bool d_is_saved = false;
    bool d_was_abandoned = false; // by the blocks after it, before its input ended
    bool d_end_is_known = false;  // finish() was called, and nothing has been taken since
    bool d_owes_finish = false;   // as a sink that resumed
    unread_input d_saved_input;
    unread_output d_saved_output;
};

} // namespace gr::shaping
