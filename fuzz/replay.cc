// SPDX-License-Identifier: GPL-3.0-or-later
// Runs a fuzz target without libFuzzer: on each file in a folder, and on seeded mutations of it.
#include "target.h"

#include <filesystem>
#include <fstream>
#include <iterator>
#include <random>
#include <vector>

int main(int argc, char** argv)
try {
    ensure(argc == 2, "give the folder of the cases");
    size_t cases = 0;
    for (const auto& entry : std::filesystem::directory_iterator(argv[1])) {
        std::ifstream file(entry.path(), std::ios::binary);
        const std::vector<uint8_t> input(std::istreambuf_iterator<char>(file), {});
        std::printf("%s\n", entry.path().c_str());
        std::fflush(stdout);
        std::mt19937 random(1);
        for (int round = 0; round < 60; ++round) {
            auto changed = input;
            for (int edit = 0; edit < (round + 19) / 20; ++edit)
                changed.at(random() % changed.size()) ^= 1 << random() % 8;
            LLVMFuzzerTestOneInput(changed.data(), changed.size());
        }
        ++cases;
    }
    ensure(cases > 0, "the folder has no cases");
} catch (const std::exception& error) {
    ensure(false, error.what());
}
