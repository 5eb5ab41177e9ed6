// SPDX-License-Identifier: GPL-3.0-or-later
// Matcher and dematcher: two directions of one word-by-word translation.
#include <gnuradio/shaping/dematcher_bb.h>
#include <gnuradio/shaping/matcher_bb.h>

#include "blocks/buffered_block.h"
#include "common/require.h"
#include "matching/last_word.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

class translating_block : public buffered_block
{
protected:
    explicit translating_block(matcher::sptr matcher)
        : buffered_block(step, step), d_matcher(std::move(matcher))
    {
    }

    // Queues the translation of all whole words, and returns how many items they had.
    virtual size_t translate(const uint8_t* items, size_t count) = 0;

    const matcher::sptr d_matcher;
    std::vector<uint8_t> d_open_word;

private:
    static constexpr size_t step = 1 << 15; // items at a time: stays in the cache

    void restart() override
    {
        drop_output();
        d_open_word.clear();
    }

    // With everything before a tag translated, its word is the next to be put out.
    size_t take(size_t port, const void* items, size_t count) override
    {
        count = std::min(count, step);
        const auto* bytes = static_cast<const uint8_t*>(items);
        size_t done = 0;
        for (tag_t& tag : tags_on(port, count)) {
            add(bytes + done, tag.offset - done);
            done = std::exchange(tag.offset, 0);
            tag_output(0, tag);
        }
        add(bytes + done, count - done);
        return count;
    }

    void add(const uint8_t* items, size_t count)
    {
        d_open_word.insert(d_open_word.end(), items, items + count);
        const size_t used = translate(d_open_word.data(), d_open_word.size());
        d_open_word.erase(d_open_word.begin(), d_open_word.begin() + used);
    }
};

class matcher_impl : public matcher_bb, public translating_block
{
public:
    explicit matcher_impl(const matcher::sptr& matcher)
        : gr::block("matcher_bb", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          translating_block(matcher)
    {
    }

private:
    size_t translate(const uint8_t* bits, size_t count) override
    {
        return d_matcher->match(bits, count, queue());
    }

    void finish() override { match_last_word(*d_matcher, std::exchange(d_open_word, {}), queue()); }
};

class dematcher_impl : public dematcher_bb, public translating_block
{
public:
    explicit dematcher_impl(const matcher::sptr& matcher)
        : gr::block("dematcher_bb", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          translating_block(matcher)
    {
    }

private:
    size_t translate(const uint8_t* symbols, size_t count) override
    {
        const size_t length = d_matcher->block_length();
        size_t used = d_matcher->dematch(symbols, count, queue());
        // From an invalid block on, go block by block: more are likely to follow.
        for (; used + length <= count; used += length) {
            if (d_matcher->dematch(symbols + used, length, queue()) == length)
                continue;
            if (!std::exchange(d_warned, true))
                d_logger->warn("got a block that the matcher never makes; all such are tagged "
                               "invalid_block and put out as zeros");
            const long zeros = std::lround(d_matcher->rate() * static_cast<double>(length));
            tag_next(pmt::intern("invalid_block"), pmt::PMT_T);
            queue().resize(queue().size() + std::max(zeros, 1L));
        }
        return used;
    }

    void finish() override
    {
        if (!d_open_word.empty())
            d_logger->warn("the input ended {} symbols into a block of {}; they are not dematched",
                           d_open_word.size(), d_matcher->block_length());
        d_open_word.clear();
    }

    bool d_warned = false;
};

} // namespace

matcher_bb::sptr matcher_bb::make(const matcher::sptr& matcher)
{
    return gnuradio::make_block_sptr<matcher_impl>(not_null(matcher, "matcher"));
}

dematcher_bb::sptr dematcher_bb::make(const matcher::sptr& matcher)
{
    return gnuradio::make_block_sptr<dematcher_impl>(not_null(matcher, "matcher"));
}

} // namespace gr::shaping
