// Puts other goods for the same need on a load into an area, and on the loads that brought it to its store.
#pragma once
#include "draft.hpp"

struct LotSwaps {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I;

    explicit LotSwaps(Draft& draft) : d(draft) {}

    void improve(int movement) {
        const int site = op.movements[movement].destination;
        for (off = 0; off < I && op.is_area[site] && d.aboard[movement]; off++)
            for (int other : op.goods_for[op.home_of(site, off)]) {
                if ((on = other) == off || !op.most[movement * I + on] || !op.worth[op.shelf(site, on)]) continue;
                ratio = op.worth[op.shelf(site, off)] / op.worth[op.shelf(site, on)];
                const double& load = d.load[movement * I + off];
                const double least = std::max(op.step(off), load * LEAST_SWAP * d.is_soft);
                for (double amount = load; load > 0;) {
                    if (attempt(movement, std::min(amount, load)) || exchange(movement, std::min(amount, load)))
                        continue;
                    if (amount <= least) break;
                    amount = op.steps_up(off, std::min(amount, load) / 3);
                }
            }
    }

private:
    int off, on;   // goods
    double ratio;  // units of the second for one of the first

    // False, with nothing changed, if the movement cannot take so much of the other.
    bool swap(int movement, double amount) {
        const double wanted = op.pack[on] ? op.steps_up(on, amount * ratio) : amount * ratio;
        if (wanted > (op.most[movement * I + on] - d.load[movement * I + on]) * (1 + DUST)) return false;
        return d.add(movement, off, -amount), d.add(movement, on, wanted), d.close(movement), true;
    }

    bool keep_if_better(const Draft::Mark& before) {
        d.work += WORK_OF_A_SHELF;
        const bool is_better =
            d.is_gain(std::max(d.loss(before), d.loss_without_rent(before))) && d.score.overstep <= DUST;
        return is_better ? d.commit() : d.undo(before), is_better;
    }

    bool attempt(int movement, double amount) {
        const Movement& m = op.movements[movement];
        // While stocks have prices, those may say that the stores' loads are better left as they are.
        for (int tiers : {LONGEST_CHAIN / 2, 0}) {
            auto before = d.mark();
            if ((!tiers && !d.is_soft) || !swap(movement, amount)) break;
            if (tiers) fetch(m.origin, m.leaves, tiers);
            if (keep_if_better(before)) return true;
        }
        return false;
    }

    // Goods that should go first change places with these, from the store's last load that has them.
    bool exchange(int movement, double amount) {
        const Movement& m = op.movements[movement];
        if (d.is_soft || op.turn[on] > op.turn[off] || ratio != 1) return false;
        int later = movement;
        for (int other : op.outbound[m.origin])
            if (const Movement& o = op.movements[other];
                d.load[other * I + on] >= amount && op.is_area[o.destination] && o.leaves > op.movements[later].leaves)
                later = other;
        auto before = d.mark();
        if (later == movement || !swap(movement, amount)) return false;
        fetch(m.origin, m.leaves, LONGEST_CHAIN / 2), std::swap(on, off);
        const bool is_made = swap(later, amount);
        fetch(m.origin, op.movements[later].leaves, LONGEST_CHAIN / 2), std::swap(on, off);
        return is_made ? keep_if_better(before) : (d.undo(before), false);
    }

    // Makes up what a store now lacks of the one, and has it get less of the other.
    void fetch(int store, int by, int tiers) {
        for (auto at = op.inbound[store].rbegin(); at != op.inbound[store].rend(); at++) {
            const Movement& m = op.movements[*at];
            if (m.arrives > by || !(m.is_draw() || d.aboard[*at])) continue;
            const double lack = op.steps_up(on, std::max(0.0, -d.spare(store, on, by)));
            const double spare = std::min(d.load[*at * I + off], d.spare(store, off, m.arrives));
            const double less = op.in_packs(off, m.is_draw() ? spare : std::min(spare, op.steps_up(off, lack / ratio)));
            const double most = op.most[*at * I + on] - d.load[*at * I + on];
            if (!m.is_draw() && (!lack || most <= 0)) continue;
            if (less > 0) d.add(*at, off, -less);
            if (const double more = std::min(lack, m.is_draw() ? most : d.room_for(*at, on)); more > 0)
                d.add(*at, on, more);
            d.close(*at);
            if (!m.is_draw() && tiers > 1) fetch(m.origin, m.leaves, tiers - 1);
        }
    }
};
