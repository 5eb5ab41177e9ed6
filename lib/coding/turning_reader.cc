// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/turning_reader.h"

namespace gr::shaping {
namespace {

// The one with the slip is erased, which costs 0.3 dB.
constexpr size_t pieces = 16;

} // namespace

turning_reader::turning_reader(const mode& frames, level_meter& meter, int max_iterations,
                               bool mends_slips)
    : d_reader(frames.reader(meter, max_iterations)), d_meter(meter), d_symbols(frames.symbols()),
      d_mends_slips(mends_slips)
{
}

void turning_reader::foresee(const known_bits& known)
{
    d_foresees = !known.empty();
    d_reader->foresee(known);
}

decode_result turning_reader::read(const observations& frame, const uint8_t* /*checks*/,
                                   const judge& accepts)
{
    const noisy_symbols& symbols = frame.symbols();
    const sample phase = d_meter.phase;
    const decode_result first = attempt(symbols, {phase, phase}, 0, accepts);
    if (first.success)
        return first;
    const size_t last_piece = d_mends_slips && !d_foresees ? pieces : 0;
    for (size_t piece = 0; piece <= last_piece; ++piece) {
        const size_t slip = piece * d_symbols / pieces;
        for (size_t turn = 1; turn < quarter_turns.size(); ++turn) {
            const decode_result result =
                attempt(symbols, {phase, phase * quarter_turns[turn], slip},
                        std::min(slip, d_symbols / pieces), accepts);
            if (result.success)
                return result;
        }
    }
    d_meter.phase = phase;
    return first;
}

decode_result turning_reader::attempt(const noisy_symbols& frame, const phase_fit& guess,
                                      size_t unsure, const judge& accepts)
{
    d_turned.clear();
    guess.remove(frame.values, d_symbols, d_turned);
    std::fill_n(d_turned.data() + guess.slip - unsure, unsure, sample(NAN, NAN));
    d_meter.phase = guess.after;
    return d_reader->read(noisy_symbols{d_turned.data(), frame.variances}, nullptr, accepts);
}

} // namespace gr::shaping
