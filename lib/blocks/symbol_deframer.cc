// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/symbol_deframer.h"

#include <gnuradio/shaping/qam_format.h>

#include "blocks/channel_verdict.h"
#include "common/decibels.h"
#include "common/require.h"
#include "link/link_registry.h"
#include "modem/chain_packets.h"

namespace gr::shaping {

symbol_deframer::symbol_deframer(const chain_format::sptr& format, bool zero_fill,
                                 int max_iterations, carrier_phase phase)
    : deframer_block(format->code()->k(), format->code()->k() / 8, zero_fill),
      d_receiver(
          format, max_iterations, [this](const block_report& report) { note(report); }, phase),
      d_own(format), d_needs_qam(phase == carrier_phase::unknown), d_diagnosis(*format)
{
    d_losses.set_waits_for_success(true);
}

size_t symbol_deframer::receive(const observations& symbols, size_t count)
{
    count = d_receiver.push(symbols, count);
    d_diagnosis.watch(symbols, count);
    advise(false);
    return count;
}

size_t symbol_deframer::receive_symbols(const sample* symbols, size_t count)
{
    const size_t left = d_variances.size() - d_weighed;
    if (left == 0)
        return receive(noisy_symbols{symbols, nullptr}, count);
    count = receive(noisy_symbols{symbols, &d_variances[d_weighed]}, std::min(count, left));
    d_weighed += count;
    return count;
}

size_t symbol_deframer::take_from_demodulator(size_t count,
                                              const std::function<size_t(size_t)>& push)
{
    size_t burst_end = 0;
    uint64_t missed = 0;
    pmt::pmt_t variances;
    std::optional<received_packet> packet;
    for (const tag_t& tag : tags_on(0, count)) {
        const bool starts = pmt::eq(tag.key, d_start_key) && pmt::is_u8vector(tag.value);
        const bool misses = pmt::eq(tag.key, d_missed_key) && pmt::is_integer(tag.value);
        const bool weighs = pmt::eq(tag.key, d_variances_key) && pmt::is_f32vector(tag.value);
        const bool packs = pmt::eq(tag.key, d_packet_key) && pmt::is_u8vector(tag.value);
        if ((starts || misses || weighs || packs) && tag.offset > 0) {
            count = std::min<uint64_t>(count, tag.offset);
        } else if (starts) {
            d_in_burst |= follow(pmt::u8vector_elements(tag.value));
            d_weighed = d_variances.size();
            burst_begins();
        } else if (packs) {
            packet = unflattened(pmt::u8vector_elements(tag.value));
        } else if (weighs) {
            variances = tag.value;
        } else if (misses) {
            missed += std::max(pmt::to_long(tag.value), 0L);
        } else if (d_in_burst && pmt::eq(tag.key, d_end_key) && tag.offset < count) {
            burst_end = count = tag.offset + 1;
        }
    }
    d_receiver.note_missed_bursts(missed);
    if (packet) { // whose item only bears the tag
        dismiss_diagnosis();
        open_packet(*packet, d_receiver.between_chains());
        return 1;
    }
    if (variances) {
        d_variances = pmt::f32vector_elements(variances);
        d_weighed = 0;
    }
    count = push(count);
    if (count == burst_end) {
        d_receiver.end_burst();
        d_in_burst = false;
    }
    return count;
}

bool symbol_deframer::follow(const std::vector<uint8_t>& description)
try {
    const chain_format::sptr link = description.empty() ? d_own : link_of(description, d_own);
    require(!d_needs_qam || std::dynamic_pointer_cast<qam_format>(link),
            "the tag link names a binary format, which needs the Bootstrap Deframer");
    d_receiver.begin_chain(link);
    if (!description.empty())
        dismiss_diagnosis();
    return true;
} catch (const std::invalid_argument& error) {
    d_logger->error("{}", error.what());
    return false;
}

void symbol_deframer::dismiss_diagnosis()
{
    d_diagnosis.dismiss();
    d_losses.set_waits_for_success(false);
}

void symbol_deframer::note(const block_report& report)
{
    if (report.decoding.success || !report.problem.empty())
        dismiss_diagnosis();
    handle(report);
}

std::string symbol_deframer::cause_of_failure(const block_report& report)
{
    const chain_format& format = *d_receiver.format();
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format)) {
        const double snr_db = -power_db(d_receiver.meter().noise());
        return join_text(
            "the SNR is too low for ", qam->modulation(), " at ",
            std::round(100 * qam->rate()) / 100, " bits per symbol",
            std::isfinite(snr_db)
                ? join_text(" (Es/N0 was last measured as ", std::round(10 * snr_db) / 10, " dB)")
                : "",
            ", or symbols were disturbed or dropped. Lower the rate, or raise the SNR");
    }
    // A tail has a code of its own, which is as strong as that of the ur-block.
    const bool is_plain =
        report.header != nullptr && report.block > 0 && report.block < report.header->blocks;
    const ldpc_code& code = is_plain ? *format.code() : *format.ur_code();
    d_verdict = channel_verdict(
        *this, {code, is_plain && format.scheme() == "bootstrap", format.matcher()->p_one(), true});
    return !d_verdict.empty() ? d_verdict
                              : join_text("the soft bits are too noisy for ", code.name(),
                                          ", or some were dropped. Use a code of lower rate, or a "
                                          "better channel");
}

void symbol_deframer::finish()
{
    d_receiver.finish();
    advise(true);
    d_losses.finish();
}

void symbol_deframer::advise(bool ended)
{
    if (const std::string advice = d_diagnosis.advice(ended); !advice.empty())
        d_logger->warn("{}{}", advice, d_verdict.empty() ? "" : ". Here, " + d_verdict);
}

} // namespace gr::shaping
