// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/loss_log.h"

#include "blocks/messages.h"
#include "common/require.h"

#include <utility>

namespace gr::shaping {

using kind = block_report::kind;

void loss_log::note(const block_report& report)
{
    d_has_decoded |= report.decoding.success;
    if (report.what == kind::part_end || report.what == kind::pass_end) {
        tell_loss();
        d_failure.reset(); // if it is still there, it was repaired
    } else if (report.what == kind::part_start || report.data != nullptr) {
        tell_loss();
    }
    if (report.what != kind::bytes || !report.problem.empty()) // which is logged as it is
        return;
    if (report.block != block_report::unknown && !report.decoding.success)
        note_failure(report);
    if (report.data != nullptr || report.length == 0)
        return;
    if (d_length == 0 && !d_lacks_end)
        d_offset = report.offset;
    if (report.length == block_report::unknown)
        d_lacks_end = true;
    else
        d_length += report.length;
}

void loss_log::note_failure(const block_report& report)
{
    const bool is_unopened = report.chain == block_report::unknown;
    if (!d_failure)
        d_failure = {report.chain, report.block, d_cause(report)};
    else if (!is_unopened && report.chain == d_failure->chain && report.decoding.iterations == 0)
        ++d_failure->dependants;
    // Without a header, nothing tells which bytes are missing.
    if (is_unopened && !d_has_decoded && !d_waits && is_worth_a_line(++d_unopened))
        d_logger->warn("chains arrive, but no block decodes ({} so far): {}", d_unopened,
                       d_cause(report));
}

std::string loss_log::reason() const
{
    if (!d_failure)
        return d_length > 0 ? "no chain that held them was found. The receiver started late, or "
                              "the signal or some of its samples were lost"
                            : "the input ended early, or the last chains were not found";
    const std::string which =
        d_failure->chain == block_report::unknown
            ? "the first block of a chain"
            : join_text("block ", d_failure->block, " of chain ", d_failure->chain);
    const std::string others =
        d_failure->dependants > 0
            ? join_text(", nor could ", d_failure->dependants, " after it in that chain")
            : "";
    return join_text(which, " could not be decoded", others, "; ", d_failure->cause);
}

void loss_log::tell_loss()
{
    if (d_length == 0 && !d_lacks_end)
        return;
    if (d_has_decoded) {
        d_lost_bytes += d_length;
        if (is_worth_a_line(++d_losses)) {
            ++d_losses_told;
            d_logger->warn("lost {} from byte {} on: {}",
                           d_lacks_end ? "the rest of a stream" : join_text(d_length, " bytes"),
                           d_offset, reason());
        }
    } else if (!d_lacks_end) { // a gap before the first chain, whose own block is reported next
        return;
    }
    d_failure.reset();
    d_length = 0;
    d_lacks_end = false;
}

void loss_log::finish()
{
    tell_loss();
    if (d_losses > d_losses_told)
        d_logger->warn("{} losses cost at least {} bytes in all", d_losses, d_lost_bytes);
    d_losses = d_losses_told = d_lost_bytes = 0;
}

} // namespace gr::shaping
