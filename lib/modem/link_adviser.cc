// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/link_adviser.h"

#include "coding/qam_mode.h"
#include "common/decibels.h"
#include "common/require.h"
#include "link/qam_choice.h"
#include "modem/burst/burst_level.h"

namespace gr::shaping {
namespace {

constexpr double lowest_snr_db = -4; // of the duration payload
constexpr double highest_snr_db = 60;

// The power of a burst's pilots over the default signal's. The SNR is measured on them, and peak
// reduction hardly touches them; what it does only makes the advice more careful.
double level_of(const burst_contents& burst)
{
    const auto* const qam = dynamic_cast<const qam_format*>(burst.format.get());
    if (qam == nullptr)
        return 1;
    // A sender that tells no limit does not reduce peaks.
    const double limit_db = burst.peak_limit_db > 0
                                ? burst.peak_limit_db
                                : unreached_peak_limit_db(qam->frame_mode().part().peak());
    return power_ratio(unreached_peak_limit_db() - limit_db);
}

} // namespace

void link_adviser::note(const receiver_status& status)
{
    const double level = level_of(status.heard);
    for (const float snr : status.recent_snrs)
        d_history.add(snr / level);
}

void link_adviser::note(const received_packet& packet)
{
    constexpr double doubt_db = 0.3; // of a measurement on so few chips
    const double snr_db = packet.full_scale_snr_db + amplitude_db(largest_sample) -
                          unreached_peak_limit_db() - doubt_db;
    for (size_t left = packet_header::known_chips / waveform::segment_chips; left > 0; --left)
        d_history.add(power_ratio(snr_db));
}

std::string link_adviser::flags() const
{
    const std::optional<double> found_db = d_history.dependable_snr_db();
    if (!found_db)
        return {};
    const double snr_db =
        std::clamp(std::floor(10 * *found_db) / 10, lowest_snr_db, highest_snr_db);
    return join_text(snr_db >= lowest_qam_snr_db ? "--modulation" : "--code", " auto --snr ",
                     snr_db);
}

} // namespace gr::shaping
