// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/stream_store.h"

#include "common/require.h"

namespace gr::shaping {

using kind = block_report::kind;

stream_store::stream_store(const std::string& path, const impatience& gives_up)
{
    if (!path.empty() && (path.back() == '/' || std::filesystem::is_directory(path)))
        check_writable(d_folder = path, true);
    else
        d_first_target = target_at(path, gives_up);
}

stream_store::stream_store(int descriptor, const impatience& gives_up)
    : d_first_target(target_at(descriptor, gives_up))
{
}

void stream_store::keep_names()
{
    require(is_folder(), "--keep-names needs a folder as the output, such as -o received/");
    d_keeps_names = true;
    d_roster = file_roster(true);
}

void stream_store::take(const block_report& report)
try {
    if (!d_error)
        handle(report);
} catch (const std::filesystem::filesystem_error&) {
    d_error = std::current_exception();
}

void stream_store::handle(const block_report& report)
{
    if (!report.problem.empty())
        d_problems.push_back(report.problem);
    if (report.what == kind::unopened)
        d_strays += report.length;
    if (report.what == kind::label)
        take_label(report);
    if (report.what == kind::part_start)
        d_by_pass[report.pass] = stream_for(report);
    const auto known = d_by_pass.find(report.pass);
    if (known == d_by_pass.end())
        return;
    if (report.what == kind::pass_end) {
        d_by_pass.erase(known);
        return;
    }
    if (d_current && d_current != known->second)
        d_current->rest();
    d_current = known->second;
    if (report.what == kind::part_start) {
        d_current->begin_part(*report.header);
    } else if (report.what == kind::pdu) {
        d_current->add_pdu(report.data, report.length);
    } else if (report.what == kind::part_end) {
        d_current->end_part(*report.header);
        d_saw_an_end |= report.header->has(chain_header::stream_end);
    } else if (report.data != nullptr && report.length > 0) {
        d_current->add(*report.header, report.place, report.data, report.length);
    } else if (report.length < 0 && !report.problem.empty()) {
        d_current->distrust();
    }
}

void stream_store::take_label(const block_report& report)
try {
    const file_label label = file_label::parse(report.stream, report.data, report.length);
    d_roster.note_label(label);
    if (const auto alike = d_by_identity.find(label.identity); alike != d_by_identity.end())
        for (const stream_ptr& stream : alike->second)
            stream->take_label(label, d_keeps_names);
} catch (const std::invalid_argument& error) {
    d_problems.emplace_back(error.what());
}

stream_store::stream_ptr stream_store::stream_for(const block_report& report)
{
    const chain_header& part = *report.header;
    const auto known = d_by_pass.find(report.pass);
    if (known != d_by_pass.end() && !part.has(chain_header::named))
        return known->second;
    std::vector<stream_ptr>& alike = d_by_identity[report.stream];
    for (auto each = alike.rbegin(); each != alike.rend() && part.version > 1; ++each)
        if ((*each)->takes(part))
            return *each;

    auto target = is_folder()      ? target_in(d_folder, report.stream)
                  : d_first_target ? std::move(d_first_target)
                                   : std::make_unique<stream_target>();
    auto stream =
        std::make_shared<merged_stream>(report.stream, part, std::move(target), d_problems);
    if (const file_label* const label = d_roster.label_of(report.stream))
        stream->take_label(*label, d_keeps_names);
    if (part.has(file_label::flag))
        d_roster.note_file(report.stream);
    constexpr size_t most_alike = 16;
    if (alike.size() == most_alike)
        alike.erase(alike.begin());
    alike.push_back(stream);
    d_streams.push_back(stream);
    ++d_heard;
    if (d_streams.size() > most_streams)
        forget_oldest();
    return stream;
}

// The first one stays: it is a file's only one.
void stream_store::forget_oldest()
{
    const stream_ptr oldest = d_streams[1];
    d_streams.erase(d_streams.begin() + 1);
    d_by_identity.erase(oldest->identity());
    d_forgot_a_loss |= is_folder() && !oldest->is_whole();
    oldest->close();
}

bool stream_store::is_done() const
{
    return d_error || (!is_folder() && d_saw_an_end &&
                       (!d_streams[0]->will_repeat() || d_streams[0]->is_whole()));
}

bool stream_store::is_complete() const
{
    return !d_streams.empty() && !d_error && !d_forgot_a_loss && d_strays == 0 &&
           (!is_folder() || d_roster.losses().empty()) &&
           std::all_of(d_streams.begin(), is_folder() ? d_streams.end() : d_streams.begin() + 1,
                       [](const stream_ptr& stream) { return stream->is_whole(); });
}

void stream_store::close()
{
    // A pipe that has failed once would only keep us waiting again.
    if (d_error && !is_folder())
        return;
    for (const stream_ptr& stream : d_streams) {
        try {
            stream->close();
        } catch (const std::filesystem::filesystem_error&) {
            d_error = d_error ? d_error : std::current_exception();
        }
    }
    if (!d_error)
        report_missing_files();
}

void stream_store::report_missing_files()
{
    if (is_folder() || d_streams.empty()) {
        for (std::string& loss : d_roster.losses())
            d_problems.push_back(std::move(loss));
    } else if (const auto& label = d_streams[0]->label(); label && label->index > 0) {
        d_problems.push_back(join_text("the first file that was heard is '", label->name,
                                       "', number ", label->index + 1, " of the ",
                                       label->last_index + 1, " that were sent together"));
    }
}

std::vector<saved_stream> stream_store::summaries() const
{
    std::vector<saved_stream> all;
    all.reserve(d_streams.size());
    for (const stream_ptr& stream : d_streams)
        all.push_back(stream->summary());
    return all;
}

} // namespace gr::shaping
