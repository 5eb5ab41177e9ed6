// SPDX-License-Identifier: GPL-3.0-or-later
// Decodes independent frames on several threads, and hands them back in order.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include <condition_variable>
#include <deque>
#include <exception>
#include <mutex>
#include <thread>

namespace gr::shaping {

class decoder_pool
{
public:
    using job = bp_decoder::job;

    // The thread that calls collect() is one of `threads`.
    decoder_pool(const ldpc_code::sptr& code, int max_iterations, int threads);
    ~decoder_pool();

    // What one thread takes at once, if as many wait.
    size_t batch_size() const { return d_decoders.front().batch_size(); }

    // The job's arrays are in use until it has been collected.
    void submit(const job& frame);

    bool oldest_is_done() const;

    // The result of the oldest job. Decodes waiting frames while it is not ready.
    decode_result collect();

private:
    struct entry {
        job frame;
        std::exception_ptr error;
        bool done = false;
    };

    void serve(bp_decoder& decoder);
    void decode_next(bp_decoder& decoder, std::unique_lock<std::mutex>& lock);
    void stop();

    std::deque<bp_decoder> d_decoders;
    std::vector<std::thread> d_threads;
    mutable std::mutex d_mutex;
    std::condition_variable d_submitted;
    std::condition_variable d_finished;
    std::deque<entry> d_entries;
    size_t d_started = 0; // of the entries
    bool d_stopping = false;
};

} // namespace gr::shaping
