// Gives out one period's trips in a given order, each as soon as it has its goods and a vehicle.
#pragma once
#include "state.hpp"
#include "weights.hpp"

// What the search decides for a trip. All else follows by rule.
struct Choice {
    int unit = -1;            // -1 for the first of its store's own
    bool hurries = false;     // it does not wait for the morning
    double aim = -1;          // nor does it if that would make it miss this hour
    bool keeps_time = false;  // it does not leave before the hour that was issued
};

struct Orders {
    Indices sequence;             // of the period's trips
    std::vector<Choice> choices;  // [trip]
    Indices posts;                // [unit]: the store that it is sent to work for, or -1
};

enum Delay { NONE, VEHICLE, GOODS, NO_WAY, CIRCLE };  // as in duties.py

struct Departure {
    int trip = -1, unit = -1;
    Stand from;
    double leaves = INF;
    Delay delay = NONE;
};

// When its vehicle begins the empty move to its store: as late as it can, unless that costs it a night away.
inline double sets_out(const Work& work, const Trip& trip, const Departure& departure) {
    const Type& type = work.types[trip.type];
    double drive = work.drive(trip.type, departure.from.store, trip.store), latest = departure.leaves - drive;
    double rest = type.calendar.wait_for(drive, latest), sooner = latest + rest - drive;
    bool may_be_out = work.units[departure.unit].number > type.always;
    return std::max(departure.from.free,
                    rest && !may_be_out && sooner >= departure.from.free - INSTANT ? sooner : latest);
}

// How far a trip goes to get away. All trips have their turn at one step before any takes the next.
enum Step { OWN_VEHICLE, ANY_VEHICLE, LATE, WITHOUT_GOODS };

class Period {
    const Work& work;
    const int period;
    const Orders& orders;
    State& state;

public:
    std::vector<Departure> departures;  // in the order in which they were given out
    double trouble = 0, waiting = 0;

    Period(const Work& work, int period, const Orders& orders, State& state)
        : work(work), period(period), orders(orders), state(state) {
        departures.reserve(work.trips[period].size());
        for (size_t at = 0; at < state.shelves.size(); at++) {
            const size_t now = at * work.periods + period;
            state.shelves[at].begin(work.first_day_of(period), work.coming[now]);
            if (work.later[now])
                state.shelves[at].expect(work.first_day_of(period) + work.days_later[now], work.later[now]);
        }
        for (size_t unit = 0; unit < orders.posts.size(); unit++)
            if (orders.posts[unit] >= 0) state.units[unit].serves = orders.posts[unit];
    }

    double cost() const { return trouble + waiting; }

    void give_out(Indices left) {
        for (int step = OWN_VEHICLE; !left.empty();) {
            bool has_fed = false;
            std::erase_if(left, [&](int trip) {
                if (has_fed && step == WITHOUT_GOODS) return false;
                Departure departure = offer(trip, Step(step));
                if (departure.leaves == INF) return false;
                send(departure), has_fed |= work.trips[period][trip].feeds >= 0;
                return true;
            });
            step = has_fed ? std::min<int>(step, LATE) : step + 1;
        }
    }

    // It leaves at infinity if this step does not get it away.
    Departure offer(int at, Step step) const {
        const Trip& trip = work.trips[period][at];
        const Type& type = work.types[trip.type];
        const Choice& choice = orders.choices[at];
        double ready = work.first_day_of(period), end = type.calendar.edges[period + 1] - INSTANT;
        for (auto [item, quantity] : trip.loads)
            ready = std::max(ready, state.shelves[trip.store * work.items + item].ready(quantity));
        if (ready == INF && step < WITHOUT_GOODS) return {};
        double loaded = type.calendar.hours_at(ready < INF ? ready : work.first_day_of(period + 1));
        double soonest = std::max(loaded, choice.keeps_time ? trip.issued.leaves : 0);
        Departure best;
        if (choice.unit >= 0) best = on_unit(at, choice.unit, soonest);
        if (best.leaves == INF || (best.leaves >= end && step == ANY_VEHICLE)) best = on_first(at, soonest, true);
        if (best.leaves >= end && step >= ANY_VEHICLE)
            if (Departure other = on_first(at, soonest, false); other.leaves < end || best.leaves == INF) best = other;
        if (best.leaves == INF) best = {at, -1, {}, soonest, type.units.empty() ? NONE : NO_WAY};
        if (ready == INF) best.delay = CIRCLE;
        if (!best.delay && best.leaves >= end) best.delay = loaded >= best.leaves - INSTANT ? GOODS : VEHICLE;
        return best.delay && step < LATE ? Departure{} : best;
    }

    void send(Departure departure) {
        const Trip& trip = work.trips[period][departure.trip];
        const Calendar& calendar = work.types[trip.type].calendar;
        if (departure.delay) trouble += LATE_TRIP * trip.worth;
        if (departure.delay && work.drops_late) return departure.unit = -1, departures.push_back(departure);
        departures.push_back(departure), weigh(trip, departure);
        double arrives = departure.leaves + trip.to_last_stop;
        double day = trip.feeds < 0 ? 0 : std::max(calendar.day_at(arrives), work.first_day_of(period + trip.transit));
        for (auto [item, quantity] : trip.loads) {
            state.shelves[trip.store * work.items + item].take(quantity);
            if (trip.feeds >= 0) state.shelves[trip.feeds * work.items + item].expect(day, quantity);
        }
        if (departure.unit >= 0)
            state.units[departure.unit] = {
                trip.store, true, {trip.store, departure.leaves + trip.hours}, {trip.feeds, arrives}};
    }

