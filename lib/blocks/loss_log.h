// SPDX-License-Identifier: GPL-3.0-or-later
// Tells a deframer's user which bytes were lost, and why.
#pragma once

#include "streams/block_report.h"

#include <gnuradio/logger.h>

#include <optional>

namespace gr::shaping {

// Adjacent losses make one line. A lasting fault gets the first, second, fourth ... line, and a
// total when the input ends.
class loss_log
{
public:
    // `cause` says why the chain's block of a report has failed, and what to change.
    loss_log(logger_ptr logger, std::function<std::string(const block_report&)> cause)
        : d_logger(std::move(logger)), d_cause(std::move(cause))
    {
    }

    // For a block that has other advice to give while nothing decodes.
    void set_waits_for_success(bool waits) { d_waits = waits; }

    void note(const block_report& report);
    void finish();

private:
    struct failure {
        int64_t chain;
        int64_t block;
        std::string cause;
        size_t dependants = 0; // later blocks, which lacked their check bits
    };

    void note_failure(const block_report& report);
    void tell_loss();
    std::string reason() const;

    logger_ptr d_logger;
    std::function<std::string(const block_report&)> d_cause;
    bool d_waits = false;
    bool d_has_decoded = false;

    std::optional<failure> d_failure; // the first of the loss
    uint64_t d_offset = 0;
    uint64_t d_length = 0;
    bool d_lacks_end = false;

    uint64_t d_unopened = 0; // chains, before any block has decoded
    uint64_t d_losses = 0;
    uint64_t d_lost_bytes = 0;
    uint64_t d_losses_told = 0;
};

} // namespace gr::shaping
