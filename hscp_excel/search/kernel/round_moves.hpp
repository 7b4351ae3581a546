// Changes that take in several areas at once, since a round pays only for all its stops together.
#pragma once

#include "trip_moves.hpp"

struct RoundMoves : TripMoves {
    using TripMoves::TripMoves;

    // The stops that are made, in every period.
    Indices made() const {
        Indices found;
        for (const Service& service : op.services)
            for (int stop : service.stops)
                if (d.trips[stop]) found.push_back(stop);
        return found;
    }

    // Takes strings of stops off the rounds near this one, and puts each back where it fits best, with its load.
    // This is the slack induction by string removals of Christiaens and Vanden Berghe (2020).
    void reorder(int seed, double temperature) {
        Rounds rounds = Rounds::of(d, seed);
        begin(), loose.clear(), ruined.clear();
        const double longest = std::min(LONGEST_STRING, d.stops[d.stops[seed].round].stops + 1);
        int strings = 1 + random.share() * (4 * STOPS_REMOVED / (1 + longest) - 1);
        const Indices& near = rounds.circuit.neighbours[op.movements[seed].node];
        for (size_t at = 0; at <= near.size() && strings; at++) {
            int stop = at ? rounds.service.stop_at[near[at - 1]] : seed;
            if (stop < 0 || d.stops[stop].round < 0 || std::ranges::count(ruined, stop)) continue;
            const int round = d.stops[stop].round;
            rounds.list(round, course), ruined.insert(ruined.end(), course.begin(), course.end());
            cut_string(stop, longest), rounds.reform(round, course), strings--;
        }
        shuffle(loose);
        if (double kind = 11 * random.share(); kind > 4)
            std::ranges::sort(loose, {}, [&](int stop) {
                const Leg out = rounds.leg(-1, stop);
                return std::pair(kind < 8 ? -d.own_bulk(stop).fill() : (kind < 10 ? -1 : 1) * (out.cost + out.hours),
                                 stop);
            });
        for (int stop : loose) rounds.put(stop, rounds.cheapest(stop, d.own_bulk(stop), &random));
        for (int stop : ruined) rounds.link(stop);
        settle(seed, temperature, false);
    }

    // A few neighbours, or all on one round, get whole new schedules, one after another.
    void reschedule(int seed, double temperature) {
        Rounds rounds = Rounds::of(d, seed);
        begin(), loose = {seed};
        if (random.share() < ALONG_A_ROUND) choose_string(seed);
        else
            for (size_t wanted = 2 + random.below(MOST_RESCHEDULED);
                 int node : rounds.circuit.neighbours[op.movements[seed].node])
                if (int stop = rounds.service.stop_at[node]; stop >= 0 && loose.size() < wanted) loose.push_back(stop);
        std::erase_if(loose, [&](int stop) { return !has_few_trips(stop); });
        if (loose.empty()) return;
        shuffle(loose);
        for (int stop : loose)
            for (int movement : op.inbound[op.movements[stop].destination]) unload(movement), d.close(movement);
        d.new_round_share = random.share() < NEW_ROUNDS ? random.share() : 1;
        for (int stop : loose) schedule(op.movements[stop].destination);
        d.new_round_share = 1;
        settle(seed, temperature, true);
    }

    // A string of stops is dropped, made in another period instead, or made in another as well.
    void shift(int seed, double temperature) {
        begin(), choose_string(seed);
        const Movement& m = op.movements[seed];
        const double kind = random.share();
        const int period =
            m.leaves + (random.share() < 0.5 ? -1 : 1) * (1 + (random.share() < 0.3) + (random.share() < 0.1));
        if (period < op.first || period >= d.T) return;
        const Service& then = op.services[op.circuit_of(m).services[period]];
        const bool is_kept = kind > 1 - COPY_SHARE;
        if (!is_kept)
            for (int stop : loose) d.set_trips(stop, 0);
        d.new_round_share = random.share() < 0.5 ? 1.0 / loose.size() : 1;
        for (int stop : loose) {
            const int other = kind < DROP_SHARE ? -1 : then.stop_at[op.movements[stop].node];
            loader.group.clear(), changed_trips = 0;
            if (other < 0) join(stop);
            else if (is_kept) change_trips(other, 1), join(stop);
            else move_goods(stop, other, 0, 1, 1);
            changed_trips = 0, load(INF);
        }
        d.new_round_share = 1;
        settle(seed, temperature, true);
    }

