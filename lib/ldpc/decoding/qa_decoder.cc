// SPDX-License-Identifier: GPL-3.0-or-later
#include "ldpc/decoding/iteration.h"
#include "ldpc/decoding/soft_scale.h"
#include "testing/frames.h"
#include "testing/matrices.h"
#include "testing/reference_decoder.h"
#include "testing/suite.h"

#include <hwy/targets.h>

#include <set>
#include <tuple>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using outcome = std::tuple<bool, int, int, bytes>;

using method = std::pair<arithmetic, effort>;
const method methods[] = {{arithmetic::bytes, effort::quick},
                          {arithmetic::bytes, effort::careful},
                          {arithmetic::bytes, effort::precise},
                          {arithmetic::sum_product, effort::precise}};

outcome run_alone(const ldpc_code& code, method rule, bool known_checks, const noisy_frame& frame,
                  int iterations)
{
    const auto pass = make_pass(code.structure(), rule.first, known_checks);
    std::vector<float> room;
    const float* llrs = code.structure().by_column(frame.llrs.data(), room);
    const decode_result result =
        pass_run(*pass, {llrs, nullptr, 0}, {rule.second}, iterations, {}).finish();
    bytes bits(code.k());
    pass->decide(bits.data(), bits.size());
    return {result.success, result.iterations, result.corrected_bits, bits};
}

} // namespace

class qa_decoder : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_decoder);
    CPPUNIT_TEST(every_code_corrects_errors_by_every_rule);
    CPPUNIT_TEST(all_simd_targets_give_the_same_bits);
    CPPUNIT_TEST(decodes_what_textbook_sum_product_decodes);
    CPPUNIT_TEST(eight_bits_keep_up_with_floats_on_heavy_columns);
    CPPUNIT_TEST(frames_in_lanes_give_what_they_give_alone);
    CPPUNIT_TEST(the_fast_pass_corrects_strong_wrong_bits_of_degree_one);
    CPPUNIT_TEST(mending_ends_in_a_codeword_and_saves_iterations);
    CPPUNIT_TEST(a_falling_count_is_no_struggle);
    CPPUNIT_TEST(true_llrs_of_low_rates_do_not_look_faint);
    CPPUNIT_TEST(check_bits_and_prior_can_be_given_apart);
    CPPUNIT_TEST(nan_is_an_erasure_and_infinity_a_known_bit);
    CPPUNIT_TEST(bad_arguments_are_named);
    CPPUNIT_TEST_SUITE_END();

