// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/failure_log.h"

#include <gnuradio/shaping/bp_decoder.h>

#include "blocks/channel_verdict.h"
#include "common/require.h"

#include <algorithm>

namespace gr::shaping {

void failure_log::note(bool success, const float* llrs, const uint8_t* checks)
{
    constexpr uint64_t patience = 8; // frames
    ++d_frames;
    d_failed += success ? 0 : 1;
    if (d_failed < d_frames) {
        if (d_failed >= std::max<uint64_t>(2 * d_failed_told, 1))
            tell_count();
    } else if (!d_has_advised && decodes_inverted(llrs, checks)) {
        d_logger->warn("the soft bits have the wrong sign: they must be positive for 1. "
                       "Multiply them by -1, or check the demodulator's phase");
        d_has_advised = true;
    } else if (!d_has_advised && d_frames == patience) {
        advise();
    }
}

void failure_log::finish()
{
    if (d_failed < d_frames && d_failed > d_failed_told)
        tell_count();
    else if (d_failed == d_frames && d_failed > 0 && !d_has_advised)
        advise();
}

bool failure_log::decodes_inverted(const float* llrs, const uint8_t* checks) const
{
    std::vector<float> inverted(checks != nullptr ? d_code->k() : d_code->n());
    std::transform(llrs, llrs + inverted.size(), inverted.begin(), std::negate<>());
    std::vector<uint8_t> bits(d_code->k());
    bp_decoder decoder(d_code, 30);
    return (checks != nullptr ? decoder.decode_with_checks(inverted.data(), checks, bits.data())
                              : decoder.decode(inverted.data(), bits.data()))
        .success;
}

std::string failure_log::verdict() const
{
    return channel_verdict(
        d_decoder, {*d_code, d_decoder.has_known_checks(), matched_p_one(d_decoder), false});
}

void failure_log::advise()
{
    const std::string cause = verdict();
    d_logger->warn("no frame decodes; {}check that the sender has the code {}, that the input "
                   "starts with a frame or frame_tag marks one, that the soft bits are {}, and "
                   "that the channel is good enough",
                   cause.empty() ? "" : cause + ". Otherwise, ", d_code->name(),
                   d_takes_bytes ? "signed (add 128 to unsigned bytes)" : "centred on 0");
    d_has_advised = true;
}

void failure_log::tell_count()
{
    std::string cause = verdict();
    if (cause.empty())
        cause = join_text("their soft bits were too noisy for ", d_code->name(),
                          ", or did not start with a frame. Use a code of lower rate, or a better "
                          "channel");
    d_logger->warn("{} of {} frames did not decode, and left with errors; {}", d_failed, d_frames,
                   cause);
    d_failed_told = d_failed;
}

} // namespace gr::shaping
