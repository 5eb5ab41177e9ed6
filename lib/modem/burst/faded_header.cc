// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/faded_header.h"

#include "common/crc.h"

namespace gr::shaping {
namespace {

using namespace waveform;

// Half a step is 0.16 chips at the end of the header.
constexpr double clock_offsets[] = {0, 6e-5, -6e-5, 1.2e-4, -1.2e-4, 2e-4, -2e-4, 3e-4, -3e-4};

header_votes votes_at(sample_store& store, const acquisition& found, double clock_offset)
{
    const double step = store.samples_per_chip() * (1 + clock_offset);
    const double lead = (preamble_chips + 1) / 2.0;
    std::vector<sample> chips(header_segments * segment_chips);
    store.chips(found.order, found.time + lead * step, step, chips.size(),
                found.phase + lead * found.turn, found.turn, chips.data());
    chip_sequence pilots(chip_sequence::pilots), scrambling(chip_sequence::header);
    header_votes votes{};
    sample before;
    for (size_t segment = 0; segment < header_segments; ++segment) {
        const sample* const own = &chips[segment * segment_chips];
        sample after;
        for (size_t i = payload_chips; i < segment_chips; ++i)
            after += own[i] * std::conj(pilots.next()) / float{pilot_chips};
        // Over their power, so that neither interference nor an AGC rules the sum.
        double power = 1e-60;
        for (size_t i = 0; i < segment_chips; ++i)
            power += std::norm(std::complex<double>(own[i]));
        for (size_t i = 0; i < payload_chips; ++i) {
            const float share = (static_cast<float>(i) + pilot_chips / 2.F) / segment_chips;
            const std::complex<double> gain(before + share * (after - before));
            votes[(segment * payload_chips + i) % votes.size()] += static_cast<float>(
                (std::complex<double>(own[i] * std::conj(scrambling.next())) * std::conj(gain))
                    .real() /
                power);
        }
        before = after;
    }
    return votes;
}

} // namespace

double end_of_header(const acquisition& found, double samples_per_chip)
{
    return found.time + (known_chips - preamble_chips / 2.0 + 4) * samples_per_chip;
}

std::optional<burst_header> header_from(const header_votes& votes)
{
    burst_header bytes{};
    for (size_t i = 0; i < votes.size(); ++i)
        bytes[i / 8] = bytes[i / 8] << 1 | (votes[i] < 0 ? 1 : 0);
    constexpr size_t checked = burst_header_size - 4;
    if (checksum(bytes.data(), checked) != boost::endian::load_big_u32(&bytes[checked]))
        return {};
    return bytes;
}

std::optional<burst_header> read_faded_header(sample_store& store, const acquisition& found)
{
    for (const double offset : clock_offsets)
        if (const auto header = header_from(votes_at(store, found, offset)))
            return header;
    return {};
}

} // namespace gr::shaping
