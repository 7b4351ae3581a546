// Orders that have a minimum. Early in a run they are as divisible as any other, and then they are made whole.
// A store can keep what comes early, so most of that is done by merging an item's orders.
#pragma once
#include "draft.hpp"

struct Orders {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I;

    explicit Orders(Draft& draft) : d(draft) {}

    // Mends each order that is too small, and opens, drops or moves any other where that gains.
    void improve() {
        d.are_orders_firm = true;
        for (bool is_mending : {true, false})
            for (size_t at = 0; at < op.least_order.size(); at++)
                if (op.least_order[at] && op.most[at] && d.is_small_order(at, d.load[at]) == is_mending) revise(at);
    }

private:
    // Where the difference is made up.
    enum Rest { NOWHERE, EARLIER, LATER };
    struct Change {
        double units;
        Rest rest;
        int moves_to = -1;
    };
    Indices others;  // the orders of the same item into the same site, by period

    void revise(int at) {
        others.clear();
        for (int movement : op.inbound[op.movements[at / I].destination])
            if (int other = movement * I + at % I; op.movements[movement].is_draw() && other != at && op.most[other])
                others.push_back(other);
        std::vector<Change> changes;
        for (double units : {0.0, op.least_order[at]})
            for (Rest rest : {NOWHERE, EARLIER, LATER})
                if (units != d.load[at]) changes.push_back({units, rest});
        for (int other : others)
            if (d.load[at] && !d.load[other]) changes.push_back({0, EARLIER, other});
        std::pair<double, double> least{0, -NOISE * op.small_change};
        const Change* best = nullptr;
        for (const Change& change : changes) {
            auto before = d.mark();
            make(at, change), d.mark();
            std::pair<double, double> loss{std::round((d.score.breach - before.score.breach) * 1e6),
                                           d.soft_loss(before)};
            if (loss < least) least = loss, best = &change;
            d.undo(before);
        }
        if (best) make(at, *best), d.commit();
    }

    void make(int at, const Change& change) {
        double wanted = d.load[at] - change.units;
        add(at, -wanted);
        if (int to = change.moves_to; to >= 0) {
            const double units = std::clamp(wanted, op.least_order[to], op.most[to]);
            add(to, units), wanted -= units;
        }
        // Goods are added as late, and are taken off as late, as that side allows.
        const int period = op.movements[at / I].arrives;
        for (auto other = others.rbegin(); other != others.rend() && change.rest != NOWHERE && wanted; other++) {
            const int later = op.movements[*other / I].arrives - period;
            if (later && (later > 0) != (change.rest == LATER)) continue;
            const double load = d.load[*other];
            double more = std::clamp(wanted, -load, op.most[*other] - load);
            if (!d.is_small_order(*other, load) && d.is_small_order(*other, load + more))
                more = load ? op.least_order[*other] - load : 0;
            add(*other, more), wanted -= more;
        }
    }

    void add(int at, double units) {
        if (units) d.add(at / I, at % I, units), d.close(at / I);
    }
};
