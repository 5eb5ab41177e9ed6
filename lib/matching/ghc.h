// SPDX-License-Identifier: GPL-3.0-or-later
// Geometric Huffman Coding and the canonical prefix code for its word lengths. Only operations
// that IEEE 754 defines exactly are used, so every machine gets the same codebook.
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::shaping {

constexpr int never_sent = -1;

void check_pmf(const std::vector<double>& pmf);

// The word length for each entry, or never_sent. Of equal weights, the later is never longer.
std::vector<int> ghc_lengths(const std::vector<double>& weights);

// GHC for blocks of independent symbols, numbered with the first symbol as the highest digit.
SHAPING_API std::vector<int> ghc_block_lengths(const std::vector<double>& symbol_pmf,
                                               int block_length);

SHAPING_API std::vector<double> dyadic_pmf(const std::vector<int>& lengths);

// A sum of dyadic fractions, in order: the same on every machine.
double mean_word_length(const std::vector<int>& lengths);

// The entries that are sent, by length and then by number.
std::vector<uint32_t> canonical_order(const std::vector<int>& lengths);

// In canonical order the words count up from all zeros. An entry that is never sent gets "".
SHAPING_API std::vector<std::string> canonical_words(const std::vector<int>& lengths);

} // namespace gr::shaping
