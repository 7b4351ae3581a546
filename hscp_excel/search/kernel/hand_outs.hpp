// What an area hands out of one item, given what reaches it. Every array is by period.
#pragma once
#include "operation.hpp"

struct Shelf {
    int first, periods;
    const double *inflow, *need, *need_to_date;
};

// All that is there and needed. `given` is the running total.
inline void hand_out_at_once(const Shelf& s, bool carries_over, double* had, double* given) {
    double came = 0, total = 0;
    for (int t = s.first; t < s.periods; t++) {
        had[t] = came += s.inflow[t];
        given[t] = total = std::min(came, carries_over ? s.need_to_date[t] : total + s.need[t]);
    }
}

// Evens out the share of need that is met, keeping each running total between `least` and what it was.
// That is the shortest path between the two curves, the taut string, which is best for any convex hardship.
inline void even_out(const Shelf& s, const double* least, double* given) {
    const double* x = s.need_to_date;
    double from_x = s.first ? x[s.first - 1] : 0, from_y = 0;
    for (int start = s.first; start < s.periods;) {
        double low = -INF, high = INF, slope = 0;
        int low_at = start, high_at = start, end = s.periods - 1;
        for (int t = start; t < s.periods; t++) {
            if (x[t] <= from_x) continue;
            double across = 1 / (x[t] - from_x), most = (given[t] - from_y) * across;
            double fewest = t == s.periods - 1 ? most : (least[t] - from_y) * across;
            if (fewest > high) {
                end = high_at, slope = high;
                break;
            }
            if (most < low) {
                end = low_at, slope = low;
                break;
            }
            if (most <= high) high = most, high_at = t;
            if (fewest >= low) low = fewest, low_at = t;
            slope = most;
        }
        for (int t = start; t <= end; t++) given[t] = from_y + slope * (x[t] - from_x);
        from_x = x[end], from_y = given[end], start = end + 1;
    }
}

// Where some periods count for more than others: each tenth of a need in turn, from the one that hurts most.
// `cost` is that of a unit in the shallowest tenth, and each deeper tenth adds `deeper`.
inline void serve_worst_first(const Shelf& s, const double* cost, double deeper, const double* room, double* given) {
    std::vector<std::pair<double, int>> tenths;
    for (int t = s.first; t < s.periods; t++)
        for (int depth = 0; depth < 10; depth++) tenths.push_back({-cost[t] - depth * deeper, t});
    std::sort(tenths.begin(), tenths.end());
    Numbers left(s.inflow, s.inflow + s.periods), free(room, room + s.periods), out(s.periods);
    for (auto [_, t] : tenths) {
        double wanted = s.need[t] / 10;
        for (int from = t; from >= s.first && wanted > 0; from--) {
            double taken = std::min(wanted, left[from]);
            for (int kept = from; kept < t; kept++) taken = std::min(taken, free[kept]);
            for (int kept = from; kept < t; kept++) free[kept] -= taken;
            left[from] -= taken, wanted -= taken, out[t] += taken;
        }
    }
    for (int t = s.first; t < s.periods; t++) given[t] = out[t] + (t > s.first ? given[t - 1] : 0);
}
