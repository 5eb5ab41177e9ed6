// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/part_store.h"
#include "testing/frames.h"
#include "testing/suite.h"

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

// Each byte comes at most once, is right, and is missing only where too many chains have lost it.
void check_partial_repair(part_store& store, const bytes& data, const std::vector<size_t>& losses,
                          const chain_header& header)
{
    store.repair_some();
    std::vector<int> delivered(data.size());
    for (const auto& [offset, size] : store.slices()) {
        CHECK(offset + size <= header.length);
        CHECK(std::equal(store.at(offset), store.at(offset) + size, &data[offset]));
        for (size_t place = offset; place < offset + size; ++place)
            CHECK(++delivered[place] == 1);
    }
    for (size_t place = 0; place < header.length; ++place)
        CHECK(delivered[place] == 1 || losses[place % header.share()] > header.repair_chains);
}

} // namespace

class qa_part_store : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_part_store);
    CPPUNIT_TEST(repairs_exactly_when_each_place_has_arrived_often_enough);
    CPPUNIT_TEST_SUITE_END();

public:
    void repairs_exactly_when_each_place_has_arrived_often_enough()
    {
        random_bits random(1);
        int repaired = 0, without_enough_whole_chains = 0;
        constexpr int trials = 400;
        for (int trial = 0; trial < trials; ++trial) {
            chain_header header;
            header.data_chains = 1 + random() % 6;
            header.repair_chains = 1 + random() % 3;
            header.length = 300 + random() % 700;
            const size_t share = header.share();
            bytes data = random_bytes(header.length, trial);
            data.resize(share * header.data_chains);

            part_store store(header);
            std::vector<size_t> losses(share);
            size_t damaged = 0;
            for (size_t i = 0; i < size_t{header.data_chains} + header.repair_chains; ++i) {
                header.index = i;
                const bytes payload = repair_payload(data.data(), header.data_chains, share, i);
                bool is_damaged = false;
                for (size_t start = 0, size = 0; start < header.payload_bytes(); start += size) {
                    size = std::min<size_t>(10 + random() % 40, header.payload_bytes() - start);
                    const bool is_lost = random() % 7 == 0;
                    for (size_t place = start; is_lost && place < start + size; ++place)
                        ++losses[place];
                    if (!is_lost)
                        store.add(i, start, &payload[start], size);
                    is_damaged |= is_lost;
                }
                damaged += is_damaged ? 1 : 0;
            }
            const bool possible =
                *std::max_element(losses.begin(), losses.end()) <= header.repair_chains;
            CHECK(store.can_repair() == possible);
            CHECK(!possible || store.repaired() == data);
            if (!possible)
                check_partial_repair(store, data, losses, header);
            repaired += possible ? 1 : 0;
            without_enough_whole_chains += possible && damaged > header.repair_chains ? 1 : 0;
        }
        CHECK(without_enough_whole_chains > trials / 10 && repaired < trials * 9 / 10);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_part_store);
