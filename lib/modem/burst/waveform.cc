// SPDX-License-Identifier: GPL-3.0-or-later
#include "modem/burst/waveform.h"

#include "common/require.h"

namespace gr::shaping {

void check_durations(const std::array<int, 2>& durations)
{
    for (const int duration : durations)
        require(duration >= 1 && duration <= waveform::longest_symbol, "a duration is ", duration,
                " chips; it must be from 1 to ", waveform::longest_symbol);
    require(durations[0] != durations[1], "both durations are ", durations[0],
            "; they must differ, because duration alone carries the data");
}

modem_settings::modem_settings(chain_format::sptr link, const std::array<int, 2>& chips,
                               double oversampling)
    : format(std::move(link)), durations(chips), samples_per_chip(oversampling)
{
    not_null(format, "format");
    check_durations(durations);
    require(samples_per_chip >= 2 && samples_per_chip <= 128, "samples_per_chip is ",
            samples_per_chip, "; it must be from 2 to 128");
}

} // namespace gr::shaping
