// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/ldpc_code.h>

namespace gr::shaping {

//! What became of one frame.
struct decode_result {
    bool success = false;   //!< the bits form a codeword that agrees with every known bit
    int iterations = 0;     //!< of the pass that gave the result
    int corrected_bits = 0; //!< soft bits whose sign was wrong; 0 without success
    bool exact = false;     //!< the fast path gave up and sum-product ran
};

/*!
 * \brief Layered belief propagation, one frame at a time.
 *
 * An 8-bit SIMD pass decodes nearly all frames; sum-product in floats takes those on which it
 * only came close.
 * The result is the same on every CPU.
 *
 * Soft bits are ln P(1)/P(0), or any multiple of that: the decoder finds the scale. An infinite one
 * is a known bit and NaN is no information. An instance holds working memory, so each thread needs
 * its own.
 */
class SHAPING_API bp_decoder
{
public:
    static constexpr int default_iterations = 200;

    //! \param max_iterations the limit for each pass
    explicit bp_decoder(ldpc_code::sptr code, int max_iterations = default_iterations);
    ~bp_decoder();

    const ldpc_code::sptr& code() const;

    /*!
     * \brief Decodes n soft bits into k bits of \p data, which are a best guess without success.
     * \param prior_llr is added to the soft bit of every data bit
     */
    decode_result decode(const float* llrs, uint8_t* data, float prior_llr = 0);

    //! Decodes the k soft bits of the data, given the n - k check bits exactly.
    decode_result decode_with_checks(const float* data_llrs, const uint8_t* checks, uint8_t* data,
                                     float prior_llr = 0);

    /*!
     * \brief Decodes \p frames that follow each other, as decode() would, with a result for each.
     *
     * Frames of a short code share the SIMD lanes, which is faster from a few dozen on.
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
