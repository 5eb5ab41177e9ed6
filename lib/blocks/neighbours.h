// SPDX-License-Identifier: GPL-3.0-or-later
// How one of our blocks finds another in the running flowgraph, and what it may ask of it.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/shaping/channel_model.h>
#include <gnuradio/shaping/ldpc_code.h>
#include <gnuradio/shaping/matcher.h>
#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::shaping {

// A matcher block or a dematcher.
struct matching_role : virtual gr::block {
    virtual matcher::sptr used_matcher() const = 0;
    virtual bool dematches() const = 0;
};

struct encoding_role : virtual gr::block {
    virtual bool pads() const = 0;
};

struct channel_role : virtual gr::sync_block {
    virtual channel_model::sptr channel() const = 0;
};

struct llr_role : virtual gr::sync_block {
    virtual channel_model::sptr assumed_channel() const = 0;
    virtual std::optional<double> given_p_one() const = 0;
};

struct decoding_role : virtual gr::block {
    virtual const ldpc_code& code() const = 0;
    virtual bool has_known_checks() const = 0;
    virtual const std::string& frame_tag() const = 0;
};

enum class direction { upstream, downstream };

// The blocks that are reached from port 0 of `start`, the nearest first. The search does not go
// through a block that drops tags, and so ends at our matchers, coders and framers.
std::vector<block_sptr> blocks_near(const gr::block& start, direction way);

// Null if there is none. The flowgraph must have been started.
template <class Role>
std::shared_ptr<Role> nearest(const gr::block& start, direction way)
{
    for (const block_sptr& block : blocks_near(start, way))
        if (auto found = std::dynamic_pointer_cast<Role>(block))
            return found;
    return nullptr;
}

// The matcher whose symbols reach the block, directly or through an encoder and a decoder; or null.
matcher::sptr senders_matcher(const gr::block& block);

// P(1) of the data bits that a decoder decodes: from the dematcher after it, or else from the
// sender's matcher. Nothing if there is neither.
std::optional<double> matched_p_one(const decoding_role& decoder);

} // namespace gr::shaping