public:
    void tearDown() override { hwy::SetSupportedTargetsForTest(0); }

    void every_code_corrects_errors_by_every_rule()
    {
        for (const std::string& name : ldpc_code::names()) {
            const auto code = ldpc_code::make(name);
            const double redundancy = 1 - static_cast<double>(code->k()) / code->n();
            for (const bool known : {false, true}) {
                const noisy_frame frame(
                    *code, known, 0.2 * redundancy * redundancy * (code->n() < 16000 ? 0.4 : 1), 1);
                int flips = 0;
                for (size_t i = 0; i < code->structure().matrix.sent(); ++i)
                    flips += (frame.llrs[i] > 0) != (frame.codeword[i] != 0) ? 1 : 0;
                for (const method& rule : methods) {
                    const auto [success, iterations, corrected, bits] =
                        run_alone(*code, rule, known, frame, 50);
                    CPPUNIT_ASSERT_MESSAGE(name,
                                           success && bits == frame.data && corrected == flips);
                }
            }
        }
    }

    // Frames that fail are the sharper test: every rounding shows in their bits.
    void all_simd_targets_give_the_same_bits()
    {
        std::set<std::string> targets;
        std::set<std::vector<outcome>> results;
        for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
            hwy::SetSupportedTargetsForTest(target);
            targets.insert(simd_target());
            std::vector<outcome> outcomes;
            for (const auto& code :
                 {ldpc_code::make("dvbs2-short-3/4"), ldpc_code::make("dvbs2-5/6"),
                  ldpc_code::make("dvbs2x-medium-1/5"), ldpc_code::make("nr-1440-4320"),
                  random_code(999, 400, 3, 1), array_code(11, 3, 10), array_code(67, 4, 20)}) {
                for (const bool known : {false, true})
                    for (const double epsilon : {0.01, 0.07, 0.3})
                        for (const method& rule : methods)
                            outcomes.push_back(
                                run_alone(*code, rule, known, {*code, known, epsilon, 2}, 6));
            }
            results.insert(outcomes);
        }
        hwy::SetSupportedTargetsForTest(0);
        CHECK(targets.size() == hwy::SupportedAndGeneratedTargets().size());
        CHECK(results.size() == 1);
    }

    void decodes_what_textbook_sum_product_decodes()
    {
        const auto code = ldpc_code::make("dvbs2-short-3/4");
        bp_decoder decoder(code);
        int decodable = 0;
        for (uint64_t seed = 0; seed < 24; ++seed) {
            const bool known = seed % 2 == 0;
            const noisy_frame frame(*code, known, known ? 0.062 : 0.031, seed);
            bytes bits;
            if (!reference_decode(code->structure().matrix, frame.llrs.data(), 30, bits).success)
                continue;
            ++decodable;
            bits.resize(code->k());
            CHECK(decoder.decode(frame.llrs.data(), bits.data()).success && bits == frame.data);
        }
        CHECK(decodable >= 6 && decodable < 24); // the frames lie in the waterfall
    }

    // Columns of degree 32 saturate long before these frames are done.
    void eight_bits_keep_up_with_floats_on_heavy_columns()
    {
        const auto code = ldpc_code::make("syndrome-16k-76");
        int decoded[2] = {};
        for (uint64_t seed = 0; seed < 60; ++seed) {
            const noisy_frame frame(*code, true, 0.055, seed);
            for (const int i : {0, 1})
                decoded[i] +=
                    std::get<0>(run_alone(*code, methods[2 + i], true, frame, 100)) ? 1 : 0;
        }
        CHECK(decoded[1] >= 20 && decoded[1] <= 55 && decoded[0] >= decoded[1] - 2);
    }

    void frames_in_lanes_give_what_they_give_alone()
    {
        constexpr size_t count = 150;
        for (const auto& code :
             {ldpc_code::make("wifi-648-1/2"), ldpc_code::make("ccsds-tc-128"),
              ldpc_code::make("nr-100-200"), ldpc_code::make("nr-30-400"),
              ldpc_code::make("ccsds-ar4ja-1024-4/5"), random_code(999, 400, 3, 1)}) {
            std::vector<float> llrs;
            std::vector<outcome> alone;
            bp_decoder lone(code, 20);
            const double hardest =
                0.25 * std::pow(1 - static_cast<double>(code->k()) / code->n(), 1.5);
            for (size_t seed = 0; seed < count; ++seed) {
                noisy_frame frame(*code, false, hardest * static_cast<double>(seed % 11) / 10,
                                  seed);
                frame.llrs[seed % 100] *= seed % 7 == 0 ? -1 : seed % 7 == 1 ? NAN : 1;
                llrs.insert(llrs.end(), frame.llrs.begin(), frame.llrs.end());
                const decode_result r = lone.decode(frame.llrs.data(), frame.data.data());
                alone.emplace_back(r.success, r.iterations, r.corrected_bits, frame.data);
            }
            for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
                hwy::SetSupportedTargetsForTest(target);
                bytes bits(count * code->k());
                std::vector<decode_result> results(count);
                bp_decoder(code, 20).decode_frames(llrs.data(), count, bits.data(), results.data());
                for (size_t i = 0; i < count; ++i) {
                    const auto first = bits.begin() + i * code->k();
                    CPPUNIT_ASSERT_MESSAGE(
                        code->name(), alone[i] == outcome(results[i].success, results[i].iterations,
                                                          results[i].corrected_bits,
                                                          bytes(first, first + code->k())));
                }
            }
            hwy::SetSupportedTargetsForTest(0);
        }
    }

    void the_fast_pass_corrects_strong_wrong_bits_of_degree_one()
    {
        for (const char* name : {"nr-8448-25344", "nr-200-800"}) {
            const auto code = ldpc_code::make(name);
            noisy_frame frame(*code, false, 1e-6, 1);
            frame.llrs.back() *= -1;
            frame.llrs[code->n() * 2 / 3] *= -1;
            const auto [success, iterations, corrected, bits] =
                run_alone(*code, methods[1], false, frame, 5);
            CHECK(success && corrected == 2 && bits == frame.data);
        }
    }

    // Whatever is_codeword() says after it has mended checks must hold for the matrix itself.
    void mending_ends_in_a_codeword_and_saves_iterations()
    {
        for (const auto& [name, known, epsilon] : {std::tuple("dvbs2-short-3/4", false, 0.015),
                                                   {"dvbs2-short-3/4", true, 0.04},
                                                   {"nr-4224-10560", false, 0.08}}) {
            const auto code = ldpc_code::make(name);
            const code_structure& structure = code->structure();
            const parity_matrix matrix = structure.whole_matrix();
            const auto pass = make_pass(structure, arithmetic::bytes, false);
            const auto holds = [&] {
                bytes bits(matrix.columns);
                pass->decide(bits.data(), bits.size());
                return std::all_of(matrix.rows.begin(), matrix.rows.end(), [&](const auto& row) {
                    return std::count_if(row.begin(), row.end(),
                                         [&](uint32_t c) { return bits[c]; }) %
                               2 ==
                           0;
                });
            };
            int mended = 0;
            std::vector<float> room;
            for (uint64_t seed = 0; seed < 12; ++seed) {
                const noisy_frame frame(*code, known, epsilon, seed);
                pass->load({structure.by_column(frame.llrs.data(), room), nullptr, 0});
                bool done = false;
                for (size_t age = 0; age < 30 && !done; ++age) {
                    pass->iterate(effort::quick, age);
                    const bool held = holds();
                    done = pass->is_codeword();
                    CPPUNIT_ASSERT_MESSAGE(name, done == holds());
                    mended += done && !held ? 1 : 0;
                }
                CPPUNIT_ASSERT_MESSAGE(name, done);
            }
            CPPUNIT_ASSERT_MESSAGE(name, mended >= 6);
        }
    }

    void a_falling_count_is_no_struggle()
    {
        for (const effort first : {effort::quick, effort::careful}) {
            pace steady(first), stuck(first);
            for (size_t count = 10000; count > 5000; count -= count / 10) {
                steady.record(count);
                stuck.record(10000);
                CHECK(steady.rule() == first);
            }
            CHECK(!steady.struggled() && stuck.struggled());
        }
    }

    void true_llrs_of_low_rates_do_not_look_faint()
    {
        for (const char* name : {"nr-3840-19200", "dvbs2-short-1/4", "nr-200-600"}) {
            const auto code = ldpc_code::make(name);
            std::vector<float> room;
            for (const float scale : {1.F, 0.2F}) {
                noisy_frame frame(*code, false, 0.125, 1); // each LLR is 1.95
                for (float& llr : frame.llrs)
                    llr *= scale;
                const float* llrs = code->structure().by_column(frame.llrs.data(), room);
                CPPUNIT_ASSERT_MESSAGE(name, looks_faint(code->structure(), {llrs, nullptr, 0}) ==
                                                 (scale < 1));
            }
        }
    }

    void check_bits_and_prior_can_be_given_apart()
    {
        const auto code = ldpc_code::make("dvbs2-3/4");
        const noisy_frame frame(*code, true, 0.055, 3);
        const auto llrs = through_bsc(frame.data, 0.055, 3);
        bytes bits(code->k());
        bp_decoder decoder(code);
        CHECK(decoder
                  .decode_with_checks(llrs.data(), &frame.codeword[code->k()], bits.data(), -1.007F)
                  .success);
        CHECK(bits == frame.data);
        CHECK(!decoder.decode_with_checks(llrs.data(), &frame.codeword[code->k()], bits.data())
                   .success);
    }

    void nan_is_an_erasure_and_infinity_a_known_bit()
    {
        const auto code = ldpc_code::make("dvbs2-short-1/2");
        bp_decoder decoder(code, 20);
        noisy_frame frame(*code, false, 0, 4);
        bytes bits(code->k());
        CHECK(decoder.decode(frame.llrs.data(), bits.data()).iterations == 0 && bits == frame.data);

        for (size_t i = 0; i < code->n(); i += 7)
            frame.llrs[i] = i % 2 == 0 ? NAN : -NAN;
        CHECK(decoder.decode(frame.llrs.data(), bits.data()).success && bits == frame.data);

        frame.llrs[1] = -frame.llrs[1];
        CHECK(!decoder.decode(frame.llrs.data(), bits.data()).success);
        frame.llrs[1] = std::copysign(1e30F, frame.llrs[1]);
        CHECK(decoder.decode(frame.llrs.data(), bits.data()).success && bits == frame.data);

        for (const float nothing : {NAN, 0.F}) {
            frame.llrs.assign(code->n(), nothing);
            CHECK(!decoder.decode(frame.llrs.data(), bits.data()).success);
        }
    }

    void bad_arguments_are_named()
    {
        check_refused([] { ldpc_code::make("dvbs2-3/7"); }, "dvbs2-3/7");
        check_refused([] { const bp_decoder decoder(ldpc_code::make("dvbs2-3/4"), 0); },
                      "max_iterations");
        check_refused([] { const bp_decoder decoder(nullptr); }, "code");
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_decoder);
