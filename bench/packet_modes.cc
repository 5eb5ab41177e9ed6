// SPDX-License-Identifier: GPL-3.0-or-later
// Where packets work, for lib/link/packet_modes.cc.
//
// Usage: bench_packet_modes MODE...
//
// It prints the full-scale SNR at which half of all words fail, also with other peak limits. Then
// it counts the words of 600 that fail at the SNR that is stated for them.
#include "modem/burst_receiver.h"
#include "modem/packet/packet_writer.h"

#include <boost/random/normal_distribution.hpp>

#include <cstdio>
#include <iostream>

using namespace gr::shaping;

namespace {

constexpr size_t words = 2;

double failed_words(size_t mode, size_t word_bytes, double peak_limit_db, double snr_db)
{
    constexpr double samples_per_chip = 2;
    static packet_writer writer(samples_per_chip);
    static burst_receiver receiver({chain_format::make(), {1, 5}, samples_per_chip}, false);
    static random_bits random(1);
    boost::random::normal_distribution<float> normal;
    std::vector<uint8_t> bytes(words * word_bytes);
    random.fill(bytes.data(), bytes.size());
    std::vector<sample> samples = writer.samples_of(
        {packet_header::link, static_cast<uint8_t>(mode), words, static_cast<uint16_t>(word_bytes),
         static_cast<uint8_t>(std::lround(10 * peak_limit_db))},
        bytes.data());
    const auto size =
        static_cast<float>(std::sqrt(samples_per_chip / 2 * std::pow(10, -snr_db / 10)));
    for (sample& each : samples)
        each += size * sample{normal(random), normal(random)};
    receiver.push(samples.data(), samples.size());
    double failed = words;
    while (const auto news = receiver.next())
        if (news->packet)
            failed -= static_cast<double>(
                std::count(news->packet->is_good.begin(), news->packet->is_good.end(), true));
    return failed;
}

// A staircase: up after a word that fails, and down after one that arrives.
double halfway_db(size_t mode, size_t word_bytes, double peak_limit_db)
{
    constexpr int settling = 8, counted = 16;
    double snr_db = packet_needed_snr_db(mode, word_bytes) - 0.5, sum = 0;
    for (int trial = -settling; trial < counted; ++trial) {
        snr_db += (trial < 0 ? 0.9 : 0.25) *
                  (failed_words(mode, word_bytes, peak_limit_db, snr_db) / words - 0.5);
        sum += trial < 0 ? 0 : snr_db / counted;
    }
    return sum;
}

double failed_as_stated(size_t mode, size_t word_bytes)
{
    double failed = 0;
    for (size_t sent = 0; sent < 600; sent += words)
        failed += failed_words(mode, word_bytes, packet_peak_limit_db(mode),
                               packet_needed_snr_db(mode, word_bytes));
    return failed;
}

} // namespace

int main(int count, char** arguments)
try {
    std::puts("mode | rate | peak limit | longest word: lower, usual, higher limit | 120 bytes | "
              "failed: longest, 120, 20 bytes");
    for (int i = 1; i < count; ++i) {
        const size_t mode = std::stoul(arguments[i]), longest = most_word_bytes(mode);
        const double limit_db = packet_peak_limit_db(mode);
        std::printf("%zu | %.3f | %.1f | %.2f, %.2f, %.2f | %.2f | %.0f, %.0f, %.0f\n", mode,
                    packet_rate(mode), limit_db,
                    halfway_db(mode, longest, std::max(limit_db - 0.5, 2.5)),
                    halfway_db(mode, longest, limit_db), halfway_db(mode, longest, limit_db + 0.5),
                    halfway_db(mode, 120, limit_db), failed_as_stated(mode, longest),
                    failed_as_stated(mode, 120), failed_as_stated(mode, 20));
    }
} catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 2;
}
