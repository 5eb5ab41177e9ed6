// SPDX-License-Identifier: GPL-3.0-or-later
// The link that choose_link() takes for eps = 0.055: its decoder beside that of dvbs2-3/4 on the
// same channel, and its sender beside its receiver.
#include "timing.h"

#include <gnuradio/shaping/link_choice.h>

#include "sim/experiment.h"
#include "streams/chain_sender.h"

#include <iostream>

using namespace gr::shaping;
using namespace gr::shaping::bench;

int main()
try {
    const one_core pinned;
    const auto channel = channel_model::binary_symmetric(0.055);
    const auto format = choose_link(*channel).format;
    const std::unique_ptr<experiment> blocks[] = {
        block_experiment(format->code(), *format->matcher(), true, channel, 200),
        block_experiment(ldpc_code::make("dvbs2-3/4"), *ghc_matcher::make(0.27), true, channel,
                         200)};
    random_bits random(0);
    double bits[2] = {}, seconds[2] = {};
    while (bits[0] < 4e7) {
        const int behind = bits[1] < bits[0] ? 1 : 0;
        const trial result = blocks[behind]->run(random);
        bits[behind] += result.bits;
        seconds[behind] += result.decoder_seconds;
    }
    std::printf("%s decodes %.0f Mb/s, %.2f times as fast as dvbs2-3/4\n",
                format->code()->name().c_str(), bits[0] / seconds[0] / 1e6,
                bits[0] / seconds[0] * seconds[1] / bits[1]);

    const auto payload = testing::random_bytes(format->chain_bytes(), 1);
    const double sending =
        seconds_of([&] { chain_sender(format).send(payload.data(), payload.size(), 0); });
    const double receiving = chain_experiment(format, channel, 200)->run(random).decoder_seconds;
    std::printf("the sender is %.1f times as fast as the receiver\n", receiving / sending);
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
