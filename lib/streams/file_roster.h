// SPDX-License-Identifier: GPL-3.0-or-later
// The labels and the labelled files that a receiver has heard, and what these show to be missing.
#pragma once

#include "streams/file_label.h"

#include <map>
#include <set>

namespace gr::shaping {

class file_roster
{
public:
    // Of labels and files together, which is twice the largest batch. Then it starts afresh.
    static constexpr size_t most_entries = 1 << 18;

    explicit file_roster(bool needs_names = false) : d_needs_names(needs_names) {}

    void note_label(const file_label& label);
    void note_file(uint64_t identity);

    // Null if none has been heard.
    const file_label* label_of(uint64_t identity) const;

    // A sentence for each kind of loss.
    std::vector<std::string> losses() const;

private:
    struct batch {
        size_t files = 0;
        std::set<uint16_t> labelled;
    };

    void make_room();

    bool d_needs_names;
    std::map<uint64_t, file_label> d_labels;
    std::map<uint64_t, batch> d_batches;
    std::set<uint64_t> d_files;
    size_t d_entries = 0;
    bool d_forgot_a_loss = false;
};

} // namespace gr::shaping
