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
 * \brief Maps words of uniform bits to blocks of symbols with a chosen pmf, and back.
 *
 * Immutable: any number of blocks and threads may share one. Bits and symbols are one per byte.
 */
class SHAPING_API matcher
{
public:
    using sptr = std::shared_ptr<matcher>;

    virtual ~matcher() = default;

    //! Symbols per block.
    virtual size_t block_length() const = 0;

    //! The P(1) that the matcher was made for.
    virtual double target_p_one() const = 0;

    //! The share of ones that the matcher really sends.
    virtual double p_one() const = 0;

    //! The share of each symbol that it really sends.
    virtual std::vector<double> pmf() const { return {1 - p_one(), p_one()}; }

    //! Mean input bits per symbol.
    virtual double rate() const = 0;

    //! Appends the block of each whole word in \p bits. \returns the bits used
    virtual size_t match(const uint8_t* bits, size_t count,
                         std::vector<uint8_t>& symbols) const = 0;

    /*!
     * \brief Appends the word of each whole block, up to the first block that match() never makes.
     * \returns the symbols used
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

//! A prefix-free matcher found by Geometric Huffman Coding.
class SHAPING_API ghc_matcher : public matcher
{
public:
    using sptr = std::shared_ptr<ghc_matcher>;

    /*!
     * \param p_one the target P(1), usually channel_model::p_one()
     * \param block_length 1 to 16; longer blocks come closer to the target
     */
    static sptr make(double p_one, int block_length = 4);

    //! Input word to block, both as strings of 0 and 1.
    virtual std::map<std::string, std::string> codebook() const = 0;
};

/*!
 * \brief Constant-composition matching: words of one length, blocks with one number of ones.
 *
 * In a chain_format, a block is the data of a codeword, whatever length is given here.
 */
class SHAPING_API ccdm_matcher : public matcher
{
public:
    using sptr = std::shared_ptr<ccdm_matcher>;

    /*!
     * \param p_one the target P(1)
     * \param block_length up to 2^21; usually ldpc_code::k()
     */
    static sptr make(double p_one, int block_length = 48600);

    //! In every block.
    virtual size_t ones() const = 0;

    //! Input bits per block.
    virtual size_t word_length() const = 0;
};

/*!
 * \brief A matcher for 2 to 32 symbols, which count from 0. It cannot serve a chain_format.
 *
 * The same arguments give the same bits on every machine.
 */
class SHAPING_API symbol_matcher : public matcher
{
public:
    using sptr = std::shared_ptr<symbol_matcher>;

    //! Prefix-free, with a word for each of up to 65536 blocks. It takes up to 256 symbols.
    static sptr ghc(const std::vector<double>& pmf, int block_length);

    //! Every block, of up to 2^18 symbols, has the composition that is nearest to \p pmf.
    static sptr ccdm(const std::vector<double>& pmf, int block_length);

    /*!
     * \brief Enumerative sphere shaping: symbol i stands for the amplitude 2 i + 1.
     * \param amplitudes how many there are
     * \param block_length up to 1024, while its table stays within 64 MiB
     * \param max_energy the largest sum of their squares in a block
     */
    static sptr ess(int amplitudes, int block_length, int max_energy);

    //! Input bits per block; 0 for GHC, whose words differ in length.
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

//! Geometric Huffman Coding: the dyadic pmf that is closest to \p pmf in divergence.
SHAPING_API std::vector<double> ghc(const std::vector<double>& pmf);

} // namespace gr::shaping
