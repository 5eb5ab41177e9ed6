// SPDX-License-Identifier: GPL-3.0-or-later
// Where the bytes of one stream go. Places that are never written hold zeros.
#pragma once

#include <algorithm>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>

namespace gr::shaping {

// This one keeps nothing. Those from below touch their file when the first bytes come, and throw
// std::filesystem::filesystem_error.
class stream_target
{
public:
    virtual ~stream_target() = default;

    // Empty while nothing has been written.
    const std::string& path() const { return d_path; }
    uint64_t size() const { return d_size; }

    virtual uint64_t first_open_place() const { return 0; }
    virtual void put(uint64_t place, const uint8_t* /*data*/, size_t count)
    {
        d_size = std::max(d_size, place + count);
    }

    // Nothing more comes before that place.
    virtual void settle(uint64_t place) { d_size = std::max(d_size, place); }

    virtual std::optional<uint32_t> crc() { return {}; }

    // Another stream has its turn, or none has. In a folder, the file takes that safe name if one
    // is given. Returns false if the file system has refused it.
    virtual bool rest(bool /*complete*/, const std::string& /*name*/) { return true; }

protected:
    std::string d_path;

private:
    uint64_t d_size = 0;
};

// Is asked again and again while a pipe takes nothing.
using impatience = std::function<bool()>;

// Throws if a file could not be written there, or with `is_folder` into it. Changes nothing.
void check_writable(const std::filesystem::path& path, bool is_folder);

std::unique_ptr<stream_target> target_at(const std::string& path, impatience gives_up);
std::unique_ptr<stream_target> target_at(int descriptor, impatience gives_up);

// Gets a name that no other file has, with a mark on it until the stream is whole.
std::unique_ptr<stream_target> target_in(const std::filesystem::path& folder, uint64_t identity);

} // namespace gr::shaping
