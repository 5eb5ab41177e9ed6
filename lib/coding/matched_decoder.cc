// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/matched_decoder.h"

#include "common/prior.h"
#include "ldpc/code_structure.h"
#include "ldpc/decoding/soft_scale.h"
#include "matching/block_posterior.h"

#include <algorithm>
#include <numeric>

namespace gr::shaping {

matched_decoder::matched_decoder(const ldpc_code::sptr& code, const matcher& matcher,
                                 int max_iterations)
    : d_decoder(code, max_iterations), d_prior(prior_llr(matcher.p_one())),
      d_source(matcher.source())
{
}

decode_result matched_decoder::run(const float* llrs, const uint8_t* checks, uint8_t* data,
                                   float prior)
{
    return checks != nullptr ? d_decoder.decode_with_checks(llrs, checks, data, prior)
                             : d_decoder.decode(llrs, data, prior);
}

decode_result matched_decoder::decode(const float* llrs, const uint8_t* checks, uint8_t* data)
{
    if (std::all_of(llrs, llrs + code().k(), [](float llr) { return llr == 0; })) { // a lost signal
        std::fill_n(data, code().k(), 0);
        return {};
    }
    const decode_result first = run(llrs, checks, data, d_prior);
    return first.success ? first : try_again(llrs, checks, data, first);
}

void matched_decoder::decode(bp_decoder::job* jobs, size_t count)
{
    d_decoder.decode_jobs(jobs, count, d_prior);
    for (auto* job = jobs; job != jobs + count; ++job)
        if (!job->result.success)
            job->result = try_again(job->llrs, job->checks, job->data, job->result);
}

decode_result matched_decoder::try_again(const float* llrs, const uint8_t* checks, uint8_t* data,
                                         const decode_result& first)
{
    // Longer blocks cost more to go through, and their symbols are nearly independent.
    constexpr size_t longest_block = 8;
    if (d_source.block_length == 1 || d_source.block_length > longest_block)
        return first;

    std::vector<float> refined(llrs, llrs + (checks != nullptr ? code().k() : code().n()));
    std::vector<float> room;
    const code_structure& structure = code().structure();
    const scale_estimate estimate = estimate_scale(
        structure, {checks != nullptr ? llrs : structure.by_column(llrs, room), checks, d_prior});
    if (!estimate.looks_true())
        for (float& llr : refined)
            llr *= estimate.scale;
    std::vector<uint32_t> places = code().data_positions();
    if (checks != nullptr)
        std::iota(places.begin(), places.end(), 0);
    std::vector<float> matched(code().k());
    for (size_t bit = 0; bit < matched.size(); ++bit)
        matched[bit] = places[bit] != ldpc_code::unsent ? refined[places[bit]] : 0;
    block_posteriors(d_source.block_pmf, d_source.block_length, matched.data(), matched.size(),
                     matched.data());
    for (size_t bit = 0; bit < matched.size(); ++bit)
        if (places[bit] != ldpc_code::unsent)
            refined[places[bit]] = matched[bit];

    std::vector<uint8_t> bits(code().k());
    const decode_result second = run(refined.data(), checks, bits.data(), 0);
    if (!second.success)
        return first; // with its guess
    std::copy(bits.begin(), bits.end(), data);
    return second;
}

} // namespace gr::shaping
