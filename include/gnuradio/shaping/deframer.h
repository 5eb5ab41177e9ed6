// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/api.h>

#include <functional>

namespace gr::shaping {

struct block_report;

/*!
 * \brief A block that decodes chains, and puts out the bytes and PDUs that pass their CRC.
 *
 * It publishes a dict on "stats" for each block of a chain, and PDUs on "pdus". Losses are logged
 * with their cause. The first byte at or after a loss is tagged "lost" with the offset and length
 * of the loss, and the first byte of a stream is tagged "stream_start".
 */
class SHAPING_API deframer : virtual public gr::block
{
public:
    //! Offset and length in bytes. The length is -1 where the end of a stream is missing.
    using byte_range = std::pair<uint64_t, int64_t>;

    //! How many blocks of chains have been decoded and have passed their CRC.
    virtual uint64_t blocks_decoded() const = 0;

    //! How many blocks of chains have failed.
    virtual uint64_t blocks_failed() const = 0;

    //! How many bytes have been delivered, without the zeros that stand for lost ones.
    virtual uint64_t bytes_delivered() const = 0;

    //! How many times the last chain of a stream has passed.
    virtual uint64_t streams_ended() const = 0;

    //! All losses so far. Adjacent ones are joined.
    virtual std::vector<byte_range> lost_ranges() const = 0;

    //! \cond INTERNAL
    // Before the flowgraph starts. The watcher is called in the block's thread.
    virtual void watch(std::function<void(const block_report&)> watcher) = 0;
    //! \endcond
};

} // namespace gr::shaping
