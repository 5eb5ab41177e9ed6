// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/neighbours.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <algorithm>

namespace gr::shaping {
namespace {

void add_neighbours(const gr::block& block, direction way, int most_ports,
                    std::vector<block_sptr>& found)
{
    const block_detail_sptr detail = block.detail();
    if (!detail)
        return;
    const auto add = [&](const block_sptr& next) {
        if (std::find(found.begin(), found.end(), next) == found.end())
            found.push_back(next);
    };
    const int ports = way == direction::upstream ? detail->ninputs() : detail->noutputs();
    for (int port = 0; port < std::min(ports, most_ports); ++port) {
        if (way == direction::upstream)
            add(detail->input(port)->buffer()->link());
        else
            for (size_t i = 0; i < detail->output(port)->nreaders(); ++i)
                add(detail->output(port)->reader(i)->link());
    }
}

} // namespace

std::vector<block_sptr> blocks_near(const gr::block& start, direction way)
{
    std::vector<block_sptr> found;
    add_neighbours(start, way, 1, found);
    for (size_t next = 0; next < found.size(); ++next)
        if (found[next]->tag_propagation_policy() != gr::block::TPP_DONT)
            add_neighbours(*found[next], way, INT_MAX, found);
    return found;
}

matcher::sptr senders_matcher(const gr::block& block)
{
    const auto decoder = nearest<decoding_role>(block, direction::upstream);
    const auto encoder = nearest<encoding_role>(decoder ? *decoder : block, direction::upstream);
    const auto matching = nearest<matching_role>(encoder ? *encoder : block, direction::upstream);
    return matching && !matching->dematches() ? matching->used_matcher() : nullptr;
}

std::optional<double> matched_p_one(const decoding_role& decoder)
{
    const auto after = nearest<matching_role>(decoder, direction::downstream);
    const matcher::sptr used =
        after && after->dematches() ? after->used_matcher() : senders_matcher(decoder);
    const std::vector<double> pmf = used ? used->pmf() : std::vector<double>();
    if (pmf.size() != 2 || pmf[0] <= 0 || pmf[1] <= 0)
        return {};
    return pmf[1];
}

} // namespace gr::shaping
