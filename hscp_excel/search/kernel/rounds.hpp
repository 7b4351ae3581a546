// Keeps the draft's rounds: who is on each, in what order, and what that costs and takes.
//
// A round always has its hops, and is within Stops and Longest round hours. Where taking a stop off would break
// one of those, the round falls into pieces.
#pragma once

#include <span>

#include "../../compiled/random.hpp"
#include "draft.hpp"

// Somewhere to put a stop. With no round, it begins one.
struct Berth {
    int round = -1, after = -1;
    double price = INF;
    Bulk others;  // what is aboard already
};

struct Rounds {
    Draft& d;
    const int service_number;
    const Operation& op = d.op;
    const Service& service = op.services[service_number];
    const Circuit& circuit = op.circuits[service.circuit];
    const int t = service.period;

    static Rounds of(Draft& d, int stop) { return {d, d.op.movements[stop].service}; }

    void list(int round, Indices& stops) const {
        stops.clear();
        for (int stop = round; stop >= 0; stop = d.stops[stop].next) stops.push_back(stop);
    }

    // The round becomes these of its stops, and any others are left on none.
    void reform(int round, std::span<const int> stops) {
        Course whole = course(stops);
        if (is_allowed(whole, stops.size())) return rewrite(round, stops, whole);
        rewrite(round, {}, {});
        while (!stops.empty()) {
            size_t length = 1;
            while (length < stops.size() && is_allowed(course(stops.first(length + 1)), length + 1)) length++;
            rewrite(-1, stops.first(length), course(stops.first(length))), stops = stops.subspan(length);
        }
    }

    void take_off(int stop) {
        int round = d.stops[stop].round;
        if (round >= 0) list(round, scratch), std::erase(scratch, stop), reform(round, scratch);
    }

    void put(int stop, const Berth& berth) {
        list(berth.round, scratch);
        scratch.insert(berth.after < 0 ? scratch.begin() : std::ranges::find(scratch, berth.after) + 1, stop);
        reform(berth.round, scratch);
    }

    // Calls `offer` with a round of its own, and with the berths beside the nearest stops that are made.
    template <class Offer>
    void berths(int stop, Bulk wanted, Offer offer, int left = NEIGHBOURS_TRIED) const {
        const Movement& m = op.movements[stop];
        const Rates rate = rates();
        const Leg out = leg(-1, stop), back = leg(stop, -1);
        double alone = rate.of(out.cost + back.cost, out.hours + back.hours) + rate.trip;
        offer(Berth{-1, -1, alone * d.new_round_share + novelty(stop, -1)});
        for (int node : circuit.neighbours[m.node]) {
            int other = service.stop_at[node], round = other < 0 ? -1 : d.stops[other].round;
            if (d.work += 0.25; round < 0) continue;
            const Stop& all = d.stops[round];
            const Bulk others = d.round_bulk(round);
            if (all.stops >= circuit.most_stops || (others + wanted).fill() > 1 + d.stretch + DUST) continue;
            const double crowding =
                d.overload_price[service_number] * ((others + wanted).overload() - others.overload());
            for (auto [before, after] :
                 {std::pair<int, int>{d.stops[other].previous, other}, {other, d.stops[other].next}}) {
                Leg in = leg(before, stop), on = leg(stop, after), skipped = leg(before, after);
                double cost = in.cost + on.cost - skipped.cost, hours = in.hours + on.hours - skipped.hours;
                if (cost == INF || all.hours + hours > circuit.longest) continue;
                double change = novelty(before, stop) + novelty(stop, after) - novelty(before, after);
                offer(Berth{round, before, rate.of(cost, hours) + change + crowding, others});
            }
            if (d.work += 1.5; !--left) break;
        }
    }

    // With `random`, now and then a berth is overlooked, or far ones are tried too.
    Berth cheapest(int stop, Bulk wanted, Random* random = nullptr) const {
        Berth best;
        berths(
            stop, wanted,
            [&](const Berth& berth) {
                if (berth.price < best.price && !(random && berth.round >= 0 && random->share() < BLINK)) best = berth;
            },
            random && random->share() < WIDE_LOOKS ? MOST_NEIGHBOURS_TRIED : NEIGHBOURS_TRIED);
        return best;
    }

    // If this stop ends its round, joins that to the round of a neighbour which ends one too, where that saves most.
    void link(int stop) {
        auto is_end = [&](int at) {
            return d.stops[at].round >= 0 && (d.stops[at].previous < 0 || d.stops[at].next < 0);
        };
        if (!is_end(stop)) return;
        const Movement& m = op.movements[stop];
        const Rates rate = rates();
        const int round = d.stops[stop].round;
        auto price = [&](const auto& r) {
            return r.cost * rate.money + r.hours * rate.hour + r.novelty + rate.a_round;
        };
        double most_saved = 0;
        int partner = -1, left = NEIGHBOURS_TRIED;
        for (int node : circuit.neighbours[m.node]) {
            int other = service.stop_at[node];
            if (d.work += 0.25; !left--) break;
            if (other < 0 || !is_end(other) || d.stops[other].round == round) continue;
            const Stop &one = d.stops[round], &two = d.stops[d.stops[other].round];
            if (d.bulk(stop, one.kg + two.kg, one.m3 + two.m3, one.cold + two.cold).fill() > 1 + DUST) continue;
            list(round, scratch), list(d.stops[other].round, second);
            if (scratch.back() != stop) std::ranges::reverse(scratch);
            if (second.front() != other) std::ranges::reverse(second);
            scratch.insert(scratch.end(), second.begin(), second.end());
            Course joined = course(scratch);
            if (double saved = price(one) + price(two) - price(joined);
                is_allowed(joined, scratch.size()) && saved > most_saved)
                most_saved = saved, partner = d.stops[other].round, best_link = scratch;
        }
        if (partner >= 0) reform(partner, {}), reform(round, best_link);
    }

