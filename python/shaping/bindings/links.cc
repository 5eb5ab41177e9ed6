// SPDX-License-Identifier: GPL-3.0-or-later
// Choosing a link.
#include "arguments.h"
#include "pickling.h"

#include <gnuradio/shaping/link_choice.h>

#include "modem/air_link.h"
#include "theory/doubt.h"

namespace gr::shaping {
namespace {

using namespace py::literals;
using std::optional;

// Gives a function that takes the wishes one by one, after its own arguments.
template <auto chooser, class... Own>
link_choice with_wishes(Own... own, const optional<uint64_t>& payload_bytes,
                        const optional<uint64_t>& max_chain, const optional<std::string>& scheme,
                        const optional<std::string>& matcher, const optional<int>& block_length,
                        const optional<double>& p_one, const optional<int>& blocks,
                        const ldpc_code::sptr& ur_code)
{
    const link_wishes wishes{scheme, matcher, block_length,  p_one,
                             blocks, ur_code, payload_bytes, max_chain};
    return without_gil([&] { return chooser(own..., wishes); });
}

link_choice choose(const channel_model::sptr& channel, const link_wishes& wishes)
{
    return choose_link(*not_null(channel, "channel"), wishes);
}

py::tuple parts_of(const link_choice& choice)
{
    return py::make_tuple(choice.format, choice.goodput, choice.loss);
}

link_choice from_parts(const chain_format::sptr& format, double goodput, double loss)
{
    return {format, goodput, loss};
}

constexpr auto choose_doc =
    R"(Chooses the link that delivers most on a binary channel, among the built-in codes.

It predicts from stored thresholds, so it gives the same answer on every machine. A
later release may choose a better link. Settings that are None are chosen too.

Args:
    channel: The channel to send over.)";

constexpr auto choose_air_doc =
    R"(Chooses the link that delivers most through the duration modem, with a margin of 0.2 dB.

The goodput of the result is in bits per chip. Settings that are None are chosen too,
except that the scheme is then the bootstrap, in chains of up to 2^20 symbols.

Args:
    snr_db: The SNR per chip (Ec/N0), in dB from -4 to 100.
    durations: The durations of a 0 and of a 1, in chips.)";

constexpr auto wishes_doc = R"(
    payload_bytes: The size of the file to send. None stands for an endless stream.
    max_chain: The longest chain allowed, in symbols.
    scheme: 'bootstrap', 'sparse-dense' or 'uniform'.
    matcher: The kind of matcher, 'ghc' or 'ccdm'.
    block_length: The number of symbols in a matcher block. Giving it selects 'ghc'.
    p_one: The share of ones that the matcher aims at.
    blocks: The number of blocks in a full chain.
    ur_code: The code of the ur-block, which is the first block of a chain.

Returns:
    A link_choice, with the format and its predicted goodput and loss.

Raises:
    ValueError: No link works with these settings.)";

} // namespace

void bind_links(py::module_& m)
{
    py::class_<link_choice>(m, "link_choice", "A chosen link, and its predicted performance.")
        .def(pickled<link_choice>(&parts_of, &from_parts))
        .def_readonly("format", &link_choice::format, "The format that both ends use.")
        .def_readonly("goodput", &link_choice::goodput,
                      "The payload that arrives, in bits per unit of duration.")
        .def_readonly("loss", &link_choice::loss, "The share of the payload that does not arrive.");

    const auto define = [&](const auto&... wishes) {
        m.def("choose_link",
              checked(&with_wishes<&choose, channel_model::sptr>, "channel"_a, wishes...),
              "channel"_a, py::kw_only(), wishes...,
              (choose_doc + std::string(wishes_doc)).c_str());
        const auto durations = "durations"_a = std::array<int, 2>{1, 5};
        m.def("choose_air_link",
              checked(&with_wishes<&choose_air_link, double, std::array<int, 2>>, "snr_db"_a,
                      durations, wishes...),
              "snr_db"_a, durations, py::kw_only(), wishes...,
              (choose_air_doc + std::string(wishes_doc)).c_str());
    };
    const py::none open;
    define("payload_bytes"_a = open, "max_chain"_a = open, "scheme"_a = open, "matcher"_a = open,
           "block_length"_a = open, "p_one"_a = open, "blocks"_a = open, "ur_code"_a = open);

    using chips = std::array<int, 2>;
    m.def("_with_short_bursts", [](const chain_format::sptr& format, chips durations, double rate) {
        return with_short_bursts({format, durations, 4}, rate);
    });
    m.def("_doubt", [](const channel_model& channel, double p_one) {
        const doubt found = doubt_of(channel.matrix(), p_one);
        return std::array{found.bits, found.variance, found.between, found.evenness};
    });
}

} // namespace gr::shaping
