// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <condition_variable>
#include <functional>
#include <future>
#include <memory>
#include <mutex>
#include <thread>
#include <utility>

namespace gr::shaping {

// Runs calls that may never return, one at a time. The thread is detached, so that neither its
// owner nor the process waits for it. A call must therefore own all that it touches.
class driver_thread
{
public:
    driver_thread() { std::thread(serve, d_desk).detach(); }
    driver_thread(const driver_thread&) = delete;
    driver_thread& operator=(const driver_thread&) = delete;
    ~driver_thread() { hand_over({}); }

    // The previous call must have returned. This one lets go of its captures before it answers.
    std::future<int> run(std::function<int()> call)
    {
        task next([call = std::move(call)]() mutable { return std::exchange(call, nullptr)(); });
        auto result = next.get_future();
        hand_over(std::move(next));
        return result;
    }

private:
    using task = std::packaged_task<int()>;

    struct desk {
        std::mutex mutex;
        std::condition_variable changed;
        bool is_filled = false;
        task next; // an empty one ends the thread
    };

    void hand_over(task next)
    {
        {
            const std::lock_guard lock(d_desk->mutex);
            d_desk->next = std::move(next);
            d_desk->is_filled = true;
        }
        d_desk->changed.notify_one();
    }

    static void serve(const std::shared_ptr<desk>& from)
    {
        for (;;) {
            std::unique_lock lock(from->mutex);
            from->changed.wait(lock, [&] { return std::exchange(from->is_filled, false); });
            task next = std::move(from->next);
            lock.unlock();
            if (!next.valid())
                return;
            next();
        }
    }

    std::shared_ptr<desk> d_desk = std::make_shared<desk>();
};

} // namespace gr::shaping
