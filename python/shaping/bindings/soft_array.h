// SPDX-License-Identifier: GPL-3.0-or-later
// An array of any real type as the soft bits of frames.
#pragma once

#include "arrays.h"

#include "ldpc/decoding/hard_decisions.h"

#include <volk/volk.h>

namespace gr::shaping {

class soft_array
{
public:
    soft_array(const py::object& input, size_t length, float scale)
        : d_array(as_real(input, "llrs")), d_frames(frames_of(d_array, length, "llrs")),
          d_length(length), d_count(d_array.size() / length), d_scale(scale)
    {
        const char kind = d_array.dtype().kind();
        const bool is_wide = d_array.itemsize() > 1;
        if (kind == 'u' && is_wide) {
            require(d_count == 0 || d_array.attr("max")().cast<uint64_t>() <= 1, "llrs are ",
                    py::str(d_array.dtype()).cast<std::string>(),
                    ", which has no usual centre; convert them to float and subtract theirs, or "
                    "give uint8, which is centred on 128");
        }
        if (kind == 'u' || kind == 'b') {
            d_array = bit_array(d_array);
            d_type = type::unsigned_bytes;
            d_zeros_are_bits = true;
        } else if (!is_wide) {
            d_array = py::array_t<int8_t, py::array::c_style>(d_array);
            d_type = type::signed_bytes;
            d_zeros_are_bits = are_hard_decisions(items<int8_t>(0), d_count * length);
        } else {
            d_array = float_array(d_array);
            d_zeros_are_bits = are_hard_decisions(items<float>(0), d_count * length);
        }
    }

    const shape& frames() const { return d_frames; }
    size_t frame_count() const { return d_count; }

    // The LLRs of `count` frames, in the array or in `room`. It needs no GIL.
    const float* read(size_t first, size_t count, std::vector<float>& room) const
    {
        if (d_type == type::floats && d_scale == 1 && !d_zeros_are_bits)
            return items<float>(first); // the decoder knows single frames of hard decisions
        room.resize(count * d_length);
        for (size_t i = 0; i < count; ++i) {
            float* const out = &room[i * d_length];
            if (d_type == type::floats)
                read_frame(items<float>(first + i), out);
            else if (d_type == type::signed_bytes)
                read_frame(items<int8_t>(first + i), out);
            else
                read_frame(items<uint8_t>(first + i), out);
        }
        return room.data();
    }

private:
    enum class type { floats, signed_bytes, unsigned_bytes };

    template <class Item>
    const Item* items(size_t frame) const
    {
        return static_cast<const Item*>(d_array.data()) + frame * d_length;
    }

    template <class Item>
    void read_frame(const Item* in, float* out) const
    {
        if (d_zeros_are_bits ? are_bits(in, d_length) : are_hard_decisions(in, d_length))
            soften_bits(in, d_length, out, d_scale);
        else
            convert(in, out);
    }

    void convert(const float* in, float* out) const
    {
        volk_32f_s32f_multiply_32f(out, in, d_scale, d_length);
    }

    void convert(const int8_t* in, float* out) const
    {
        volk_8i_s32f_convert_32f(out, in, 1 / d_scale, d_length);
    }

    void convert(const uint8_t* in, float* out) const
    {
        std::transform(in, in + d_length, out, [scale = d_scale](uint8_t byte) {
            return scale * static_cast<float>(byte - 128);
        });
    }

    py::array d_array;
    shape d_frames;
    size_t d_length;
    size_t d_count;
    float d_scale;
    type d_type = type::floats;
    bool d_zeros_are_bits = false; // a frame of zeros is that word, and not a dead input
};

} // namespace gr::shaping