    // Where it would set out from, to be at this store soonest.
    Stand stand(int unit, int store) const {
        const Whereabouts& now = state.units[unit];
        if (!now.has_begun) return {store, now.back.free};
        bool stays_beyond = now.back.store != store && now.beyond.store >= 0 &&
                            arrival(unit, now.beyond, store) < arrival(unit, now.back, store);
        return stays_beyond ? now.beyond : now.back;
    }
    double arrival(int unit, Stand from, int store) const {
        return from.free + work.drive(work.units[unit].type, from.store, store);
    }
    bool can_reach(int unit, int store) const { return arrival(unit, state.units[unit].back, store) < INF; }
    bool is_at_once(const Departure& departure) const {
        if (departure.trip < 0) return false;
        const Trip& trip = work.trips[period][departure.trip];
        double there = departure.unit < 0 ? 0 : arrival(departure.unit, departure.from, trip.store);
        return departure.leaves <= std::max(there, work.types[trip.type].calendar.edges[period]) + INSTANT;
    }

private:
    // Of the vehicle that can be there first, and of any that is out for a time.
    Departure on_first(int at, double soonest, bool is_own) const {
        const Trip& trip = work.trips[period][at];
        const Type& type = work.types[trip.type];
        Departure best;
        int first = -1;
        double first_there = INF;
        auto consider = [&](int unit) {
            if (Departure its = on_unit(at, unit, soonest); its.leaves < best.leaves) best = its;
        };
        for (int unit : type.units) {
            const Whereabouts& now = state.units[unit];
            bool is_here = now.back.store == trip.store;
            if ((now.serves == trip.store) != is_own || !(is_here || can_reach(unit, trip.store))) continue;
            double there = is_here ? now.back.free : arrival(unit, stand(unit, trip.store), trip.store);
            if (work.units[unit].number > type.always) consider(unit);
            else if (there < first_there) first = unit, first_there = there;
        }
        if (Departure sure = first < 0 ? best : on_unit(at, first, soonest); sure.leaves <= best.leaves) best = sure;
        return best;
    }

    Departure on_unit(int at, int unit, double soonest) const {
        const Trip& trip = work.trips[period][at];
        const Type& type = work.types[trip.type];
        const Numbers& edges = type.calendar.edges;
        Stand from = stand(unit, trip.store);
        const Choice& choice = orders.choices[at];
        double drive = work.drive(trip.type, from.store, trip.store), leaves;
        if (drive == INF) return {};
        auto set_out = [&](double free) {
            double at_once = std::max(soonest, free + drive),
                   patient = std::max(soonest, free + type.calendar.wait_for(drive, free) + drive);
            patient += type.calendar.wait_for(trip.hours, patient);
            bool misses_aim = at_once < choice.aim + MINUTE && patient > choice.aim + MINUTE;
            bool hurries = choice.hurries || misses_aim || patient >= edges[period + 1] - INSTANT;
            leaves = hurries && !type.keeps_days ? at_once : patient;
        };
        set_out(from.free);
        // The highest numbers are the ones that are out.
        for (int out = 0, number = work.units[unit].number; number > type.always && out < work.periods; out++)
            if (type.size[out] < number && leaves - drive < edges[out + 1] - INSTANT &&
                leaves + std::max(trip.hours, 10 * INSTANT) > edges[out] + INSTANT)
                set_out(edges[out + 1]);
        return {at, unit, from, leaves};
    }

    void weigh(const Trip& trip, const Departure& departure) {
        const Type& type = work.types[trip.type];
        const Calendar& calendar = type.calendar;
        double leaves = departure.leaves, begins = calendar.edges[period];
        double share = (leaves - begins) / (calendar.edges[period + 1] - begins);
        double due = calendar.edges[std::min(period + trip.transit + 1, work.periods)];
        waiting += WAIT_OF_A_PERIOD * (1 + trip.want) * share;
        if (departure.delay) trouble += LATE_BY_A_PERIOD * std::max(0.0, share - 1);
        else if (trip.feeds < 0 && leaves + trip.to_last_stop > due + INSTANT) trouble += LATE_ARRIVAL;
        if (departure.unit < 0) return;
        if (double drive = work.drive(trip.type, departure.from.store, trip.store); departure.from.store != trip.store)
            trouble += EMPTY_MOVE + EMPTY_TRIP * drive / type.usual_hours +
                       NIGHT_AWAY * std::pow(calendar.needless_nights(drive, sets_out(work, trip, departure)), 2);
        trouble += NIGHT_AWAY * std::pow(calendar.needless_nights(trip.hours, leaves), 2);
        if (!trip.issued.exists()) return;
        if (departure.unit != trip.issued.unit) trouble += OTHER_DAY;
        if (std::abs(leaves - trip.issued.leaves) < MINUTE) return;
        auto day = [&](double hour) { return std::floor(calendar.day_at(hour) + INSTANT); };
        trouble += day(leaves) == day(trip.issued.leaves) ? OTHER_HOUR : OTHER_DAY;
    }
};
