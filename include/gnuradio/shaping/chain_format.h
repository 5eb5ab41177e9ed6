// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/ldpc_code.h>
#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

struct chain_layout;

/*!
 * \brief What the two ends of a link agree on. docs/chain-format.md is the specification.
 *
 * Immutable: any number of blocks and threads may share one.
 */
class SHAPING_API chain_format
{
public:
    using sptr = std::shared_ptr<chain_format>;

    /*!
     * \param code protects the blocks of a chain; null is dvbs2-3/4
     * \param matcher shapes them; null is the paper's; the uniform scheme ignores it
     * \param scheme "bootstrap", "sparse-dense" or "uniform"
     * \param blocks per full chain, the ur-block included, 1 to 4096; only the sender uses it
     * \param ur_code protects the ur-block; null derives one from \p code and \p matcher
     * \param version of the chain and the waveform that are sent; receivers read both 1 and 2
     * \throws std::invalid_argument if a block cannot hold what the scheme puts into it
     */
    static sptr make(ldpc_code::sptr code = nullptr, shaping::matcher::sptr matcher = nullptr,
                     const std::string& scheme = "bootstrap", int blocks = 32,
                     const ldpc_code::sptr& ur_code = nullptr, int version = 2);

    virtual ~chain_format() = default;

    const ldpc_code::sptr& code() const;
    const ldpc_code::sptr& ur_code() const;
    const shaping::matcher::sptr& matcher() const;
    const std::string& scheme() const;
    int blocks() const;
    int version() const;

    //! Payload of a full chain.
    size_t chain_bytes() const;

    //! Symbols of a full chain.
    size_t chain_symbols() const;

    //! The mean share of ones among them, with the marker and the check bits that are sent.
    //! With GHC, the choice of scrambling adds up to about 1 % to it.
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
