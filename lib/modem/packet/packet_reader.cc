// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/packet/packet_reader.h"

#include "common/crc.h"
#include "common/decibels.h"
#include "modem/burst/burst_level.h"

#include <utility>

namespace gr::shaping {

using namespace waveform;

void packet_reader::begin(const acquisition& found)
{
    d_found = found;
    d_packet = {};
    d_meter.forget();
    d_state = state::in_header;
    follow({}, qam_payload_chips, *d_codes.of_header().mode);
}

// From the preamble on, with all that is known by now.
void packet_reader::follow(const std::vector<sample>& known_symbols, size_t symbols,
                           const qam_mode& mode)
{
    std::vector<sample> all = known_symbols;
    all.resize(all.size() + round_up(symbols, qam_pilots.group_payload()));
    qam_layout burst{packet_header::preamble_chips, 0,
                     known_symbols.empty() ? packet_header::preamble_chips
                                           : packet_header::known_chips,
                     [chips = packet_chips(all), next = size_t{0}]() mutable {
                         return next < chips.size() ? chips[next++] : sample();
                     },
                     symbols};
    burst.is_padded = false;
    d_sync.emplace(d_store, d_found, std::move(burst), mode);
    d_unread_segments = qam_segments(symbols);
    d_symbols.clear();
}

bool packet_reader::read_symbols(size_t wanted)
{
    while (d_symbols.size() < wanted) {
        if (d_sync->waiting() > (d_unread_segments > 0 ? segment_reader::lag : 0)) {
            d_sync->take_segment(d_symbols);
        } else if (d_unread_segments > 0 && d_sync->can_coast() && d_sync->can_read()) {
            d_sync->read_segment();
            --d_unread_segments;
        } else {
            return false;
        }
    }
    return true;
}

packet_reader::state packet_reader::work(bool has_ended)
{
    if (d_state == state::in_header && read_symbols(qam_payload_chips))
        read_header();
    const packet_header& header = d_packet.header;
    while (d_state == state::in_body && read_symbols(word_symbols(header.mode, header.word_bytes)))
        read_word();
    if (has_ended || !d_sync->can_coast()) {
        if (d_state == state::in_header)
            d_problem = "a packet ends within its header";
        d_state = d_state == state::in_header ? state::rejected
                  : d_state == state::in_body ? state::done
                                              : d_state;
    }
    return d_state;
}

bool packet_reader::decode(packet_codes::entry& code,
                           const std::function<bool(uint8_t* bytes)>& accepts)
{
    if (!code.reader)
        code.reader = code.mode->reader(d_meter, max_iterations);
    const size_t bits = code.mode->code()->k();
    auto bytes = packed_buffer(bits);
    const decode_result result =
        code.reader->read(d_symbols.view(), nullptr, [&](const uint8_t* data) {
            pack_bits(data, bits, bytes.data());
            return accepts(bytes.data());
        });
    d_symbols.drop_first(code.mode->symbols());
    return result.success;
}

void packet_reader::read_header()
{
    std::optional<packet_header> header;
    decode(d_codes.of_header(), [&](uint8_t* bytes) {
        scramble_word({}, -1, bytes, packet_header::size);
        return (header = packet_header::parse(bytes)).has_value();
    });
    d_problem = header ? header->problem() : "a packet's header is damaged";
    d_state = d_problem.empty() ? state::in_body : state::rejected;
    if (d_state == state::rejected)
        return;
    d_packet.header = *header;
    d_packet.bytes.resize(size_t{header->words} * header->word_bytes);
    symbol_row known;
    d_codes.map_header(*header, known);
    follow(std::get<std::vector<sample>>(known), header->symbols(),
           *d_codes.of_words(*header).mode);
}

void packet_reader::read_word()
{
    const packet_header& header = d_packet.header;
    const size_t word = d_packet.is_good.size();
    const size_t size = header.word_bytes;
    if (word == 0)
        std::copy_if(d_symbols.values.begin(),
                     d_symbols.values.begin() +
                         std::min<size_t>(word_symbols(header.mode, size), 1024),
                     std::back_inserter(d_packet.symbols),
                     [](sample symbol) { return std::isfinite(symbol.real()); });
    d_packet.is_good.push_back(decode(d_codes.of_words(header), [&](uint8_t* bytes) {
        scramble_word(header, static_cast<int>(word), bytes, word_bits(size) / 8);
        if (checksum(bytes, size) != boost::endian::load_big_u32(bytes + size))
            return false;
        std::copy_n(bytes, size, &d_packet.bytes[word * size]);
        return true;
    }));
    if (d_packet.is_good.size() == header.words)
        d_state = state::done;
}

received_packet packet_reader::take_packet()
{
    const packet_header& header = d_packet.header;
    d_packet.is_good.resize(header.words);
    d_packet.snr_db = power_db(d_sync->quality().snr + 1e-9);
    d_packet.full_scale_snr_db = power_db(d_sync->trained_snr() + 1e-9) + header.peak_limit / 10.0 -
                                 amplitude_db(largest_sample);
    const size_t chips =
        packet_header::known_chips - packet_header::preamble_chips / 2 + header.body_chips();
    d_packet.end_time = d_found.time + static_cast<double>(chips) * d_store.samples_per_chip();
    d_state = state::idle;
    return std::move(d_packet);
}

std::string packet_reader::take_problem()
{
    d_state = state::idle;
    return std::exchange(d_problem, {});
}

} // namespace gr::shaping
