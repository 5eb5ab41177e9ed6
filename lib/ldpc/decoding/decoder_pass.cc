// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/decoder_pass.h"

#include <gnuradio/shaping/bp_decoder.h>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ldpc/decoding/decoder_pass.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "ldpc/decoding/byte_arithmetic-inl.h"
#include "ldpc/decoding/circulant_pass-inl.h"
#include "ldpc/decoding/gather_pass-inl.h"
#include "ldpc/decoding/lane_pass-inl.h"
#include "ldpc/decoding/sum_product-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::shaping::HWY_NAMESPACE {

template <class Arithmetic>
decoder_pass* new_pass_with(const code_structure& code, bool known_checks)
{
    const size_t z = code.circulants.z;
    if (z == 0)
        return new gather_pass<Arithmetic>(code, known_checks);
    const size_t vectors = divide_up(z, beliefs<Arithmetic>::lanes);
    // Long checks keep AVX-512 busy with one vector, which has fewer beliefs to mirror.
    size_t edges = 0;
    for (const auto& layer : code.circulants.layers)
        edges += layer.size();
    const bool one_suffices =
        beliefs<Arithmetic>::lanes == 64 && edges >= 7 * code.circulants.layers.size();
    if (!one_suffices && (vectors % Arithmetic::widest == 0 || vectors > 8))
        return new circulant_pass<Arithmetic, Arithmetic::widest>(code, known_checks);
    return new circulant_pass<Arithmetic, 1>(code, known_checks);
}

decoder_pass* new_pass(const code_structure& code, arithmetic rule, bool known_checks)
{
    return rule == arithmetic::bytes ? new_pass_with<byte_arithmetic>(code, known_checks)
                                     : new_pass_with<sum_product>(code, known_checks);
}

batch_pass* new_batch_pass([[maybe_unused]] const code_structure& code)
{
#if HWY_TARGET == HWY_SCALAR
    return nullptr;
#else
    return new lane_pass(code);
#endif
}

const char* target_name() { return hwy::TargetName(HWY_TARGET); }

} // namespace gr::shaping::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::shaping {

HWY_EXPORT(new_pass);
HWY_EXPORT(new_batch_pass);
HWY_EXPORT(target_name);

std::unique_ptr<batch_pass> make_batch_pass(const code_structure& code)
{
    return std::unique_ptr<batch_pass>(HWY_DYNAMIC_DISPATCH(new_batch_pass)(code));
}

std::unique_ptr<decoder_pass> make_pass(const code_structure& code, arithmetic rule,
                                        bool known_checks)
{
    return std::unique_ptr<decoder_pass>(HWY_DYNAMIC_DISPATCH(new_pass)(code, rule, known_checks));
}

std::string simd_target()
{
    const std::string name = HWY_DYNAMIC_DISPATCH(target_name)();
    return name.rfind("AVX3", 0) == 0 ? "AVX-512" + name.substr(4) : name;
}

} // namespace gr::shaping
#endif
