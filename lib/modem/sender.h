// SPDX-License-Identifier: GPL-3.0-or-later
// The whole sender, from bytes and PDUs to samples.
#pragma once

#include "modem/burst_writer.h"
#include "modem/chain_packets.h"
#include "streams/stream_sender.h"

namespace gr::shaping {

class sender : public stream_sender
{
public:
    // With `packets`, short chains of QAM leave as packets.
    sender(const modem_settings& settings, double repair, bool packets = false)
        : stream_sender(settings.format, repair), d_bursts(settings),
          d_sent_format(settings.format), d_sends_packets(packets && settings.qam() != nullptr)
    {
    }

    struct begun {
        size_t blocks; // or the words of a packet
        bool is_packet;
    };

    // If has_chain(), and no samples are left.
    begun begin_burst()
    {
        if (std::exchange(d_sent_format, format()) != format()) {
            d_bursts.set_format(*format());
            d_packer.reset();
        }
        const chain_contents contents = next_contents();
        if (const std::optional<chain_packet> packet = packet_of(contents)) {
            d_bursts.begin_packet(packet->header, packet->bytes.data());
            return {packet->header.words, true};
        }
        chain next(format()->layout(), contents.header, contents.payload.data());
        d_bursts.begin(next.take_all());
        return {next.blocks(), false};
    }

    burst_writer& burst() { return d_bursts; }

private:
    std::optional<chain_packet> packet_of(const chain_contents& contents)
    {
        if (!d_sends_packets || contents.payload.size() > chain_packer::most_payload_bytes)
            return {};
        if (!d_packer)
            d_packer.emplace(std::static_pointer_cast<qam_format>(format()));
        return d_packer->pack(contents.header, contents.payload.data());
    }

    burst_writer d_bursts;
    chain_format::sptr d_sent_format;
    bool d_sends_packets;
    std::optional<chain_packer> d_packer; // of that format
};

} // namespace gr::shaping
