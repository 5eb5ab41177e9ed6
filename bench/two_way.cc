// SPDX-License-Identifier: GPL-3.0-or-later
// The two-way link at 2 MS/s, with 10 ms of delay each way. All but the load on the core is counted
// in samples. bench/two_way.py runs it, and makes the table and the figure.
//
// Usage: bench_two_way CASE SNR_DB [SECONDS [SEED]]
// CASE is steady, dvb, fading, step (from SNR_DB to 11 dB less, and back), ping or load.
// It prints one JSON object.
#include "link/packet_modes.h"
#include "testing/two_stations.h"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <string>

using namespace gr::shaping;
using testing::two_stations;

namespace {

constexpr double delay_s = 0.01, chip_rate = 5e5, settling_s = 0.6;

air_model noise(double snr_db, double doppler_hz = 0)
{
    air_model model;
    model.snr_db = snr_db;
    model.doppler_hz = doppler_hz;
    return model;
}

// For each constellation, those nearest to the code rates of DVB-S2.
std::vector<unsigned> dvb_modes()
{
    std::vector<unsigned> modes;
    for (size_t levels = 1; levels <= 5; ++levels)
        for (const double code_rate : {1. / 4, 1. / 3, 2. / 5, 1. / 2, 3. / 5, 2. / 3, 3. / 4,
                                       4. / 5, 5. / 6, 8. / 9, 9. / 10}) {
            const auto mode = static_cast<unsigned>(
                std::lround(32 * code_rate * static_cast<double>(levels)) - 4);
            if (mode < packet_modes && packet_levels(mode) == levels)
                modes.push_back(mode);
        }
    return modes;
}

// Runs until the next frames arrive from the first end, and says how long that took.
double wait_for_data(two_stations& link, double most_s)
{
    const double start_s = link.now_s();
    for (const uint64_t before = link[0].delivered_bytes;
         link[0].delivered_bytes == before && link.now_s() < start_s + most_s; link.load(1))
        link.pass();
    return link.now_s() - start_s;
}

// In bits per symbol. A lost word holds up the frames behind it, and they then come at once. So it
// counts between the moments, in the first and the last third, at which delivery is furthest ahead.
// Under fading, that would only shorten the run, so it counts over all of it.
double goodput(two_stations& link, double seconds, bool fades = false)
{
    using arrival = std::pair<double, double>; // seconds and bytes
    std::vector<arrival> arrivals;
    for (const double end_s = link.now_s() + seconds;
         link.now_s() < end_s || arrivals.size() < 3;) {
        wait_for_data(link, 1);
        arrivals.emplace_back(link.now_s(), link[0].delivered_bytes);
    }
    const auto slope = [](const arrival& first, const arrival& last) {
        return (last.second - first.second) / (last.first - first.first);
    };
    const double rough = slope(arrivals.front(), arrivals.back());
    if (fades)
        return 8 / chip_rate * rough;
    const auto is_behind = [&](const arrival& one, const arrival& other) {
        return one.second - rough * one.first < other.second - rough * other.first;
    };
    const auto third = static_cast<ptrdiff_t>(arrivals.size() / 3);
    return 8 / chip_rate *
           slope(*std::max_element(arrivals.begin(), arrivals.begin() + third, is_behind),
                 *std::max_element(arrivals.end() - third, arrivals.end(), is_behind));
}

void print_goodput(two_stations& link, double seconds, bool fades)
{
    link.run(settling_s, 1);
    const double bits = goodput(link, seconds, fades);
    const direction_status sending = link[0].link.status().sending;
    std::printf(R"("goodput": %.3f, "rate": %.3f, "snr_db": %.1f, "retransmissions": %d, )", bits,
                sending.rate, sending.snr_db, static_cast<int>(sending.retransmissions));
}

void print_step(two_stations& link, const char* name, double snr_db)
{
    link.set_model(noise(snr_db));
    const double start_s = link.now_s();
    double longest_s = 0;
    while (link.now_s() < start_s + 1.5)
        longest_s = std::max(longest_s, wait_for_data(link, 2));
    std::printf(R"("%s_pause_s": %.3f, "%s_goodput": %.3f, )", name, longest_s, name,
                goodput(link, 0.4));
}

void print_pings(two_stations& link, double seconds)
{
    link.run(0.4, 0);
    const std::vector<uint8_t> ping(64, 1);
    std::vector<double> extra_ms;
    random_bits random(1);
    for (const double end_s = link.now_s() + seconds; link.now_s() < end_s;) {
        link.run(0.03 + 1e-3 * static_cast<double>(random() % 250), 0);
        const double start_s = link.now_s();
        link[0].link.offer(ping.data(), ping.size());
        while (!link[0].link.take_frame() && link.now_s() < start_s + 2) {
            link.pass();
            if (const auto frame = link[1].link.take_frame())
                link[1].link.offer(frame->data(), frame->size());
        }
        extra_ms.push_back(1e3 * (link.now_s() - start_s - 2 * delay_s));
    }
    std::sort(extra_ms.begin(), extra_ms.end());
    std::printf(R"("pings": %zu, "least_ms": %.2f, "most_ms": %.2f, )", extra_ms.size(),
                extra_ms.front(), extra_ms.back());
}

double processor_s()
{
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

void print_load(two_stations& link, double seconds)
{
    link.run(settling_s, 2);
    double busy_s = 0;
    for (const char* half : {"first", "second"}) {
        size_t most_bytes = 0;
        for (size_t steps = 0; static_cast<double>(steps * two_stations::step) < 1e6 * seconds;
             ++steps) {
            link.load(2);
            link.pass([&](size_t i, const sample* in, sample* out) {
                const double start_s = processor_s();
                link[i].link.exchange(in, out, two_stations::step);
                busy_s += i == 0 ? processor_s() - start_s : 0;
            });
            if (steps % 64 == 0)
                most_bytes = std::max(most_bytes, mallinfo2().uordblks + mallinfo2().hblkhd);
        }
        std::printf(R"("%s_half_mb": %.1f, )", half, 1e-6 * static_cast<double>(most_bytes));
    }
    std::printf(R"("core_share": %.2f, )", busy_s / seconds);
}

} // namespace

int main(int count, char** arguments)
{
    const std::vector<std::string> cases = {"steady", "dvb", "fading", "step", "ping", "load"};
    if (count < 3 || std::count(cases.begin(), cases.end(), arguments[1]) == 0) {
        std::fprintf(stderr, "usage: bench_two_way steady|dvb|fading|step|ping|load SNR_DB "
                             "[SECONDS [SEED]]\n");
        return 2;
    }
    const std::string name = arguments[1];
    const double snr_db = std::stod(arguments[2]);
    const double seconds = count > 3 ? std::stod(arguments[3]) : 2;
    station_settings settings;
    if (name == "dvb")
        settings.modes = dvb_modes();
    two_stations link(settings, noise(snr_db, name == "fading" ? 10 : 0), delay_s,
                      count > 4 ? std::stoul(arguments[4]) : 0);
    std::printf("{");
    if (name == "step") {
        link.run(settling_s, 1);
        print_step(link, "drop", snr_db - 11);
        print_step(link, "rise", snr_db);
    } else if (name == "ping") {
        print_pings(link, seconds);
    } else if (name == "load") {
        print_load(link, seconds);
    } else {
        print_goodput(link, seconds, name == "fading");
    }
    const uint64_t faults = link[0].wrong_frames + link[1].wrong_frames +
                            link[0].link.status().sending.dropped +
                            link[1].link.status().sending.dropped;
    std::printf("\"wrong_or_dropped\": %d}\n", static_cast<int>(faults));
    return faults == 0 ? 0 : 1;
}
