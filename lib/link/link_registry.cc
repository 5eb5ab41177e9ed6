// SPDX-License-Identifier: GPL-3.0-or-later
#include "link/link_registry.h"

#include "ldpc/code_structure.h"

#include <map>
#include <mutex>

namespace gr::shaping {
namespace {

// Users' codes can have the same number, so one description can stand for several links.
class registry
{
public:
    void add(const link_description& description, const chain_format::sptr& format)
    {
        const std::lock_guard lock(d_mutex);
        for (auto entry = d_links.begin(); entry != d_links.end();) {
            if (entry->first == description && entry->second.lock() == format)
                return;
            entry = entry->second.expired() ? d_links.erase(entry) : std::next(entry);
        }
        d_links.emplace(description, format);
    }

    chain_format::sptr find(const link_description& description, const chain_format& own)
    {
        const auto is_allowed = [&](const ldpc_code::sptr& code) {
            return code->structure().family != nullptr || code == own.code() ||
                   code == own.ur_code();
        };
        const std::lock_guard lock(d_mutex);
        for (auto [entry, end] = d_links.equal_range(description); entry != end; ++entry)
            if (auto format = entry->second.lock();
                format && is_allowed(format->code()) && is_allowed(format->ur_code()))
                return format;
        return nullptr;
    }

private:
    std::mutex d_mutex;
    std::multimap<link_description, std::weak_ptr<chain_format>> d_links;
};

registry& in_use()
{
    static auto& links = *new registry; // flowgraphs may run on during exit()
    return links;
}

} // namespace

void remember_link(const chain_format::sptr& format)
{
    const matcher::sptr& shaper = format->matcher();
    if (format->version() > 1 && (std::dynamic_pointer_cast<ghc_matcher>(shaper) ||
                                  std::dynamic_pointer_cast<ccdm_matcher>(shaper)))
        remember_link(format, describe(*format));
}

void remember_link(const chain_format::sptr& format, const link_description& description)
{
    in_use().add(description, format);
}

chain_format::sptr link_of(const std::vector<uint8_t>& description, const chain_format::sptr& own)
{
    const link_description wanted = description_from(description);
    chain_format::sptr format = in_use().find(wanted, *own);
    if (!format) {
        format = build_link(wanted, *own);
        remember_link(format, wanted);
    }
    return format;
}

} // namespace gr::shaping
