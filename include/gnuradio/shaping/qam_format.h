// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/chain_format.h>

#include <complex>

namespace gr::shaping {

class qam_mode;

/*!
 * \brief Shaped or uniform QAM: a constellation, an LDPC code and a rate.
 *
 * A frame is one codeword, sent as complex symbols of mean power 1. The QAM Framer sends chains of
 * frames, each chain behind a short header in QPSK. The inherited ur_code(), matcher() and p_one()
 * describe that header. docs/qam-format.md is the specification.
 *
 * encode() and decode() work on bare frames, without header, scrambling or CRC. Their arrays hold
 * one frame after the other, with one bit in each byte. A format is immutable, so any number of
 * threads may call them at once.
 */
class SHAPING_API qam_format : public chain_format
{
public:
    //! A shared pointer to a format.
    using sptr = std::shared_ptr<qam_format>;

    /*!
     * \brief Makes a format.
     * \param modulation "qpsk", "qam16", "qam64", "qam256" or "qam1024"
     * \param rate the bits per complex symbol before framing. 0 takes a rate that suits the code.
     *        With "pas" on the default codes, that is 2.26, 3.7, 5.92 and 7.24 for the four QAMs.
     * \param code the LDPC code. With "pas", null takes dvbs2-2/3, 3/4, 5/6 and 5/6 for the four
     *        QAMs. With "uniform", it takes the DVB code that gives the rate, or dvbs2-3/4.
     * \param scheme "pas" for probabilistic amplitude shaping, or "uniform". QPSK has nothing to
     *        shape, and is always uniform.
     * \param matcher "ccdm" for constant composition, or "ess" for sphere shaping. The scheme
     *        "uniform" ignores it.
     * \param block_length the amplitudes that "ess" shapes at a time, 2 to 255. 0 takes 96.
     * \param blocks the frames of a full chain plus one for its header, 2 to 4096. 0 takes about
     *        220,000 symbols.
     * \param peak_limit_db how far the modulator lets the largest sample be above the mean power,
     *        2.5 to 20, in steps of 0.1. A lower limit gives a stronger and more distorted signal.
     *        0 takes the lowest that costs at most 0.1 dB of Es/N0.
     * \throws std::invalid_argument with the range of rates, if this one is outside it
     */
    static sptr make(const std::string& modulation, double rate = 0, ldpc_code::sptr code = nullptr,
                     const std::string& scheme = "pas", const std::string& matcher = "ccdm",
                     int block_length = 0, int blocks = 0, double peak_limit_db = 0);

    //! The name of the constellation, such as "qam64".
    std::string modulation() const;

    //! The bits per complex symbol, frame_bits() / frame_symbols().
    double rate() const;

    //! The number of bits that a frame carries.
    size_t frame_bits() const;

    //! The number of complex symbols in a frame.
    size_t frame_symbols() const;

    //! "ccdm" or "ess", or empty without shaping.
    std::string amplitude_matcher() const;

    //! The amplitudes that "ess" shapes at a time, or 0 with any other matcher.
    int block_length() const;

    //! The probabilities of the amplitudes 1, 3, 5, ... in I and in Q.
    std::vector<double> amplitude_pmf() const;

    //! The peak limit that was given, or 0 if the modulator chooses. Receivers need not know it.
    double peak_limit_db() const { return d_peak_limit_db; }

    //! The points, whose mean power under pmf() is 1. A point's index is its label as a number.
    std::vector<std::complex<float>> constellation() const;

    //! The probability of each point of constellation().
    std::vector<double> pmf() const;

    /*!
     * \brief The bits of each point of constellation(), those of I before those of Q.
     *
     * Each half is the sign, 1 for positive, and then the Gray code of the amplitude.
     */
    std::vector<std::vector<uint8_t>> labels() const;

    /*!
     * \brief Turns frames of bits into the symbols that the QAM Framer sends for them.
     * \param bits frame_bits() for each frame. Shaping and a mean power of 1 rely on random bits.
     * \param frames the number of frames
     * \param symbols receives frame_symbols() for each frame
     */
    void encode(const uint8_t* bits, size_t frames, std::complex<float>* symbols) const;

    /*!
     * \brief Runs the matcher alone, which gives the bits that a bp_decoder should find.
     * \param bits frame_bits() for each frame
     * \param frames the number of frames
     * \param data receives the code's k data bits for each frame
     */
    void data_bits(const uint8_t* bits, size_t frames, uint8_t* data) const;

    /*!
     * \brief Computes ln P(1 | y) / P(0 | y) for each bit of the codewords, as bp_decoder takes it.
     *
     * The soft bits include the prior of pmf(), so the decoder's prior_llr stays 0.
     * \param symbols frame_symbols() for each frame, at the scale and phase of constellation().
     *        One that is not finite is erased.
     * \param frames the number of frames
     * \param noise_variance the power of the complex noise, which is N0 / Es: one value for all
     *        symbols, one for each frame, or one for each symbol. An infinite one erases.
     * \param llrs receives the code's n soft bits for each frame
     * \throws std::invalid_argument if a variance is negative or NaN, or their number does not fit
     */
    void soft_bits(const std::complex<float>* symbols, size_t frames,
                   const std::vector<float>& noise_variance, float* llrs) const;

    /*!
     * \brief Turns received symbols back into frames of bits.
     * \param symbols as in soft_bits()
     * \param frames the number of frames
     * \param noise_variance as in soft_bits()
     * \param bits receives frame_bits() for each frame. Those of a failed frame are a best guess,
     *        or zeros if the matcher cannot be undone.
     * \param max_iterations the limit for each pass of the decoder
     * \return a result for each frame. Success means that the decoder has found a codeword which
     *         the matcher can have made. No CRC confirms that it is the one that was sent.
     */
    std::vector<decode_result> decode(const std::complex<float>* symbols, size_t frames,
                                      const std::vector<float>& noise_variance, uint8_t* bits,
                                      int max_iterations = bp_decoder::default_iterations) const;

    //! \cond INTERNAL
    qam_format(std::shared_ptr<const chain_layout> layout, double peak_limit_db)
        : chain_format(std::move(layout)), d_peak_limit_db(peak_limit_db)
    {
    }
    const qam_mode& frame_mode() const;
    //! \endcond

private:
    chain_format::sptr with_layout(std::shared_ptr<const chain_layout> layout) const override;

    double d_peak_limit_db;
};

} // namespace gr::shaping
