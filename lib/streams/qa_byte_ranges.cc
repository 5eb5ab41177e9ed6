// SPDX-License-Identifier: GPL-3.0-or-later
// Against a flag for each byte.
#include "common/random.h"
#include "streams/byte_ranges.h"
#include "testing/streams.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

class qa_byte_ranges : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_byte_ranges);
    CPPUNIT_TEST(it_agrees_with_a_flag_for_each_byte);
    CPPUNIT_TEST(past_its_limit_it_calls_too_much_missing);
    CPPUNIT_TEST_SUITE_END();

public:
    void it_agrees_with_a_flag_for_each_byte()
    {
        constexpr size_t size = 40;
        random_bits random(1);
        for (int trial = 0; trial < 100; ++trial) {
            byte_ranges ranges;
            std::vector<bool> arrived(size + 8);
            for (int step = 0; step < 20; ++step) {
                const size_t first = random() % size, count = random() % 8;
                ranges.add(first, first + count);
                std::fill_n(arrived.begin() + first, count, true);
                for (size_t start = 0; start < size; ++start) {
                    const size_t end = random() % arrived.size();
                    CHECK(ranges.gaps(start, end) == missing_ranges(arrived, start, end));
                }
                CHECK(ranges.whole_up_to() == missing_ranges(arrived, 0, arrived.size())[0].first);
            }
        }
    }

    void past_its_limit_it_calls_too_much_missing()
    {
        constexpr uint64_t count = byte_ranges::most + 5;
        byte_ranges ranges;
        for (uint64_t i = 0; i < count; ++i)
            ranges.add(2 * i, 2 * i + 1);
        const auto gaps = ranges.gaps(0, 2 * count);
        CHECK(gaps.size() == byte_ranges::most);
        uint64_t end = 0; // what it calls arrived lies between the gaps, and is one even byte
        for (const auto& [offset, length] : gaps) {
            CHECK(end % 2 == 0 && offset == end + 1);
            end = offset + length;
        }
        CHECK(end == 2 * count);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_byte_ranges);
