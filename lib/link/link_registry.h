// SPDX-License-Identifier: GPL-3.0-or-later
// The links that this process holds, by their descriptions. A tag carries only the description, and
// the block that reads it gets the link here instead of building it again. Nothing is kept alive.
#pragma once

#include "link/link_description.h"

namespace gr::shaping {

// Passes over a format that its description would not give back: one of version 1, or with a
// matcher that is not built in.
void remember_link(const chain_format::sptr& format);

// For a format that was built from the description.
void remember_link(const chain_format::sptr& format, const link_description& description);

// The oldest remembered link with that description whose codes are built in or those of `own`.
// Its blocks() may be any. If there is none, it does as build_link(), and remembers the result.
chain_format::sptr link_of(const std::vector<uint8_t>& description, const chain_format::sptr& own);

} // namespace gr::shaping
