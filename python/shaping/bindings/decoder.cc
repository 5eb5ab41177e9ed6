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

} // namespace

void bind_decoder(py::module_& m)
{
    const auto max_iterations = "max_iterations"_a = bp_decoder::default_iterations;

    py::class_<decoded>(m, "decode_result", "What became of a frame, or of an array of frames.")
        .def(pickled<decoded>(std::mem_fn(&decoded::parts), &decoded::make))
        .def_readonly("data", &decoded::data, "The data bits; a best guess without success.")
        .def_readonly("success", &decoded::success, "They belong to a codeword.")
        .def_readonly("iterations", &decoded::iterations, "Of the pass that gave the result.")
        .def_readonly("corrected_bits", &decoded::corrected_bits, "Soft bits with the wrong sign.");

    checked_class<locked_decoder>(
        m, "bp_decoder", "Belief propagation on arrays. Threads that share one take turns.")
        .init(&locked_decoder::make, "code"_a, max_iterations)
        .def(pickled<locked_decoder>(std::mem_fn(&locked_decoder::parts), &locked_decoder::make))
        .def_property_readonly("code", &locked_decoder::code, "The code that it decodes.")
        .def("decode", &locked_decoder::decode, "llrs"_a, "checks"_a = py::none(),
             "prior_llr"_a = 0, py::kw_only(), "scale"_a = 1, "packed"_a = false,
             "Decodes soft bits (..., n), which are positive for 1. With the exact `checks` "
             "(..., n - k), llrs are those of the data alone (..., k). prior_llr is added to "
             "every data bit. scale is the LLR that a soft bit of 1 stands for, as far as it is "
             "known. uint8 is centred on 128, and a frame of only 0 and 1 is hard decisions. With "
             "packed, the data comes in bytes.");

    m.def("simd_target", &simd_target, "The instruction set that the decoder uses on this CPU.");

    checked_class<fec_encoder, fec::generic_encoder, std::shared_ptr<fec_encoder>>(
        m, "fec_encoder", "An encoder object for GNU Radio's FEC blocks; one per block.")
        .init(&fec_encoder::make, "code"_a);

    checked_class<fec_decoder, fec::generic_decoder, std::shared_ptr<fec_decoder>>(
        m, "fec_decoder",
        "A decoder object for GNU Radio's FEC blocks; one per block. Soft bits may have any scale.")
        .init(&fec_decoder::make, "code"_a, max_iterations)
        .def("frames_failed", &fec_decoder::frames_failed,
             "Codewords so far that did not decode, and came out as a best guess.");
}

} // namespace gr::shaping
