// SPDX-License-Identifier: GPL-3.0-or-later
#include "common/bits.h"
#include "framing/chain_layout.h"
#include "framing/marker.h"
#include "testing/link.h"
#include "testing/suite.h"

#include <numeric>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

const char* const schemes[] = {"bootstrap", "sparse-dense", "uniform"};

chain_format::sptr short_format(const char* scheme)
{
    return chain_format::make(ldpc_code::make("dvbs2-short-3/4"), nullptr, scheme, 4);
}

// Three chains, to be damaged.
struct transfer {
    explicit transfer(const char* scheme)
        : format(short_format(scheme)), layout(format->layout()), size(format->chain_bytes()),
          payload(random_bytes(3 * size, 1)),
          llrs(through_bsc(send_stream(format, payload), 0.01, 1))
    {
    }

    std::vector<float>::iterator block(size_t chain, size_t index)
    {
        return llrs.begin() + chain * format->chain_symbols() +
               (index == 0 ? 0 : layout.chain_symbols(index));
    }

    reception receive(size_t cut = SIZE_MAX) const { return {format, llrs, cut}; }

    chain_format::sptr format;
    const chain_layout& layout;
    size_t size;
    bytes payload;
    std::vector<float> llrs;
};

} // namespace

class qa_chains : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_chains);
    CPPUNIT_TEST(sizes_around_every_boundary_arrive);
    CPPUNIT_TEST(constant_data_is_shaped_like_random_data);
    CPPUNIT_TEST(any_matcher_and_any_ur_code_work);
    CPPUNIT_TEST(a_failed_block_loses_what_depends_on_it);
    CPPUNIT_TEST(a_block_of_another_chain_is_not_taken);
    CPPUNIT_TEST(a_failed_ur_block_loses_one_chain);
    CPPUNIT_TEST(the_next_chain_is_found_after_a_slip);
    CPPUNIT_TEST(a_missing_end_is_reported);
    CPPUNIT_TEST(streams_follow_each_other_across_noise);
    CPPUNIT_TEST(a_later_version_is_named);
    CPPUNIT_TEST(derived_ur_codes);
    CPPUNIT_TEST(impossible_formats_are_refused_with_numbers);
    CPPUNIT_TEST_SUITE_END();

