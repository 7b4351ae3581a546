// Adds, drops or moves trips into one site, loads them again, and keeps the change if it is worth it.
#pragma once
#include "loading.hpp"
#include "lot_sizing.hpp"
#include "prices.hpp"
#include "repair.hpp"
#include "schedules.hpp"

struct TripMoves {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I;
    Loader loader{d};
    LotSizing lot_sizing{d};
    Random random;
    Schedules schedules{d, random};

    explicit TripMoves(Draft& draft) : d(draft) {}

    // One change at random. At a `temperature` of 0.1, losing a tenth of a trip's cost is often put up with.
    void shake(int site, double temperature) {
        begin();
        int anchor = random.one_of(op.inbound[site]);
        if (op.movements[anchor].is_draw()) return;
        if (d.altered[anchor] && random.share() < RESTORE_SHARE) restore(anchor);
        else if (random.share() < RESPACE_SHARE) respace(anchor);
        else do
                anchor = change_near(anchor);
            while (random.share() < ONE_MORE_CHANGE);
        if (loader.group.empty()) return;
        double stake = 0;
        for (int movement : loader.group) stake = std::max(stake, d.trip_price(movement));
        finish(-temperature * stake * std::log(1 - random.share()), WORTH_REMEMBERING * stake);
    }

    // A whole new schedule for an area.
    void replan(int site) {
        begin();
        if (schedule(site)) judge(site, 0, INF);
    }

    // False if that is the one that it has.
    bool schedule(int site) {
        int anchor = random.one_of(op.inbound[site]);
        Indices alike;
        for (int movement : op.inbound[site])
            if (are_alike(anchor, movement)) alike.push_back(movement);
        // A stop's places on the rounds can be seen only once it is off them.
        const bool has_stops = std::ranges::any_of(alike, [&](int m) { return op.movements[m].is_stop(); });
        for (int movement : has_stops ? alike : Indices{}) unload(movement), d.close(movement);
        std::map<int, double> trips;
        auto proposed = lot_sizing.propose(anchor, alike);
        for (auto& trip : proposed) trips[trip.movement]++;
        if (!has_stops &&
            std::ranges::all_of(alike, [&](int m) { return d.trips[m] == (trips.count(m) ? trips[m] : 0); }))
            return false;
        for (int movement : alike) {
            unload(movement), d.expected = {};
            for (auto& [on, load] : proposed)
                if (on == movement) d.expected = bulk_of(movement, load.data(), 1 - 1e-6, d.expected);
            if (trips.count(movement)) d.set_trips(movement, trips[movement]);
            else d.close(movement);
        }
        for (auto& [movement, load] : proposed)
            for (int item = 0; item < I; item++)
                if (double amount =
                        std::min(op.steps_down(item, load[item] + op.step(item) / 2), d.room_for(movement, item));
                    amount > 0)
                    d.add(movement, item, amount);
        Indices latest_first;
        for (auto [movement, _] : trips) latest_first.push_back(movement);
        std::stable_sort(latest_first.begin(), latest_first.end(),
                         [&](int a, int b) { return op.movements[a].arrives > op.movements[b].arrives; });
        double stake = 0;
        for (int movement : latest_first) stake = std::max(stake, d.trip_price(movement));
        for (size_t at = 0; at < latest_first.size() && (!at || at + 1 < latest_first.size());
             at += LARGEST_GROUP - 1) {
            loader.group.assign(latest_first.begin() + at,
                                latest_first.begin() + std::min<size_t>(latest_first.size(), at + LARGEST_GROUP));
            loader.reload(TRIFLE * d.trip_price(latest_first[at]), start, 0, 0);
        }
        for (int movement : latest_first) d.close(movement);
        return true;
    }

    // Loads each of a site's trips again, at the prices of the moment. Returns how many there are.
    int reload(int site) {
        int loaded = 0;
        for (int movement : op.inbound[site]) {
            bool is_draw = op.movements[movement].is_draw();
            if (!d.trips[movement] && !is_draw && d.wholeness[movement] >= BULK) continue;
            double spare = !d.trips[movement];  // room to grow, which costs little where trips are divisible
            if (d.wholeness[movement] < 0.5) spare = std::max(d.trips[movement], std::ceil(loads_a_period(movement)));
            begin(), change_trips(movement, spare), changed_trips = 0, finish(0), loaded += !is_draw;
        }
        return loaded;
    }

