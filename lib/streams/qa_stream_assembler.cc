// SPDX-License-Identifier: GPL-3.0-or-later
#include "testing/streams.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

struct listener {
    void take(const block_report& report)
    {
        problems += report.problem;
        if (report.what == block_report::kind::unopened)
            strays += report.length;
        if (report.what != block_report::kind::bytes || report.length == 0)
            return;
        CHECK(report.offset == data.size());
        if (report.data != nullptr) {
            data.insert(data.end(), report.data, report.data + report.length);
        } else {
            lost.emplace_back(report.offset, report.length);
            data.resize(data.size() + std::max<int64_t>(report.length, 0));
        }
    }

    stream_assembler assembler{[this](const block_report& report) { take(report); }};
    bytes data; // with zeros for what is lost
    std::vector<byte_range> lost;
    std::string problems;
    int64_t strays = 0;
};

// In GF(256), bit by bit.
uint8_t product(unsigned a, unsigned b)
{
    unsigned sum = 0;
    for (; b != 0; b >>= 1, a = a << 1 ^ (a >> 7) * 0x11d)
        sum ^= (b & 1) * a;
    return sum;
}

// One part of three chains with data, and two for repair.
std::vector<made_chain> with_repair(const bytes& data)
{
    std::vector<made_chain> chains = chains_of(data, 7);
    chain_header part = chains.back().header;
    part.offset = part.crc_before = 0;
    part.length = data.size();
    part.data_chains = 3;
    part.repair_chains = 2;
    chains.resize(5, {part, bytes(30)});
    for (unsigned i = 0; i < 5; ++i) {
        part.number = part.index = i;
        chains[i].header = part;
        for (unsigned j = 0; i >= 3 && j < 3; ++j) {
            unsigned inverse = 1;
            while (product(inverse, i ^ j) != 1)
                ++inverse;
            for (size_t place = 0; place < 30; ++place)
                chains[i].payload[place] ^= product(inverse, chains[j].payload[place]);
        }
    }
    return chains;
}

} // namespace

class qa_stream_assembler : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_stream_assembler);
    CPPUNIT_TEST(losses_keep_the_offsets_of_later_bytes);
    CPPUNIT_TEST(a_chain_that_is_heard_twice_comes_once);
    CPPUNIT_TEST(a_chain_that_no_stream_misses_is_a_stray);
    CPPUNIT_TEST(any_three_of_five_chains_give_the_part);
    CPPUNIT_TEST(a_wrong_byte_fails_the_crc_of_the_stream);
    CPPUNIT_TEST(impossible_headers_are_named);
    CPPUNIT_TEST_SUITE_END();

public:
    void losses_keep_the_offsets_of_later_bytes()
    {
        bytes data = random_bytes(145, 1);
        const auto chains = chains_of(data, 7);
        listener got;
        chains[0].send_to(got.assembler, 2);
        got.assembler.chain_failed({}, "");
        chains[2].send_to(got.assembler);
        chains[3].send_to(got.assembler);
        got.assembler.finish();
        data.resize(120);
        std::fill(&data[20], &data[60], 0);
        CHECK(got.data == data);
        CHECK((got.lost == std::vector<byte_range>{{20, 10}, {30, 30}, {120, -1}}));
        CHECK(got.strays == 0 && got.problems.empty() && got.assembler.chains() == 4);
    }

    void a_chain_that_is_heard_twice_comes_once()
    {
        const bytes data = random_bytes(100, 2);
        const auto chains = chains_of(data, 7);
        listener got;
        for (const size_t chain : {0, 0, 1, 2, 1, 3, 3})
            chains[chain].send_to(got.assembler);
        got.assembler.finish();
        CHECK(got.data == data && got.lost.empty());
    }

    void a_chain_that_no_stream_misses_is_a_stray()
    {
        listener got;
        chains_of(random_bytes(30, 3), 7)[0].send_to(got.assembler);
        got.assembler.note_unopened_chains(3);
        chains_of(random_bytes(60, 4), 8)[1].send_to(got.assembler);
        got.assembler.finish();
        CHECK(got.strays == 2);
    }

    void any_three_of_five_chains_give_the_part()
    {
        const bytes data = random_bytes(90, 5);
        const auto chains = with_repair(data);
        for (unsigned heard = 1; heard < 32; ++heard) {
            listener got;
            bytes wanted = data;
            for (size_t i = 0; i < 5; ++i) {
                if ((heard >> i & 1) != 0)
                    chains[i].send_to(got.assembler);
                else if (i < 3 && __builtin_popcount(heard) < 3)
                    std::fill_n(&wanted[30 * i], 30, 0);
            }
            got.assembler.finish();
            CHECK(got.data == wanted);
            CHECK(got.lost.empty() == (wanted == data));
        }
    }

    void a_wrong_byte_fails_the_crc_of_the_stream()
    {
        made_chain chain = chains_of(random_bytes(30, 6), 7)[0];
        chain.payload[17] ^= 1;
        listener got;
        chain.send_to(got.assembler);
        CHECK(got.problems.find("fail that of their stream") != std::string::npos);
    }

    void impossible_headers_are_named()
    {
        const auto problem_after = [](const auto& change) {
            chain_header header = with_repair(bytes(90))[0].header;
            change(header);
            return listener().assembler.problem_with(header);
        };
        CHECK(problem_after([](chain_header&) {}).empty());
        CHECK(!problem_after([](chain_header& h) { h.offset = uint64_t{1} << 61; }).empty());
        CHECK(!problem_after([](chain_header& h) { h.data_chains = 0; }).empty());
        CHECK(!problem_after([](chain_header& h) { h.repair_chains = 0; }).empty());
        CHECK(!problem_after([](chain_header& h) { h.index = 5; }).empty());
        CHECK(!problem_after([](chain_header& h) { h.length = 2; }).empty());
        CHECK(!problem_after([](chain_header& h) { h.length = 1 << 25; }).empty());
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_stream_assembler);
