// SPDX-License-Identifier: GPL-3.0-or-later
// Segmentation, rate matching and the encoder of 5G transport blocks.
#include <gnuradio/shaping/nr_transport_block.h>

#include "coding/nr_layout.h"
#include "common/bits.h"
#include "common/require.h"

#include <boost/crc.hpp>

#include <array>
#include <cmath>

namespace gr::shaping {
namespace {

// The register starts at 0, so zeros in front fill the first byte without changing the result.
template <size_t bits, uint32_t polynomial>
uint32_t crc_of(const uint8_t* data, size_t count)
{
    boost::crc_optimal<bits, polynomial> crc;
    std::array<uint8_t, 1024> bytes{};
    size_t done = count % 8;
    pack_bits(data, done, bytes.data());
    crc.process_byte(bytes[0] >> (8 - done));
    while (done < count) {
        const size_t part = std::min(count - done, 8 * bytes.size());
        pack_bits(data + done, part, bytes.data());
        crc.process_bytes(bytes.data(), part / 8);
        done += part;
    }
    return crc.checksum();
}

constexpr nr_crc crc_16{16, crc_of<16, 0x1021>};
constexpr nr_crc crc_24a{24, crc_of<24, 0x864cfb>};
constexpr nr_crc crc_24b{24, crc_of<24, 0x800063>};

// 7.2.1 and 5.2.2.
struct segments {
    segments(size_t size, double rate)
        : graph(nr_base_graph(size, rate)), crc(size > 3824 ? crc_24a : crc_16),
          bits(size + crc.bits)
    {
        if (const size_t most = nr_mother_code::most_data_bits(graph); bits > most)
            count = divide_up(bits, most - crc_24b.bits);
    }

    bool are_equal() const { return bits % count == 0; }

