// SPDX-License-Identifier: GPL-3.0-or-later
// A deframer whose input is observations of symbols.
#pragma once

#include "blocks/deframer_block.h"
#include "framing/link_diagnosis.h"
#include "streams/stream_receiver.h"

namespace gr::shaping {

class symbol_deframer : public deframer_block
{
protected:
    // Only the QAM Deframer has an unknown phase, and it takes no binary formats.
    symbol_deframer(const chain_format::sptr& format, bool zero_fill, int max_iterations,
                    carrier_phase phase = carrier_phase::removed);

    // As chain_receiver::push().
    size_t receive(const observations& symbols, size_t count);

    // The same, with the noise variances that a demodulator has tagged.
    size_t receive_symbols(const sample* symbols, size_t count);

    // For take(): obeys the tags of our demodulators, and has `push` receive the items up to the
    // next of them. `push` and this return how many items they took.
    size_t take_from_demodulator(size_t count, const std::function<size_t(size_t)>& push);
    virtual void burst_begins() {}

    // A chain of that link starts here; an empty description is the block's own. Returns whether
    // it can be built, and its symbols are of a kind that the block takes.
    bool follow(const std::vector<uint8_t>& description);

    stream_receiver d_receiver;

private:
    void note(const block_report& report);
    std::string cause_of_failure(const block_report& report) override;
    void finish() override;
    void advise(bool ended);
    void dismiss_diagnosis();

    const pmt::pmt_t d_variances_key = pmt::intern("noise_variances");
    const pmt::pmt_t d_missed_key = pmt::intern("bursts_missed");
    const pmt::pmt_t d_packet_key = pmt::intern("packet");
    const pmt::pmt_t d_start_key = pmt::intern("burst_start");
    const pmt::pmt_t d_end_key = pmt::intern("burst_end");
    chain_format::sptr d_own;
    bool d_needs_qam;
    link_diagnosis d_diagnosis;
    std::string d_verdict; // on the simulated channel, at the latest failure
    bool d_in_burst = false;
    std::vector<float> d_variances; // of the symbols from the latest such tag on
    size_t d_weighed = 0;
};

} // namespace gr::shaping
