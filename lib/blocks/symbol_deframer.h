// SPDX-License-Identifier: GPL-3.0-or-later
// A deframer whose input is observations of symbols.
#pragma once

#include <gnuradio/shaping/qam_format.h>

#include "blocks/deframer_block.h"
#include "common/require.h"
#include "framing/link_diagnosis.h"
#include "link/link_registry.h"
#include "streams/stream_receiver.h"

namespace gr::shaping {

class symbol_deframer : public deframer_block
{
protected:
    symbol_deframer(const chain_format::sptr& format, bool zero_fill, int max_iterations,
                    carrier_phase phase = carrier_phase::removed)
        : deframer_block(format->code()->k(), format->code()->k() / 8, zero_fill),
          d_receiver(
              format, max_iterations, [this](const block_report& report) { note(report); }, phase),
          d_own(format), d_diagnosis(*format)
    {
    }

    // As chain_receiver::push().
    size_t receive(const observations& symbols, size_t count)
    {
        count = d_receiver.push(symbols, count);
        d_diagnosis.watch(symbols, count);
        advise(false);
        return count;
    }

    // A chain of that link starts here; an empty description is the block's own. Returns whether
    // it can be built, and its symbols are of a kind that the block takes.
    bool follow(const std::vector<uint8_t>& description, bool needs_qam)
    try {
        const chain_format::sptr link = description.empty() ? d_own : link_of(description, d_own);
        require(!needs_qam || std::dynamic_pointer_cast<qam_format>(link),
                "the tag link names a binary format, which needs the Bootstrap Deframer");
        d_receiver.begin_chain(link);
        if (!description.empty())
            d_diagnosis.dismiss();
        return true;
    } catch (const std::invalid_argument& error) {
        d_logger->error("{}", error.what());
        return false;
    }

    stream_receiver d_receiver;

private:
    void note(const block_report& report)
    {
        if (report.decoding.success || !report.problem.empty())
            d_diagnosis.dismiss();
        handle(report);
    }

    void finish() override
    {
        d_receiver.finish();
        advise(true);
    }

    void advise(bool ended)
    {
        if (const std::string advice = d_diagnosis.advice(ended); !advice.empty())
            d_logger->warn("{}", advice);
    }

    chain_format::sptr d_own;
    link_diagnosis d_diagnosis;
};

} // namespace gr::shaping
