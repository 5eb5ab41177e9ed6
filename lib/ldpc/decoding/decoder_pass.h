// SPDX-License-Identifier: GPL-3.0-or-later
// One way of running belief propagation on a frame: an arithmetic on a memory layout, compiled
// for one instruction set.
#pragma once

#include "ldpc/code_structure.h"

namespace gr::shaping {

struct soft_frame {
    const float* llrs;     // the first k columns, and the other sent ones unless `checks` is given
    const uint8_t* checks; // those other columns as exact bits, or null
    float prior_llr;       // for the first k columns
    float scale = 1;       // of `llrs`, before the prior is added
    bool alike = true;     // most of them have one magnitude, as hard decisions do
    size_t first_column = 0; // of `llrs`; nothing was received of the data bits before it

    float llr(size_t column) const
    {
        return column < first_column ? 0 : llrs[column - first_column];
    }
};

// How a codeword compares with the frame that it was decoded from.
struct comparison {
    size_t corrected = 0;
    bool contradicts_known_bit = false;
    bool undecided = false; // some bit is as likely 0 as 1
};

// An arithmetic may have several check rules. Each here is slower and better than the one before.
enum class effort { quick, careful, precise };

class decoder_pass
{
public:
    virtual ~decoder_pass() = default;

    virtual void load(const soft_frame& frame) = 0;

    // Returns how many checks were unsatisfied when their turn came. A rule may be more
    // cautious at a low `age`, the number of the iteration.
    virtual size_t iterate(effort rule, size_t age) = 0;

    // Halves the weight of what was received. Saturated messages can then overrule a few bits that
    // hold each other wrong.
    virtual void soften() = 0;

    // After an iteration, it may mend a few broken checks on the way.
    virtual bool is_codeword() = 0;
    virtual comparison compare() = 0;

    // The hard decisions on the first `count` columns.
    virtual void decide(uint8_t* bits, size_t count) = 0;
};

// Frames that wait for a batch_pass.
class frame_queue
{
public:
    virtual ~frame_queue() = default;

    // Sets nothing if none is left. The frame must stay valid until the next call.
    virtual bool next(size_t& number, soft_frame& frame) = 0;

    // The frame is a codeword. Returns where its data bits go.
    virtual uint8_t* done(size_t number, int iterations, int corrected_bits) = 0;
};

// Finishes those frames that the first, quick iterations of a lone pass would, or most of them.
class batch_pass
{
public:
    virtual ~batch_pass() = default;

    virtual void decode(frame_queue& frames, int max_iterations) = 0;
};

// For a code that a lane_schedule suits. Null on a CPU without vectors.
std::unique_ptr<batch_pass> make_batch_pass(const code_structure& code);

enum class arithmetic { bytes, sum_product };

// For the best instruction set of this CPU. The code must outlive the pass.
std::unique_ptr<decoder_pass> make_pass(const code_structure& code, arithmetic rule,
                                        bool known_checks);

} // namespace gr::shaping
