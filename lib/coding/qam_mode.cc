// SPDX-License-Identifier: GPL-3.0-or-later
#include "coding/qam_mode.h"

#include "coding/pas_matcher.h"
#include "coding/qam_reader.h"

namespace gr::shaping {
namespace {

// The message is the data bits.
class no_shaping : public block_matcher
{
public:
    explicit no_shaping(size_t bits) : d_bits(bits) {}

    size_t capacity() const override { return d_bits; }
    size_t max_bits() const override { return d_bits; }
    size_t match(const uint8_t* bits, uint8_t* symbols) const override
    {
        return copy(bits, symbols);
    }
    size_t dematch(const uint8_t* symbols, uint8_t* bits) const override
    {
        return copy(symbols, bits);
    }

private:
    size_t copy(const uint8_t* from, uint8_t* to) const
    {
        std::copy_n(from, bytes_for(d_bits), to);
        return d_bits;
    }

    size_t d_bits;
};

} // namespace

qam_mode::sptr qam_mode::uniform(const ldpc_code::sptr& code, size_t levels, bool reversed)
{
    return std::make_shared<qam_mode>(code, std::make_shared<no_shaping>(code->k()), ask(levels), 0,
                                      reversed);
}

qam_mode::sptr qam_mode::shaped(const ldpc_code::sptr& code, size_t levels, double rate,
                                size_t sphere_length)
{
    const auto matcher = std::make_shared<pas_matcher>(*code, levels, rate, sphere_length);
    return std::make_shared<qam_mode>(code, matcher, ask(levels, matcher->amplitude_pmf()),
                                      sphere_length);
}

qam_mode::qam_mode(const ldpc_code::sptr& code, std::shared_ptr<const block_matcher> matcher,
                   ask part, size_t sphere_length, bool reversed)
    : mode(code, std::move(matcher)), d_map(*code, std::move(part), reversed),
      d_sphere_length(sphere_length)
{
}

void qam_mode::map(const uint8_t* codeword, symbol_row& out) const
{
    std::vector<uint8_t> bits;
    append_unpacked(codeword, d_map.bits(), bits);
    std::vector<sample>& row = row_of<sample>(out);
    row.resize(row.size() + symbols());
    d_map.map(bits.data(), symbols(), &row[row.size() - symbols()]);
}

void qam_mode::map_plain(const uint8_t* bits, size_t count, symbol_row& out) const
{
    const ask qpsk(1);
    std::vector<sample>& row = row_of<sample>(out);
    for (size_t i = 0; i < count; i += 2)
        row.emplace_back(qpsk.value(bit_at(bits, i)), qpsk.value(bit_at(bits, i + 1)));
}

std::unique_ptr<mode_reader> qam_mode::reader(level_meter& meter, int max_iterations) const
{
    return std::make_unique<qam_reader>(*this, meter, max_iterations);
}

} // namespace gr::shaping
