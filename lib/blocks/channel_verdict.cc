// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/channel_verdict.h"

#include "blocks/neighbours.h"
#include "common/prior.h"
#include "theory/doubt.h"

namespace gr::shaping {
namespace {

// Below this load, even the short codes decode nearly every frame.
constexpr double easy_load = 0.4;
// An error of the prior's LLR that is too small to be blamed.
constexpr float harmless_llr = 0.2F;

double load_of(const channel_model& channel, const decoding_task& task, double p_one)
{
    const discrete_channel matrix = channel.matrix();
    const auto k = static_cast<double>(task.code.k());
    const auto m = static_cast<double>(task.code.n() - task.code.k());
    return k * doubt_of(matrix, p_one).bits / m +
           (task.known_checks ? 0 : doubt_of(matrix, 0.5).bits);
}

bool are_alike(const channel_model& one, const channel_model& other)
{
    const channel_model::recipe a = one.made_from();
    const channel_model::recipe b = other.made_from();
    return a.kind == b.kind && a.first == b.first && a.second == b.second;
}

} // namespace

std::string channel_verdict(const gr::block& block, const decoding_task& task)
{
    const auto llrs = nearest<llr_role>(block, direction::upstream);
    if (!llrs)
        return {};
    const auto simulator = nearest<channel_role>(*llrs, direction::upstream);
    const channel_model::sptr channel = simulator ? simulator->channel() : llrs->assumed_channel();
    const std::optional<double> given = llrs->given_p_one();
    const double p_one = task.p_one.value_or(given.value_or(0.5));
    const double load = load_of(*channel, task, p_one);
    const std::string uncertainty =
        join_text("the receiver's uncertainty is ", std::round(100 * load) / 100,
                  " bits per check bit of ", task.code.name());

    if (load >= 1)
        return join_text("the channel is too noisy for the code: ", uncertainty,
                         ", and no code can decode above 1. Use a code of lower rate, or a better "
                         "channel");
    if (const double needed = task.adds_prior ? 0.5 : p_one;
        given && std::abs(prior_llr(*given) - prior_llr(needed)) > harmless_llr)
        return join_text("LLR with Prior has P(1) = ", *given, ", but ",
                         task.adds_prior ? "a deframer adds the prior itself and needs "
                                         : "the matcher sends ",
                         std::round(1000 * needed) / 1000,
                         ". Set its prior to Automatic, which is None in Python");
    if (!are_alike(*channel, *llrs->assumed_channel()))
        return "LLR with Prior is set to another channel than the Binary Channel. Give both the "
               "same settings";
    if (load > easy_load)
        return join_text("unless symbols were disturbed or dropped on the way, the channel is near "
                         "the limit of the code: ",
                         uncertainty,
                         ", and codes begin to fail between 0.5, if they are short, and 0.9. Use a "
                         "longer code, one of lower rate, or a better channel");
    return join_text("the channel is good enough for ", task.code.name(),
                     ". Check that both ends have the same settings, and that no symbols are "
                     "dropped between them");
}

} // namespace gr::shaping
