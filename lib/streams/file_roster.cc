// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/file_roster.h"

#include "common/require.h"

#include <algorithm>

namespace gr::shaping {
namespace {

std::string files_text(size_t count) { return join_text(count, count == 1 ? " file" : " files"); }

} // namespace

void file_roster::note_label(const file_label& label)
{
    make_room();
    batch& together = d_batches[label.batch];
    together.files = std::max<size_t>(together.files, label.last_index + 1);
    const bool is_new = together.labelled.insert(label.index).second;
    if (d_labels.insert_or_assign(label.identity, label).second || is_new)
        ++d_entries;
}

void file_roster::note_file(uint64_t identity)
{
    make_room();
    d_entries += d_files.insert(identity).second ? 1 : 0;
}

void file_roster::make_room()
{
    if (d_entries < most_entries)
        return;
    const bool has_losses = !losses().empty();
    *this = file_roster(d_needs_names);
    d_forgot_a_loss = has_losses;
}

const file_label* file_roster::label_of(uint64_t identity) const
{
    const auto found = d_labels.find(identity);
    return found == d_labels.end() ? nullptr : &found->second;
}

std::vector<std::string> file_roster::losses() const
{
    constexpr size_t most_listed = 10;
    std::string names;
    size_t without_bytes = 0;
    for (const auto& [identity, label] : d_labels)
        if (d_files.count(identity) == 0 && ++without_bytes <= most_listed)
            names += join_text(names.empty() ? "'" : ", '", label.name, "'");
    const size_t without_name = d_files.size() - (d_labels.size() - without_bytes);
    size_t unlabelled = 0;
    for (const auto& [identity, together] : d_batches)
        unlabelled += together.files - together.labelled.size();

    std::vector<std::string> found;
    if (without_bytes > 0)
        found.push_back(join_text("only the name arrived of ", files_text(without_bytes), ": ",
                                  names, without_bytes > most_listed ? " and others" : ""));
    if (unlabelled > without_name)
        found.push_back(join_text("nothing arrived of ", files_text(unlabelled - without_name),
                                  " of those that were sent together"));
    // Without any label, nothing tells how many files there were.
    if (without_name > 0 && (d_needs_names || d_batches.empty()))
        found.push_back(join_text("the name is missing of ", files_text(without_name)));
    for (std::string& sentence : found)
        sentence += "; start the receiver first, and send again, or with --repeat 2";
    if (d_forgot_a_loss)
        found.emplace_back("files or names were missing among those that are no longer remembered");
    return found;
}

} // namespace gr::shaping