    // Of a plain trip to an average stop.
    double usual_trip_price() const {
        const Rates rate = rates();
        return 2 * (circuit.usual_way_out.cost * rate.money + circuit.usual_way_out.hours * rate.hour) + rate.a_round;
    }

    // Between two stops, or -1 for the store.
    Leg leg(int from, int to) const {
        int a = from < 0 ? 0 : op.movements[from].node, b = to < 0 ? 0 : op.movements[to].node;
        return !service.shut.empty() && service.shut.contains({a, b}) ? Leg{} : circuit.legs[a * circuit.nodes + b];
    }

private:
    inline static Indices scratch, second, best_link;

    struct Course {
        double cost = 0, hours = 0, novelty = 0;
    };

    // What the fleet has no room for is a last resort.
    struct Rates {
        double money, hour, a_round, trip, hours_left, last_resort;
        double of(double cost, double hours) const {
            return cost * money + hours * hour + (hours > hours_left) * last_resort;
        }
    };

    double hour_tie() const { return TIE * TIDINESS * op.small_change; }

    Rates rates() const {
        Rates rate{d.money_price(op.transport(), t), d.quota_price(circuit.hour_quota, t) + hour_tie(),
                   d.quota_price(circuit.trip_quota, t)};
        auto left = [&](int quota) {
            return quota < 0 || (d.is_soft && !d.is_fleet_firm) ? INF : DUST - d.limits[quota * d.T + t].over();
        };
        rate.last_resort = LAST_RESORT * (rate.money * circuit.usual.cost + rate.hour * circuit.usual.hours +
                                          rate.a_round + op.small_change);
        rate.hours_left = left(circuit.hour_quota) < circuit.shift ? std::max(0.0, left(circuit.hour_quota)) : INF;
        rate.trip = rate.a_round + (left(circuit.trip_quota) < 1) * rate.last_resort;
        return rate;
    }

    // In a re-plan, the price of a stop's being followed by another than the driver was told.
    double novelty(int stop, int next) const {
        if (op.next_issued.empty() || stop < 0 || op.next_issued[stop] < -1 || op.next_issued[stop] == next) return 0;
        return op.movements[stop].change_price / 2;
    }

    Course course(std::span<const int> stops) const {
        Course sum;
        for (size_t at = 0; at <= stops.size() && !stops.empty(); at++) {
            int from = at ? stops[at - 1] : -1, to = at < stops.size() ? stops[at] : -1;
            Leg part = leg(from, to);
            sum.cost += part.cost, sum.hours += part.hours, sum.novelty += novelty(from, to);
        }
        d.work += stops.size() / 4.0;
        return sum;
    }

    bool is_allowed(const Course& c, int stops) const {
        return stops < 2 || (stops <= circuit.most_stops && c.cost < INF && c.hours <= circuit.longest * (1 + DUST));
    }

    void change(double& figure, double value) {
        if (figure != value) d.set(figure, value);
    }

    void rewrite(int round, std::span<const int> stops, const Course& now) {
        const Stop was = round < 0 ? Stop{} : d.stops[round];
        const double was_light = round < 0 ? 0 : d.lightness(round),
                     was_over = round < 0 ? 0 : d.round_bulk(round).overload();
        for (int stop = round; stop >= 0; stop = d.stops[stop].next)
            if (std::ranges::find(stops, stop) == stops.end()) d.set(d.stops[stop].round, -1);
        double kg = 0, m3 = 0, cold = 0;
        for (size_t at = 0; at < stops.size(); at++) {
            Stop& stop = d.stops[stops[at]];
            change(stop.round, stops[0]), change(stop.previous, at ? stops[at - 1] : -1);
            change(stop.next, at + 1 < stops.size() ? stops[at + 1] : -1);
            kg += d.kg[stops[at]], m3 += d.m3[stops[at]], cold += d.cold[stops[at]];
        }
        if (!stops.empty()) {
            Stop& all = d.stops[stops[0]];
            change(all.stops, stops.size()), change(all.kg, kg), change(all.m3, m3), change(all.cold, cold);
            change(all.cost, now.cost), change(all.hours, now.hours), change(all.novelty, now.novelty);
            d.count_lightness(stops[0], was_light);
        } else if (round >= 0) d.count_lightness(round, was_light);
        d.score.cost +=
            d.overload_price[service_number] * ((stops.empty() ? 0 : d.round_bulk(stops[0]).overload()) - was_over);
        d.spend(op.transport(), t, now.cost - was.cost, op.logistics_weight);
        d.score.cost += now.novelty - was.novelty + hour_tie() * (now.hours - was.hours);
        if (circuit.trip_quota >= 0) d.use(d.limits[circuit.trip_quota * d.T + t], !stops.empty() - (round >= 0));
        // A round that is longer than a period's work runs on into the next ones.
        for (double before = was.hours, after = now.hours, at = t;
             circuit.hour_quota >= 0 && at < d.T && (before > 0 || after > 0);
             before -= circuit.shift, after -= circuit.shift, at++)
            d.use(d.limits[circuit.hour_quota * d.T + at],
                  std::clamp(after, 0.0, circuit.shift) - std::clamp(before, 0.0, circuit.shift));
        d.work += 4 + stops.size() / 2.0;
    }
};

inline void Draft::place_stop(int movement) {
    Rounds rounds = Rounds::of(*this, movement);
    rounds.take_off(movement);
    if (trips[movement])
        rounds.put(movement, rounds.cheapest(movement, aboard[movement] ? own_bulk(movement) : expected));
}
