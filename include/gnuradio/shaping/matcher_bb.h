// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/matcher.h>

namespace gr::shaping {

/*!
 * \brief Matches uniform bits to symbols, one per byte.
 *
 * A word that the end of the stream leaves open is completed with zeros. A tag goes to the first
 * symbol of the block that its bit ends up in.
 */
class SHAPING_API matcher_bb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<matcher_bb>;

    static sptr make(const matcher::sptr& matcher);
};

} // namespace gr::shaping
