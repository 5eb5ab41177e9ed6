// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/duration_demodulator_cf.h>

#include <gnuradio/shaping/qam_format.h>

#include "blocks/buffered_block.h"
#include "blocks/messages.h"
#include "blocks/symbol_budget.h"
#include "common/require.h"
#include "ldpc/code_structure.h"
#include "ldpc/families/families.h"
#include "modem/air_link.h"
#include "modem/burst_receiver.h"

#include <mutex>

namespace gr::shaping {
namespace {

// Only the family of 5G has too many names to keep them all.
pmt::pmt_t code_symbol(const ldpc_code& code)
{
    static symbol_budget names;
    return code.structure().family == &nr_family ? names.intern(code.name())
                                                 : pmt::intern(code.name());
}

pmt::pmt_t problem_symbol(const std::string& problem)
{
    static symbol_budget problems;
    return problems.intern(problem);
}

pmt::pmt_t with_qam(const qam_format& format, pmt::pmt_t dict)
{
    dict = make_dict({{"modulation", pmt::intern(format.modulation())},
                      {"rate", pmt::from_double(std::round(format.rate() * 1e6) / 1e6)}},
                     dict);
    if (format.scheme() == "pas")
        dict = make_dict({{"matcher", pmt::intern(format.amplitude_matcher())}}, dict);
    return format.block_length() > 0
               ? make_dict({{"block_length", pmt::from_long(format.block_length())}}, dict)
               : dict;
}

// The keys are the command's flags.
pmt::pmt_t link_dict(const burst_contents& burst)
{
    if (!burst.format)
        return pmt::PMT_NIL;
    const chain_format& format = *burst.format;
    pmt::pmt_t dict = make_dict({{"link_version", pmt::from_long(burst.version)},
                                 {"scheme", pmt::intern(format.scheme())},
                                 {"code", code_symbol(*format.code())}});
    if (const auto* const qam = dynamic_cast<const qam_format*>(&format))
        return with_qam(*qam, dict);
    dict = make_dict({{"ur_code", code_symbol(*format.ur_code())},
                      {"durations", pmt::make_tuple(pmt::from_long(burst.durations[0]),
                                                    pmt::from_long(burst.durations[1]))}},
                     dict);
    if (format.scheme() == "uniform")
        return dict;
    const bool ghc = std::dynamic_pointer_cast<ghc_matcher>(format.matcher()) != nullptr;
    dict = make_dict({{"matcher", pmt::intern(ghc ? "ghc" : "ccdm")},
                      {"ones", pmt::from_double(format.matcher()->target_p_one())}},
                     dict);
    return ghc ? make_dict({{"block_length",
                             pmt::from_long(static_cast<long>(format.matcher()->block_length()))}},
                           dict)
               : dict;
}

class demodulator_impl : public duration_demodulator_cf, public buffered_block
{
public:
    demodulator_impl(const modem_settings& settings, double sample_rate)
        : gr::block("duration_demodulator_cf", io_signature::make(1, 1, sizeof(sample)),
                    io_signature::make(1, 1, sizeof(float))),
          buffered_block(4 * step, step), d_settings(settings),
          d_chip_rate(sample_rate / settings.samples_per_chip)
    {
        require(sample_rate > 0 && std::isfinite(sample_rate), "sample_rate is ", sample_rate,
                "; it must be positive");
        message_port_register_out(d_status_port);
        resume_after_pauses();
        reset();
    }

    pmt::pmt_t status() const override
    {
        const std::lock_guard lock(d_mutex);
        return d_status;
    }

    double needed_snr_db() const override
    {
        std::unique_lock lock(d_mutex);
        const burst_contents heard = d_heard;
        lock.unlock();
        if (!heard.format)
            return NAN;
        // A header of QAM has no durations.
        return shaping::needed_snr_db(
            {heard.format, heard.format->is_qam() ? d_settings.durations : heard.durations,
             d_settings.samples_per_chip});
    }

private:
    static constexpr size_t step = 1 << 14; // samples at a time: stays in the cache