    // Every plain way to do without one of a movement's trips, or to make it on another route or a period away.
    void review(int movement) {
        const Movement& m = op.movements[movement];
        auto attempt = [&](auto change) {
            if (d.trips[movement]) begin(), change(), finish(0);
        };
        attempt([&] { change_trips(movement, 0); });
        if (m.is_draw()) return;
        attempt([&] { change_trips(movement, -1); });
        if (d.altered[movement]) attempt([&] { restore(movement); });
        for (int other : op.inbound[m.destination]) {
            const Movement& o = op.movements[other];
            int later = o.arrives - m.arrives;
            if (other == movement || !are_alike(movement, other) || (later && o.route != m.route)) continue;
            if (std::abs(later) <= 1) attempt([&] { hand_over(movement, other, false); });
            // Where trips cost nothing, no goods need go early.
            if (later == 1 && !o.trip_cost && !d.trips[other])
                attempt([&] { change_trips(other, d.trips[movement]), join(movement); });
        }
    }

    // The same goods, arriving when they did, by a cheaper way.
    void find_cheaper_way(int movement) {
        const Movement& m = op.movements[movement];
        if (m.is_draw() || !d.trips[movement]) return;
        for (int other : op.inbound[m.destination])
            for (bool all : {true, false})
                if (d.trips[movement] > !all && other != movement && op.movements[other].arrives == m.arrives) {
                    begin(), hand_over(movement, other, all), d.close(movement), d.close(other);
                    judge(m.destination, 0, 0);
                }
    }

    // Goods that pass through one store on their way to a site go straight there.
    void find_short_cut(int movement) {
        const Movement& m = op.movements[movement];
        if (m.is_draw() || !d.trips[movement]) return;
        for (int direct : op.inbound[m.destination]) {
            const Movement& o = op.movements[direct];
            if (o.is_draw() || o.origin == m.origin || o.arrives != m.arrives) continue;
            for (int feeder : op.inbound[m.origin])
                for (bool all : {true, false}) {
                    const Movement& f = op.movements[feeder];
                    if (f.origin != o.origin || f.arrives > m.leaves || !d.trips[feeder] || d.trips[movement] <= !all)
                        continue;
                    begin();
                    double share = all ? 1 : 1 / d.trips[movement];
                    for (int item = 0; item < I; item++) {
                        double amount = std::min({share * d.load[movement * I + item], d.load[feeder * I + item],
                                                  op.most[direct * I + item] - d.load[direct * I + item]});
                        if ((amount = op.in_packs(item, amount)) <= 0) continue;
                        d.add(feeder, item, -amount), d.add(movement, item, -amount), d.add(direct, item, amount);
                    }
                    d.close(feeder), d.close(movement), d.close(direct);
                    d.is_gain(d.loss(start)) && d.score.overstep <= DUST ? d.commit() : d.undo(start);
                }
        }
    }

    // In a re-plan: back to the load that was issued, at the expense of whichever others a repair picks.
    void undo_change(int movement) {
        begin(), d.is_on_trial = true, restore(movement), d.mark();
        Repair{d}.restock(), Repair{d}.run(false), d.is_on_trial = false;
        d.is_gain(d.loss(start)) ? d.commit() : d.undo(start);
    }

    double loads_a_period(int movement) const {
        double trips = 0;
        for (int item = 0; item < I; item++)
            if (op.most[movement * I + item])
                trips += op.usual[op.shelf(op.movements[movement].destination, item)] * d.share_of_trip(movement, item);
        return trips;
    }

    // Only then can its destination's whole schedule be worked out.
    bool has_few_trips(int movement) const { return loads_a_period(movement) < FEW_TRIPS; }

protected:
    Draft::Mark start;
    Indices choices;
    double changed_trips;

    void begin() { start = d.mark(), loader.group.clear(), changed_trips = 0; }

    void unload(int movement) {
        for (int item = 0; item < I && d.aboard[movement]; item++)
            if (double load = d.load[movement * I + item]) d.add(movement, item, -load);
    }

    // A share of these units, by item, added to `sum`.
    Bulk bulk_of(int movement, const double* units, double share, Bulk sum = {}) const {
        const Movement& m = op.movements[movement];
        for (int item = 0; item < I && m.is_stop(); item++)
            if (double some = share * units[item])
                sum = sum + d.bulk(movement, some * op.kg[item], some * op.m3[item], some * op.cold[item]);
        return sum;
    }

    void join(int movement) {
        if (movement >= 0 && std::find(loader.group.begin(), loader.group.end(), movement) == loader.group.end())
            loader.group.push_back(movement);
    }

