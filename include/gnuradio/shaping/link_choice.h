// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/qam_format.h>

#include <optional>

namespace gr::shaping {

//! What is settled before choose_link() chooses the rest.
struct link_wishes {
    std::optional<std::string> scheme;     //!< as in chain_format::make()
    std::optional<std::string> matcher;    //!< "ghc" or "ccdm"
    std::optional<int> block_length;       //!< of "ghc", which it implies
    std::optional<double> p_one;           //!< the matcher's target
    std::optional<int> blocks;             //!< per chain
    ldpc_code::sptr ur_code;               //!< null leaves it open
    std::optional<uint64_t> payload_bytes; //!< of a file; otherwise the stream is endless
    std::optional<uint64_t> max_chain;     //!< in symbols; 2^27 by default, or what `blocks` needs
};

//! A link, and what to expect of it.
struct link_choice {
    chain_format::sptr format;
    double goodput = 0; //!< delivered payload bits per unit of duration
    double loss = 0;    //!< the share of the payload that does not arrive
};

/*!
 * \brief The link that delivers most on \p channel, among the built-in codes.
 *
 * It predicts from stored thresholds, and so gives the same answer on every machine. A later
 * release may choose better: store the choice, not the question.
 *
 * \throws std::invalid_argument if no link works
 */
SHAPING_API link_choice choose_link(const channel_model& channel, const link_wishes& wishes = {});

/*!
 * \brief The same for the duration modem, at an Ec/N0 of \p snr_db, with a margin of 0.2 dB.
 *
 * Unless \p wishes say otherwise, it takes the bootstrap, in chains of up to 2^20 symbols. The
 * goodput is in bits per chip.
 */
SHAPING_API link_choice choose_air_link(double snr_db, const std::array<int, 2>& durations = {1, 5},
                                        link_wishes wishes = {});

/*!
 * \brief The constellation, code and rate that carry most at an Es/N0 of \p snr_db, while at most
 * one frame in a thousand fails. For the modem, see choose_air_qam_format().
 *
 * \param snr_db from -2 on
 * \param scheme "pas", which takes plain QPSK where that is better, or "uniform"
 * \param blocks as in qam_format::make()
 */
SHAPING_API qam_format::sptr choose_qam_format(double snr_db, const std::string& scheme = "pas",
                                               int blocks = 0);

/*!
 * \brief The same for the whole modem, whose losses it allows for.
 *
 * \param snr_db from -2 on
 * \param power_limit With "peak", the gain is fixed, and \p snr_db is what a receiver shows for the
 *        default signal, which leaves 4.5 dB below full scale. The format then has the best peak
 *        limit, and also works where \p snr_db is its own Es/N0. With "mean", \p snr_db is the
 *        Es/N0 of the signal as sent, whatever its level, and shaping has its full gain.
 */
SHAPING_API qam_format::sptr choose_air_qam_format(double snr_db,
                                                   const std::string& power_limit = "peak",
                                                   const std::string& scheme = "pas",
                                                   int blocks = 0);

} // namespace gr::shaping
