// SPDX-License-Identifier: GPL-3.0-or-later
// Follows a packet from its preamble on, and decodes its words as they come.
#pragma once

#include "modem/packet/packet_coding.h"
#include "modem/qam/qam_synchroniser.h"

namespace gr::shaping {

class packet_reader
{
public:
    enum class state : uint8_t { idle, in_header, in_body, done, rejected };

    // The store must outlive it, and hold a packet from so many chips before the middle of its
    // preamble on.
    static constexpr size_t lead_chips =
        packet_header::preamble_chips / 2 + qam_synchroniser::lead_chips;
    explicit packet_reader(sample_store& store) : d_store(store) {}

    void begin(const acquisition& found);

    // Does what the samples allow. If they have ended, the words that are missing fail.
    state work(bool has_ended);
    state now() const { return d_state; }

    const acquisition& found() const { return d_found; }
    signal_quality quality() const { return d_sync->quality(); }

    // Both make it idle again.
    received_packet take_packet();
    std::string take_problem();

private:
    // Lower rates than ours gain nothing from more, and a word that fails takes that long.
    static constexpr int max_iterations = 60;

    void follow(const std::vector<sample>& known_symbols, size_t symbols, const qam_mode& mode);
    bool read_symbols(size_t wanted);
    bool decode(packet_codes::entry& code, const std::function<bool(uint8_t* bytes)>& accepts);
    void read_header();
    void read_word();

    sample_store& d_store;
    packet_codes d_codes;
    level_meter d_meter;
    state d_state = state::idle;
    acquisition d_found{};
    std::optional<qam_synchroniser> d_sync;
    size_t d_unread_segments = 0;
    observation_buffer d_symbols;
    received_packet d_packet;
    std::string d_problem;
};

} // namespace gr::shaping
