// What Python calls. `python3 build/dev.py kernel` compiles this to dispatcher.wasm.
#include "improving.hpp"

// Leaves a row for each trip, in the order in which they were given out.
EXPORT(dispatch)(double effort, double as_issued) {
    Work work(tables);
    Numbers& rows = tables["departures"] = {};
    Spell best = Improving(work, effort).best(as_issued);
    for (int period = work.first, before = 0; period < work.periods; before += work.trips[period++].size())
        for (const Departure& departure : best.departures[period - work.first]) {
            const auto& [trip, unit, from, leaves, delay] = departure;
            double moves = unit < 0 ? leaves : sets_out(work, work.trips[period][trip], departure);
            rows.insert(rows.end(), {1. * before + trip, 1. * unit, 1. * from.store, moves, leaves, 1. * int(delay)});
        }
}
