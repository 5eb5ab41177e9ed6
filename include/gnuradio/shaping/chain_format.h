// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/ldpc_code.h>
#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

struct chain_layout;

/*!
 * \brief The scheme, code and matcher on which the two ends of a link agree.
 *
 * A sender cuts its bytes into chains. A chain is a sync marker and a row of blocks, each of which
 * is one codeword with a CRC. The first block is called the ur-block. docs/chain-format.md is the
 * specification.
 *
 * A format is immutable, so any number of GNU Radio blocks and threads may share one.
 */
class SHAPING_API chain_format
{
public:
    //! A shared pointer to a format.
    using sptr = std::shared_ptr<chain_format>;

    /*!
     * \brief Makes a format for a binary channel.
     * \param code protects the blocks of a chain. Null takes the paper's code, dvbs2-3/4.
     * \param matcher shapes the data bits. Null takes the paper's matcher. The uniform scheme
     *        ignores it.
     * \param scheme "bootstrap" carries each block's check bits as data in the block before it.
     *        "sparse-dense" sends them unshaped after the data. "uniform" does not shape at all.
     * \param blocks the number of blocks in a full chain, including the ur-block, from 1 to 4096.
     *        Only the sender uses it.
     * \param ur_code protects the ur-block. Null derives a code from \p code and \p matcher.
     * \param version the version of the chain format and the waveform to send, 1 or 2. Receivers
     *        read both.
     * \throws std::invalid_argument if a block cannot hold what the scheme puts into it
     */
    static sptr make(ldpc_code::sptr code = nullptr, shaping::matcher::sptr matcher = nullptr,
                     const std::string& scheme = "bootstrap", int blocks = 32,
                     const ldpc_code::sptr& ur_code = nullptr, int version = 2);

    //! Destroys the format.
    virtual ~chain_format() = default;

    //! The code of the blocks after the ur-block.
    const ldpc_code::sptr& code() const;

    //! The code of the ur-block.
    const ldpc_code::sptr& ur_code() const;

    //! The matcher that shapes the data bits.
    const shaping::matcher::sptr& matcher() const;

    //! The name of the scheme, such as "bootstrap".
    const std::string& scheme() const;

    //! The number of blocks in a full chain, including the ur-block.
    int blocks() const;

    //! The version of the chain format and the waveform that a sender uses.
    int version() const;

    //! The payload of a full chain, in bytes.
    size_t chain_bytes() const;

    //! The length of a full chain, in symbols.
    size_t chain_symbols() const;

    /*!
     * \brief The mean share of ones in a full chain, including the marker and the check bits that
     * are sent.
     *
     * With a GHC matcher, the choice of scrambling adds up to about 1 % to it.
     */
    double p_one() const;

    //! \cond INTERNAL
    explicit chain_format(std::shared_ptr<const chain_layout> layout);
    const chain_layout& layout() const { return *d_layout; }
    sptr with_blocks(size_t blocks) const;
    //! \endcond

private:
    virtual sptr with_layout(std::shared_ptr<const chain_layout> layout) const;

    std::shared_ptr<const chain_layout> d_layout;
};

} // namespace gr::shaping
