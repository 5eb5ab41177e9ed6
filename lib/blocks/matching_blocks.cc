// SPDX-License-Identifier: GPL-3.0-or-later
// Matcher and dematcher: two directions of one word-by-word translation.
#include <gnuradio/shaping/dematcher_bb.h>
#include <gnuradio/shaping/matcher_bb.h>

#include "blocks/buffered_block.h"
#include "blocks/neighbours.h"
#include "blocks/padding_tags.h"
#include "blocks/unpacked_check.h"
#include "common/require.h"
#include "matching/last_word.h"

#include <algorithm>
#include <cmath>

namespace gr::shaping {
namespace {

class translating_block : public matching_role, public buffered_block
{
protected:
    translating_block() : buffered_block(step, step) {}

    // Queues the translation of all whole words, and returns how many items they had.
    virtual size_t translate(const uint8_t* items, size_t count) = 0;

    virtual void pass_on(const tag_t& tag) { tag_output(0, tag); }

    padding_tag padding() const { return word_padding(d_matcher->block_length()); }

    matcher::sptr d_matcher; // from start() on
    std::vector<uint8_t> d_open_word;

private:
    static constexpr size_t step = 1 << 15; // items at a time: stays in the cache

    bool start() override
    {
        d_matcher = used_matcher();
        d_alphabet = dematches() ? d_matcher->pmf().size() : 2;
        if (const matcher::sptr sent = dematches() ? senders_matcher(*this) : nullptr;
            sent &&
            (sent->block_length() != d_matcher->block_length() || sent->pmf() != d_matcher->pmf()))
            d_logger->warn("the symbols come from another matcher than this block has, so its bits "
                           "will be wrong. Give both blocks the same matcher");
        return buffered_block::start();
    }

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
        d_check.look_at(items, count, d_alphabet, *d_logger);
        size_t done = 0;
        for (tag_t& tag : tags_on(port, count)) {
            add(bytes + done, tag.offset - done);
            done = std::exchange(tag.offset, 0);
            pass_on(tag);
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

    size_t d_alphabet = 2;
    unpacked_check d_check;
};

class matcher_impl : public matcher_bb, public translating_block
{
public:
    explicit matcher_impl(matcher::sptr matcher)
        : gr::block("matcher_bb", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          d_given(std::move(matcher))
    {
    }

    matcher::sptr used_matcher() const override { return d_given; }
    bool dematches() const override { return false; }

private:
    size_t translate(const uint8_t* bits, size_t count) override
    {
        return d_matcher->match(bits, count, queue());
    }

    void finish() override
    {
        const size_t bits = d_open_word.size();
        if (bits == 0)
            return;
        std::vector<uint8_t> block, word;
        match_last_word(*d_matcher, std::exchange(d_open_word, {}), block);
        d_matcher->dematch(block.data(), block.size(), word);
        const size_t zeros = word.size() - bits;
        const auto encoder = nearest<encoding_role>(*this, direction::downstream);
        if (encoder && encoder->pads())
            tag_next(padding().key(), padding().value(zeros));
        else if (zeros >= 8) // fewer do not change a file
            d_logger->info("the last word is padded with {} zeros, which a Dematcher puts out too",
                           zeros);
        put_out(block.data(), block.size());
    }

    const matcher::sptr d_given;
};

class dematcher_impl : public dematcher_bb, public translating_block
{
public:
    explicit dematcher_impl(matcher::sptr matcher)
        : gr::block("dematcher_bb", io_signature::make(1, 1, 1), io_signature::make(1, 1, 1)),
          d_given(std::move(matcher))
    {
    }

    matcher::sptr used_matcher() const override
    {
        if (d_given)
            return d_given;
        const matcher::sptr sent = senders_matcher(*this);
        return sent ? sent : ghc_matcher::make(0.27, 4);
    }

    bool dematches() const override { return true; }

private:
    void pass_on(const tag_t& tag) override
    {
        if (const auto zeros = padding().zeros_in(tag))
            d_padded_zeros = *zeros;
        else
            tag_output(0, tag);
    }

    size_t translate(const uint8_t* symbols, size_t count) override
    {
        size_t used = 0;
        if (d_padded_zeros > 0 && count >= d_matcher->block_length()) {
            const size_t before = queue().size();
            used = dematch(symbols, d_matcher->block_length());
            queue().resize(queue().size() - std::min<uint64_t>(std::exchange(d_padded_zeros, 0),
                                                               queue().size() - before));
        }
        return used + dematch(symbols + used, count - used);
    }

    size_t dematch(const uint8_t* symbols, size_t count)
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

    const matcher::sptr d_given; // null for automatic
    bool d_warned = false;
    uint64_t d_padded_zeros = 0; // at the end of the next word
};

} // namespace

matcher_bb::sptr matcher_bb::make(const matcher::sptr& matcher)
{
    return gnuradio::make_block_sptr<matcher_impl>(not_null(matcher, "matcher"));
}

dematcher_bb::sptr dematcher_bb::make(const matcher::sptr& matcher)
{
    return gnuradio::make_block_sptr<dematcher_impl>(matcher);
}

} // namespace gr::shaping
