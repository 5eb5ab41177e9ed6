// SPDX-License-Identifier: GPL-3.0-or-later
// Tells the user of a BP Decoder that frames fail, and why.
#pragma once

#include "blocks/neighbours.h"

namespace gr::shaping {

// While no frame has decoded, there is one line of advice. After that, the first, second, fourth
// ... failure gets a line, and so does the last when the input ends.
class failure_log
{
public:
    failure_log(const decoding_role& decoder, logger_ptr logger, ldpc_code::sptr code,
                bool takes_bytes)
        : d_decoder(decoder), d_logger(std::move(logger)), d_code(std::move(code)),
          d_takes_bytes(takes_bytes)
    {
    }

    // `checks` is null unless they are known.
    void note(bool success, const float* llrs, const uint8_t* checks);
    void finish();

private:
    bool decodes_inverted(const float* llrs, const uint8_t* checks) const;
    std::string verdict() const;
    void advise();
    void tell_count();

    const decoding_role& d_decoder;
    logger_ptr d_logger;
    ldpc_code::sptr d_code;
    bool d_takes_bytes;
    uint64_t d_frames = 0;
    uint64_t d_failed = 0;
    uint64_t d_failed_told = 0;
    bool d_has_advised = false;
};

} // namespace gr::shaping
