// SPDX-License-Identifier: GPL-3.0-or-later
// A matrix file is refused with its line, or gives a code that encodes, decodes and exports.
#include "target.h"

#include "ldpc/files/matrix_file.h"
#include "ldpc/listed_code.h"
#include "testing/frames.h"
#include "testing/reference_decoder.h"

#include <cstring>

using namespace gr::shaping;

namespace {

listed_matrix read_text(const std::string& text)
{
    std::istringstream stream(text);
    return read_matrix(stream, "input");
}

void exercise(const ldpc_code::sptr& code)
{
    const auto data = testing::biased_bits(code->k(), 0.5, 1);
    testing::bytes codeword(code->n()), checks(code->n() - code->k()), decoded(code->k());
    code->encode(data.data(), codeword.data());
    bp_decoder decoder(code, 5);
    const size_t unsent = code->structure().unsent_data;
    const bool punctured =
        code->structure().matrix.punctured + unsent > 0; // BP may not recover those
    const bool whole =
        decoder.decode(testing::through_bsc(codeword, 0, 0).data(), decoded.data()).success;
    ensure(whole ? decoded == data : punctured, "a clean codeword does not decode");
    if (unsent > 0)
        return;
    code->check_bits(data.data(), checks.data());
    const bool known = decoder
                           .decode_with_checks(testing::through_bsc(data, 0, 0).data(),
                                               checks.data(), decoded.data())
                           .success;
    ensure(known ? decoded == data : punctured, "clean data and its check bits do not decode");

    if (decoder.decode(testing::through_bsc(codeword, 0.1, 2).data(), decoded.data()).success &&
        !punctured) {
        decoded.resize(code->n());
        code->check_bits(decoded.data(), &decoded[code->k()]);
        ensure(testing::satisfies(code->structure().matrix, decoded), "the encoder breaks a check");
    }
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size)
{
    listed_matrix matrix;
    try {
        matrix = read_text({data, data + size});
    } catch (const std::invalid_argument& error) {
        ensure(std::strstr(error.what(), "input, line ") != nullptr, error.what());
        return 0;
    }
    if (matrix.columns > 3000) // allowed, but slow
        return 0;

    ldpc_code::sptr code;
    try {
        code = std::make_shared<ldpc_code>(
            std::make_shared<code_structure>(listed_code("input", matrix)));
    } catch (const std::invalid_argument&) {
        return 0;
    }
    exercise(code);
    const listed_matrix again = read_text(code->alist());
    ensure(again.columns == matrix.columns && again.rows == matrix.rows &&
               again.punctured == matrix.punctured && again.data == matrix.data,
           "the export is another matrix");
    return 0;
}