    bool are_alike(int one, int other) const {
        for (int item = 0; item < I; item++)
            if (op.most[one * I + item] && op.most[other * I + item]) return true;
        return false;
    }

    // Another movement into the same site, within so many periods: a loaded one, or else any.
    int near(int movement, int periods, bool is_loaded) {
        const Movement& m = op.movements[movement];
        choices.clear();
        for (int other : op.inbound[m.destination])
            if (std::abs(op.movements[other].arrives - m.arrives) <= periods &&
                (is_loaded ? d.trips[other] > 0 : other != movement))
                if (!op.movements[other].is_draw() && are_alike(movement, other)) choices.push_back(other);
        d.work += op.inbound[m.destination].size() / 8;
        if (!is_loaded && random.share() < 0.5) {
            auto end = std::partition(choices.begin(), choices.end(),
                                      [&](int other) { return op.movements[other].route == m.route; });
            if (end != choices.begin()) choices.erase(end, choices.end());
        }
        return random.one_of(choices);
    }

    // Adds, drops or moves some trips. Returns a movement nearby, for another change.
    int change_near(int anchor) {
        double kind = random.share();
        int from = kind < ADD_SHARE ? -1 : near(anchor, 3, true);
        int periods = random.share() < 0.5 ? 1 : random.share() < 0.7 ? 3 : d.T;
        if (from < 0) change_trips(anchor, some_trips(MOST_ADDED * loads_a_period(anchor)));
        else if (kind < ADD_SHARE + DROP_SHARE) change_trips(anchor = from, -some_trips(d.trips[from]));
        else if (int to = near(from, periods, false); to >= 0) move_trips(from, anchor = to, some_trips(d.trips[from]));
        int next = near(anchor, 3, false);
        return next < 0 ? anchor : next;
    }

    // Mostly one; now and then up to `most`.
    double some_trips(double most) {
        return most <= 1 || random.share() < 0.5 ? 1 : std::round(std::pow(most, random.share()));
    }

    // A new stop looks for room for a share of another movement's load, or else for about a period's need.
    void change_trips(int movement, double more, int loaded_from = -1, double share = 0) {
        if (const Movement& m = op.movements[movement]; m.is_stop() && more > 0)
            d.expected = loaded_from < 0 ? bulk_of(movement, &op.usual[op.shelf(m.destination, 0)], 2 * random.share())
                                         : bulk_of(movement, &d.load[loaded_from * I], share);
        changed_trips += std::abs(more);
        d.set_trips(movement, std::max(0.0, d.trips[movement] + more)), join(movement);
    }

    double trips_on(int to, int from, double share) const {
        double trips = 0;
        for (int item = 0; item < I; item++) trips += share * d.load[from * I + item] * d.share_of_trip(to, item);
        return trips;
    }

    // With about as many trips of the other vehicle as their goods need.
    void move_trips(int from, int to, double trips) {
        double share = trips / d.trips[from], ratio = trips_on(to, from, share);
        double needed = std::max(1.0, random.share() < 0.5 ? std::floor(ratio) : std::ceil(ratio - DUST));
        move_goods(from, to, trips, needed - (d.trips[to] && random.share() < 0.3), share);
    }

    // All of the goods, or what would not fit without the last trip, on no more trips than they need.
    void hand_over(int from, int to, bool all) {
        double fewer = all ? d.trips[from] : 1;
        double share = d.trips[from] > fewer ? std::max(0.0, 1 - (d.trips[from] - fewer) / d.fill(from)) : 1;
        double needed = std::max(1.0, std::ceil(d.fill(to) + trips_on(to, from, share) - DUST));
        move_goods(from, to, fewer, std::max(0.0, needed - d.trips[to]), share);
    }

    // A share of the goods goes with the trips, as far as it fits.
    void move_goods(int from, int to, double fewer, double more, double share) {
        change_trips(from, -fewer), change_trips(to, more, from, share);
        for (int item = 0; item < I; item++) {
            double amount = op.in_packs(item, std::min(share * d.load[from * I + item], d.room_for(to, item)));
            if (amount > 0) d.add(from, item, -amount), d.add(to, item, amount);
        }
    }

