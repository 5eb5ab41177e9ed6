// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/ldpc_code.h>

namespace gr::shaping {

//! The outcome of decoding one frame, which is one codeword.
struct decode_result {
    //! Whether the bits form a codeword that agrees with every known bit.
    bool success = false;
    //! The number of iterations in the decoder's pass that gave the result.
    int iterations = 0;
    //! The number of soft bits whose sign was wrong. It is 0 without success.
    int corrected_bits = 0;
    //! Whether the fast 8-bit pass gave up, so that sum-product in floats ran.
    bool exact = false;
};

/*!
 * \brief An LDPC decoder that uses layered belief propagation.
 *
 * A fast pass with 8-bit SIMD arithmetic decodes nearly all frames. If it only comes close, a
 * second pass runs sum-product in floats. The result is the same on every CPU.
 *
 * Soft bits are ln(P(1) / P(0)), or any positive multiple of that, because the decoder finds the
 * scale. An infinite soft bit is a known bit, and NaN means no information. A decoder holds working
 * memory, so each thread needs its own.
 */
class SHAPING_API bp_decoder
{
public:
    //! The default limit on the iterations of each pass.
    static constexpr int default_iterations = 200;

    /*!
     * \brief Makes a decoder.
     * \param code the code to decode
     * \param max_iterations the limit on the iterations of each pass, at least 1
     */
    explicit bp_decoder(ldpc_code::sptr code, int max_iterations = default_iterations);

    //! Frees the working memory.
    ~bp_decoder();

    //! The code that this decoder decodes.
    const ldpc_code::sptr& code() const;

    /*!
     * \brief Decodes one codeword.
     * \param llrs the n soft bits of the codeword, positive for 1
     * \param data receives the k data bits, one per byte. Without success, they are a best guess.
     * \param prior_llr ln(P(1) / P(0)) of the data before it is received. It is added to the soft
     *        bit of every data bit.
     */
    decode_result decode(const float* llrs, uint8_t* data, float prior_llr = 0);

    /*!
     * \brief Decodes one codeword whose check bits are known exactly, as in the bootstrap.
     * \param data_llrs the k soft bits of the data, positive for 1
     * \param checks the n - k check bits, one per byte
     * \param data receives the k data bits, one per byte. Without success, they are a best guess.
     * \param prior_llr ln(P(1) / P(0)) of the data before it is received. It is added to the soft
     *        bit of every data bit.
     * \throws std::invalid_argument if the code leaves data bits unsent
     */
    decode_result decode_with_checks(const float* data_llrs, const uint8_t* checks, uint8_t* data,
                                     float prior_llr = 0);

    /*!
     * \brief Decodes several codewords, with the same results as decode().
     *
     * Frames of a short code share the SIMD lanes, which is faster from a few dozen frames on.
     *
     * \param llrs n soft bits for each frame, one frame after the other
     * \param frames the number of frames
     * \param data receives k data bits for each frame
     * \param results receives one result for each frame
     * \param prior_llr ln(P(1) / P(0)) of the data before it is received. It is added to the soft
     *        bit of every data bit.
     */
    void decode_frames(const float* llrs, size_t frames, uint8_t* data, decode_result* results,
                       float prior_llr = 0);

    //! \cond INTERNAL
    struct job {
        const float* llrs;
        const uint8_t* checks; // if they are known
        uint8_t* data;
        decode_result result{};
    };
    void decode_jobs(job* jobs, size_t count, float prior_llr = 0);
    size_t batch_size() const; // more jobs at once gain nothing
    //! \endcond

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

//! The instruction set that the decoder uses on this CPU, such as "AVX2".
SHAPING_API std::string simd_target();

} // namespace gr::shaping
