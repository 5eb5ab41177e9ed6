// SPDX-License-Identifier: GPL-3.0-or-later
// Behind an assembler, against a flag for each byte that was sent.
#include "streams/stream_store.h"
#include "testing/streams.h"
#include "testing/suite.h"

#include <fstream>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

struct scratch_folder {
    scratch_folder() { CHECK(mkdtemp(path.data()) != nullptr); }
    ~scratch_folder()
    {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
    }

    std::string path = std::filesystem::temp_directory_path() / "qa_stream_store.XXXXXX";
};

struct saver {
    explicit saver(const std::string& path) : store(path, [] { return false; }) {}

    std::vector<saved_stream> finish()
    {
        assembler.finish();
        store.close();
        return store.summaries();
    }

    stream_store store;
    stream_assembler assembler{[this](const block_report& report) { store.take(report); }};
};

bytes contents(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    return {std::istreambuf_iterator<char>(file), {}};
}

} // namespace

class qa_stream_store : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_stream_store);
    CPPUNIT_TEST(repeats_fill_each_others_gaps);
    CPPUNIT_TEST(a_folder_gets_all_streams_and_a_file_the_first);
    CPPUNIT_TEST(a_stream_without_its_end_is_not_complete);
    CPPUNIT_TEST_SUITE_END();

public:
    void repeats_fill_each_others_gaps()
    {
        const scratch_folder folder;
        random_bits random(1);
        int complete = 0;
        for (int trial = 0; trial < 100; ++trial) {
            bytes data = random_bytes(145, trial);
            std::vector<bool> arrived(data.size());
            saver got(folder.path + "/" + std::to_string(trial));
            for (uint32_t pass = 0; pass < 3; ++pass) {
                const uint8_t flags = chain_header::named | (pass < 2 ? chain_header::repeats : 0);
                for (const made_chain& chain : chains_of(data, 7, flags, 5 * pass)) {
                    // The last chain is always opened, so each pass is known to have ended.
                    const bool is_last = chain.header.has(chain_header::stream_end);
                    const size_t good = std::max<size_t>(random() % 5, is_last ? 1 : 0);
                    if (good == 0)
                        got.assembler.chain_failed({}, "");
                    else
                        chain.send_to(got.assembler, good);
                    std::fill_n(arrived.begin() + chain.header.offset,
                                std::min(good * made_chain::block_bytes, chain.payload.size()),
                                true);
                }
            }
            const auto saved = got.finish();
            const auto lost = missing_ranges(arrived, 0, data.size());
            for (const auto& [offset, length] : lost)
                std::fill_n(&data[offset], length, 0);
            CHECK(saved.size() == 1 && saved[0].lost_ranges == lost);
            CHECK(contents(saved[0].path) == data);
            CHECK(got.store.is_complete() == lost.empty());
            complete += lost.empty() ? 1 : 0;
        }
        CHECK(complete > 10 && complete < 90);
    }

    void a_folder_gets_all_streams_and_a_file_the_first()
    {
        const scratch_folder folder;
        const bytes first = random_bytes(70, 1), second = random_bytes(31, 2);
        for (const std::string name : {"/all/", "/one"}) {
            saver got(folder.path + name);
            for (const auto& stream : {chains_of(first, 7), chains_of(second, 8)})
                for (const made_chain& chain : stream)
                    chain.send_to(got.assembler);
            const auto saved = got.finish();
            CHECK(got.store.is_complete() && saved.size() == 2);
            CHECK(saved[0].identity == 7 && contents(saved[0].path) == first);
            CHECK(name == "/one" ? saved[1].path.empty() : contents(saved[1].path) == second);
        }
    }

    void a_stream_without_its_end_is_not_complete()
    {
        const scratch_folder folder;
        const auto chains = chains_of(random_bytes(70, 3), 7);
        saver got(folder.path + "/out");
        chains[0].send_to(got.assembler);
        const saved_stream saved = got.finish().at(0);
        CHECK(!got.store.is_done() && !got.store.is_complete());
        CHECK((saved.lost_ranges == std::vector<byte_range>{{30, -1}}));
        CHECK(contents(saved.path) == chains[0].payload);
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_stream_store);