    // On a round that is nearly full, one stop gives up some room, and another is loaded again.
    void share_room(int taker, double temperature) {
        const int round = d.stops[taker].round;
        if (d.stops[round].stops < 2 || d.round_bulk(taker).fill() < NEARLY_FULL) return;
        Rounds::of(d, taker).list(round, course), std::erase(course, taker);
        const int giver = random.one_of(course);
        const Movement& m = op.movements[giver];
        const double share = std::pow(LEAST_ROOM, random.share());
        const Bulk own = d.own_bulk(giver);
        // Goods that are not there take the room while the giver is loaded.
        const double more = 1 + d.stretch - d.round_bulk(taker).fill() + share * own.fill();
        const Bulk all = d.round_bulk(giver);
        const bool by_weight = all.kg == all.fill(), by_volume = all.m3 == all.fill();
        double& total = by_weight ? d.stops[round].kg : by_volume ? d.stops[round].m3 : d.stops[round].cold;
        const double extra = more * (by_weight ? m.payload : by_volume ? m.volume : m.cold_room);
        begin(), d.set(total, total + extra), join(giver), join_neighbours(giver);
        const bool fits = loader.reload(TRIFLE * d.trip_price(giver) * d.is_soft, start, INF, 0);
        d.set(total, total - extra);
        for (int movement : loader.group) d.close(movement);
        for (int stop : {taker, giver})
            if (fits && d.trips[stop]) loader.group = {stop}, load(INF);
        fits ? settle(taker, temperature, true) : d.undo(start);
    }

private:
    Indices loose, ruined, course;

    void shuffle(Indices& some) {
        for (size_t at = some.size(); at > 1; at--) std::swap(some[at - 1], some[random.below(at)]);
    }

    // Moves a string that holds this stop from `course` to `loose`. Now and then its middle stays.
    void cut_string(int stop, double longest) {
        const int size = course.size(), at = std::ranges::find(course, stop) - course.begin();
        const int length = 1 + random.share() * std::min<double>(size, longest);
        const int spared = length > 1 && length < size && random.share() < 0.5 ? 1 + random.below(size - length) : 0;
        const int earliest = std::max(0, at - length - spared + 1), latest = std::min(at, size - length - spared);
        const int first = earliest + random.below(latest - earliest + 1), gap = first + 1 + random.below(length - 1);
        for (int n = first + length + spared - 1; n >= first; n--)
            if (n < gap || n >= gap + spared) loose.push_back(course[n]), course.erase(course.begin() + n);
    }

    void choose_string(int seed) {
        Rounds::of(d, seed).list(d.stops[seed].round, course), loose.clear();
        if (random.share() < WHOLE_ROUNDS) loose = course;
        else cut_string(seed, LONGEST_STRING);
    }

    // Hours that a change only frees are worth their rent, as another will use them. Aid is not given up for that.
    void settle(int seed, double temperature, bool changes_loads) {
        const double stake = d.trip_price(seed), overstep = (d.mark(), d.score.overstep - start.score.overstep);
        double loss = changes_loads ? std::max(d.loss(start), d.loss_without_rent(start)) : d.loss(start);
        loss += std::min(0.0, overstep) * LAST_RESORT * stake;
        overstep <= DUST&& d.is_gain(loss + temperature * stake * std::log(1 - random.share())) ? d.commit()
                                                                                                : d.undo(start);
    }
};
