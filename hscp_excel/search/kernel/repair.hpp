// Cuts a plan back until it keeps every rule, each time where the cut hurts least for what it mends.
// Only ever taking goods off, that must come to an end: at worst with nothing sent.
#pragma once
#include <functional>

#include "loading.hpp"
#include "prices.hpp"
#include "rounds.hpp"

struct Repair {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I, T = d.T;

    // A store that lacks a little fetches it if it can, since a cut may take a whole trip with it.
    void restock() {
        for (int store : op.stores)
            for (int item = 0; item < I && store != op.pool; item++)
                for (int t = op.first; t < T && d.excess[op.shelf(store, item)]; t++)
                    if (double level = d.level(store, item, t); level < 0) fetch(store, item, t, -level, 2), d.commit();
    }

    // Drops the trips that the fleet has no room for.
    void fit_fleet() {
        for (int at : d.fleet_limits) mend([&] { return beyond(at); }, op.rivals[at]);
    }

    // Call it while the limits are still soft, so that their prices say what a cut is worth.
    void run(bool with_band) {
        for (bool has_cut = true; has_cut;) {
            has_cut = false;
            for (size_t at = d.limits.size(); at--;) {
                if (d.limits[at].is_floor() || !beyond(at)) continue;
                auto fault = [&] { return beyond(at); };
                if (d.limits[at].counts_trips) has_cut |= mend(fault, op.rivals[at]);
                has_cut |= mend(fault, movements_at(int(at / T) < op.quotas ? op.quota_site[at / T] : -1));
            }
            for (size_t movement = 0; movement < op.movements.size(); movement++)
                if (d.lightness(movement) || (d.stops[movement].round >= 0 && d.fill(movement) > 1 + 2 * DUST))
                    cut({int(movement), TRIP, 1}), d.commit(), has_cut = true;
            for (size_t at = 0; at < op.least_order.size(); at++)
                if (d.is_small_order(at, d.load[at]))
                    cut({int(at / I), int(at % I), d.load[at]}), d.commit(), has_cut = true;
            has_cut |= with_band && lower_bands();
            for (int shelf = 0; shelf < op.sites * I; shelf++)
                if (auto fault = [&] { return d.excess[shelf] + with_band * d.ahead[shelf]; }; fault() > 0)
                    has_cut |= mend(fault, movements_at(shelf / I), shelf % I);
        }
    }

    // Puts the foot of each band at the worst-served area. Returns whether any band moved.
    bool lower_bands() {
        bool has_moved = false;
        for (int item = 0; item < I && !op.band.empty(); item++) {
            bool is_moved = false;
            for (int t = op.first; t < T; t++)
                for (int at : Prices{d}.compared(item, t))
                    if (double& worst = d.worst_share[item * T + t]; d.unmet[at] > worst + DUST)
                        worst = d.unmet[at], is_moved = true;
            for (int site = 0; site < op.sites && is_moved; site++) d.assess(op.shelf(site, item));
            has_moved |= is_moved, d.commit();
        }
        return has_moved;
    }

    // Lifts each band to the worst-served area, so that others may get more. Or drops it to the best-served, so
    // that others may give some up. Returns whether any moved.
    bool shift_bands(int item, bool lifts) {
        bool has_moved = false;
        for (int t = op.first; t < T && !op.band.empty(); t++) {
            double worst = !lifts, &foot = d.worst_share[item * T + t];
            for (int at : Prices{d}.compared(item, t))
                worst = lifts ? std::max(worst, d.unmet[at]) : std::min(worst, d.unmet[at] + op.band[at]);
            if (std::abs(worst - foot) < 1e-4) continue;
            auto before = d.mark();
            d.set(foot, worst);
            for (int site = 0; site < op.sites; site++) d.assess(op.shelf(site, item));
            d.is_gain(-d.loss(before)) ? d.undo(before) : (void)(has_moved = true);
            d.commit();
        }
        return has_moved;
    }

private:
    static constexpr int TRIP = -1, ROUND = -2;  // in place of an item

    struct Cut {
        int movement, item;
        double amount, pain = 0;
    };