public:
    void sizes_around_every_boundary_arrive()
    {
        for (const char* scheme : schemes) {
            const auto format = std::string(scheme) == "bootstrap"
                                    ? chain_format::make(nullptr, nullptr, scheme, 3)
                                    : short_format(scheme);
            const double epsilon = format->layout().bootstraps() ? 0.055 : 0.02;
            std::vector<size_t> edges{1, 2 * format->chain_bytes(),
                                      format->chain_bytes() + format->layout().chain_bytes(1)};
            for (int block = 1; block <= format->blocks(); ++block)
                edges.insert(edges.end(), {format->layout().chain_bytes(block),
                                           format->layout().slice_start(block)});
            for (const size_t edge : edges) {
                for (const size_t size : {edge - 1, edge, edge + 1}) {
                    const bytes payload = random_bytes(size, size);
                    CHECK(
                        reception(format, through_bsc(send_stream(format, payload), epsilon, size))
                            .is_exactly(payload));
                }
            }
        }
    }

    void constant_data_is_shaped_like_random_data()
    {
        const auto format = chain_format::make();
        for (const bytes& payload :
             {bytes(150000, 0), bytes(150000, 255), random_bytes(150000, 1)}) {
            const bytes symbols = send_stream(format, payload);
            const auto shaped = symbols.begin() + format->layout().symbols(0);
            CHECK_NEAR(0.268, std::accumulate(shaped, shaped + 1000000, 0.0) / 1e6, 0.002);
            CHECK(reception(format, through_bsc(symbols, 0.055, 1)).is_exactly(payload));
        }
    }

    void any_matcher_and_any_ur_code_work()
    {
        const bytes payload = random_bytes(9000, 2);
        for (const int length : {1, 2, 3, 7, 11, 16}) {
            const auto format = chain_format::make(
                ldpc_code::make("dvbs2-short-5/6"), ghc_matcher::make(0.27, length), "bootstrap", 5,
                length == 3 ? ldpc_code::make("dvbs2-short-1/4") : nullptr);
            CHECK(format->layout().ur_words() == (length == 3 ? 2U : 1U));
            CHECK(reception(format, through_bsc(send_stream(format, payload), 0.005, 2), 777)
                      .is_exactly(payload));
        }
    }

    void a_failed_block_loses_what_depends_on_it()
    {
        for (const char* scheme : schemes) {
            transfer t(scheme);
            std::fill(t.block(1, 2), t.block(1, 3),
                      -3.F); // all zeros are a codeword: only the CRC can tell
            const size_t end = t.layout.bootstraps() ? t.size : t.layout.slice_start(3);
            for (const size_t cut : {size_t{1}, size_t{4096}, SIZE_MAX})
                CHECK(t.receive(cut).lacks_only(t.payload, t.size + t.layout.slice_start(2),
                                                t.size + end));
        }
    }

    void a_block_of_another_chain_is_not_taken()
    {
        transfer t("uniform");
        std::copy(t.block(0, 1), t.block(0, 2), t.block(1, 1));
        CHECK(t.receive().lacks_only(t.payload, t.size + t.layout.slice_start(1),
                                     t.size + t.layout.slice_start(2)));
    }

    void a_failed_ur_block_loses_one_chain()
    {
        for (const char* scheme : schemes) {
            transfer t(scheme);
            std::fill(t.block(1, 0), t.block(1, 1), NAN);
            CHECK(t.receive().lacks_only(t.payload, t.size, 2 * t.size));
        }
    }

    void the_next_chain_is_found_after_a_slip()
    {
        for (const char* scheme : schemes) {
            transfer dropped(scheme);
            dropped.llrs.erase(dropped.block(0, 2) + 100, dropped.block(0, 3) + 4321);
            CHECK(dropped.receive(1000).lacks_only(dropped.payload, dropped.layout.slice_start(2),
                                                   dropped.size));

            transfer clipped(scheme); // the block still decodes
            clipped.llrs.erase(clipped.block(1, 0) - 20, clipped.block(1, 0));
            CHECK(clipped.receive().is_exactly(clipped.payload));

            transfer late(scheme);
            late.llrs.erase(late.llrs.begin(), late.llrs.begin() + 5001);
            CHECK(late.receive().lacks_only(late.payload, 0, late.size));
        }
    }

    void a_missing_end_is_reported()
    {
        transfer t("bootstrap");
        t.llrs.erase(t.block(2, 2) + 5, t.llrs.end());
        CHECK(t.receive().lacks_only(t.payload, 2 * t.size + t.layout.slice_start(2), 3 * t.size));
        CHECK(!t.receive().open_ended);
        t.llrs.erase(t.block(2, 0), t.llrs.end());
        CHECK(t.receive().open_ended && t.receive().payload.size() == 2 * t.size);
    }

    void streams_follow_each_other_across_noise()
    {
        transfer t("bootstrap");
        const std::vector<float> stream = t.llrs;
        const auto noise = through_bsc(biased_bits(30000, 0.5, 1), 0.1, 1);
        for (const auto* part : {&noise, &stream, &noise})
            t.llrs.insert(t.llrs.end(), part->begin(), part->end());
        bytes twice = t.payload;
        twice.insert(twice.end(), t.payload.begin(), t.payload.end());
        CHECK(t.receive().is_exactly(twice));
    }

    void a_later_version_is_named()
    {
        const auto format = short_format("uniform");
        bytes body(format->layout().ur.body_bytes()), data, symbols;
        body[0] = 3;
        append_unpacked(format->layout().ur.seal(body.data(), 0).data(), format->code()->k(), data);
        append_unpacked(marker().data(), marker_symbols, symbols);
        symbols.resize(marker_symbols + format->code()->n());
        format->code()->encode(data.data(), &symbols[marker_symbols]);
        const reception got(format, through_bsc(symbols, 0, 0));
        CHECK(got.open_ended && got.problems.find("version 3") != std::string::npos);
    }

    void derived_ur_codes()
    {
        const std::pair<const char*, const char*> rows[] = {{"dvbs2-3/4", "dvbs2-3/5"},
                                                            {"dvbs2-4/5", "dvbs2-2/3"},
                                                            {"dvbs2-5/6", "dvbs2-3/4"},
                                                            {"dvbs2-8/9", "dvbs2-5/6"},
                                                            {"dvbs2-short-3/4", "dvbs2-short-1/2"}};
        for (const auto& [code, ur_code] : rows)
            CHECK(chain_format::make(ldpc_code::make(code))->ur_code()->name() == ur_code);
    }

    void impossible_formats_are_refused_with_numbers()
    {
        check_refused([] { chain_format::make(ldpc_code::make("dvbs2-1/2")); }, "holds 26957 bits");
        check_refused([] { chain_format::make(nullptr, nullptr, "dense"); }, "'dense'");
        check_refused([] { chain_format::make(nullptr, nullptr, "uniform", 0); }, "blocks is 0");
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_chains);
