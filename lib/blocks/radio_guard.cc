// SPDX-License-Identifier: GPL-3.0-or-later
#include "radio_guard.h"

#include "driver_thread.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <spdlog/sinks/base_sink.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <optional>

namespace gr::shaping {
namespace {

using namespace std::chrono_literals;
using std::chrono::steady_clock;

// A working radio moves samples several times a second, but a LimeSDR calibrates itself when it
// starts. Whatever goes wrong, the limits add up to less than 10 s.
constexpr auto start_limit = 7s;
constexpr auto stall_limit = 5s;
constexpr auto stop_limit = 2s;
constexpr auto slowest_answer = 1500ms; // of a driver that times out and does not hang

// The most that passes between two looks at the clock, unless the process was suspended or the
// block had nothing to do. The scheduler lets an idle source wait for 250 ms.
constexpr steady_clock::duration longest_step = 400ms;

// Measures how long the radio has kept us waiting.
class wait_timer
{
public:
    bool exceeds(steady_clock::duration limit)
    {
        const auto now = steady_clock::now();
        d_waited += std::min(now - std::exchange(d_looked_at, now), longest_step);
        return d_waited > limit;
    }

private:
    steady_clock::time_point d_looked_at = steady_clock::now();
    steady_clock::duration d_waited{};
};

// gr-soapy tells of a failed read or write only in its log. This takes those lines out of it.
class error_log : public spdlog::sinks::base_sink<std::mutex>
{
public:
    // SoapySDR's name for the error since the last call, if there was one.
    std::string take()
    {
        const std::lock_guard lock(mutex_);
        return std::exchange(d_code, {});
    }

private:
    void sink_it_(const spdlog::details::log_msg& line) override
    {
        const std::string text(line.payload.data(), line.payload.size());
        for (const std::string prefix : {"Soapy source error: ", "Soapy sink error: "}) {
            if (text.rfind(prefix, 0) == 0) {
                d_code = text.substr(prefix.size());
                return;
            }
        }
        gr::logging::singleton().default_backend()->log(line);
    }

    void flush_() override {}

    std::string d_code;
};

// The radio's block is in no flowgraph. It works on this block's buffers, in a driver_thread.
class guard_impl : public radio_guard
{
public:
    explicit guard_impl(const gr::block_sptr& radio)
        : gr::block("radio", radio->input_signature(), radio->output_signature()), d_radio(radio),
          d_receives(radio->input_signature()->max_streams() == 0)
    {
        // Both members are protected, so another block's are reached through member pointers.
        const auto logger = &guard_impl::d_logger;
        const auto dispatch = &guard_impl::dispatch_msg;
        ((*radio).*logger)->d_logger->sinks() = {d_errors};
        const auto port = pmt::intern("cmd");
        message_port_register_in(port);
        set_msg_handler(port, [this, port, dispatch](const pmt::pmt_t& command) {
            const wait_timer stall = std::exchange(d_timer, {});
            call("fails on a command", start_limit, [radio = d_radio, port, dispatch, command] {
                ((*radio).*dispatch)(port, command);
                return 0;
            });
            d_timer = stall;
        });
    }

    bool start() override
    {
        if (!failure().empty())
            return true;
        d_radio->set_detail(detail());
        d_thread.emplace();
        d_tuning.clear();
        d_timer = {};
        call("does not start", start_limit, [radio = d_radio] { return radio->start() ? 1 : 0; });
        d_timer = {};
        return true;
    }

    // All samples have been moved by now, so trouble here is no failure.
    bool stop() override
    {
        if (!d_thread)
            return true;
        d_timer = {};
        try {
            if (!await(stop_limit, [radio = d_radio] { return radio->stop() ? 1 : 0; }))
                warn("the radio does not stop: its driver hangs; unplug it");
        } catch (const std::exception& error) {
            warn("the radio does not stop (" + cause_of(error) + "); unplug it");
        }
        d_thread.reset();
        return true;
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items, gr_vector_const_void_star& in,
                     gr_vector_void_star& out) override
    {
        if (!failure().empty())
            return WORK_DONE;
        const std::string stalled =
            d_receives ? "delivers no more samples" : "takes no more samples";
        const uint64_t read_before = d_receives ? 0 : nitems_read(0);
        const auto produced = call(stalled, stall_limit, [=, radio = d_radio]() mutable {
            return radio->general_work(noutput_items, ninput_items, in, out);
        });
        if (!produced)
            return WORK_DONE;

        if (d_receives ? *produced > 0 : nitems_read(0) > read_before) {
            d_timer = {};
            d_pause = {};
            d_code.clear();
            if (d_receives)
                count_overflow();
            return *produced;
        }
        note_error();
        if (!d_timer.exceeds(stall_limit))
            return 0;
        fail(stalled + (d_code.empty() ? "" : " (" + d_code + ")"));
        return WORK_DONE;
    }

