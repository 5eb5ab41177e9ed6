// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/stream_target.h"

#include "common/crc.h"
#include "common/require.h"
#include "streams/file_names.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <climits>
#include <cstdio>
#include <utility>
#include <vector>

namespace gr::shaping {
namespace {

namespace fs = std::filesystem;

constexpr size_t piece_bytes = 1 << 20;
constexpr int patience_ms = 100;

[[noreturn]] void fail(const fs::path& path, int error = errno)
{
    throw fs::filesystem_error("cannot write", path, {error, std::generic_category()});
}

bool is_taken(const std::string& path)
{
    std::error_code unknown;
    return fs::exists(fs::symlink_status(path, unknown));
}

// Returns 0, or an errno. That is EEXIST if anything is in the way, even a dangling symlink.
int rename_to_new(const std::string& from, const std::string& to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0)
        return 0;
    if (errno != EINVAL && errno != ENOSYS)
        return errno;
#endif
    // Some file systems, such as NFS, lack that call. An empty file of our own holds the place.
    const int holder = open(to.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (holder < 0)
        return errno;
    close(holder);
    if (rename(from.c_str(), to.c_str()) == 0)
        return 0;
    const int error = errno;
    unlink(to.c_str());
    return error;
}

class descriptor
{
public:
    descriptor() = default;
    descriptor(const descriptor&) = delete;
    descriptor& operator=(const descriptor&) = delete;
    ~descriptor() { reset(); }

    int get() const { return d_number; }
    bool is_open() const { return d_number >= 0; }

    // Returns whether the old one closed without an error, as a network's file system may have.
    bool reset(int number = -1)
    {
        const int old = std::exchange(d_number, number);
        return old < 0 || close(old) == 0;
    }

private:
    int d_number = -1;
};

class file_target : public stream_target
{
public:
    explicit file_target(std::string path = {}) : d_wanted(std::move(path)) {}

    void put(uint64_t place, const uint8_t* data, size_t count) override
    {
        const int file = opened();
        stream_target::put(place, data, count);
        for (size_t done = 0; done < count;) {
            const ssize_t written = pwrite(file, data + done, count - done, place + done);
            if (written < 0 && errno != EINTR)
                fail(d_path);
            done += std::max<ssize_t>(written, 0);
        }
    }

    void settle(uint64_t place) override
    {
        if (place > size() && ftruncate(opened(), static_cast<off_t>(place)) != 0)
            fail(d_path);
        stream_target::settle(place);
    }

    std::optional<uint32_t> crc() override
    {
        uint32_t sum = 0;
        read(0, size(),
             [&](const uint8_t* data, size_t count) { sum = checksum(data, count, sum); });
        return sum;
    }

    template <class Taker>
    void read(uint64_t place, uint64_t end, const Taker& take)
    {
        std::vector<uint8_t> piece(place < end ? std::min<uint64_t>(end - place, piece_bytes) : 0);
        while (place < end) {
            const ssize_t count =
                pread(opened(), piece.data(), std::min<uint64_t>(end - place, piece.size()), place);
            if (count <= 0)
                fail(d_path, count < 0 ? errno : EIO);
            take(piece.data(), count);
            place += count;
        }
    }

protected:
    // Sets the path too.
    virtual int create() { return open_file(d_wanted, O_CREAT | O_TRUNC); }
    virtual int reopen() { return open_file(d_path, 0); }

    int open_file(const std::string& path, int flags)
    {
        const int file = open(path.c_str(), O_RDWR | O_CLOEXEC | flags, 0666);
        if (file < 0)
            fail(path);
        d_path = path;
        return file;
    }

    descriptor d_file;

private:
    int opened()
    {
        if (!d_file.is_open())
            d_file.reset(d_path.empty() ? create() : reopen());
        return d_file.get();
    }

    std::string d_wanted;
};

class temporary_file : public file_target
{
    int create() override
    {
        d_path = fs::temp_directory_path() / "gr-shaping-XXXXXX";
        const int file = mkstemp(d_path.data());
        if (file < 0)
            fail(d_path);
        unlink(d_path.c_str());
        return file;
    }
};

class file_in_folder : public file_target
{
public:
    file_in_folder(fs::path folder, uint64_t identity)
        : d_folder(std::move(folder)), d_identity(identity)
    {
    }

    bool rest(bool complete, const std::string& name) override
    {
        if (!d_file.reset())
            fail(d_path);
        if (d_path.empty() || (complete == d_is_complete && name == d_name))
            return true;
        const bool is_accepted = name.empty() || move_to(name, complete) == 0;
        if (name.empty() || (!is_accepted && complete != d_is_complete))
            if (const int error = move_to({}, complete); error != 0)
                fail(d_path, error);
        d_is_complete = complete;
        d_name = name;
        return is_accepted;
    }

private:
    // The n-th choice, from 1. The identity ends the search among many files of one name.
    std::string path_for(const std::string& name, int n, bool complete) const
    {
        constexpr int most_numbers = 99;
        const std::string identity = "-" + identity_text(d_identity);
        const bool has_identity = name.empty() || n > most_numbers;
        const int number = !name.empty() && has_identity ? n - most_numbers : n;
        return (d_folder / fitted_name(name.empty() ? "stream.bin" : name,
                                       join_text(has_identity ? identity : "",
                                                 number > 1 ? join_text("-", number) : ""),
                                       complete ? "" : incomplete_mark))
            .lexically_normal();
    }

    // Returns 0, or an errno.
    int move_to(const std::string& name, bool complete)
    {
        for (int n = name.empty() ? d_number : 1;; ++n) {
            const std::string path = path_for(name, n, complete);
            const int error = rename_to_new(d_path, path);
            if (error == 0)
                d_path = path;
            if (error != EEXIST)
                return error;
        }
    }

    int create() override
    {
        fs::create_directories(d_folder);
        while (is_taken(path_for({}, d_number, true)) || is_taken(path_for({}, d_number, false)))
            ++d_number;
        return open_file(path_for({}, d_number, false), O_CREAT | O_EXCL);
    }

    int reopen() override { return open_file(d_path, O_NOFOLLOW); }

    fs::path d_folder;
    uint64_t d_identity;
    int d_number = 1; // of the choice that it was created with
    std::string d_name;
    bool d_is_complete = false;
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
            fail(d_name);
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
            fail(d_name);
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
                    fail(d_name, EINTR);
                continue;
            }
            const ssize_t written =
                write(d_number, data + done, std::min<size_t>(count - done, PIPE_BUF));
            if (written < 0 && errno != EINTR && errno != EAGAIN)
                fail(d_name);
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
        fail(path, ENOENT);
    fs::path nearest = fs::absolute(path);
    const bool is_new = !fs::exists(nearest);
    for (bool climbs = is_new; climbs; climbs = is_folder && !fs::exists(nearest))
        nearest = nearest.parent_path();
    const bool needs_folder = is_new || is_folder;
    if (needs_folder && fs::exists(nearest) && !fs::is_directory(nearest))
        fail(path, ENOTDIR);
    if (access(nearest.c_str(), needs_folder ? W_OK | X_OK : W_OK) != 0)
        fail(path);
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

std::unique_ptr<stream_target> target_in(const fs::path& folder, uint64_t identity)
{
    return std::make_unique<file_in_folder>(folder, identity);
}

} // namespace gr::shaping
