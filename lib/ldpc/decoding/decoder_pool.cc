// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/decoder_pool.h"

#include "common/require.h"

namespace gr::shaping {

decoder_pool::decoder_pool(const ldpc_code::sptr& code, int max_iterations, int threads)
{
    require(threads >= 1 && threads <= 256, "threads is ", threads, "; it must be from 1 to 256");
    for (int i = 0; i < threads; ++i)
        d_decoders.emplace_back(code, max_iterations);
    try {
        for (int i = 1; i < threads; ++i)
            d_threads.emplace_back([this, i] { serve(d_decoders[i]); });
    } catch (...) {
        stop();
        throw;
    }
}

decoder_pool::~decoder_pool() { stop(); }

void decoder_pool::stop()
{
    {
        const std::lock_guard lock(d_mutex);
        d_stopping = true;
    }
    d_submitted.notify_all();
    for (std::thread& thread : d_threads)
        thread.join();
}

void decoder_pool::submit(const job& frame)
{
    {
        const std::lock_guard lock(d_mutex);
        d_entries.push_back({frame, nullptr});
    }
    d_submitted.notify_one();
}

bool decoder_pool::oldest_is_done() const
{
    const std::lock_guard lock(d_mutex);
    return !d_entries.empty() && d_entries.front().done;
}

decode_result decoder_pool::collect()
{
    std::unique_lock lock(d_mutex);
    while (!d_entries.front().done) {
        if (d_started < d_entries.size())
            decode_next(d_decoders.front(), lock);
        else
            d_finished.wait(lock);
    }
    const entry oldest = d_entries.front();
    d_entries.pop_front();
    --d_started;
    if (oldest.error)
        std::rethrow_exception(oldest.error);
    return oldest.frame.result;
}

void decoder_pool::serve(bp_decoder& decoder)
{
    std::unique_lock lock(d_mutex);
    for (;;) {
        d_submitted.wait(lock, [this] { return d_stopping || d_started < d_entries.size(); });
        if (d_stopping)
            return;
        decode_next(decoder, lock);
    }
}

void decoder_pool::decode_next(bp_decoder& decoder, std::unique_lock<std::mutex>& lock)
{
    const size_t count = std::min(d_entries.size() - d_started, decoder.batch_size());
    std::vector<entry*> taken(count);
    std::vector<job> jobs(count);
    for (size_t i = 0; i < count; ++i) {
        taken[i] = &d_entries[d_started++];
        jobs[i] = taken[i]->frame;
    }
    lock.unlock();
    std::exception_ptr error;
    try {
        decoder.decode_jobs(jobs.data(), count);
    } catch (...) {
        error = std::current_exception();
    }
    lock.lock();
    for (size_t i = 0; i < count; ++i)
        *taken[i] = {jobs[i], error, true};
    d_finished.notify_one();
}

} // namespace gr::shaping