    std::string failure() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_failure;
    }

    std::vector<std::string> warnings() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_warnings;
    }

    uint64_t overflows() const override { return d_overflows; }

private:
    static std::string cause_of(const std::exception& error)
    {
        const std::string text = error.what();
        return text.substr(0, text.find_last_not_of(" \n") + 1);
    }

    // Gives up on the thread, and returns nothing, if the driver hangs.
    std::optional<int> await(steady_clock::duration limit, std::function<int()> action)
    {
        if (!d_thread)
            return {};
        auto result = d_thread->run(std::move(action));
        wait_timer this_call;
        while (result.wait_for(100ms) != std::future_status::ready) {
            const bool is_overdue = this_call.exceeds(slowest_answer);
            if (d_timer.exceeds(limit) && is_overdue) {
                d_thread.reset();
                return {};
            }
        }
        return result.get();
    }

    // Returns nothing if the radio has failed.
    std::optional<int> call(const std::string& trouble, steady_clock::duration limit,
                            std::function<int()> action)
    {
        try {
            if (const auto result = await(limit, std::move(action)))
                return result;
            fail(trouble + " (its driver does not answer)");
        } catch (const std::exception& error) {
            fail(trouble + " (" + cause_of(error) + ")");
        }
        return {};
    }

    // An error returns at once, so the retries slow down. A time-out has waited already.
    void note_error()
    {
        const std::string code = d_errors->take();
        if (code == "TIMEOUT" || (code.empty() && d_receives))
            return;
        if (!code.empty()) {
            d_code = code;
            warn("the radio reports " + code + " on a " + (d_receives ? "read" : "write") +
                 "; trying again");
        }
        std::this_thread::sleep_for(d_pause);
        d_pause = std::min(2 * d_pause + 1ms, 250ms);
    }

    // gr-soapy tags rate and frequency at the start, after a change of either, and after an
    // overflow. So tags that repeat the last ones mark an overflow.
    void count_overflow()
    {
        std::vector<double> tuning;
        const uint64_t offset = nitems_written(0);
        const auto buffer = detail()->output(0);
        const gr::thread::scoped_lock lock(*buffer->mutex());
        for (auto tag = buffer->get_tags_lower_bound(offset); tag != buffer->get_tags_end(); ++tag)
            if (pmt::is_real(tag->second.value) && tuning.size() < 2)
                tuning.push_back(pmt::to_double(tag->second.value));
        if (!tuning.empty() && std::exchange(d_tuning, tuning) == tuning)
            ++d_overflows;
    }

    void warn(const std::string& text)
    {
        const std::lock_guard lock(d_mutex);
        if (std::find(d_warnings.begin(), d_warnings.end(), text) != d_warnings.end())
            return;
        d_warnings.push_back(text);
        d_logger->warn("{:s}", text);
    }

    void fail(const std::string& trouble)
    {
        const std::lock_guard lock(d_mutex);
        if (!d_failure.empty())
            return;
        d_failure = "the radio " + trouble + "; check its cable, and that no other program uses it";
        d_logger->error("{:s}", d_failure);
    }

    gr::block_sptr d_radio;
    bool d_receives;
    std::shared_ptr<error_log> d_errors = std::make_shared<error_log>();
    std::optional<driver_thread> d_thread; // from start to stop, unless the driver hangs
    wait_timer d_timer;                    // since samples last moved
    std::chrono::milliseconds d_pause{};
    std::string d_code; // of the latest error since samples last moved
    std::vector<double> d_tuning;
    std::atomic<uint64_t> d_overflows = 0;

    mutable std::mutex d_mutex;
    std::string d_failure;
    std::vector<std::string> d_warnings;
};

} // namespace

radio_guard::sptr radio_guard::make(const gr::block_sptr& radio)
{
    return gnuradio::make_block_sptr<guard_impl>(radio);
}

} // namespace gr::shaping
