// Small changes to a period's orders, drawn at random.
#pragma once
#include "../../../compiled/random.hpp"
#include "period.hpp"

// `departures` are what the orders gave.
inline void change(const Work& work, int period, const std::vector<Departure>& departures, Orders& orders,
                   Random& random) {
    const std::vector<Trip>& trips = work.trips[period];
    Indices& sequence = orders.sequence;
    auto pick = [&](int tries, auto is_wanted) {
        const Departure* picked = nullptr;
        do picked = &departures[random.below(departures.size())];
        while (--tries && !is_wanted(*picked, trips[picked->trip]));
        return *picked;
    };
    auto place = [&](int trip) { return std::ranges::find(sequence, trip); };
    bool seeks_trouble = random.share() < 0.4;
    Departure one = pick(seeks_trouble ? 20 : 1, [](auto& its, auto& trip) {
        return its.delay || (its.unit >= 0 && its.from.store != trip.store);
    });
    const Trip& trip = trips[one.trip];
    const Indices& units = work.types[trip.type].units;
    Choice& choice = orders.choices[one.trip];
    int kinship = random.below(4);
    Departure other = pick(20, [&](auto& its, const Trip& kin) {
        bool is_alike = kin.type == trip.type;
        bool is_kin[] = {is_alike, is_alike && kin.store == trip.store, is_alike && kin.feeds == trip.store,
                         kin.store == trip.store};
        return its.trip != one.trip && is_kin[kinship];
    });
    auto serves = [&](int unit, const Trip& own) {
        return unit >= 0 && work.units[unit].type == own.type &&
                       work.drive(own.type, work.units[unit].home, own.store) < INF
                   ? unit
                   : -1;
    };
    auto put_beside = [&](bool is_after) {
        if (other.trip != one.trip)
            sequence.erase(place(one.trip)), sequence.insert(place(other.trip) + is_after, one.trip);
    };
    switch (random.below(10)) {
        case 0:
        case 1:
            return put_beside(false);
        case 2:
            return std::iter_swap(place(one.trip), place(other.trip));
        case 3:  // the two change vehicles as well
            choice.unit = serves(other.unit, trip),
            orders.choices[other.trip].unit = serves(one.unit, trips[other.trip]);
            return std::iter_swap(place(one.trip), place(other.trip));
        case 4:  // the same vehicle makes both
        case 5:
            choice.unit = serves(other.unit, trip), orders.choices[other.trip].unit = other.unit;
            return put_beside(random.share() < 0.7);
        case 6:
            choice.unit = choice.unit < 0 ? serves(random.one_of(units), trip) : -1;
            return;
        case 7:
            if (int unit = serves(random.one_of(units), trip); unit >= 0) {
                orders.posts[unit] = orders.posts[unit] < 0 ? trip.store : -1;
                for (Choice& each : orders.choices) each.unit = each.unit == unit ? -1 : each.unit;
            }
            return;
        case 8:
            if (trip.issued.exists() && random.share() < 0.7)
                choice = {choice.keeps_time ? choice.unit : trip.issued.unit, false, trip.issued.leaves,
                          !choice.keeps_time};
            else choice.hurries = !choice.hurries && choice.aim < 0, choice.aim = -1;
            return;
        default:  // the order that they really had, in which a neighbour in the list is one in time
            std::vector<std::pair<double, int>> turns;
            for (const Departure& each : departures)
                turns.emplace_back(work.types[trips[each.trip].type].calendar.day_at(each.leaves), each.trip);
            std::ranges::stable_sort(turns, {}, &std::pair<double, int>::first);
            std::ranges::transform(turns, sequence.begin(), &std::pair<double, int>::second);
    }
}
