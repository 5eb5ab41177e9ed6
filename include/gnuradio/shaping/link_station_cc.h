// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/api.h>

namespace gr::shaping {

/*!
 * \brief One end of a two-way link that adapts its rate, as `gr_shaping link` runs it.
 *
 * It puts out one sample for each that comes in, and those samples are its only clock. The bytes of
 * a PDU on the input "pdus" leave the other station's output "pdus" once, whole and in order, or
 * are counted as dropped. Metadata does not cross the link. Ten times in a second of samples, it
 * publishes a dict on "status", and a PDU with the latest received symbols on "symbols".
 */
class SHAPING_API link_station_cc : virtual public gr::block
{
public:
    //! A shared pointer to the block.
    using sptr = std::shared_ptr<link_station_cc>;

    /*!
     * \brief Makes the block.
     * \param sample_rate in Hz
     * \param samples_per_chip from 2 to 128; both stations need the same chip rate
     * \param call identifies the station; up to 32 printable ASCII characters
     * \param lead_s the seconds of silence that come first, up to 10. They keep a radio's sink from
     *        running dry, and start a loop of two stations. They add to the round trip.
     */
    static sptr make(double sample_rate = 2e6, double samples_per_chip = 4,
                     const std::string& call = "", double lead_s = 0.02);

    //! The latest dict that was published on the port "status".
    virtual pmt::pmt_t status() const = 0;
};

} // namespace gr::shaping
