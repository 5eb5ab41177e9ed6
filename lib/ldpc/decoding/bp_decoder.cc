// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/bp_decoder.h>

#include "common/require.h"
#include "ldpc/byte_kernels.h"
#include "ldpc/decoding/frame_decoder.h"
#include "ldpc/decoding/hard_decisions.h"
#include "ldpc/decoding/soft_offset.h"
#include "ldpc/decoding/soft_scale.h"

#include <cmath>

namespace gr::shaping {

class bp_decoder::impl : frame_queue
{
public:
    impl(ldpc_code::sptr code, int max_iterations)
        : d_code(std::move(code)), d_structure(not_null(d_code, "code")->structure()),
          d_max_iterations(max_iterations), d_lone(d_structure, max_iterations),
          d_suits_lanes(lane_schedule::suits(d_structure)),
          d_checks(d_structure.matrix.sent() - d_structure.k)
    {
        require(max_iterations >= 1, "max_iterations is ", max_iterations,
                "; it must be 1 or more");
    }

    const ldpc_code::sptr& code() const { return d_code; }
    size_t batch_size() const { return d_suits_lanes ? 512 : 1; }

    void decode(job* jobs, size_t count, float prior_llr)
    {
        constexpr size_t fewest_for_lanes = 12;
        require(std::isfinite(prior_llr), "prior_llr is ", prior_llr, "; it must be finite");
        d_jobs = jobs;
        d_count = count;
        d_next = 0;
        d_prior = prior_llr;
        for (size_t i = 0; i < count; ++i)
            jobs[i].result = {};
        if (d_suits_lanes && count >= fewest_for_lanes) {
            if (!d_batch)
                d_batch = make_batch_pass(d_structure);
            if (d_batch)
                d_batch->decode(*this, d_max_iterations);
        }
        for (size_t i = 0; i < count; ++i) {
            // The lanes take no frame that leans to one, so theirs need not be read again.
            if (!jobs[i].result.success)
                jobs[i].result = d_lone.decode(frame_of(jobs[i]), jobs[i].data);
            else if (!leans_to_zero(jobs[i].data, d_structure.k, jobs[i].result))
                continue;
            if (has_offset(jobs[i]))
                jobs[i].result = {false, jobs[i].result.iterations, 0, jobs[i].result.exact};
        }
    }

private:
    bool has_offset(const job& done)
    {
        return done.result.success && done.checks == nullptr &&
               is_due_to_offset(*d_code, d_lone, as_soft(done.llrs, d_code->n()), d_prior,
                                done.data, done.result);
    }

    const float* as_soft(const float* llrs, size_t count)
    {
        if (!are_hard_decisions(llrs, count))
            return llrs;
        d_softened.resize(count);
        soften_bits(llrs, count, d_softened.data());
        return d_softened.data();
    }

    // Valid until the next call.
    soft_frame frame_of(const job& from)
    {
        if (from.checks != nullptr) {
            d_structure.require_separable("known check bits");
            return {as_soft(from.llrs, d_structure.k), from.checks, d_prior};
        }
        soft_frame frame{as_soft(from.llrs, d_code->n()), nullptr, d_prior};
        const std::vector<wire_run>& wire = d_structure.wire;
        if (wire.size() == 1 && wire[0].column == d_structure.unsent_data &&
            wire[0].column + wire[0].count == d_structure.matrix.sent())
            frame.first_column = d_structure.unsent_data;
        else
            frame.llrs = d_structure.by_column(frame.llrs, d_sorted);
        if (known_bits(frame.llrs + (d_structure.k - frame.first_column), d_checks.size(),
                       d_checks.data()))
            frame.checks = d_checks.data();
        return frame;
    }

    bool next(size_t& number, soft_frame& frame) override
    {
        while (d_next < d_count) {
            frame = frame_of(d_jobs[d_next++]);
            if (frame.checks == nullptr && !looks_faint(d_structure, frame) &&
                !leans_to_one(d_jobs[d_next - 1].llrs, d_code->n())) {
                number = d_next - 1;
                return true;
            }
        }
        return false;
    }

    uint8_t* done(size_t number, int iterations, int corrected_bits) override
    {
        d_jobs[number].result = {true, iterations, corrected_bits, false};
        return d_jobs[number].data;
    }

    ldpc_code::sptr d_code;
    const code_structure& d_structure;
    int d_max_iterations;
    frame_decoder d_lone;
    bool d_suits_lanes;
    std::unique_ptr<batch_pass> d_batch;
    std::vector<float> d_softened;
    std::vector<float> d_sorted;
    std::vector<uint8_t> d_checks;

    // Of the call in hand.
    job* d_jobs = nullptr;
    size_t d_count = 0;
    size_t d_next = 0;
    float d_prior = 0;
};

bp_decoder::bp_decoder(ldpc_code::sptr code, int max_iterations)
    : d_impl(std::make_unique<impl>(std::move(code), max_iterations))
{
}

bp_decoder::~bp_decoder() = default;

const ldpc_code::sptr& bp_decoder::code() const { return d_impl->code(); }
size_t bp_decoder::batch_size() const { return d_impl->batch_size(); }

void bp_decoder::decode_jobs(job* jobs, size_t count, float prior_llr)
{
    d_impl->decode(jobs, count, prior_llr);
}

decode_result bp_decoder::decode(const float* llrs, uint8_t* data, float prior_llr)
{
    job only{llrs, nullptr, data};
    decode_jobs(&only, 1, prior_llr);
    return only.result;
}

decode_result bp_decoder::decode_with_checks(const float* data_llrs, const uint8_t* checks,
                                             uint8_t* data, float prior_llr)
{
    job only{data_llrs, not_null(checks, "checks"), data};
    decode_jobs(&only, 1, prior_llr);
    return only.result;
}

void bp_decoder::decode_frames(const float* llrs, size_t frames, uint8_t* data,
                               decode_result* results, float prior_llr)
{
    std::vector<job> jobs(frames);
    for (size_t i = 0; i < frames; ++i)
        jobs[i] = {llrs + i * code()->n(), nullptr, data + i * code()->k()};
    decode_jobs(jobs.data(), frames, prior_llr);
    for (size_t i = 0; i < frames; ++i)
        results[i] = jobs[i].result;
}

} // namespace gr::shaping
