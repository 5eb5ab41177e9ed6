// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace gr::shaping {

class block_matcher;
struct symbol_source;

/*!
 * \brief A distribution matcher, which turns uniform bits into symbols with a chosen pmf, and back.
 *
 * It maps each word of input bits to a matcher block, which is a fixed number of symbols. It is
 * immutable, so any number of GNU Radio blocks and threads may share one. Bits and symbols are
 * stored one per byte.
 */
class SHAPING_API matcher
{
public:
    //! A shared pointer to a matcher.
    using sptr = std::shared_ptr<matcher>;

    //! Destroys the matcher.
    virtual ~matcher() = default;

    //! The number of symbols in a matcher block.
    virtual size_t block_length() const = 0;

    //! The share of ones that the matcher was asked for.
    virtual double target_p_one() const = 0;

    //! The share of ones that the matcher really sends.
    virtual double p_one() const = 0;

    //! The share of each symbol that the matcher really sends.
    virtual std::vector<double> pmf() const { return {1 - p_one(), p_one()}; }

    //! The mean number of input bits per symbol.
    virtual double rate() const = 0;

    /*!
     * \brief Turns uniform bits into symbols.
     * \param bits the input bits
     * \param count the number of input bits
     * \param symbols gets a matcher block appended for each whole word of the input
     * \returns the number of bits used. The rest do not make a whole word.
     */
    virtual size_t match(const uint8_t* bits, size_t count,
                         std::vector<uint8_t>& symbols) const = 0;

    /*!
     * \brief Turns symbols back into bits. It stops at a matcher block that match() never makes.
     * \param symbols the symbols, from the start of a matcher block
     * \param count the number of symbols
     * \param bits gets a word appended for each whole matcher block
     * \returns the number of symbols used
     */
    virtual size_t dematch(const uint8_t* symbols, size_t count,
                           std::vector<uint8_t>& bits) const = 0;

    //! \cond INTERNAL
    virtual size_t longest_word() const = 0;
    virtual symbol_source source() const = 0;
    virtual std::unique_ptr<const block_matcher> for_code_block(size_t k) const = 0;
    // The matcher that a chain on a code with k data bits really uses; null for this one.
    virtual sptr fitted_to(size_t /*k*/) const { return nullptr; }
    //! \endcond
};

//! A binary matcher with a prefix-free code, found by geometric Huffman coding (GHC).
class SHAPING_API ghc_matcher : public matcher
{
public:
    //! A shared pointer to a GHC matcher.
    using sptr = std::shared_ptr<ghc_matcher>;

    /*!
     * \brief Makes a GHC matcher.
     * \param p_one the share of ones to aim at, usually channel_model::p_one()
     * \param block_length the number of symbols in a matcher block, from 1 to 16. Longer blocks
     *        come closer to \p p_one.
     */
    static sptr make(double p_one, int block_length = 4);

    //! The matcher block for each input word, both as strings of 0 and 1.
    virtual std::map<std::string, std::string> codebook() const = 0;
};

/*!
 * \brief A binary constant-composition matcher (CCDM).
 *
 * All its input words have the same length, and all its blocks have the same number of ones. In a
 * chain_format, a matcher block is the data of a codeword, whatever length is given here.
 */
class SHAPING_API ccdm_matcher : public matcher
{
public:
    //! A shared pointer to a constant-composition matcher.
    using sptr = std::shared_ptr<ccdm_matcher>;

    /*!
     * \brief Makes a constant-composition matcher.
     * \param p_one the share of ones to aim at
     * \param block_length the number of symbols in a matcher block, up to 2^21. It is usually
     *        ldpc_code::k().
     */
    static sptr make(double p_one, int block_length = 48600);

    //! The number of ones in every matcher block.
    virtual size_t ones() const = 0;

    //! The number of input bits per matcher block.
    virtual size_t word_length() const = 0;
};

/*!
 * \brief A matcher for an alphabet of 2 to 32 symbols, which are numbered from 0.
 *
 * The same arguments give the same bits on every machine. A chain_format cannot use this matcher.
 */
class SHAPING_API symbol_matcher : public matcher
{
public:
    //! A shared pointer to a symbol matcher.
    using sptr = std::shared_ptr<symbol_matcher>;

    /*!
     * \brief Makes a prefix-free matcher by geometric Huffman coding.
     * \param pmf the probability of each symbol. This matcher takes up to 256 symbols.
     * \param block_length the number of symbols in a matcher block. There may be up to 65536
     *        different blocks.
     */
    static sptr ghc(const std::vector<double>& pmf, int block_length);

    /*!
     * \brief Makes a matcher whose blocks all have the composition that is nearest to a pmf.
     * \param pmf the probability of each symbol
     * \param block_length the number of symbols in a matcher block, up to 2^18
     */
    static sptr ccdm(const std::vector<double>& pmf, int block_length);

    /*!
     * \brief Makes a matcher by enumerative sphere shaping. Symbol i stands for the amplitude 2 i +
     * 1.
     * \param amplitudes the number of different amplitudes
     * \param block_length the number of symbols in a matcher block. It can be up to 1024, as long
     *        as the table stays within 64 MiB.
     * \param max_energy the largest sum of the squared amplitudes in a matcher block
     */
    static sptr ess(int amplitudes, int block_length, int max_energy);

    //! The number of input bits per matcher block. It is 0 for GHC, whose words differ in length.
    virtual size_t word_length() const = 0;

    //! \cond INTERNAL
    struct recipe {
        std::string kind;
        std::vector<double> pmf; // uniform for ess
        int block_length;
        int max_energy;
    };
    static sptr make(const recipe& from);
    virtual const recipe& made_from() const = 0;
    //! \endcond
};

/*!
 * \brief Approximates a pmf by powers of 1/2, using geometric Huffman coding.
 * \param pmf the probability of each symbol
 * \returns the dyadic pmf with the least divergence from \p pmf
 */
SHAPING_API std::vector<double> ghc(const std::vector<double>& pmf);

} // namespace gr::shaping