    // From Supply, or on trips that have room, through so many more tiers.
    void fetch(int store, int item, int by, double wanted, int tiers) {
        for (auto at = op.inbound[store].rbegin(); at != op.inbound[store].rend() && wanted > 0; at++) {
            const Movement& m = op.movements[*at];
            if (m.arrives > by) continue;
            double amount = op.pack[item] ? op.steps_up(item, wanted) : wanted;
            if (m.is_draw()) amount = d.servable(*at, item, amount);
            amount = std::min(amount, op.most[*at * I + item] - d.load[*at * I + item]);
            if (int contract = d.contract_of(*at * I + item); contract >= 0) {
                amount = std::min(amount, op.in_packs(item, -d.limits[contract].over()));
                if (d.is_small_order(*at * I + item, d.load[*at * I + item] + amount)) continue;
            }
            if (!m.is_draw() && (amount = std::min(op.steps_up(item, wanted), d.room_for(*at, item)))) {
                if (double lack = amount - d.spare(m.origin, item, m.leaves); lack > 0 && tiers)
                    fetch(m.origin, item, m.leaves, lack, tiers - 1);
                amount = op.in_packs(item, std::min(amount, d.spare(m.origin, item, m.leaves)));
            }
            if (amount > 0) d.add(*at, item, amount), d.close(*at), wanted -= amount;
        }
    }

    void cut(const Cut& c) {
        if (c.item >= 0) {
            double amount = -d.servable(c.movement, c.item, -c.amount);
            d.add(c.movement, c.item, -std::min(amount, d.load[c.movement * I + c.item]));
        } else if (c.item == ROUND) {
            Indices stops;
            Rounds::of(d, c.movement).list(d.stops[c.movement].round, stops);
            for (int stop : stops) cut({stop, TRIP, 1});
        } else if (d.trips[c.movement]) {
            double kept = (d.trips[c.movement] - 1) / std::max(d.fill(c.movement), d.trips[c.movement] - 1 + DUST);
            for (int item = 0; item < I; item++)
                if (double load = d.load[c.movement * I + item])
                    d.add(c.movement, item, op.in_packs(item, load * kept) - load);
        }
        d.close(c.movement);
    }

    double beyond(int limit) const { return d.beyond(d.limits[limit].over(), d.limits[limit].scale); }

    // Into it and out of it. For a site of -1, all that there are.
    Indices movements_at(int site) const {
        Indices found = site < 0 ? Indices(op.movements.size()) : op.inbound[site];
        if (site < 0) std::iota(found.begin(), found.end(), 0);
        else found.insert(found.end(), op.outbound[site].begin(), op.outbound[site].end());
        return found;
    }

    // `fault` measures one broken rule. It may be confined to an item.
    bool mend(const std::function<double()>& fault, const Indices& movements, int only_item = -1) {
        bool has_cut = false;
        while (fault() > 0) {
            std::vector<Cut> cuts;
            auto weigh = [&](Cut c) {
                if (sized(c, fault)) cuts.push_back(c);
            };
            auto consider = [&](int movement) {
                if (!d.aboard[movement]) return;
                if (only_item < 0 && !op.movements[movement].is_draw()) weigh({movement, TRIP, 1});
                if (only_item < 0 && d.stops[movement].round == movement && d.stops[movement].stops > 1)
                    weigh({movement, ROUND, 1});
                for (int item = 0; item < I; item++)
                    if (double load = d.load[movement * I + item];
                        load && (only_item < 0 || op.family[item] == op.family[only_item]))
                        weigh({movement, item, std::min(load, op.steps_up(item, load * CUT_SHARE))});
            };
            std::ranges::for_each(movements, consider);
            if (cuts.empty()) break;
            std::stable_sort(cuts.begin(), cuts.end(), [](auto& a, auto& b) { return a.pain < b.pain; });
            cuts.resize(op.as_issued.empty() ? 1 + cuts.size() * CUT_SHARE : 1);
            const bool spares_floors = cuts[0].pain < FORBIDDEN;
            for (Cut& c : cuts)
                if (fault() > 0 && sized(c, fault) && (c.pain < FORBIDDEN || !spares_floors))
                    cut(c), d.commit(), has_cut = true;
        }
        return has_cut;
    }

    double under_floors() const {
        double sum = 0;
        for (int floor : d.floors) sum += beyond(floor);
        return sum;
    }

    // Shrinks the cut to what the fault calls for, and works out its pain. False if it does not help.
    bool sized(Cut& c, const std::function<double()>& fault) {
        double before = fault(), was_under = under_floors();
        auto left_by = [&](Cut& trial) {
            auto start = d.mark();
            cut(trial), d.mark();
            double after = fault();
            trial.pain = under_floors() > was_under + DUST ? FORBIDDEN : d.soft_loss(start) / (before - after),
            d.undo(start);
            return after;
        };
        double after = left_by(c);
        for (double too_little = 0; !after && c.item >= 0 && c.amount - too_little > 1.5 * op.step(c.item);) {
            Cut half{c.movement, c.item, op.steps_down(c.item, (too_little + c.amount) / 2)};
            if (half.amount <= too_little) break;
            if (left_by(half)) too_little = half.amount;
            else c = half;
        }
        return after < before;
    }
};
