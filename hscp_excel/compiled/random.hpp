// SplitMix64. The standard library's distributions may differ from one release to the next.
#pragma once
#include <cstdint>
#include <vector>

struct Random {
    uint64_t state = 0;
    static uint64_t mixed(uint64_t z) {
        z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9, z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
        return z ^ (z >> 31);
    }
    double share() { return (mixed(state += 0x9e3779b97f4a7c15) >> 11) * 0x1p-53; }
    int below(size_t count) { return share() * count; }
    int one_of(const std::vector<int>& choices) { return choices.empty() ? -1 : choices[below(choices.size())]; }
};
