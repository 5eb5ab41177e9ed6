// SPDX-License-Identifier: GPL-3.0-or-later
// What sender and receiver both know of a burst. docs/waveform.md is the specification.
#pragma once

#include <gnuradio/shaping/qam_format.h>

#include "common/bits.h"
#include "common/random.h"
#include "common/sample.h"
#include "link/air_facts.h"

#include <array>
#include <vector>

namespace gr::shaping {

void check_durations(const std::array<int, 2>& durations);

struct SHAPING_API modem_settings {
    // Checks them.
    modem_settings(chain_format::sptr link, const std::array<int, 2>& chips, double oversampling);

    // Null where the payload is in durations.
    const qam_format* qam() const { return dynamic_cast<const qam_format*>(format.get()); }

    chain_format::sptr format;
    std::array<int, 2> durations; // in chips
    double samples_per_chip;
};

namespace waveform {

constexpr int longest_symbol = 16;
constexpr size_t guard_chips = 64; // of silence, at each end
constexpr size_t preamble_chips = 1024;

// After the preamble come segments: groups of payload chips, each with pilots behind it.
constexpr size_t segment_chips = 256;
constexpr size_t header_segments = 19;
constexpr double segment_middle = (segment_chips - 1) / 2.0;
constexpr size_t known_chips = preamble_chips + header_segments * segment_chips; // before the body
constexpr size_t overhead_chips = 2 * guard_chips + known_chips;

struct pilot_pattern {
    size_t groups; // in a segment
    size_t pilots; // in a group

    constexpr size_t group_chips() const { return segment_chips / groups; }
    constexpr size_t group_payload() const { return group_chips() - pilots; }
    constexpr double pilots_middle() const
    {
        return static_cast<double>(group_payload() + group_chips() - 1) / 2;
    }
    constexpr bool is_pilot(size_t chip) const { return chip % group_chips() >= group_payload(); }
};

// More pilots would track a worse oscillator; these take 4.7 % of the air time.
constexpr pilot_pattern header_pilots{1, 12};
constexpr pilot_pattern body_pilots(int version)
{
    return version == 1 ? header_pilots : pilot_pattern{4, 3};
}
constexpr size_t pilot_chips = header_pilots.pilots;
constexpr size_t payload_chips = segment_chips - pilot_chips;

// One chip in 32, and a QAM symbol in each of the others.
constexpr pilot_pattern qam_pilots{8, 1};
static_assert(qam_pilots.group_payload() == symbols_between_pilots);
constexpr size_t qam_payload_chips = qam_pilots.groups * qam_pilots.group_payload();
constexpr size_t qam_segments(size_t symbols) { return divide_up(symbols, qam_payload_chips); }

// Zeros after the chain. A symbol's duration shows only where the next ones start.
constexpr size_t tail_symbols = 16;

inline size_t body_segments(const std::array<int, 2>& durations, size_t symbols, size_t ones)
{
    const uint64_t chips =
        (uint64_t{symbols} + tail_symbols - ones) * durations[0] + uint64_t{ones} * durations[1];
    return (chips + payload_chips - 1) / payload_chips;
}

inline sample phasor(unsigned quarter_turns)
{
    constexpr sample turns[] = {{1, 0}, {0, 1}, {-1, 0}, {0, -1}};
    return turns[quarter_turns % 4];
}

// Known chips. Each burst starts the sequences again.
class chip_sequence
{
public:
    enum purpose : uint8_t { preamble = 1, pilots = 2, header = 3, packet_preamble = 6 };

    explicit chip_sequence(purpose key) : d_random(key) {}

    sample next() { return phasor(d_random() >> 62); }

private:
    random_bits d_random;
};

inline std::vector<sample> preamble()
{
    chip_sequence sequence(chip_sequence::preamble);
    std::vector<sample> chips(preamble_chips);
    for (sample& chip : chips)
        chip = sequence.next();
    return chips;
}

// The phase of each symbol, in quarter turns. It differs from the two before: with the one before
// only, a long symbol could move two places almost unnoticed, which costs 0.7 dB.
class symbol_phases
{
public:
    unsigned next()
    {
        unsigned phase = 0;
        for (uint64_t skip = d_random() >> 63; phase == d_last || phase == d_before || skip-- > 0;)
            ++phase;
        d_before = d_last;
        return d_last = phase;
    }

private:
    random_bits d_random{4};
    unsigned d_before = 2;
    unsigned d_last = 0;
};

} // namespace waveform
} // namespace gr::shaping
