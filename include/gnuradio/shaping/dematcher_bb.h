// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

/*!
 * \brief Turns matched symbols back into bits, one per byte.
 *
 * A block that the matcher never makes becomes a word of zeros, tagged "invalid_block". A tag goes
 * to the first bit of the word of its block.
 */
class SHAPING_API dematcher_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<dematcher_bb>;

    static sptr make(const matcher::sptr& matcher);
};

} // namespace gr::shaping
