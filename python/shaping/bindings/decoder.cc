// SPDX-License-Identifier: GPL-3.0-or-later
// The decoder, and the objects for GNU Radio's FEC blocks.
#include "arguments.h"
#include "arrays.h"
#include "pickling.h"
#include "soft_array.h"

#include <gnuradio/shaping/fec_api.h>

#include "common/bits.h"

#include <cmath>
#include <mutex>

namespace gr::shaping {
namespace {

using namespace py::literals;

struct decoded {
    bit_array data;
    one_or_array<bool> success;
    one_or_array<int> iterations;
    one_or_array<int> corrected_bits;

    py::tuple parts() const { return py::make_tuple(data, success, iterations, corrected_bits); }

    static decoded make(const bit_array& data, const py::object& success,
                        const py::object& iterations, const py::object& corrected_bits)
    {
        return {data, success, iterations, corrected_bits};
    }
};

// A plain value for a single frame.
template <class Field>
py::object per_frame(const std::vector<decode_result>& results, Field field, const shape& frames)
{
    py::array_t<std::decay_t<decltype(results[0].*field)>> values(frames);
    for (size_t i = 0; i < results.size(); ++i)
        values.mutable_data()[i] = results[i].*field;
    return frames.empty() ? values.attr("item")() : values;
}

// Without the GIL, nothing else keeps two Python threads out of one decoder.
class locked_decoder
{
public:
    locked_decoder(const ldpc_code::sptr& code, int max_iterations)
        : d_decoder(code, max_iterations), d_max_iterations(max_iterations)
    {
    }

    static std::unique_ptr<locked_decoder> make(const ldpc_code::sptr& code, int max_iterations)
    {
        return std::make_unique<locked_decoder>(code, max_iterations);
    }

    py::tuple parts() const { return py::make_tuple(code(), d_max_iterations); }

    const ldpc_code::sptr& code() const { return d_decoder.code(); }

    decoded decode(const array_like& soft, const optional_array_like& exact, float prior_llr,
                   float scale, bool packed)
    {
        require(scale > 0 && std::isfinite(scale), "scale is ", scale, "; it must be above 0");
        const size_t k = code()->k();
        const size_t m = code()->n() - k;
        const bool known = !exact.is_none();
        const size_t length = known ? k : k + m;
        const soft_array llrs(soft, length, scale);
        const shape& frames = llrs.frames();
        const bit_array checks = known ? as_bits(exact, "checks") : bit_array();
        require(!known || frames_of(checks, m, "checks") == frames,
                "llrs and checks have different numbers of frames");

        const size_t width = packed ? bytes_for(k) : k;
        bit_array data = bits_for(frames, width);
        uint8_t* const out = data.mutable_data();
        std::vector<decode_result> results(llrs.frame_count());
        without_gil([&] {
            const std::lock_guard lock(d_mutex);
            const size_t batch = std::min(results.size(), 4 * d_decoder.batch_size());
            std::vector<uint8_t> bits(packed ? batch * k : 0);
            std::vector<bp_decoder::job> jobs;
            for (size_t first = 0; first < results.size(); first += batch) {
                jobs.resize(std::min(batch, results.size() - first));
                const float* const from = llrs.read(first, jobs.size(), d_scaled);
                for (size_t i = 0; i < jobs.size(); ++i)
                    jobs[i] = {from + i * length, known ? checks.data() + (first + i) * m : nullptr,
                               packed ? &bits[i * k] : out + (first + i) * k};
                d_decoder.decode_jobs(jobs.data(), jobs.size(), prior_llr);
                for (size_t i = 0; i < jobs.size(); ++i) {
                    results[first + i] = jobs[i].result;
                    if (packed)
                        pack_bits(jobs[i].data, k, out + (first + i) * width);
                }
            }
        });
        return {data, per_frame(results, &decode_result::success, frames),
                per_frame(results, &decode_result::iterations, frames),
                per_frame(results, &decode_result::corrected_bits, frames)};
    }

private:
    std::vector<float> d_scaled;
    std::mutex d_mutex;
    bp_decoder d_decoder;
    int d_max_iterations;
};

constexpr auto result_doc =
    R"(The outcome of decoding one frame, or an array of frames. A frame is one codeword.

For an array of frames, `success`, `iterations` and `corrected_bits` are arrays with one
value per frame.)";

constexpr auto decoder_doc =
    R"(An LDPC decoder for NumPy arrays, which uses belief propagation.

Threads that share a decoder take turns. To decode in parallel, give each its own.)";

