// SPDX-License-Identifier: GPL-3.0-or-later
// Descriptions, the cache and the registry. The bytes are written out from docs/waveform.md.
#include <gnuradio/shaping/qam_format.h>

#include "ldpc/families/families.h"
#include "link/link_cache.h"
#include "link/link_registry.h"
#include "link/link_text.h"
#include "testing/suite.h"

#include <sstream>
#include <utility>

using namespace gr::shaping;
using namespace gr::shaping::testing;

namespace {

using bytes = std::vector<uint8_t>;

bytes bytes_of(const chain_format::sptr& format)
{
    const link_description description = describe(*format);
    return {description.begin(), description.end()};
}

chain_format::sptr uniform_link(const ldpc_code::sptr& code, int version = 2)
{
    return chain_format::make(code, nullptr, "uniform", 5, nullptr, version);
}

chain_format::sptr nr_link(int n)
{
    return uniform_link(ldpc_code::make("nr-200-" + std::to_string(n)));
}

// The same matrix each time, as if from a file.
ldpc_code::sptr users_code()
{
    auto structure = std::make_shared<code_structure>(nr_family.make("nr-200-500"));
    return std::make_shared<ldpc_code>(structure);
}

std::string text_of(const chain_format::sptr& format)
{
    std::ostringstream text;
    for (const link_setting& setting : link_settings(*format))
        std::visit([&](const auto& value) { text << setting.name << '=' << value << ' '; },
                   setting.value);
    return text.str();
}

} // namespace

class qa_links : public CppUnit::TestFixture
{
    CPPUNIT_TEST_SUITE(qa_links);
    CPPUNIT_TEST(bytes_and_text_are_as_specified);
    CPPUNIT_TEST(what_no_release_sends_is_refused);
    CPPUNIT_TEST(the_cache_holds_the_64_links_last_used);
    CPPUNIT_TEST(new_links_are_paid_for_with_signal);
    CPPUNIT_TEST(a_link_that_is_held_is_not_built_again);
    CPPUNIT_TEST(a_users_code_goes_only_to_those_who_have_it);
    CPPUNIT_TEST_SUITE_END();

public:
    void bytes_and_text_are_as_specified()
    {
        // 2^36 5 + 2^21 1000 + 2000 is 0x507d0007d0, and 2^36 2 + 64 is 0x2000000040.
        const bytes binary{0, 3, 0x40, 0, 0, 0x20, 0, 0, 0, 0x40, 0x50, 0x7d, 0, 0x07, 0xd0};
        // The header's code is nr-384-1920. A frame has 500 symbols of 2.25 bits, 0x465 in all.
        const bytes qam{0x23, 20,   0,    0x04, 0x65, 0x50, 0xa0, 0,
                        0x07, 0xd0, 0x50, 0x30, 0,    0x07, 0x80};
        const auto built = build_link(description_from(binary), *nr_link(400));
        const auto built_qam = build_link(description_from(qam), *nr_link(400));
        CPPUNIT_ASSERT_EQUAL(
            std::string("scheme=bootstrap code=syndrome-16k-64 ur_code=nr-1000-2000 "
                        "matcher=ghc ones=0.25 block_length=3 blocks=1 "),
            text_of(built));
        CPPUNIT_ASSERT_EQUAL(std::string("scheme=pas modulation=qam16 rate=2.25 code=nr-1280-2000 "
                                         "matcher=ess block_length=20 blocks=2 "),
                             text_of(built_qam));
        CHECK(bytes_of(built) == binary);
        CHECK(bytes_of(built_qam) == qam);
    }

    void what_no_release_sends_is_refused()
    {
        link_cache cache(nr_link(400));
        const auto refuses = [&](size_t place, uint8_t value, const std::string& naming) {
            bytes description = bytes_of(nr_link(400));
            description[place] = value;
            check_refused([&] { cache.format_of(description); }, naming);
        };
        refuses(0, 3, "a scheme or a payload");
        refuses(0, 0x63, "a scheme or a payload");
        refuses(1, 17, "a matcher that");
        refuses(5, 0, "a code of its own");
        for (const uint8_t family : {0x10, 0x20, 0x30, 0x40, 0x60, 0xf0})
            refuses(5, family, "a code that this release does not know");
        check_refused([&] { cache.format_of(bytes(14)); }, "has 14 bytes");
    }

    void the_cache_holds_the_64_links_last_used()
    {
        link_cache cache(nr_link(400));
        std::vector<std::weak_ptr<chain_format>> links;
        for (int i = 0; i < 70; ++i) {
            links.push_back(cache.format_of(bytes_of(nr_link(400 + i))));
            CHECK(cache.format_of(bytes_of(nr_link(400))) == links[0].lock());
        }
        for (int i = 0; i < 70; ++i)
            CHECK(links[i].expired() == (i >= 1 && i <= 6));
    }

    // Each of these costs 20,000 chips for each of its two codes and 1024 for the rest, of 2^22 at
    // most.
    void new_links_are_paid_for_with_signal()
    {
        link_cache cache(nr_link(400));
        const auto hear = [&](int i) { return cache.format_of(bytes_of(nr_link(400 + i))); };
        cache.earn(1e12);
        constexpr int affordable = (1 << 22) / 41024;
        for (int i = 0; i < affordable; ++i)
            hear(i);
        check_refused([&] { hear(affordable); }, "too often");
        CHECK(hear(affordable - 1) != nullptr);
        cache.earn(41024);
        CHECK(hear(affordable)->code()->n() == 400 + affordable);
        check_refused([&] { hear(affordable + 1); }, "too often");
    }

    void a_link_that_is_held_is_not_built_again()
    {
        const auto own = nr_link(400);
        auto sent = nr_link(777);
        const bytes description = bytes_of(sent);
        remember_link(sent);
        CHECK(link_of(description, own) == sent);

        const std::weak_ptr<chain_format> watched = std::exchange(sent, nullptr);
        CHECK(watched.expired());
        const auto built = link_of(description, own);
        CHECK(built->code()->name() == "nr-200-777");
        CHECK(link_of(description, own) == built);

        link_cache cache(own);
        const auto heard = cache.format_of(bytes_of(nr_link(778)));
        CHECK(link_of(bytes_of(heard), own) == heard);

        const auto old = uniform_link(ldpc_code::make("nr-200-779"), 1);
        remember_link(old);
        CHECK(link_of(bytes_of(old), own)->version() == 2);
    }

    void a_users_code_goes_only_to_those_who_have_it()
    {
        const auto sent = uniform_link(users_code());
        remember_link(sent);
        CHECK(link_of(bytes_of(sent), uniform_link(sent->code())) == sent);
        check_refused([&] { link_of(bytes_of(sent), nr_link(501)); }, "with k = 200");
        const auto other = uniform_link(users_code());
        CHECK(link_of(bytes_of(sent), other)->code() == other->code());
    }
};

CPPUNIT_TEST_SUITE_REGISTRATION(qa_links);
