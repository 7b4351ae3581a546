// Anneals the orders of two periods at a time, wherever there is trouble.
#pragma once
#include "changes.hpp"
#include "first_orders.hpp"

// Some periods in a row, with what their orders give.
struct Spell {
    std::vector<Orders> orders;
    std::vector<std::vector<Departure>> departures;
    double cost = 0, trouble = 0;
};

class Improving {
    const Work& work;
    Random random;
    double effort;  // in trips given out

public:
    Improving(const Work& work, double effort) : work(work), effort(effort) {}

    // With `as_issued`, nothing is tried but the timetable that was issued.
    Spell best(bool as_issued) {
        Spell best = from(&Trip::issued);
        if (as_issued) return best;
        if (Spell other = from(&Trip::tried); other.cost < best.cost) best = other;
        for (int pass = 0; pass <= PASSES && (best.trouble || !pass); pass++) {
            Spell next = best;
            improve(next, pass ? effort / PASSES / std::max(LATE_TRIP / 3, best.trouble) : 0, pass <= 1);
            if (judge(next, work.first, State(work)); next.cost < best.cost) best = next;
        }
        return best;
    }

private:
    Spell from(Slot Trip::* which) const {
        Spell whole;
        for (int period = work.first; period < work.periods; period++)
            whole.orders.push_back(as_before(work, period, which));
        return judge(whole, work.first, State(work)), whole;
    }

    Period run(int period, const Orders& orders, State& state) const {
        Period now(work, period, orders, state);
        return now.give_out(orders.sequence), now;
    }

    // It stops as soon as the cost is over `most`.
    void judge(Spell& spell, int period, State&& state, double most = INF) const {
        spell.cost = spell.trouble = 0, spell.departures.resize(spell.orders.size());
        for (size_t at = 0; at < spell.orders.size() && spell.cost <= most; at++) {
            Period done = run(period++, spell.orders[at], state);
            spell.cost += done.cost(), spell.trouble += done.trouble, spell.departures[at].swap(done.departures);
        }
        for (size_t unit = 0; unit < work.units.size() && period < work.periods; unit++) {
            const Type& type = work.types[work.units[unit].type];
            double over = std::max(0.0, state.units[unit].back.free - type.calendar.edges[period]);
            spell.cost += RUNNING_ON * std::pow(type.busy[period], 2) * over / type.usual_hours;
        }
    }

    void improve(Spell& whole, double effort_a_trouble, bool tries_rules) {
        State state(work);
        for (int period = work.first; period < work.periods; period++) {
            auto begin = whole.orders.begin() + (period - work.first), end = std::min(begin + 2, whole.orders.end());
            Spell spell{{begin, end}};
            judge(spell, period, State(state));
            if (tries_rules) try_rules(spell, period, state);
            anneal(spell, period, state, effort_a_trouble * spell.trouble / 2);
            std::ranges::copy(spell.orders, begin);
            run(period, *begin, state);
        }
    }

    void try_rules(Spell& spell, int period, const State& state) const {
        for (double hurries_above : HURRIES_ABOVE) {
            Spell other;
            State then = state;
            for (int next = period; other.orders.size() < spell.orders.size(); next++)
                run(next, other.orders.emplace_back(by_rule(work, next, then, hurries_above)), then);
            if (judge(other, period, State(state)); other.cost < spell.cost) spell = other;
            if (!spell.trouble) return;
        }
    }

    void anneal(Spell& best, int period, const State& state, double effort) {
        double trips = 0;
        for (const Orders& orders : best.orders) trips += orders.sequence.size();
        int tries = std::min(effort / (trips * (1 + work.units.size() / 40.0) + state.shelves.size() / 8 + 1),
                             TRIES_A_PAIR * trips * trips);
        Spell now = best, next = best;
        State scratch = state;
        // A long list has time only for changes that gain at once.
        double first_heat = std::clamp(FIRST_HEAT * tries / (100 * trips + 1), LAST_HEAT, FIRST_HEAT);
        for (int done = 0; done < tries && best.trouble; done++) {
            int at = random.below(trips) >= int(now.orders[0].sequence.size());
            double heat = first_heat * std::pow(LAST_HEAT / first_heat, double(done) / tries);
            double most = now.cost - heat * std::log(1 - random.share());
            change(work, period + at, now.departures[at], next.orders[at], random);
            scratch = state, judge(next, period, std::move(scratch), most);
            if (next.cost <= most) std::swap(now, next);
            if (now.cost < best.cost - INSTANT) best = now;
            next.orders[at] = now.orders[at];
        }
    }
};
