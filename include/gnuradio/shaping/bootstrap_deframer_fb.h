// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/chain_format.h>

namespace gr::shaping {

/*!
 * \brief Turns channel LLRs, positive for 1 and without the prior, into verified bytes and PDUs.
 *
 * Publishes a dict per block on "stats", and PDUs on "pdus". The first byte put out at or after a
 * loss is tagged "lost" with its offset and length.
 */
class SHAPING_API bootstrap_deframer_fb : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<bootstrap_deframer_fb>;

    //! Offset and length in bytes. The length is -1 where the end of a stream is missing.
    using byte_range = std::pair<uint64_t, int64_t>;

    /*!
     * \param format that of the framer
     * \param zero_fill put out zeros for lost bytes, so that the others keep their offsets
     * \param max_iterations the limit for each of the two passes of the decoder
     */
    static sptr make(const chain_format::sptr& format, bool zero_fill = false,
                     int max_iterations = bp_decoder::default_iterations);

    virtual uint64_t blocks_decoded() const = 0;
    virtual uint64_t blocks_failed() const = 0;
    virtual uint64_t bytes_delivered() const = 0;

    //! How many times the last chain of a stream has passed.
    virtual uint64_t streams_ended() const = 0;

    //! All losses so far, adjacent ones joined.
    virtual std::vector<byte_range> lost_ranges() const = 0;
};

} // namespace gr::shaping
