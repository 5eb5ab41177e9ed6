// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::shaping {

//! What a stream_saver has made of one stream.
struct saved_stream {
    uint64_t identity = 0; //!< The identity that the sender gave the stream.
    std::string path;      //!< The file that holds it; empty if nothing was written.
    uint64_t bytes = 0;    //!< How many of its bytes have arrived.
    uint64_t size = 0;     //!< The size of the file, which has zeros for missing bytes.

    //! Offset and length of what is missing. The length is -1 where the end is missing.
    std::vector<std::pair<uint64_t, int64_t>> lost_ranges;

    //! The file name that was sent with it, in UTF-8 and made safe to use; empty if none arrived.
    std::string name;
};

} // namespace gr::shaping
