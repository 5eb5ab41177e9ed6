// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/binary_mode.h"

#include "coding/matched_decoder.h"
#include "common/bits.h"

namespace gr::shaping {
namespace {

class binary_reader : public mode_reader
{
public:
    binary_reader(const binary_mode& mode, int max_iterations)
        : d_decoder(mode.code(), *mode.shaper(), max_iterations), d_data(mode.code()->k())
    {
    }

    decode_result read(const observations& frame, const uint8_t* checks,
                       const judge& accepts) override
    {
        decode_result result = d_decoder.decode(frame.llrs(), checks, d_data.data());
        result.success = accepts(d_data.data());
        return result;
    }

private:
    matched_decoder d_decoder;
    std::vector<uint8_t> d_data;
};

} // namespace

binary_mode::binary_mode(const ldpc_code::sptr& code, matcher::sptr shaper)
    : mode(code, shaper->for_code_block(code->k())), d_shaper(std::move(shaper))
{
}

void binary_mode::map(const uint8_t* codeword, symbol_row& out) const
{
    map_plain(codeword, code()->n(), out);
}

void binary_mode::map_plain(const uint8_t* bits, size_t count, symbol_row& out) const
{
    append_unpacked(bits, count, row_of<uint8_t>(out));
}

mode::sptr binary_mode::for_tail(const ldpc_code::sptr& code) const
{
    return std::make_shared<binary_mode>(code, d_shaper);
}

std::unique_ptr<mode_reader> binary_mode::reader(level_meter& /*meter*/, int max_iterations) const
{
    return std::make_unique<binary_reader>(*this, max_iterations);
}

} // namespace gr::shaping
