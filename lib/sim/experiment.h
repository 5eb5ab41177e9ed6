// SPDX-License-Identifier: GPL-3.0-or-later
// One random trial of a link: a codeword, or a chain.
#pragma once

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/qam_format.h>

#include "common/random.h"

#include <chrono>
#include <functional>

namespace gr::shaping {

// All are doubles, so that trials are the rows of a matrix. Counts stay exact.
struct trial {
    double frames = 0;
    double frame_errors = 0;
    double undetected = 0; // frame errors that the receiver took for right
    double bits = 0;
    double bit_errors = 0;
    double decoded = 0; // frames that the decoder ran on
    double iterations = 0;
    double delivered_bits = 0; // payload
    double symbols = 0;
    double ones = 0;
    double decoder_seconds = 0;
};

// Has working memory, so each thread has its own. A trial depends on `random` alone.
class experiment
{
public:
    virtual ~experiment() = default;

    virtual trial run(random_bits& random) = 0;

    // The same for several trials, up to batch_size() of which are faster together.
    virtual size_t batch_size() const { return 1; }
    virtual void run_batch(random_bits* randoms, size_t count, trial* trials)
    {
        for (size_t i = 0; i < count; ++i)
            trials[i] = run(randoms[i]);
    }

protected:
    // Sends symbols, and counts them.
    static void send(const uint8_t* symbols, size_t count, const channel_model& channel,
                     random_bits& random, std::vector<float>& llrs, trial& counts)
    {
        llrs.resize(count);
        channel.transmit(symbols, count, random, llrs.data());
        channel.llrs(llrs.data(), count, llrs.data());
        uint32_t ones = 0;
        for (size_t i = 0; i < count; ++i)
            ones += symbols[i];
        counts.symbols += static_cast<double>(count);
        counts.ones += ones;
    }

    // Counts a frame whose data bits were `sent`, and which is worth `payload` bits.
    static void judge(const std::vector<uint8_t>& sent, const std::vector<uint8_t>& decoded,
                      const decode_result& result, size_t payload, trial& counts)
    {
        uint32_t errors = 0;
        for (size_t i = 0; i < sent.size(); ++i)
            errors += sent[i] ^ decoded[i];
        counts.frames = counts.decoded = 1;
        counts.frame_errors = errors > 0 ? 1 : 0;
        counts.undetected = result.success ? counts.frame_errors : 0;
        counts.bits = static_cast<double>(sent.size());
        counts.bit_errors = errors;
        counts.iterations = result.iterations;
        counts.delivered_bits = errors == 0 ? static_cast<double>(payload) : 0;
    }

    static void timed(trial& counts, const std::function<void()>& decode)
    {
        const auto start = std::chrono::steady_clock::now();
        decode();
        counts.decoder_seconds +=
            std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    }
};

// One codeword of matched data. With known_checks, its check bits go round the channel and are
// charged to its payload, as in the paper's building block.
SHAPING_API std::unique_ptr<experiment> block_experiment(const ldpc_code::sptr& code,
                                                         const matcher& matcher, bool known_checks,
                                                         const channel_model::sptr& channel,
                                                         int max_iterations);

// One full chain, through the sender and the receiver that the blocks use.
SHAPING_API std::unique_ptr<experiment> chain_experiment(const chain_format::sptr& format,
                                                         const channel_model::sptr& channel,
                                                         int max_iterations);

// One frame without framing, in complex Gaussian noise that the receiver knows.
SHAPING_API std::unique_ptr<experiment> qam_experiment(const qam_format::sptr& format,
                                                       double snr_db, int max_iterations);

// One full burst of QAM through the whole modem, in complex Gaussian noise. The SNR is that of the
// signal as sent, or `at_fixed_gain` the one that the default signal would have.
SHAPING_API std::unique_ptr<experiment> air_experiment(const qam_format::sptr& format,
                                                       double snr_db, bool at_fixed_gain,
                                                       int max_iterations);

} // namespace gr::shaping
