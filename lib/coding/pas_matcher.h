// SPDX-License-Identifier: GPL-3.0-or-later
// Probabilistic amplitude shaping: the data bits of a codeword are the labels of matched
// amplitudes, and those that are left over are bits of the message as they are.
#pragma once

#include <gnuradio/shaping/ldpc_code.h>

#include "matching/amplitude_coder.h"
#include "matching/block_matcher.h"

namespace gr::shaping {

class pas_matcher : public block_matcher
{
public:
    // `rate` is in bits per complex symbol; 0 takes one that suits the code, and one that cannot be
    // is refused. A `block_length` of 0 takes CCDM.
    pas_matcher(const ldpc_code& code, size_t levels, double rate, size_t block_length);

    std::vector<double> amplitude_pmf() const { return d_coder->pmf(); }

    size_t capacity() const override { return d_matched_bits + d_free_bits; }
    size_t max_bits() const override { return capacity(); }
    size_t match(const uint8_t* bits, uint8_t* symbols) const override;
    size_t dematch(const uint8_t* symbols, uint8_t* bits) const override;

private:
    size_t d_levels;
    size_t d_k;
    size_t d_free_bits;
    size_t d_matched_bits;
    std::vector<uint32_t> d_order; // as from data_in_row_order(); empty if it ascends
    std::unique_ptr<const word_coder> d_coder;
};

} // namespace gr::shaping
