// SPDX-License-Identifier: GPL-3.0-or-later
// A stream_target that is a regular file.
#pragma once

#include "common/crc.h"
#include "streams/stream_target.h"

#include <fcntl.h>
#include <unistd.h>

#include <utility>
#include <vector>

namespace gr::shaping {

[[noreturn]] inline void fail_to_write(const std::filesystem::path& path, int error = errno)
{
    throw std::filesystem::filesystem_error("cannot write", path, {error, std::generic_category()});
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
                fail_to_write(d_path);
            done += std::max<ssize_t>(written, 0);
        }
    }

    void settle(uint64_t place) override
    {
        if (place > size() && ftruncate(opened(), static_cast<off_t>(place)) != 0)
            fail_to_write(d_path);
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
        constexpr size_t piece_bytes = 1 << 20;
        std::vector<uint8_t> piece(place < end ? std::min<uint64_t>(end - place, piece_bytes) : 0);
        while (place < end) {
            const ssize_t count =
                pread(opened(), piece.data(), std::min<uint64_t>(end - place, piece.size()), place);
            if (count <= 0)
                fail_to_write(d_path, count < 0 ? errno : EIO);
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
            fail_to_write(path);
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

} // namespace gr::shaping
