// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace gr::shaping {

//! What a stream_saver has made of one stream.
struct saved_stream {
    uint64_t identity = 0; //!< as its sender gave it
    std::string path;      //!< empty if nothing was written
    uint64_t bytes = 0;    //!< that arrived
    uint64_t size = 0;     //!< of the file, with zeros for what is missing

    //! Offset and length of what is missing. The length is -1 where the end is missing.
    std::vector<std::pair<uint64_t, int64_t>> lost_ranges;
};

} // namespace gr::shaping
