// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

/*!
 * \brief Turns matched symbols back into bits. Both are one per byte.
 *
 * A block of symbols that the matcher never makes becomes a word of zeros, tagged "invalid_block".
 * A tag goes to the first bit of the word that its symbol belongs to.
 */
class SHAPING_API dematcher_bb : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<dematcher_bb>;

    /*!
     * \brief Makes the block.
     * \param matcher the matcher that made the symbols. Null takes that of the matcher_bb from
     * which they come in the same flowgraph, or without one the paper's matcher.
     */
    static sptr make(const matcher::sptr& matcher);
};

} // namespace gr::shaping