    int graph;
    nr_crc crc;
    size_t bits;
    size_t count = 1;
};

// The next size in whole bytes, going down or up, that splits into equal code blocks.
size_t next_size(size_t size, double rate, bool up)
{
    while (size % 8 != 0 || !segments(size, rate).are_equal())
        size = up ? size + 1 : size - 1;
    return size;
}

// From a place in the standard's circular buffer, which counts filler bits, to one in the codeword.
size_t without_fillers(const nr_mother_code& mother, size_t place)
{
    return place - std::min(mother.filler_bits(), place - std::min(place, mother.sent_data()));
}

// N_cb.
size_t buffer_length(const nr_layout& layout)
{
    const size_t whole = layout.mother.n() + layout.mother.filler_bits();
    return layout.buffer_bits == 0 ? whole : std::min(whole, layout.buffer_bits);
}

} // namespace

void nr_crc::attach(uint8_t* data, size_t count) const
{
    const uint32_t crc = of(data, count);
    for (size_t i = 0; i < bits; ++i)
        data[count + i] = crc >> (bits - 1 - i) & 1;
}

// The last code blocks take the symbols that are left over.
nr_layout::span nr_layout::span_of(size_t code_block, size_t length) const
{
    const size_t unit = bits_per_symbol * layers;
    const size_t each = length / unit / code_blocks;
    const size_t shorter = code_blocks - length / unit % code_blocks;
    return {unit * (code_block * each + code_block - std::min(code_block, shorter)),
            unit * (code_block < shorter ? each : each + 1)};
}

size_t nr_layout::ring() const { return without_fillers(mother, buffer_length(*this)); }

size_t nr_layout::start_of(int rv) const
{
    constexpr size_t columns[2][4] = {{0, 17, 33, 56}, {0, 13, 25, 43}}; // table 5.4.2.1-2
    const size_t group =
        columns[mother.graph - 1][rv] * buffer_length(*this) / (mother.n() + mother.filler_bits());
    return without_fillers(mother, group * mother.z);
}

nr_transport_block::sptr nr_transport_block::make(size_t size, double rate, int bits_per_symbol,
                                                  int layers, size_t buffer_bits)
{
    require(size >= 1 && size <= max_size, "size is ", size, "; it must be 1 to ", max_size,
            " bits");
    require(rate > 0 && rate < 1, "rate is ", rate,
            "; it must be between 0 and 1, so divide the figure of an MCS table by 1024");
    require(static_cast<double>(size) / rate <= max_length - 40, "rate is ", rate,
            "; raise it, so that size / rate is below ", max_length - 40, " bits");
    require(bits_per_symbol == 1 ||
                (bits_per_symbol >= 2 && bits_per_symbol <= 10 && bits_per_symbol % 2 == 0),
            "bits_per_symbol is ", bits_per_symbol, "; it must be 1, 2, 4, 6, 8 or 10");
    require(layers >= 1 && layers <= 4, "layers is ", layers,
            "; it must be 1 to 4, since 5G sends two transport blocks on more");

    const segments parts(size, rate);
    if (!parts.are_equal()) {
        const size_t above = next_size(size, rate, true);
        refuse("size is ", size, "; with its CRC that does not split into ", parts.count,
               " equal code blocks, as 5G requires; take ", next_size(size, rate, false),
               above <= max_size ? join_text(" or ", above) : "");
    }
    const size_t share = parts.bits / parts.count;
    const nr_mother_code mother(parts.graph, parts.count > 1 ? share + crc_24b.bits : share);
    const size_t too_few = mother.k + mother.filler_bits();
    require(buffer_bits == 0 || buffer_bits > too_few, "buffer_bits is ", buffer_bits,
            ", from which no code block could be decoded; it must be above ", too_few,
            ", or 0 for no limit");
    return std::make_shared<nr_transport_block>(std::make_shared<nr_layout>(
        nr_layout{size, rate, bits_per_symbol, layers, buffer_bits, parts.count, parts.crc,
                  parts.count > 1 ? crc_24b : parts.crc, share, mother}));
}

nr_transport_block::nr_transport_block(std::shared_ptr<const nr_layout> layout)
    : d_layout(std::move(layout)),
      d_code(std::make_shared<ldpc_code>(std::make_shared<code_structure>(
          d_layout->mother.first_bits("5G code block", d_layout->ring()))))
{
}

size_t nr_transport_block::size() const { return d_layout->size; }
double nr_transport_block::rate() const { return d_layout->rate; }
int nr_transport_block::bits_per_symbol() const { return d_layout->bits_per_symbol; }
int nr_transport_block::layers() const { return d_layout->layers; }
size_t nr_transport_block::buffer_bits() const { return d_layout->buffer_bits; }
int nr_transport_block::base_graph() const { return d_layout->mother.graph; }
size_t nr_transport_block::lifting_size() const { return d_layout->mother.z; }
size_t nr_transport_block::code_blocks() const { return d_layout->code_blocks; }

size_t nr_transport_block::nominal_length() const
{
    const double bits = static_cast<double>(size()) / rate() - 1e-6; // less the rounding error
    return round_up(static_cast<size_t>(std::ceil(bits)), bits_per_symbol() * layers());
}

void nr_transport_block::check_transmission(size_t length, int rv) const
{
    const size_t unit = bits_per_symbol() * layers();
    require(length >= 1 && length <= max_length, "length is ", length, "; it must be ", unit,
            " to ", max_length, " bits");
    require(length % unit == 0, "length is ", length, "; it must be a multiple of ", unit,
            ", which is bits_per_symbol times layers, such as ", round_up(length, unit));
    require(rv >= 0 && rv <= 3, "rv is ", rv, "; it must be 0, 1, 2 or 3");
}

void nr_transport_block::encode(const uint8_t* data, uint8_t* sent, size_t length, int rv) const
{
    check_transmission(length, rv);
    const nr_layout& layout = *d_layout;
    std::vector<uint8_t> payload(layout.share * layout.code_blocks);
    std::copy_n(data, layout.size, payload.begin());
    layout.payload_crc.attach(payload.data(), layout.size);

    const size_t step = layout.bits_per_symbol;
    std::vector<uint8_t> bits(d_code->k()), word(d_code->n());
    for (size_t block = 0; block < layout.code_blocks; ++block) {
        std::copy_n(&payload[block * layout.share], layout.share, bits.begin());
        if (layout.code_blocks > 1)
            layout.block_crc.attach(bits.data(), layout.share);
        d_code->encode(bits.data(), word.data());
        const nr_layout::span span = layout.span_of(block, length);
        layout.for_each_run(span.count, rv, [&](size_t from, size_t to, size_t run) {
            const uint8_t* const in = &word[from];
            uint8_t* out = sent + span.first + to;
            for (size_t i = 0, stride = step; i < run; ++i)
                out[i * stride] = in[i];
        });
    }
}

} // namespace gr::shaping
