// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/qam_format.h>

namespace gr::shaping {

//! duration_modulator_bc for the chains of a qam_framer_bc, one symbol per chip. It follows the
//! framer's format by its tags, and reduces peaks to the format's limit. No magnitude exceeds 0.95.
class SHAPING_API qam_modulator_cc : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<qam_modulator_cc>;

    static sptr make(const qam_format::sptr& format, double samples_per_chip = 4);
};

} // namespace gr::shaping
