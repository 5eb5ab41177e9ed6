// SPDX-License-Identifier: GPL-3.0-or-later
// The members of qam_format that work on arrays of frames.
#include <gnuradio/shaping/qam_format.h>

#include "coding/qam_mode.h"
#include "common/require.h"
#include "mapping/exact_demapper.h"

namespace gr::shaping {
namespace {

// Stands for no noise at all.
constexpr double faintest_noise = 1e-10;

// Turns received frames into soft bits.
class frame_demapper
{
public:
    frame_demapper(const qam_mode& mode, const sample* symbols, size_t frames,
                   const std::vector<float>& variances)
        : d_map(mode.bit_map()), d_exact(mode.part()), d_symbols(symbols), d_variances(variances)
    {
        const size_t count = variances.size();
        const size_t all = frames * d_map.symbols();
        require(count == 1 || count == frames || count == all, "noise_variance has ", count,
                " values; it needs 1, one for each of the ", frames,
                " frames, or one for each of the ", all, " symbols");
        for (const float variance : variances)
            if (std::isnan(variance) || variance < 0)
                refuse("noise_variance has the value ", variance,
                       "; it must be 0 or more, and infinite for an erased symbol");
        d_symbols_per_variance = count > 0 ? all / count : 1;
    }

    void demap_exactly(size_t frame, float* llrs)
    {
        const ask_demapper::outputs rows = d_map.rows_in(d_room);
        const size_t first = frame * d_map.symbols();
        for (size_t i = 0; i < d_map.symbols(); ++i)
            d_exact.demap(d_symbols[first + i], noise_of(first + i), rows, i);
        std::copy_n(d_map.in_code_order(d_room), d_map.bits(), llrs);
    }

    // Where a frame has one variance, this takes the deframer's table. Exact soft bits would cost
    // several times as much as decoding them.
    void demap_quickly(size_t frame, float* llrs)
    {
        const size_t first = frame * d_map.symbols();
        if (d_symbols_per_variance < d_map.symbols())
            return demap_exactly(frame, llrs);
        if (!d_table || d_table->noise() != noise_of(first))
            d_table.emplace(d_map.part(), noise_of(first));
        std::copy_n(d_map.demap(d_symbols + first, 1, *d_table, d_room), d_map.bits(), llrs);
    }

private:
    double noise_of(size_t symbol) const
    {
        return std::max<double>(d_variances[symbol / d_symbols_per_variance], faintest_noise);
    }

    const ask_frame& d_map;
    exact_demapper d_exact;
    std::optional<ask_demapper> d_table;
    const sample* d_symbols;
    const std::vector<float>& d_variances;
    size_t d_symbols_per_variance;
    std::vector<float> d_room;
};

// From the data bits of a codeword to the bits of the frame. Fails, and writes zeros, if the
// matcher never makes them.
bool dematch(const qam_mode& mode, const uint8_t* data, uint8_t* bits)
{
    auto matched = packed_buffer(mode.code()->k());
    auto message = packed_buffer(mode.capacity());
    pack_bits(data, mode.code()->k(), matched.data());
    const bool is_valid = mode.data_matcher().dematch(matched.data(), message.data()) > 0;
    unpack_bits(message.data(), mode.capacity(), bits);
    return is_valid;
}

// One value for each point of the constellation, from the labels of its I and its Q.
template <class Value>
auto for_each_point(const ask& part, const Value& value_of)
{
    std::vector<decltype(value_of(0U, 0U))> values;
    for (unsigned i = 0; i >> part.levels() == 0; ++i)
        for (unsigned q = 0; q >> part.levels() == 0; ++q)
            values.push_back(value_of(i, q));
    return values;
}

} // namespace

size_t qam_format::frame_bits() const { return frame_mode().capacity(); }

std::vector<sample> qam_format::constellation() const
{
    const ask& part = frame_mode().part();
    return for_each_point(
        part, [&](unsigned i, unsigned q) { return sample(part.value(i), part.value(q)); });
}

std::vector<double> qam_format::pmf() const
{
    const ask& part = frame_mode().part();
    const size_t amplitudes = part.pmf().size();
    std::vector<double> by_label(2 * amplitudes);
    for (unsigned number = 0; number < amplitudes; ++number)
        by_label[gray(number)] = by_label[amplitudes + gray(number)] = part.pmf()[number] / 2;
    return for_each_point(part, [&](unsigned i, unsigned q) { return by_label[i] * by_label[q]; });
}

std::vector<std::vector<uint8_t>> qam_format::labels() const
{
    const ask& part = frame_mode().part();
    return for_each_point(part, [&](unsigned i, unsigned q) {
        std::vector<uint8_t> bits;
        for (size_t left = 2 * part.levels(); left-- > 0;)
            bits.push_back((i << part.levels() | q) >> left & 1);
        return bits;
    });
}

void qam_format::data_bits(const uint8_t* bits, size_t frames, uint8_t* data) const
{
    const size_t k = code()->k();
    auto message = packed_buffer(frame_bits());
    auto matched = packed_buffer(k);
    for (size_t frame = 0; frame < frames; ++frame) {
        pack_bits(bits + frame * frame_bits(), frame_bits(), message.data());
        frame_mode().data_matcher().match(message.data(), matched.data());
        unpack_bits(matched.data(), k, data + frame * k);
    }
}

void qam_format::encode(const uint8_t* bits, size_t frames, sample* symbols) const
{
    std::vector<uint8_t> data(code()->k()), codeword(code()->n());
    for (size_t frame = 0; frame < frames; ++frame) {
        data_bits(bits + frame * frame_bits(), 1, data.data());
        code()->encode(data.data(), codeword.data());
        frame_mode().bit_map().map(codeword.data(), frame_symbols(),
                                   symbols + frame * frame_symbols());
    }
}

void qam_format::soft_bits(const sample* symbols, size_t frames,
                           const std::vector<float>& noise_variance, float* llrs) const
{
    frame_demapper demapper(frame_mode(), symbols, frames, noise_variance);
    for (size_t frame = 0; frame < frames; ++frame)
        demapper.demap_exactly(frame, llrs + frame * code()->n());
}

std::vector<decode_result> qam_format::decode(const sample* symbols, size_t frames,
                                              const std::vector<float>& noise_variance,
                                              uint8_t* bits, int max_iterations) const
{
    frame_demapper demapper(frame_mode(), symbols, frames, noise_variance);
    bp_decoder decoder(code(), max_iterations);
    const size_t n = code()->n();
    const size_t k = code()->k();
    const size_t batch = std::min(frames, decoder.batch_size());
    std::vector<float> llrs(batch * n);
    std::vector<uint8_t> data(batch * k);
    std::vector<decode_result> results(frames);
    for (size_t first = 0; first < frames; first += batch) {
        const size_t count = std::min(batch, frames - first);
        for (size_t i = 0; i < count; ++i)
            demapper.demap_quickly(first + i, &llrs[i * n]);
        decoder.decode_frames(llrs.data(), count, data.data(), &results[first]);
        for (size_t i = 0; i < count; ++i) {
            decode_result& result = results[first + i];
            if (!dematch(frame_mode(), &data[i * k], bits + (first + i) * frame_bits()))
                result = {false, result.iterations, 0, result.exact};
        }
    }
    return results;
}

} // namespace gr::shaping