constexpr auto make_decoder_doc =
    R"(Args:
    code: The code to decode, or its name or path.
    max_iterations: The limit on the iterations of each of the decoder's passes.)";

constexpr auto decode_doc =
    R"(Decodes one codeword, or an array of them.

Args:
    llrs: The soft bits ln(P(1) / P(0)), or any positive multiple of them, with the
        shape (..., n). With `checks`, give only those of the data bits, with the shape
        (..., k). An array of uint8 is centred on 128, and a frame of only 0 and 1 is
        taken as hard decisions.
    checks: The check bits, with the shape (..., n - k), if they are known exactly.
    prior_llr: ln(P(1) / P(0)) of the data before it is received. It is added to the
        soft bit of every data bit.
    scale: The log-likelihood ratio that a value of 1 in `llrs` stands for. The decoder
        finds the scale by itself, but is faster if it is right.
    packed: Whether to return the data as bytes of eight bits each.

Returns:
    A decode_result. A frame that does not decode raises nothing, so check `success`.)";

} // namespace

void bind_decoder(py::module_& m)
{
    const auto max_iterations = "max_iterations"_a = bp_decoder::default_iterations;

    py::class_<decoded>(m, "decode_result", result_doc)
        .def(pickled<decoded>(std::mem_fn(&decoded::parts), &decoded::make))
        .def_readonly("data", &decoded::data,
                      "The data bits of each frame. Without success, they are a best guess.")
        .def_readonly("success", &decoded::success, "Whether the decoder found a codeword.")
        .def_readonly("iterations", &decoded::iterations,
                      "The number of iterations in the decoder's pass that gave the result.")
        .def_readonly("corrected_bits", &decoded::corrected_bits,
                      "The number of soft bits whose sign was wrong. It is 0 without success.");

    checked_class<locked_decoder>(m, "bp_decoder", decoder_doc)
        .init(make_decoder_doc, &locked_decoder::make, "code"_a, max_iterations)
        .def(pickled<locked_decoder>(std::mem_fn(&locked_decoder::parts), &locked_decoder::make))
        .def_property_readonly("code", &locked_decoder::code, "The code that this decoder decodes.")
        .def("decode", &locked_decoder::decode, "llrs"_a, "checks"_a = py::none(),
             "prior_llr"_a = 0, py::kw_only(), "scale"_a = 1, "packed"_a = false, decode_doc);

    m.def("simd_target", &simd_target,
          "Returns the instruction set that the decoder uses on this CPU, such as 'AVX2'.");

    checked_class<fec_encoder, fec::generic_encoder, std::shared_ptr<fec_encoder>>(
        m, "fec_encoder",
        "An encoder object for GNU Radio's FEC blocks. Each such block needs its own.")
        .init("Makes an object that encodes with `code`, an ldpc_code or the name of one.",
              &fec_encoder::make, "code"_a);

    checked_class<fec_decoder, fec::generic_decoder, std::shared_ptr<fec_decoder>>(
        m, "fec_decoder",
        "A decoder object for GNU Radio's FEC blocks. Each such block needs its own.\n\n"
        "Soft bits are positive for 1 and may have any scale.")
        .init(make_decoder_doc, &fec_decoder::make, "code"_a, max_iterations)
        .def("frames_failed", &fec_decoder::frames_failed,
             "Returns how many codewords did not decode, and came out as a best guess.");
}

} // namespace gr::shaping
