// SPDX-License-Identifier: GPL-3.0-or-later
// Reports to files: gives each stream its target, and each pass its stream.
#pragma once

#include "streams/block_report.h"
#include "streams/file_roster.h"
#include "streams/merged_stream.h"

#include <deque>
#include <exception>
#include <unordered_map>
#include <utility>

namespace gr::shaping {

class stream_store
{
public:
    // That are remembered.
    static constexpr size_t most_streams = 1 << 16;

    // A folder, which exists or ends in a slash, gets all streams. A file gets the first.
    stream_store(const std::string& path, const impatience& gives_up);
    stream_store(int descriptor, const impatience& gives_up);

    // Before the first report. Throws std::invalid_argument unless it writes to a folder.
    void keep_names();

    // After a write has failed, it ignores all reports.
    void take(const block_report& report);

    // What the user should hear of; each comes once.
    std::vector<std::string> take_problems() { return std::exchange(d_problems, {}); }

    bool is_folder() const { return !d_folder.empty(); }
    const std::exception_ptr& error() const { return d_error; }

    // Listening longer would add nothing to the file, or writing has failed.
    bool is_done() const;

    uint64_t streams_heard() const { return d_heard; }
    uint64_t stray_chains() const { return d_strays; }

    // Something was heard, and nothing is missing of what should have been written.
    bool is_complete() const;

    void close();
    std::vector<saved_stream> summaries() const;

private:
    using stream_ptr = std::shared_ptr<merged_stream>;

    void handle(const block_report& report);
    void take_label(const block_report& report);
    void report_missing_files();
    stream_ptr stream_for(const block_report& report);
    void forget_oldest();

    std::filesystem::path d_folder;
    std::unique_ptr<stream_target> d_first_target;
    std::vector<std::string> d_problems;
    std::deque<stream_ptr> d_streams;
    std::unordered_map<uint64_t, std::vector<stream_ptr>> d_by_identity; // the latest last
    std::unordered_map<uint64_t, stream_ptr> d_by_pass;
    stream_ptr d_current;
    file_roster d_roster;
    bool d_keeps_names = false;
    std::exception_ptr d_error;
    uint64_t d_heard = 0;
    uint64_t d_strays = 0;
    bool d_saw_an_end = false;
    bool d_forgot_a_loss = false;
};

} // namespace gr::shaping
