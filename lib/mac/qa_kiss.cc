// SPDX-License-Identifier: GPL-3.0-or-later
// Against frames that are written out by the rules of the KISS paper.
#include "mac/kiss.h"
#include "testing/suite.h"

#include <algorithm>
#include <random>

using namespace gr::shaping;

namespace {

using bytes = std::vector<uint8_t>;
using frames = std::vector<bytes>;

void check_parsed(const bytes& input, const frames& expected, uint64_t rejected)
{
    kiss_parser parser(4);
    CHECK(parser.parse(input.data(), input.size()) == expected);
    CHECK(parser.rejected() == rejected);
}

} // namespace

class qa_kiss : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_kiss);
    CPPUNIT_TEST(escapes);
    CPPUNIT_TEST(commands_and_fill_are_passed_over);
    CPPUNIT_TEST(a_bad_frame_costs_only_itself);
    CPPUNIT_TEST(frames_survive_garbage_and_any_cuts);
    CPPUNIT_TEST_SUITE_END();

    void escapes()
    {
        const bytes frame{0xC0, 0xDC, 0xDB, 0xDD};
        const bytes sent{0xC0, 0x00, 0xDB, 0xDC, 0xDC, 0xDB, 0xDD, 0xDD, 0xC0};
        CHECK(kiss_encode(frame.data(), frame.size()) == sent);
        check_parsed(sent, {frame}, 0);
    }

    void commands_and_fill_are_passed_over()
    {
        for (const uint8_t command : {1, 2, 3, 4, 5, 6, 0x16, 0xFF})
            check_parsed({0xC0, command, 0, 0xC0, 0, 7, 0xC0}, {{7}}, 0);
        check_parsed({0, 9, 0xC0, 0xC0, 0, 0xC0, 0, 7, 0xC0, 0, 8}, {{7}}, 0);
    }

    void a_bad_frame_costs_only_itself()
    {
        check_parsed({0xC0, 0, 1, 2, 3, 4, 5, 0, 6, 0xC0, 0, 7, 0xC0}, {{7}}, 1);
        check_parsed({0xC0, 0, 1, 0xDB, 2, 0xC0, 0, 7, 0xC0}, {{7}}, 1);
        check_parsed({0xC0, 0, 1, 0xDB, 0xC0, 0, 7, 0xC0}, {{7}}, 1);
        check_parsed({0xC0, 0x10, 1, 0xC0, 0, 7, 0xC0}, {{7}}, 1);
        check_parsed({0xC0, 0xDB, 0xDC, 1, 0xC0, 0, 7, 0xC0}, {{7}}, 1); // port 12
    }

    void frames_survive_garbage_and_any_cuts()
    {
        std::mt19937 random(1);
        const bytes alphabet{0xC0, 0xDB, 0xDC, 0xDD, 0, 1};
        const auto draw = [&](size_t size) {
            bytes drawn(size);
            for (uint8_t& byte : drawn)
                byte = alphabet[random() % alphabet.size()];
            return drawn;
        };
        kiss_parser parser(50);
        for (int round = 0; round < 2000; ++round) {
            const bytes frame = draw(1 + random() % 50);
            const bytes sent = kiss_encode(frame.data(), frame.size());
            bytes input = draw(random() % 20);
            input.insert(input.end(), sent.begin(), sent.end());
            frames got;
            for (size_t at = 0; at < input.size();) {
                const size_t size = std::min<size_t>(random() % 9, input.size() - at);
                got = parser.parse(&input[at], size);
                at += size;
            }
            CHECK(!got.empty() && got.back() == frame);
        }
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_kiss);
