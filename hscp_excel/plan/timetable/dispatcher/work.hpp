// What the dispatcher is told. None of it changes. work.py describes each table.
#pragma once
#include <span>

#include "../../../compiled/tables.hpp"

constexpr double INSTANT = 1e-9;  // of an hour
constexpr double MINUTE = 1 / 60.0;

// A vehicle type's working hours since the plan began, as days, and back.
struct Calendar {
    Numbers days, hours, lengths;  // of each working day: its number, its first hour, and its hours
    Numbers edges;                 // the first hour of each period, and the last one's end

    static int last_up_to(const Numbers& list, double value) {
        return std::max(0, int(std::upper_bound(list.begin(), list.end(), value) - list.begin()) - 1);
    }
    double day_at(double hour) const {
        int at = last_up_to(hours, hour + INSTANT);
        return days[at] + std::max(0.0, (hour - hours[at]) / lengths[at]);
    }
    double hours_at(double day) const {
        size_t at = last_up_to(days, day);
        return hours[at] + lengths[at] * std::clamp(day - days[at], 0.0, at + 1 == days.size() ? INF : 1.0);
    }
    // The hours until the next morning, if leaving now would cost a trip another night away. Otherwise 0.
    double wait_for(double takes, double hour) const {
        int at = last_up_to(hours, hour + INSTANT);
        auto part_day = [whole = lengths[at]](double span) { return span - whole * std::floor(span / whole); };
        double rest = lengths[at] - part_day(hour + INSTANT - hours[at]) + INSTANT;
        return takes > 0 && part_day(takes - INSTANT) > rest ? rest : 0;
    }
    // Beyond those that its length calls for. Days off count.
    double needless_nights(double takes, double hour) const {
        if (takes < MINUTE) return 0;
        double nights = std::floor(day_at(hour + takes - MINUTE / 60)) - std::floor(day_at(hour) + INSTANT);
        return std::max(0.0, nights - std::floor((takes - MINUTE / 60) / lengths[last_up_to(hours, hour + INSTANT)]));
    }
};

struct Type {
    Calendar calendar;
    bool keeps_days;                 // its trips always wait for the morning
    Numbers size;                    // [period]
    Numbers busy;                    // [period]: the share of its hours that the plan uses
    Indices units;                   // none if it is not counted
    double always, usual_hours = 0;  // so many are never out; a trip takes about so long
};

// One vehicle.
struct Unit {
    int type, number, home;
    bool has_begun;  // one that has not can begin at any store, but is kept for those that its home has roads to
    double free;
};

struct Load {
    int item;
    double quantity;
};

// A trip's place in an earlier timetable.
struct Slot {
    int unit;       // -1 if it had none
    double leaves;  // below 0 if it was not there
    bool exists() const { return leaves >= 0; }
};

struct Trip {
    int type, store, feeds;  // it `feeds` another store, or -1
    double hours, to_last_stop;
    int transit;
    double worth, latest, want;
    Slot issued, tried;
    std::vector<Load> loads;
};

struct Work {
    int stores, items, periods, first;
    bool drops_late;
    Numbers period_days, drive_hours, coming, later, days_later, margin;
    std::vector<Type> types;
    std::vector<Unit> units;
    std::vector<std::vector<Trip>> trips;  // [period]

    explicit Work(const Tables& tables) {
        const double* r = tables.at("sizes").data();
        stores = r[0], items = r[1], periods = r[2], first = r[3], drops_late = r[4];
        period_days = tables.at("period_days"), drive_hours = tables.at("drive_hours");
        coming = tables.at("coming"), margin = tables.at("margin");
        later = tables.at("later"), days_later = tables.at("days_later");
        for (double keeps_days : tables.at("keeps_days")) {
            auto own = [&](const char* name) { return tables.at(name + (" " + std::to_string(types.size()))); };
            Calendar calendar{own("days"), own("hours"), own("lengths"), own("edges")};
            types.push_back({calendar, keeps_days > 0, own("size"), own("busy"), {}, std::ranges::min(own("size"))});
        }
        for (r = tables.at("units").data(); r != std::to_address(tables.at("units").end()); r += 5) {
            types[r[0]].units.push_back(units.size());
            units.push_back({int(r[0]), int(r[1]), int(r[2]), r[3] > 0, r[4]});
        }
        trips.resize(periods);
        Numbers count(types.size());
        for (r = tables.at("trips").data(); r != std::to_address(tables.at("trips").end()); r += 14 + items) {
            Trip& trip = trips[r[0]].emplace_back(int(r[1]), int(r[2]), int(r[3]), r[4], r[5], int(r[6]), r[7], r[8],
                                                  r[9], Slot{int(r[10]), r[11]}, Slot{int(r[12]), r[13]});
            for (int item = 0; item < items; item++)
                if (r[14 + item] > 0) trip.loads.push_back({item, r[14 + item]});
            double& usual = types[trip.type].usual_hours;
            usual += (trip.hours + INSTANT - usual) / ++count[trip.type];
        }
    }

    double first_day_of(int period) const { return period_days[std::min(period, periods)]; }
    double drive(int type, int from, int to) const { return drive_hours[(type * stores + from) * stores + to]; }
};
