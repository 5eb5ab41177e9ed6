// SPDX-License-Identifier: GPL-3.0-or-later
// A mode takes the bits of one frame to symbols, and what is observed of those back to bits:
//
//     message -> matcher -> data bits -> code -> codeword -> bit map -> symbols
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

#include "coding/level_meter.h"
#include "mapping/observations.h"
#include "matching/block_matcher.h"

#include <functional>

namespace gr::shaping {

// Binary symbols, one per byte, or QAM symbols of unit power.
using symbol_row = std::variant<std::vector<uint8_t>, std::vector<sample>>;

// For each data bit, its value if that is known.
using known_bits = std::vector<std::optional<bool>>;

// Has working memory, so each thread needs its own.
class mode_reader
{
public:
    // Is given k data bits, one per byte, and tells whether they are right. It alone decides on
    // success: a frame that is no codeword may be wrong in its check bits only.
    using judge = std::function<bool(const uint8_t* data)>;

    virtual ~mode_reader() = default;

    // With the `checks`, only the data bits were sent, as plain bits.
    virtual decode_result read(const observations& frame, const uint8_t* checks,
                               const judge& accepts) = 0;

    // A reader may take these bits for granted in the frames that follow. An empty list ends that.
    virtual void foresee(const known_bits& /*known*/) {}
};

// Immutable.
class mode
{
public:
    using sptr = std::shared_ptr<const mode>;

    virtual ~mode() = default;

    const ldpc_code::sptr& code() const { return d_code; }
    const block_matcher& data_matcher() const { return *d_matcher; }

    // Bits of a message.
    size_t capacity() const { return d_matcher->capacity(); }

    // Of a frame.
    virtual size_t symbols() const = 0;

    // Bits per symbol where they are sent without a bit map, as a marker is.
    virtual size_t plain_bits() const = 0;

    // Both append the symbols of packed bits.
    virtual void map(const uint8_t* codeword, symbol_row& out) const = 0;
    virtual void map_plain(const uint8_t* bits, size_t count, symbol_row& out) const = 0;

    // One for a short frame of the same link, whose symbols are plain bits.
    virtual sptr for_tail(const ldpc_code::sptr& code) const = 0;

    // The mode and the meter, which the readers of one link share, must outlive it.
    virtual std::unique_ptr<mode_reader> reader(level_meter& meter, int max_iterations) const = 0;

protected:
    mode(ldpc_code::sptr code, std::shared_ptr<const block_matcher> matcher)
        : d_code(std::move(code)), d_matcher(std::move(matcher))
    {
    }

    template <class Symbol>
    static std::vector<Symbol>& row_of(symbol_row& row)
    {
        auto* const symbols = std::get_if<std::vector<Symbol>>(&row);
        return symbols != nullptr ? *symbols : row.emplace<std::vector<Symbol>>();
    }

private:
    ldpc_code::sptr d_code;
    std::shared_ptr<const block_matcher> d_matcher;
};

} // namespace gr::shaping
