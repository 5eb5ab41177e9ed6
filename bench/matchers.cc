// SPDX-License-Identifier: GPL-3.0-or-later
// The time per frame of QAM's matchers, over that of the decoder at the operating point.
#include "timing.h"

#include "framing/chain_layout.h"
#include "sim/experiment.h"

#include <iostream>

using namespace gr::shaping;
using namespace gr::shaping::bench;

namespace {

void compare(const qam_format::sptr& format, double snr_db)
{
    constexpr size_t frames = 200;
    const block_matcher& matcher = format->layout().plain.mode()->data_matcher();
    const auto link = qam_experiment(format, snr_db, bp_decoder::default_iterations);
    auto message = packed_buffer(matcher.max_bits());
    auto data = packed_buffer(format->code()->k());
    random_bits random(0);
    double matching = 0, dematching = 0, decoding = 0;
    for (size_t i = 0; i < frames; ++i) {
        random.fill(message.data(), bytes_for(matcher.max_bits()));
        matching += seconds_of([&] { matcher.match(message.data(), data.data()); });
        dematching += seconds_of([&] { matcher.dematch(data.data(), message.data()); });
        decoding += link->run(random).decoder_seconds;
    }
    std::printf("%s | %.2f | %s | %.2f | %.2f | %.2f | %.2f\n", format->modulation().c_str(),
                format->rate(), format->amplitude_matcher().c_str(), snr_db,
                1e3 * decoding / frames, matching / decoding, dematching / decoding);
}

} // namespace

int main()
try {
    const one_core pinned;
    std::printf("modulation | rate | matcher | dB | decoder, ms | matcher | dematcher\n");
    for (const auto& [modulation, rate, snr_db] : {std::tuple{"qam16", 2.26, 6.7},
                                                   {"qam64", 3.7, 11.45},
                                                   {"qam256", 5.92, 18.4},
                                                   {"qam1024", 7.24, 22.6}}) {
        compare(qam_format::make(modulation, rate), snr_db);
        compare(qam_format::make(modulation, rate, nullptr, "pas", "ess"), snr_db + 0.25);
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
