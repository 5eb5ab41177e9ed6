// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/station.h"

#include "mac/link_protocol.h"
#include "modem/burst_receiver.h"
#include "modem/packet/packet_writer.h"

#include <algorithm>
#include <utility>

namespace gr::shaping {
namespace {

// The receiver gets its samples in steps of its own, so the caller's cuts change nothing.
constexpr double step_chips = 64;

} // namespace

struct station::parts {
    explicit parts(const station_settings& settings)
        : protocol(settings), writer(settings.samples_per_chip),
          receiver({chain_format::make(), {1, 5}, settings.samples_per_chip}, false),
          step(static_cast<size_t>(step_chips * settings.samples_per_chip))
    {
    }

    void listen()
    {
        receiver.push(heard.data(), heard.size());
        heard.clear();
        while (auto news = receiver.next()) {
            if (!news->packet)
                continue;
            protocol.hear(*news->packet);
            symbols = std::move(news->packet->symbols);
        }
    }

    // The next packet, or silence until the next step.
    void speak()
    {
        if (const auto packet = protocol.next_packet())
            sending = writer.samples_of(packet->header, packet->bytes.data());
        else
            sending.assign(step - heard.size(), sample());
        sent = 0;
    }

    link_protocol protocol;
    packet_writer writer;
    burst_receiver receiver;
    std::vector<sample> symbols;
    size_t step;
    uint64_t now = 0;
    std::vector<sample> heard, sending;
    size_t sent = 0; // of `sending`
};

station::station(const station_settings& settings) : d_parts(std::make_unique<parts>(settings)) {}
station::~station() = default;

void station::exchange(const sample* in, sample* out, size_t count)
{
    parts& p = *d_parts;
    for (size_t done = 0; done < count;) {
        if (p.sent == p.sending.size())
            p.speak();
        const size_t run =
            std::min({count - done, p.step - p.heard.size(), p.sending.size() - p.sent});
        p.heard.insert(p.heard.end(), in + done, in + done + run);
        std::copy_n(&p.sending[p.sent], run, out + done);
        p.sent += run;
        p.now += run;
        done += run;
        if (p.heard.size() == p.step || p.sent == p.sending.size())
            p.protocol.advance_to(p.now);
        if (p.heard.size() == p.step)
            p.listen();
    }
}

bool station::offer(const uint8_t* frame, size_t size)
{
    return d_parts->protocol.offer(frame, size);
}

std::optional<std::vector<uint8_t>> station::take_frame() { return d_parts->protocol.take_frame(); }
std::vector<sample> station::take_symbols() { return std::exchange(d_parts->symbols, {}); }
link_status station::status() const { return d_parts->protocol.status(); }
void station::set_lead(uint64_t samples) { d_parts->protocol.set_lead(samples); }

} // namespace gr::shaping
