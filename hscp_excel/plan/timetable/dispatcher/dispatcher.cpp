// What Python calls. `python3 build/dev.py kernel` compiles this to dispatcher.wasm.
#include "improving.hpp"

// Leaves a row for each trip, in the order in which they were given out.
EXPORT(dispatch)(double effort, double as_issued) {
    Work work(tables);
    Numbers& rows = tables["departures"] = {};
    double before = 0;  // trips of earlier periods
    for (const std::vector<Departure>& departures : Improving(work, effort).best(as_issued).departures) {
        for (const auto& [trip, unit, from, leaves, delay] : departures)
            rows.insert(rows.end(), {before + trip, 1. * unit, 1. * from.store, from.free, leaves, 1. * int(delay)});
        before += departures.size();
    }
}
