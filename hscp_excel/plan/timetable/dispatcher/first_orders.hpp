// Orders to start a search from: those of an earlier timetable, or a dispatcher's rule of thumb.
#pragma once
#include <numeric>
#include <tuple>

#include "period.hpp"

inline Orders blank_orders(const Work& work, int period) {
    Orders orders{Indices(work.trips[period].size()), {}, Indices(work.units.size(), -1)};
    std::iota(orders.sequence.begin(), orders.sequence.end(), 0);
    orders.choices.resize(orders.sequence.size());
    return orders;
}

// Each trip has its earlier vehicle and turn. New trips come last, but first if others wait for them.
inline Orders as_before(const Work& work, int period, Slot Trip::* which) {
    Orders orders = blank_orders(work, period);
    Numbers turn;
    for (const Trip& trip : work.trips[period]) {
        const Calendar& calendar = work.types[trip.type].calendar;
        const Slot& slot = trip.*which;
        if (slot.exists()) orders.choices[turn.size()] = {slot.unit, false, slot.leaves, which == &Trip::issued};
        turn.push_back(slot.exists() ? calendar.day_at(slot.leaves) : trip.latest < INF ? -1 : INF);
    }
    std::ranges::stable_sort(orders.sequence, {}, [&](int trip) { return turn[trip]; });
    return orders;
}

// Gives a store that cannot finish its work the vehicles that others can spare.
inline void share_out(const Work& work, int period, State state, Orders& orders) {
    Period now(work, period, orders, state);
    for (size_t kind = 0; kind < work.types.size(); kind++) {
        const Type& type = work.types[kind];
        Numbers lack(work.stores);
        for (const Trip& trip : work.trips[period])
            lack[trip.store] += (trip.type == int(kind)) * (trip.hours + INSTANT);
        auto there = [&](int unit, int store) { return now.arrival(unit, now.stand(unit, store), store); };
        auto hours = [&](int unit, int store) {  // its last trip need only leave in time
            double left = type.calendar.edges[period + 1] - std::max(there(unit, store), type.calendar.edges[period]);
            return left > 0 && work.units[unit].number <= type.size[period] ? left + type.usual_hours / 4 : 0;
        };
        for (int unit : type.units) lack[state.units[unit].serves] -= hours(unit, state.units[unit].serves);
        for (int store; store = std::ranges::max_element(lack) - lack.begin(), lack[store] > INSTANT / 2;) {
            int best = -1;
            auto loss = [&](int unit) {
                return std::pair(there(unit, store) - state.units[unit].back.free, there(unit, store));
            };
            for (int unit : type.units) {
                int own = state.units[unit].serves;
                bool is_spare = own != store && orders.posts[unit] < 0 && lack[own] + hours(unit, own) <= INSTANT / 2;
                if (is_spare && now.can_reach(unit, store) && hours(unit, store) &&
                    (best < 0 || loss(unit) < loss(best)))
                    best = unit;
            }
            if (best < 0) {
                lack[store] = 0;
                continue;
            }
            int own = state.units[best].serves;
            lack[own] += hours(best, own), lack[store] -= hours(best, store), orders.posts[best] = store;
        }
    }
}

// The next free vehicle takes the most pressing load that is ready: first those that others wait for, and then
// those for the areas in most want. In a hurry the longest come last, as they need only leave in time.
inline Orders by_rule(const Work& work, int period, State state, double hurries_above) {
    const std::vector<Trip>& trips = work.trips[period];
    Orders orders = blank_orders(work, period);
    share_out(work, period, state, orders);
    for (int at : orders.sequence) {
        const Type& type = work.types[trips[at].type];
        orders.choices[at].hurries = !type.keeps_days && type.busy[period] > hurries_above;
    }
    std::ranges::stable_sort(orders.sequence, {}, [&](int at) {
        const Trip& trip = trips[at];
        return orders.choices[at].hurries ? std::tuple(trip.latest, 0.0, trip.hours)
                                          : std::tuple(trip.latest, -trip.want, -trip.hours);
    });
    struct Queue {
        Indices trips;
        Departure next;
        double day = -1;  // below 0 until it is worked out
    };
    std::map<std::pair<int, int>, Queue> queues;  // by store and type
    for (int at : orders.sequence) queues[{trips[at].store, trips[at].type}].trips.push_back(at);
    orders.sequence.clear();
    for (Period now(work, period, orders, state);;) {
        Queue* first = nullptr;
        for (auto& [key, queue] : queues) {
            if (queue.day < 0) {
                queue.next = {};
                for (int at : std::span(queue.trips).first(std::min<size_t>(CHOICE, queue.trips.size()))) {
                    if (Departure its = now.offer(at, OWN_VEHICLE); its.leaves < queue.next.leaves - INSTANT)
                        queue.next = its;
                    if (now.is_at_once(queue.next)) break;
                }
                queue.day = work.types[key.second].calendar.day_at(queue.next.leaves);
            }
            if (queue.day < (first ? first->day : INF)) first = &queue;
        }
        if (!first) break;
        const Trip& trip = trips[first->next.trip];
        now.send(first->next), orders.sequence.push_back(first->next.trip), std::erase(first->trips, first->next.trip);
        for (auto& [key, queue] : queues)
            if (key.first == trip.store || key.first == trip.feeds) queue.day = -1;
    }
    for (auto& [key, queue] : queues)
        orders.sequence.insert(orders.sequence.end(), queue.trips.begin(), queue.trips.end());
    return orders;
}
