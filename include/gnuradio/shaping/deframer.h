// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/api.h>

#include <functional>

namespace gr::shaping {

struct block_report;

/*!
 * \brief A block that puts out the verified bytes and PDUs of chains.
 *
 * Publishes a dict per block on "stats", and PDUs on "pdus". The first byte put out at or after a
 * loss is tagged "lost" with its offset and length, and the first of a stream "stream_start".
 */
class SHAPING_API deframer : virtual public gr::block
{
public:
    //! Offset and length in bytes. The length is -1 where the end of a stream is missing.
    using byte_range = std::pair<uint64_t, int64_t>;

    virtual uint64_t blocks_decoded() const = 0;
    virtual uint64_t blocks_failed() const = 0;
    virtual uint64_t bytes_delivered() const = 0;

    //! How many times the last chain of a stream has passed.
    virtual uint64_t streams_ended() const = 0;

    //! All losses so far, adjacent ones joined.
    virtual std::vector<byte_range> lost_ranges() const = 0;

    //! \cond INTERNAL
    // Before the flowgraph starts. The watcher is called in the block's thread.
    virtual void watch(std::function<void(const block_report&)> watcher) = 0;
    //! \endcond
};

} // namespace gr::shaping
