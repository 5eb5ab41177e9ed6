// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/link_station_cc.h>

#include "blocks/messages.h"
#include "common/require.h"
#include "mac/station.h"

#include <gnuradio/io_signature.h>

#include <deque>
#include <mutex>
#include <set>

namespace gr::shaping {
namespace {

// A message port cannot hold its sender back, so PDUs wait here while the station's queue is full.
constexpr size_t most_waiting_bytes = 1 << 20;
constexpr size_t step = 1024; // samples between two looks at the queues

pmt::pmt_t to_dict(const direction_status& status, uint64_t more_dropped)
{
    return make_dict({{"snr_db", pmt::from_double(status.snr_db)},
                      {"mode", pmt::from_long(status.mode)},
                      {"rate", pmt::from_double(status.rate)},
                      {"goodput_bps", pmt::from_double(status.goodput_bps)},
                      {"frames", pmt::from_uint64(status.frames)},
                      {"bytes", pmt::from_uint64(status.bytes)},
                      {"retransmissions", pmt::from_uint64(status.retransmissions)},
                      {"dropped", pmt::from_uint64(status.dropped + more_dropped)}});
}

class station_block : public link_station_cc
{
public:
    station_block(const station_settings& settings, double lead_s)
        : gr::block("link_station_cc", io_signature::make(1, 1, sizeof(sample)),
                    io_signature::make(1, 1, sizeof(sample))),
          d_station(settings), d_period(static_cast<uint64_t>(settings.sample_rate / 10))
    {
        require(lead_s >= 0 && lead_s <= 10, "lead_s is ", lead_s, "; it must be from 0 to 10");
        d_station.set_lead(d_lead = static_cast<uint64_t>(lead_s * settings.sample_rate));
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_in(d_pdu_port);
        set_msg_handler(d_pdu_port, [this](const pmt::pmt_t& pdu) { accept(pdu); });
        for (const pmt::pmt_t& port : {d_pdu_port, d_status_port, d_symbol_port})
            message_port_register_out(port);
        note_status();
    }

    pmt::pmt_t status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    // GNU Radio has emptied the buffers that held the lead.
    bool start() override
    {
        d_lead_left = d_lead;
        return true;
    }

    void forecast(int /*noutput_items*/, gr_vector_int& required) override
    {
        required[0] = d_lead_left > 0 ? 0 : 1;
    }

    int general_work(int noutput_items, gr_vector_int& ninput_items,
                     gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        auto* const out = static_cast<sample*>(outputs[0]);
        if (const size_t silent = std::min<uint64_t>(d_lead_left, noutput_items); silent > 0) {
            std::fill_n(out, silent, 0);
            d_lead_left -= silent;
            return static_cast<int>(silent);
        }
        const size_t count = std::min(noutput_items, ninput_items[0]);
        for (size_t first = 0; first < count; first += step)
            exchange(static_cast<const sample*>(inputs[0]) + first, out + first,
                     std::min(step, count - first));
        consume_each(static_cast<int>(count));
        return static_cast<int>(count);
    }

private:
    void accept(const pmt::pmt_t& pdu)
    {
        const bool is_pdu = pmt::is_pair(pdu) && pmt::is_u8vector(pmt::cdr(pdu));
        const size_t size = is_pdu ? pmt::length(pmt::cdr(pdu)) : 0;
        const char* const problem =
            !is_pdu ? "it is not a pair of metadata and a vector of bytes"
            : size == 0 || size > station::most_frame_bytes ? "a frame has 1 to 8192 bytes"
            : d_waiting_bytes + size > most_waiting_bytes
                ? "PDUs come faster than they leave, and the queue of 1 MiB is full"
                : nullptr;
        if (problem == nullptr) {
            d_waiting.push_back(pmt::u8vector_elements(pmt::cdr(pdu)));
            d_waiting_bytes += size;
        } else if (is_worth_a_line(++d_dropped)) {
            d_logger->warn("a message on the port pdus is not sent ({} so far): {}", d_dropped,
                           problem);
        }
    }

    void exchange(const sample* in, sample* out, size_t count)
    {
        while (!d_waiting.empty() &&
               d_station.offer(d_waiting.front().data(), d_waiting.front().size())) {
            d_waiting_bytes -= d_waiting.front().size();
            d_waiting.pop_front();
        }
        d_station.exchange(in, out, count);
        while (const auto frame = d_station.take_frame())
            message_port_pub(d_pdu_port,
                             pmt::cons(pmt::PMT_NIL, pmt::init_u8vector(frame->size(), *frame)));
        if ((d_unreported += count) < d_period)
            return;
        d_unreported = 0;
        message_port_pub(d_status_port, note_status());
        if (const std::vector<sample> symbols = d_station.take_symbols(); !symbols.empty())
            message_port_pub(d_symbol_port,
                             pmt::cons(pmt::PMT_NIL, pmt::init_c32vector(symbols.size(), symbols)));
    }

    pmt::pmt_t note_status()
    {
        const link_status now = d_station.status();
        // PMT keeps a symbol for ever, and anyone can send a call.
        if (d_calls.size() < most_calls)
            d_calls.insert(now.peer_call);
        const pmt::pmt_t dict = make_dict(
            {{"connected", pmt::from_bool(now.connected)},
             {"peer_call", pmt::intern(d_calls.count(now.peer_call) > 0 ? now.peer_call : "?")},
             {"round_trip_s", pmt::from_double(now.round_trip_s)},
             {"queued_bytes", pmt::from_uint64(now.queued_bytes + d_waiting_bytes)},
             {"sending", to_dict(now.sending, d_dropped)},
             {"receiving", to_dict(now.receiving, 0)}});
        const std::lock_guard lock(d_mutex);
        return d_status = dict;
    }

    static constexpr size_t most_calls = 1024;

    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    const pmt::pmt_t d_status_port = pmt::intern("status");
    const pmt::pmt_t d_symbol_port = pmt::intern("symbols");
    station d_station;
    uint64_t d_period; // of the status, in samples
    uint64_t d_unreported = 0;
    uint64_t d_lead = 0;
    uint64_t d_lead_left = 0;
    std::deque<std::vector<uint8_t>> d_waiting;
    size_t d_waiting_bytes = 0;
    uint64_t d_dropped = 0;
    std::set<std::string> d_calls;
    mutable std::mutex d_mutex;
    pmt::pmt_t d_status;
};

} // namespace

link_station_cc::sptr link_station_cc::make(double sample_rate, double samples_per_chip,
                                            const std::string& call, double lead_s)
{
    station_settings settings;
    settings.sample_rate = sample_rate;
    settings.samples_per_chip = samples_per_chip;
    settings.call = call;
    return gnuradio::make_block_sptr<station_block>(settings, lead_s);
}

} // namespace gr::shaping
