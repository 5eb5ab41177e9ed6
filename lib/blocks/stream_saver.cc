// SPDX-License-Identifier: GPL-3.0-or-later
// A stream_store for the threads of a flowgraph.
#include <gnuradio/shaping/stream_saver.h>

#include "streams/stream_store.h"

#include <atomic>
#include <mutex>

namespace gr::shaping {
namespace {

class saver_impl : public stream_saver, public std::enable_shared_from_this<saver_impl>
{
public:
    template <class Place>
    saver_impl(const Place& place, warning_handler warn)
        : d_warn(std::move(warn)), d_store(place, [this] { return gives_up(); })
    {
        publish();
    }

    ~saver_impl() override
    {
        d_is_impatient = true;
        try {
            if (!d_is_closed)
                finish();
        } catch (const std::exception& error) {
            d_logger.error("{}", error.what());
        }
    }

    void keep_names() override
    {
        const std::lock_guard lock(d_store_mutex);
        d_store.keep_names();
    }

    void listen(deframer& source, std::function<bool()> only_if) override
    {
        source.watch([self = shared_from_this(), wanted = std::move(only_if)](const auto& report) {
            if (!wanted || wanted())
                self->take(report);
        });
    }

    bool is_done() const override { return d_is_done; }
    void stop_waiting() override { d_is_impatient = true; }

    std::vector<saved_stream> close() override
    {
        std::vector<saved_stream> streams = finish();
        tell_problems(std::unique_lock(d_store_mutex));
        return streams;
    }

    bool is_complete() const override
    {
        const std::lock_guard lock(d_store_mutex);
        return d_store.is_complete();
    }

    counts count() const override
    {
        const std::lock_guard lock(d_counts_mutex);
        return d_counts;
    }

private:
    // A flowgraph that is stopped interrupts its threads. So does one that is only locked, so a
    // reader that is merely slow gets some time.
    bool gives_up()
    {
        constexpr int polls = 20; // of 0.1 s
        d_late_polls = boost::this_thread::interruption_requested() ? d_late_polls + 1 : 0;
        return d_is_impatient || d_late_polls > polls;
    }

    void take(const block_report& report)
    {
        std::unique_lock lock(d_store_mutex);
        d_is_closed = false;
        d_late_polls = 0;
        d_store.take(report);
        publish();
        tell_problems(std::move(lock));
    }

    // The handler may call this saver, so it runs without the lock.
    void tell_problems(std::unique_lock<std::mutex> lock)
    {
        const std::vector<std::string> problems = d_store.take_problems();
        lock.unlock();
        for (size_t i = 0; d_warn && i < problems.size(); ++i)
            d_warn(problems[i]);
    }

    std::vector<saved_stream> finish()
    {
        const std::lock_guard lock(d_store_mutex);
        d_is_closed = true;
        d_store.close();
        publish();
        if (d_store.error())
            std::rethrow_exception(d_store.error());
        return d_store.summaries();
    }

    // These can be read while a write waits.
    void publish()
    {
        d_is_done = d_store.is_done();
        const std::lock_guard lock(d_counts_mutex);
        d_counts = {d_store.is_folder(), d_store.error() != nullptr, d_store.streams_heard(),
                    d_store.stray_chains()};
    }

    gr::logger d_logger{"stream_saver"};
    warning_handler d_warn;
    std::atomic<bool> d_is_impatient{false};
    std::atomic<bool> d_is_done{false};
    mutable std::mutex d_counts_mutex;
    counts d_counts;
    mutable std::mutex d_store_mutex;
    bool d_is_closed = false;
    int d_late_polls = 0;
    stream_store d_store;
};

} // namespace

stream_saver::sptr stream_saver::make(const std::string& path, warning_handler warn)
{
    return std::make_shared<saver_impl>(path, std::move(warn));
}

stream_saver::sptr stream_saver::make(int descriptor, warning_handler warn)
{
    return std::make_shared<saver_impl>(descriptor, std::move(warn));
}

} // namespace gr::shaping
