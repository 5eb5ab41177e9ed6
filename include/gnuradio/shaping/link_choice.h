// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/qam_format.h>

#include <optional>

namespace gr::shaping {

//! The settings that the caller fixes. choose_link() chooses those that are left empty.
struct link_wishes {
    //! The scheme: "bootstrap", "sparse-dense" or "uniform".
    std::optional<std::string> scheme;
    //! The kind of matcher: "ghc" or "ccdm".
    std::optional<std::string> matcher;
    //! The number of symbols in a matcher block. Giving it selects the "ghc" matcher.
    std::optional<int> block_length;
    //! The share of ones that the matcher aims at.
    std::optional<double> p_one;
    //! The number of blocks in a full chain.
    std::optional<int> blocks;
    //! The code of the ur-block, which is the first block of a chain. Null leaves it open.
    ldpc_code::sptr ur_code;
    //! The size of the file to send, in bytes. If it is empty, the stream is taken to be endless.
    std::optional<uint64_t> payload_bytes;
    //! The longest chain allowed, in symbols. The default is 2^27, or the length that #blocks
    //! needs.
    std::optional<uint64_t> max_chain;
};

//! A chosen link, and its predicted performance.
struct link_choice {
    //! The format that both ends use.
    chain_format::sptr format;
    //! The payload that arrives, in bits per unit of duration.
    double goodput = 0;
    //! The share of the payload that does not arrive.
    double loss = 0;
};

/*!
 * \brief Chooses the link that delivers most on a binary channel, among the built-in codes.
 *
 * It predicts from stored thresholds, so it gives the same answer on every machine. A later release
 * may choose a better link. If both ends must agree for a long time, store the chosen format.
 *
 * \param channel the channel to send over
 * \param wishes the settings that are already fixed
 * \throws std::invalid_argument if no link works
 */
SHAPING_API link_choice choose_link(const channel_model& channel, const link_wishes& wishes = {});

/*!
 * \brief Chooses the link that delivers most through the duration modem, with a margin of 0.2 dB.
 *
 * The goodput of the result is in bits per chip.
 *
 * \param snr_db the SNR per chip (Ec/N0), in dB from -4 to 100
 * \param durations the durations of a 0 and of a 1, in chips
 * \param wishes the settings that are already fixed. By default, the scheme is the bootstrap, in
 *        chains of up to 2^20 symbols.
 * \throws std::invalid_argument if no link works
 */
SHAPING_API link_choice choose_air_link(double snr_db, const std::array<int, 2>& durations = {1, 5},
                                        link_wishes wishes = {});

/*!
 * \brief Chooses the QAM constellation, code and rate that carry most in Gaussian noise.
 *
 * At most one frame in a thousand fails. For the modem, use choose_air_qam_format().
 *
 * \param snr_db Es/N0 in dB, at least -2
 * \param scheme "pas" shapes the amplitudes, but takes plain QPSK where that is better. "uniform"
 *        does not shape.
 * \param blocks the number of blocks in a full chain, including the header. 0 takes the default.
 */
SHAPING_API qam_format::sptr choose_qam_format(double snr_db, const std::string& scheme = "pas",
                                               int blocks = 0);

/*!
 * \brief Chooses the QAM format that carries most through the modem, allowing for the modem's
 * losses.
 *
 * \param snr_db the SNR in dB, at least -2. \p power_limit says how it is measured.
 * \param power_limit With "peak", the radio's gain is fixed, and \p snr_db is what a receiver shows
 *        for the default signal, which is 4.5 dB below full scale. The format then has the best
 *        peak limit, and also works where \p snr_db is its own Es/N0. With "mean", \p snr_db is the
 *        Es/N0 of the signal as sent, whatever its level, and shaping has its full gain.
 * \param scheme "pas" shapes the amplitudes, but takes plain QPSK where that is better. "uniform"
 *        does not shape.
 * \param blocks the number of blocks in a full chain, including the header. 0 takes the default.
 */
SHAPING_API qam_format::sptr choose_air_qam_format(double snr_db,
                                                   const std::string& power_limit = "peak",
                                                   const std::string& scheme = "pas",
                                                   int blocks = 0);

} // namespace gr::shaping
