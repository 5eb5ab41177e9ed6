// SPDX-License-Identifier: GPL-3.0-or-later
#include "mac/kiss.h"

#include <utility>

namespace gr::shaping {
namespace {

constexpr uint8_t fend = 0xC0;
constexpr uint8_t fesc = 0xDB;
constexpr uint8_t tfend = 0xDC;
constexpr uint8_t tfesc = 0xDD;

// The type byte has the port in its high half, and the command in its low half.
constexpr uint8_t data_on_port_0 = 0x00;
constexpr uint8_t command_mask = 0x0F;

} // namespace

std::vector<uint8_t> kiss_encode(const uint8_t* frame, size_t size)
{
    std::vector<uint8_t> bytes{fend, data_on_port_0};
    for (size_t i = 0; i < size; ++i) {
        if (frame[i] == fend || frame[i] == fesc) {
            bytes.push_back(fesc);
            bytes.push_back(frame[i] == fend ? tfend : tfesc);
        } else {
            bytes.push_back(frame[i]);
        }
    }
    bytes.push_back(fend);
    return bytes;
}

std::vector<std::vector<uint8_t>> kiss_parser::parse(const uint8_t* bytes, size_t size)
{
    std::vector<std::vector<uint8_t>> frames;
    for (size_t i = 0; i < size; ++i) {
        const uint8_t byte = bytes[i];
        if (byte == fend) {
            if (d_state == state::escaped)
                reject();
            if (!d_frame.empty())
                frames.push_back(std::exchange(d_frame, {}));
            d_state = state::plain;
            d_is_data = false;
        } else if (d_state == state::escaped) {
            d_state = state::plain;
            if (byte == tfend || byte == tfesc)
                add(byte == tfend ? fend : fesc);
            else
                reject();
        } else if (d_state == state::plain) {
            if (byte == fesc)
                d_state = state::escaped;
            else
                add(byte);
        }
    }
    return frames;
}

void kiss_parser::add(uint8_t byte)
{
    if (!d_is_data) {
        d_is_data = (byte & command_mask) == 0;
        if (byte != data_on_port_0)
            reject();
    } else if (d_frame.size() < d_most_frame_bytes) {
        d_frame.push_back(byte);
    } else {
        reject();
    }
}

void kiss_parser::reject()
{
    d_rejected += d_is_data ? 1 : 0;
    d_frame.clear();
    d_state = state::skipping;
}

} // namespace gr::shaping
