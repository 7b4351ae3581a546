// Where the goods and the vehicles are, once some trips have been given out.
#pragma once
#include "work.hpp"

// One item at one store. Trips take the goods in the order in which these arrive.
class Shelf {
    struct Arrival {
        double day, quantity;
    };
    std::vector<Arrival> coming;
    size_t awaited = 0;  // the fewest of those that cover all that has been taken
    double spare = 0;    // once they are in

public:
    explicit Shelf(double margin) : spare(margin) {}

    // The day from which so much more can be loaded. Infinity if it is not yet on the way.
    double ready(double quantity) const {
        size_t needed = awaited;
        for (double has = spare; has < quantity; has += coming[needed++].quantity)
            if (needed == coming.size()) return INF;
        return needed ? coming[needed - 1].day : 0;
    }
    void take(double quantity) {
        for (spare -= quantity; spare < 0 && awaited < coming.size();) spare += coming[awaited++].quantity;
    }
    void expect(double day, double quantity) {
        auto at = coming.insert(std::ranges::upper_bound(coming, day, {}, &Arrival::day), {day, quantity});
        if (size_t(at - coming.begin()) < awaited) awaited++, spare += quantity;
        while (awaited && spare >= coming[awaited - 1].quantity) spare -= coming[--awaited].quantity;
        take(0);
    }
    void begin(double day, double quantity) {
        if (quantity) expect(day, quantity);
        size_t there = std::ranges::upper_bound(coming, day, {}, &Arrival::day) - coming.begin();
        for (; awaited < there; awaited++) spare += coming[awaited].quantity;
        coming.erase(coming.begin(), coming.begin() + there), awaited -= there;
    }
};

// A place from which a vehicle can set out, and the hour.
struct Stand {
    int store = -1;
    double free = INF;
};

struct Whereabouts {
    int serves;  // a store
    bool has_begun;
    Stand back, beyond;  // after a trip to another store, it need not first come back
};

struct State {
    std::vector<Shelf> shelves;  // [store, item]
    std::vector<Whereabouts> units;

    explicit State(const Work& work) : shelves(work.margin.begin(), work.margin.end()) {
        for (const Unit& unit : work.units) units.push_back({unit.home, unit.has_begun, {unit.home, unit.free}});
    }
};
