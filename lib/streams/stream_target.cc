// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/stream_target.h"

#include "streams/file_target.h"

#include <poll.h>

#include <climits>

namespace gr::shaping {
namespace {

namespace fs = std::filesystem;

constexpr int patience_ms = 100;

class temporary_file : public file_target
{
    int create() override
    {
        d_path = fs::temp_directory_path() / "gr-shaping-XXXXXX";
        const int file = mkstemp(d_path.data());
        if (file < 0)
            fail_to_write(d_path);
        unlink(d_path.c_str());
        return file;
    }
};

// Takes bytes in order only. Those that come early wait in a temporary file.
class pipe_target : public stream_target
{
public:
    // A named pipe is opened at once if it has a reader, who waits for that even if nothing comes.
    pipe_target(std::string path, impatience gives_up)
        : d_name(std::move(path)), d_gives_up(std::move(gives_up))
    {
        if (!fs::is_regular_file(d_name))
            try_to_open();
    }

    pipe_target(int borrowed, impatience gives_up)
        : d_name("-"), d_gives_up(std::move(gives_up)), d_number(borrowed)
    {
        if (fcntl(borrowed, F_GETFD) < 0)
            fail_to_write(d_name);
    }

    uint64_t first_open_place() const override { return d_sent; }
    std::optional<uint32_t> crc() override { return d_crc; }

    void put(uint64_t place, const uint8_t* data, size_t count) override
    {
        d_path = d_name;
        stream_target::put(place, data, count);
        if (place == d_sent)
            send(data, count);
        else
            d_early.put(place, data, count);
    }

    void settle(uint64_t place) override
    {
        stream_target::settle(place);
        d_early.read(d_sent, std::min(place, d_early.size()),
                     [this](const uint8_t* data, size_t count) { send(data, count); });
        static const auto& zeros = *new std::vector<uint8_t>(1 << 16); // outlasts exit()
        while (d_sent < place)
            send(zeros.data(), std::min<uint64_t>(place - d_sent, zeros.size()));
    }

private:
    bool try_to_open()
    {
        if (d_number < 0)
            d_own.reset(d_number =
                            open(d_name.c_str(), O_WRONLY | O_TRUNC | O_NONBLOCK | O_CLOEXEC));
        if (d_number < 0 && errno != ENXIO)
            fail_to_write(d_name);
        return d_number >= 0;
    }

    // A borrowed pipe may block, but not on PIPE_BUF bytes once it has said that it takes any.
    void send(const uint8_t* data, size_t count)
    {
        d_crc = checksum(data, count, d_crc);
        for (size_t done = 0; done < count;) {
            pollfd waiting{try_to_open() ? d_number : -1, POLLOUT, 0};
            if (poll(&waiting, 1, patience_ms) <= 0) {
                if (d_gives_up())
                    fail_to_write(d_name, EINTR);
                continue;
            }
            const ssize_t written =
                write(d_number, data + done, std::min<size_t>(count - done, PIPE_BUF));
            if (written < 0 && errno != EINTR && errno != EAGAIN)
                fail_to_write(d_name);
            done += std::max<ssize_t>(written, 0);
        }
        d_sent += count;
    }

    std::string d_name;
    impatience d_gives_up;
    int d_number = -1;
    descriptor d_own;
    uint64_t d_sent = 0;
    uint32_t d_crc = 0;
    temporary_file d_early;
};

} // namespace

void check_writable(const fs::path& path, bool is_folder)
{
    if (path.empty())
        fail_to_write(path, ENOENT);
    fs::path nearest = fs::absolute(path);
    const bool is_new = !fs::exists(nearest);
    for (bool climbs = is_new; climbs; climbs = is_folder && !fs::exists(nearest))
        nearest = nearest.parent_path();
    const bool needs_folder = is_new || is_folder;
    if (needs_folder && fs::exists(nearest) && !fs::is_directory(nearest))
        fail_to_write(path, ENOTDIR);
    if (access(nearest.c_str(), needs_folder ? W_OK | X_OK : W_OK) != 0)
        fail_to_write(path);
}

std::unique_ptr<stream_target> target_at(const std::string& path, impatience gives_up)
{
    check_writable(path, false);
    if (fs::exists(path) && (!fs::is_regular_file(path) || access(path.c_str(), R_OK) != 0))
        return std::make_unique<pipe_target>(path, std::move(gives_up));
    return std::make_unique<file_target>(path);
}

std::unique_ptr<stream_target> target_at(int descriptor, impatience gives_up)
{
    return std::make_unique<pipe_target>(descriptor, std::move(gives_up));
}

} // namespace gr::shaping