    void restart() override
    {
        if (d_ended && !d_busy)
            reset();
    }

    bool wants(size_t /*port*/) const override { return !d_busy; }
    bool has_backlog() const override { return d_busy; }

    size_t take(size_t /*port*/, const void* items, size_t count) override
    {
        if (d_ended) // a new input
            reset();
        count = std::min(count, step);
        d_receiver->push(static_cast<const sample*>(items), count);
        d_busy = true;
        return count;
    }

    void finish() override
    {
        d_receiver->finish();
        d_busy = true;
        d_ended = true;
    }

    void reset()
    {
        d_receiver.emplace(d_settings, [this](const receiver_status& status) { publish(status); });
        d_ended = false;
        d_last_problem.clear();
        const std::lock_guard lock(d_mutex);
        d_status = to_dict({});
        d_heard = {};
    }

    void advance() override
    {
        soft_symbols out;
        while (d_busy && out.values.empty())
            d_busy = d_receiver->step(out);
        if (out.values.empty())
            return;
        const std::vector<uint8_t>& link = d_receiver->heard().description;
        if (out.starts_burst)
            tag_next(pmt::intern("burst_start"), pmt::init_u8vector(link.size(), link));
        if (out.missed_before > 0)
            tag_next(pmt::intern("bursts_missed"),
                     pmt::from_long(static_cast<long>(out.missed_before)));
        if (out.ends_burst)
            tag_next(pmt::intern("burst_end"), pmt::PMT_T, out.values.size() - 1);
        const auto* bytes = reinterpret_cast<const uint8_t*>(out.values.data());
        queue().assign(bytes, bytes + out.values.size() * sizeof(float));
    }

    pmt::pmt_t to_dict(const receiver_status& status) const
    {
        const signal_quality& quality = status.quality;
        return make_dict(
            {{"lock", pmt::from_bool(status.locked)},
             {"snr_db", pmt::from_double(status.bursts > 0 ? 10 * std::log10(quality.snr) : NAN)},
             {"frequency_offset_hz", pmt::from_double(quality.frequency_offset * d_chip_rate)},
             {"clock_offset_ppm", pmt::from_double(1e6 * quality.clock_offset)},
             {"inverted", pmt::from_bool(quality.inverted)},
             {"bursts", pmt::from_uint64(status.bursts)},
             {"bursts_rejected", pmt::from_uint64(status.rejected)},
             {"link", link_dict(status.heard)},
             {"problem", problem_symbol(status.problem)}});
    }

    void publish(const receiver_status& status)
    {
        // A sender with other settings would repeat its message with every burst.
        if (!status.locked && std::exchange(d_last_problem, status.problem) != status.problem &&
            !status.problem.empty())
            d_logger->warn("{}", status.problem);
        const pmt::pmt_t dict = to_dict(status);
        message_port_pub(d_status_port, dict);
        const std::lock_guard lock(d_mutex);
        d_status = dict;
        d_heard = status.heard;
    }

    const pmt::pmt_t d_status_port = pmt::intern("status");
    modem_settings d_settings;
    double d_chip_rate;
    std::optional<burst_receiver> d_receiver;
    bool d_busy = false;
    bool d_ended = false;
    std::string d_last_problem;
    mutable std::mutex d_mutex;
    pmt::pmt_t d_status;
    burst_contents d_heard;
};

} // namespace

duration_demodulator_cf::sptr duration_demodulator_cf::make(const chain_format::sptr& format,
                                                            const std::array<int, 2>& durations,
                                                            double samples_per_chip,
                                                            double sample_rate)
{
    return gnuradio::make_block_sptr<demodulator_impl>(
        modem_settings(format ? format : chain_format::make(), durations, samples_per_chip),
        sample_rate);
}

} // namespace gr::shaping
