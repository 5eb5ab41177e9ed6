// SPDX-License-Identifier: GPL-3.0-or-later
// Prints a checksum of what the encoders, decoders and matchers make of fixed input.
// Every CPU must print the same lines, but for the first.
#include "common/crc.h"
#include "testing/frames.h"
#include "testing/matrices.h"

#include <gnuradio/shaping/bp_decoder.h>
#include <gnuradio/shaping/matcher.h>

#include <cstdio>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

void print_digest(const ldpc_code::sptr& code)
{
    bp_decoder decoder(code, 8);
    const bytes data = biased_bits(code->k(), 0.5, 1);
    bytes codeword(code->n()), checks(code->n() - code->k()), decoded(code->k());
    code->encode(data.data(), codeword.data());
    code->check_bits(data.data(), checks.data());
    std::printf("%-18s %08x", code->name().c_str(), checksum(codeword.data(), codeword.size()));
    for (const float noise : {0.25F, 0.3125F, 0.5F}) {
        for (const bool known : {false, true}) {
            const bytes& sent = known ? data : codeword;
            const bytes random = random_bytes(sent.size(), 2);
            std::vector<float> llrs(sent.size()); // exact in floats, and without libm
            for (size_t i = 0; i < llrs.size(); ++i)
                llrs[i] = (sent[i] != 0 ? 3.75F : -3.75F) + noise * (random[i] - 128) / 8;
            const decode_result result =
                known ? decoder.decode_with_checks(llrs.data(), checks.data(), decoded.data())
                      : decoder.decode(llrs.data(), decoded.data());
            std::printf(" %d/%d/%08x", result.iterations, result.corrected_bits,
                        checksum(decoded.data(), decoded.size()));
        }
    }
    std::printf("\n");
}

void print_digest(const matcher& matcher)
{
    const bytes bits = biased_bits(200000, 0.5, 1);
    bytes symbols, back;
    matcher.match(bits.data(), bits.size(), symbols);
    matcher.dematch(symbols.data(), symbols.size(), back);
    std::printf("matcher %08x %08x\n", checksum(symbols.data(), symbols.size()),
                checksum(back.data(), back.size()));
}

} // namespace

int main()
try {
    std::printf("%s\n", simd_target().c_str());
    for (const std::string& name : ldpc_code::names())
        print_digest(ldpc_code::make(name));
    print_digest(random_code(1000, 400, 3, 1));
    print_digest(array_code(31, 4, 16));
    print_digest(*ghc_matcher::make(0.27, 8));
    print_digest(*ccdm_matcher::make(0.27));
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 2;
}
