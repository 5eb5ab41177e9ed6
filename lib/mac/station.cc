// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/station.h"

#include <algorithm>

namespace gr::shaping {

struct station::parts {
    link_status status;
};

station::station(const station_settings&) : d_parts(std::make_unique<parts>()) {}
station::~station() = default;

void station::exchange(const sample*, sample* out, size_t count)
{
    std::fill_n(out, count, sample());
}

bool station::offer(const uint8_t*, size_t)
{
    ++d_parts->status.sending.dropped;
    return true;
}

std::optional<std::vector<uint8_t>> station::take_frame() { return std::nullopt; }
link_status station::status() const { return d_parts->status; }
void station::set_lead(uint64_t) {}

} // namespace gr::shaping
