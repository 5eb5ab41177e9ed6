// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst_pipeline.h"

namespace gr::shaping {

burst_pipeline::burst_pipeline(const modem_settings& settings) : d_bursts(settings) {}

burst_pipeline::~burst_pipeline()
{
    {
        const std::lock_guard lock(d_mutex);
        d_stops = true;
    }
    d_change.notify_all();
    if (d_thread.joinable())
        d_thread.join();
}

bool burst_pipeline::has_room() const
{
    const std::lock_guard lock(d_mutex);
    return d_samples < most_samples;
}

void burst_pipeline::push(const sample* samples, size_t count)
{
    if (count > 0)
        queue({samples, samples + count});
}

void burst_pipeline::finish() { queue({}); }

void burst_pipeline::queue(std::vector<sample> samples)
{
    if (!d_thread.joinable())
        d_thread = std::thread([this] { run(); });
    const std::lock_guard lock(d_mutex);
    d_samples += samples.size();
    d_input.push_back(std::move(samples));
    d_change.notify_all();
}

bool burst_pipeline::is_busy() const
{
    const std::lock_guard lock(d_mutex);
    return !d_input.empty() || !d_output.empty();
}

std::optional<burst_news> burst_pipeline::next()
{
    std::unique_lock lock(d_mutex);
    const size_t rows = d_input.size();
    d_change.wait(
        lock, [&] { return !d_output.empty() || d_input.size() < rows || rows == 0 || d_error; });
    if (d_error)
        std::rethrow_exception(d_error);
    if (d_output.empty())
        return {};
    burst_news news = std::move(d_output.front());
    d_output.pop_front();
    d_symbols -= news.symbols.size();
    d_change.notify_all();
    return news;
}

void burst_pipeline::run()
try {
    std::unique_lock lock(d_mutex);
    for (bool has_ended = false; !has_ended;) {
        d_change.wait(lock, [this] { return d_stops || !d_input.empty(); });
        if (d_stops)
            return;
        const std::vector<sample>& samples = d_input.front();
        lock.unlock();
        work_on(samples);
        lock.lock();
        has_ended = samples.empty();
        d_samples -= samples.size();
        d_input.pop_front();
        d_change.notify_all();
    }
} catch (const std::exception&) {
    const std::lock_guard lock(d_mutex);
    d_error = std::current_exception();
    d_change.notify_all();
}

void burst_pipeline::work_on(const std::vector<sample>& samples)
{
    if (samples.empty())
        d_bursts.finish();
    else
        d_bursts.push(samples.data(), samples.size());
    while (std::optional<burst_news> news = d_bursts.next()) {
        std::unique_lock lock(d_mutex);
        d_change.wait(lock, [this] {
            return d_stops || (d_symbols < most_symbols && d_output.size() < most_news);
        });
        if (d_stops)
            return;
        d_symbols += news->symbols.size();
        d_output.push_back(std::move(*news));
        d_change.notify_all();
    }
}

} // namespace gr::shaping
