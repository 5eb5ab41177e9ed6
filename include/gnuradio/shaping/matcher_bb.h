// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

/*!
 * \brief Turns uniform bits into symbols with a matcher's pmf. Both are one per byte.
 *
 * If the stream ends within a word, zeros complete it. Before an ldpc_encoder_bb that pads, a tag
 * tells the dematcher_bb to remove them. A tag goes to the first symbol of its bit's word.
 */
class SHAPING_API matcher_bb : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<matcher_bb>;

    /*!
     * \brief Makes the block.
     * \param matcher a ghc_matcher, a ccdm_matcher or a symbol_matcher
     */
    static sptr make(const matcher::sptr& matcher);
};

} // namespace gr::shaping
