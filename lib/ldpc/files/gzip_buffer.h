// SPDX-License-Identifier: GPL-3.0-or-later
// Unpacks a gzip stream while it is read.
#pragma once

#include "common/require.h"

#include <zlib.h>

#include <array>
#include <cstdint>
#include <streambuf>

namespace gr::shaping {

// Reading to the end checks the CRC of every member.
class gzip_buffer : public std::streambuf
{
public:
    struct error : std::runtime_error {
        using std::runtime_error::runtime_error;
    };

    static constexpr int first_byte = 0x1f;
    static constexpr uint64_t max_gib = 2; // an alist with the most ones allowed has 0.3

    explicit gzip_buffer(std::streambuf& packed) : d_packed(packed)
    {
        constexpr int gzip_wrapper = 16;
        if (inflateInit2(&d_stream, gzip_wrapper + MAX_WBITS) != Z_OK)
            throw std::bad_alloc();
    }

    gzip_buffer(const gzip_buffer&) = delete;
    gzip_buffer& operator=(const gzip_buffer&) = delete;
    ~gzip_buffer() override { inflateEnd(&d_stream); }

private:
    int_type underflow() override
    {
        d_stream.next_out = reinterpret_cast<Bytef*>(d_out.data());
        d_stream.avail_out = d_out.size();
        while (d_stream.avail_out == d_out.size()) {
            if (d_stream.avail_in == 0) {
                d_stream.next_in = reinterpret_cast<Bytef*>(d_in.data());
                d_stream.avail_in = d_packed.sgetn(d_in.data(), chunk);
            }
            if (d_stream.avail_in == 0 && d_between_members)
                return traits_type::eof();
            unpack();
        }
        const size_t count = d_out.size() - d_stream.avail_out;
        d_total += count;
        if (d_total > max_gib << 30)
            throw error(join_text("the unpacked text is past the limit of ", max_gib, " GiB"));
        setg(d_out.data(), d_out.data(), d_out.data() + count);
        return traits_type::to_int_type(d_out[0]);
    }

    void unpack()
    {
        const int status = inflate(&d_stream, Z_NO_FLUSH);
        if (status == Z_BUF_ERROR)
            throw error("the gzip file is cut short");
        if (status != Z_OK && status != Z_STREAM_END)
            throw error(join_text("the gzip file is damaged: ",
                                  d_stream.msg != nullptr ? d_stream.msg : zError(status)));
        d_between_members = status == Z_STREAM_END;
        if (d_between_members)
            inflateReset(&d_stream);
    }

    static constexpr int chunk = 1 << 14;
    std::streambuf& d_packed;
    z_stream d_stream{};
    std::array<char, chunk> d_in{};
    std::array<char, chunk> d_out{};
    uint64_t d_total = 0;
    bool d_between_members = false;
};

} // namespace gr::shaping