    // Spreads a run of visits evenly over their periods, perhaps with one trip more or fewer.
    void respace(int anchor) {
        const Indices& inbound = op.inbound[op.movements[anchor].destination];
        Indices run;
        for (int movement : inbound)
            if (d.trips[movement] && !op.movements[movement].is_draw() && are_alike(anchor, movement))
                run.push_back(movement);
        auto arrival = [&](int movement) { return op.movements[movement].arrives; };
        std::stable_sort(run.begin(), run.end(), [&](int a, int b) { return arrival(a) < arrival(b); });
        if (run.empty()) return;
        size_t length = std::min<size_t>(run.size(), 2 + random.below(4)),
               first = random.below(run.size() - length + 1);
        double from = arrival(run[first]), until = first + length < run.size() ? arrival(run[first + length]) : d.T;
        run = Indices(run.begin() + first, run.begin() + first + length);
        if (random.share() < 0.4) from = std::max<double>(op.first, from + (random.share() < 0.6 ? -1 : 1));
        int added = -1;
        if (double kind = random.share(); kind < 0.35)
            run.insert(run.begin() + (added = random.below(run.size() + 1)),
                       random.share() < 0.5 ? anchor : random.one_of(run));
        else if (int at = random.below(run.size()); kind < 0.7) {
            change_trips(run[at], -1);
            if (!d.trips[run[at]]) run.erase(run.begin() + at);
        }
        Numbers trips, room;
        double all = 0, before = 0, phase = 0.2 + 0.7 * random.share();
        for (size_t at = 0; at < run.size(); at++) {
            trips.push_back(int(at) == added ? 1 : d.trips[run[at]]);
            all += room.emplace_back(trips[at] / std::max(1.0 / d.T, loads_a_period(run[at])));
        }
        for (size_t at = 0; at < run.size(); before += room[at++]) {
            int due = from + (until - from) * before / all + phase, target = -1;
            for (int other : inbound)
                if (op.movements[other].route == op.movements[run[at]].route && arrival(other) <= due) target = other;
            if (target < 0) continue;
            if (int(at) == added) change_trips(target, 1);
            else if (target != run[at] && d.trips[run[at]] >= trips[at])
                move_goods(run[at], target, trips[at], trips[at], trips[at] / d.trips[run[at]]);
            else join(target);
        }
    }

    // In a re-plan: back to the load that was issued. The movements around it make up the difference.
    void restore(int movement) {
        for (int item = 0, at = movement * I; item < I; item++, at++)
            if (double more = std::min(op.as_issued[at], op.most[at]) - d.load[at]) d.add(movement, item, more);
        d.close(movement), join_neighbours(movement);
    }

    void join_neighbours(int movement) {
        const Movement& m = op.movements[movement];
        int before = -1, after = -1;
        auto is_nearer = [&](int other, int than) {
            if (than < 0) return true;
            int by =
                std::abs(op.movements[than].arrives - m.arrives) - std::abs(op.movements[other].arrives - m.arrives);
            return by > 0 || (by == 0 && random.share() < 0.5);
        };
        for (int other : op.inbound[m.destination]) {
            if (!d.trips[other] || other == movement || !are_alike(movement, other)) continue;
            if (op.movements[other].change_price && !d.altered[other] && random.share() < 0.5) continue;
            int later = op.movements[other].arrives - m.arrives;
            if (!later && loader.group.size() < LARGEST_GROUP) join(other);
            if (int& side = later < 0 ? before : after; later && is_nearer(other, side)) side = other;
        }
        join(before), join(after);
    }

    bool is_noting() const { return d.is_soft && d.is_fleet_firm && !d.fleet_limits.empty(); }

    void finish(double tolerated, double of_interest = 0) {
        if (load(tolerated + of_interest * is_noting()))
            judge(op.movements[loader.group[0]].destination, tolerated, of_interest);
        else d.undo(start);
    }

    void judge(int site, double tolerated, double of_interest) {
        double loss = d.loss(start);
        if ((is_noting() || of_interest == INF) && loss < std::min(tolerated + of_interest, DUST * FORBIDDEN))
            schedules.remember(site);
        if (!d.is_gain(loss - tolerated)) return d.undo(start);
        if (!is_noting() || (d.score.overstep <= DUST && d.loss_without_rent({}) < tolerated)) d.commit();
    }

    bool load(double tolerated) {
        Indices& group = loader.group;
        for (size_t changed = group.size(), at = 0; at < changed; at++)
            if (group.size() < LARGEST_GROUP) join_neighbours(group[at]);
        std::stable_sort(group.begin(), group.end(),
                         [&](int a, int b) { return op.movements[a].arrives > op.movements[b].arrives; });
        bool fits =
            loader.reload(d.is_soft ? TRIFLE * d.trip_price(group[0]) : 0, start, tolerated, HOPELESS * changed_trips);
        for (int movement : group) d.close(movement);
        return fits;
    }
};
