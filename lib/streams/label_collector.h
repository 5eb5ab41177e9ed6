// SPDX-License-Identifier: GPL-3.0-or-later
// Puts the blocks of a label together, and notices where a labelled file is missing altogether.
#pragma once

#include "streams/file_label.h"

#include <algorithm>
#include <optional>

namespace gr::shaping {

class label_collector
{
public:
    // Every chain comes here. Returns whether a whole file is missing before it.
    bool begin_chain(const chain_header& header)
    {
        d_bytes.clear();
        d_is_intact = true;
        if (!header.has(file_label::flag))
            return false;
        if (file_label::is_in(header)) {
            d_file_is_due =
                header.has(chain_header::repeats) || !d_latest || d_latest->stream != header.stream;
            return false;
        }
        const uint64_t first = header.number - header.index;
        const bool skips = header.offset == 0 && first > next_file_number();
        d_latest = header;
        d_file_is_due = false;
        return skips;
    }

    // Of a label. It keeps one byte more than any may have, so that its reader can refuse it.
    void add(const uint8_t* data, size_t count)
    {
        constexpr size_t most = file_label::fixed_bytes + file_label::most_name_bytes + 1;
        d_is_intact &= data != nullptr || count == 0;
        if (d_is_intact)
            d_bytes.insert(d_bytes.end(), data, data + std::min(count, most - d_bytes.size()));
    }

    bool is_intact() const { return d_is_intact; }
    const std::vector<uint8_t>& bytes() const { return d_bytes; }

    // The latest label has promised a file, and none has come.
    bool awaits_a_file() const { return d_file_is_due; }

private:
    // One label stands before the first file, and two stand between files.
    uint64_t next_file_number() const
    {
        return d_latest ? uint64_t{d_latest->number} - d_latest->index + d_latest->data_chains +
                              d_latest->repair_chains + 2
                        : 1;
    }

    std::vector<uint8_t> d_bytes;
    bool d_is_intact = false;
    std::optional<chain_header> d_latest; // of a labelled file's bytes
    bool d_file_is_due = false;
};

} // namespace gr::shaping
