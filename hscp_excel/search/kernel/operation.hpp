// What the kernel is told of a problem. None of it changes during a search. inputs.py describes each table.
#pragma once
#include <numeric>
#include <set>

#include "../../compiled/tables.hpp"

// The sum of what is unmet beyond each tenth of a need.
inline double depth(double lack, double whole) {
    double tenths = std::min(9, int(10 * lack / whole));
    return tenths * (lack - whole * (tenths + 1) / 20);
}

// All that can leave on one route in one period. A draw on Supply is a movement with no origin and no route.
// A stop on a round is a movement too, beside that of the plain trips. It has a route number of its own.
struct Movement {
    int route, origin, destination, vehicle, leaves, arrives;
    double payload, volume, least_kg, trip_cost, change_price;
    int service, node;  // of a stop; otherwise -1
    double visit_tie;   // of plans that cost the same, the one with fewer visits is better
    double cold_room;
    double bulkiness =
        std::log(2 + std::min(payload, 1e9)) / 100;  // of two vehicles that cost the same, the smaller goes
    bool is_draw() const { return route < 0; }
    bool is_stop() const { return service >= 0; }
};

struct Leg {
    double cost = INF, hours = INF;
};

// The routes from one store that rounds can join to each other. Node 0 is the store.
struct Circuit {
    int nodes, most_stops, trip_quota, hour_quota;
    double longest, shift;
    std::vector<Leg> legs = std::vector<Leg>(nodes * nodes);        // [from, to]
    std::vector<Indices> neighbours = std::vector<Indices>(nodes);  // the nearest first
    Leg usual{0, 0};                                                // between near neighbours
    Leg usual_way_out{0, 0};
    Indices services;  // [period]
};

// A circuit in one period.
struct Service {
    int circuit, period;
    Indices stop_at, stops;  // movements: by node, and all of them
    std::set<std::pair<int, int>> shut;
};

// A route's or a site's part in a quota: each trip, or each unit of an item, uses so much of it.
struct Share {
    int quota, lag;
    double weight;
};

struct Operation {
    int sites, items, periods, first, quotas, pool;
    double logistics_weight, fleet_weight, deprivation_weight, fairness, ages, budget, small_change, weight_of_harm;
    Numbers typical, worth_of_aid;
    Numbers pack, kg, m3, cold, carries_over, least_step;  // [item]
    Numbers is_area;                                       // [site]
    Numbers wait_price;                                    // [site, period]
    bool has_waiting;
    Numbers clock, period_budget;                                         // [period]
    Numbers rate, last_rate, holding_cost, usual, evenness, buffer_rate;  // [site, item]
    Numbers comes, need, may_keep, least_delivery, band, buffer;          // [site, item, period]
    Numbers visit_cost, fixed_cost;                                       // [site, period] and [vehicle, period]
    Numbers most, unit_cost, handling, as_issued;                         // [movement, item]
    Numbers allowed, quota_weight, quota_site;                            // [quota, period], [quota, item] and [quota]
    Numbers least_order, contract;                                        // [movement, item]
    Numbers contract_totals, grant_amounts, grant_covers;                 // the last is [set of grants, kind, period]
    Numbers trips_issued, next_issued;                                    // [movement]
    Numbers home, worth;              // [site, item]: the need that goods are kept for there, and what they give it
    Numbers last, turn, family, kit;  // [item]: as `Uses` has them
    Numbers met_before;               // [site, item]: of a need that carries over
    Numbers may_waste, comes_for;     // [site, item, period]; the second is `comes`, by the need that it meets
    std::vector<Indices> goods_for;   // [site, item]: in an area, the goods whose home it is, in their turn
    std::vector<Indices> kin, parts;  // [item]: its family, and its kit
    Numbers to_send;                  // [site, item, period]: the need, and what the buffer grows by
    Numbers need_to_date;             // [site, item, period]
    std::vector<Movement> movements;
    std::vector<Circuit> circuits;
    std::vector<Service> services;
    std::vector<std::vector<Share>> trip_shares, load_shares, stock_shares;  // by route, route and site
    std::vector<Indices> inbound, outbound;                                  // movements by site
    std::vector<Indices> rivals;                                             // [quota, period]: whose trips it counts
    Indices stores;
    std::set<double> least_loads;        // each Minimum load, in kg
    std::vector<char> has_other_source;  // [movement]: goods can also arrive with it from another store

    explicit Operation(Tables& tables) {
        auto one = [&](const char* name) { return tables.at(name)[0]; };
#define NUMBER(name) name = one(#name)
#define TABLE(name) name = std::move(tables.at(#name))
        NUMBER(sites), NUMBER(items), NUMBER(periods), NUMBER(first), NUMBER(quotas), NUMBER(budget);
        NUMBER(logistics_weight), NUMBER(fleet_weight), NUMBER(deprivation_weight), NUMBER(fairness);
        TABLE(typical), TABLE(worth_of_aid), NUMBER(weight_of_harm), NUMBER(ages), NUMBER(small_change);
        TABLE(pack), TABLE(kg), TABLE(m3), TABLE(cold), TABLE(carries_over), TABLE(least_step), TABLE(is_area),
            TABLE(clock);
        TABLE(period_budget), TABLE(rate), TABLE(last_rate), TABLE(holding_cost), TABLE(usual), TABLE(comes);
        TABLE(need), TABLE(may_keep), TABLE(least_delivery), TABLE(band), TABLE(visit_cost), TABLE(fixed_cost);
        TABLE(most), TABLE(unit_cost), TABLE(handling), TABLE(as_issued), TABLE(trips_issued), TABLE(allowed),
            TABLE(quota_weight);
        TABLE(quota_site), TABLE(evenness), TABLE(next_issued), TABLE(wait_price), TABLE(buffer), TABLE(buffer_rate);
        TABLE(home), TABLE(worth), TABLE(last), TABLE(turn), TABLE(family), TABLE(kit), TABLE(met_before),
            TABLE(may_waste);
        TABLE(least_order), TABLE(contract), TABLE(contract_totals), TABLE(grant_amounts), TABLE(grant_covers);
        has_waiting = std::ranges::any_of(wait_price, [](double price) { return price > 0; });
        // The pool is one more store, which stands for all the stores together.
        pool = sites++;
        for (Numbers* table : {&is_area, &wait_price, &rate, &last_rate, &holding_cost, &usual, &evenness, &comes,
                               &need, &may_keep, &least_delivery, &visit_cost, &buffer, &buffer_rate, &home, &worth})
            table->resize(table->size() / pool * sites);
        band.resize(band.size() / pool * sites, INF);
        read_uses();
        for (int at = 0; at < pool * items * periods; at++)
            if (!is_area[at / periods / items]) comes[pool * items * periods + at % (items * periods)] += comes[at];
        for (int at = 0; at < pool * items; at++) usual[pool * items + at % items] += is_area[at / items] * usual[at];
        need_to_date = need;
        for (size_t at = 0; at < need.size(); at++)
            if (at % periods) need_to_date[at] += need_to_date[at - 1];
        to_send = need;
        for (size_t shelf = 0; shelf < buffer.size() / periods; shelf++)
            for (auto [at, ahead] = std::pair(shelf * periods + first, 0.0); at < (shelf + 1) * periods; at++) {
                to_send[at] = std::max(0.0, need[at] + buffer[at] - ahead);
                ahead += to_send[at] - need[at];
            }
        inbound.resize(sites), outbound.resize(sites);
        for (auto r = tables.at("movements").begin(); r != tables.at("movements").end(); r += 15) {
            Movement m{int(r[0]), int(r[1]), int(r[2]), int(r[3]),  int(r[4]),  int(r[5]), r[6], r[7],
                       r[8],      r[9],      r[10],     int(r[11]), int(r[12]), r[13],     r[14]};
            inbound[m.destination].push_back(movements.size());
            if (!m.is_draw()) outbound[m.origin].push_back(movements.size());
            if (m.least_kg) least_loads.insert(m.least_kg);
            movements.push_back(m);
        }
        auto shares = [&](const char* name, int owners) {
            std::vector<std::vector<Share>> of(owners);
            for (auto r = tables.at(name).begin(); r != tables.at(name).end(); r += 4)
                of[int(r[0])].push_back({int(r[1]), int(r[2]), r[3]});
            return of;
        };
        trip_shares = shares("trip_shares", one("routes"));
        load_shares = shares("load_shares", one("routes"));
        stock_shares = shares("stock_shares", sites);
        for (const Movement& m : movements)
            has_other_source.push_back(!m.is_draw() && std::ranges::any_of(inbound[m.destination], [&](int other) {
                return movements[other].arrives == m.arrives && movements[other].origin != m.origin;
            }));
        rivals.resize(quotas * periods);
        for (size_t at = 0; at < movements.size() && !movements[at].is_draw(); at++)
            for (const Share& share : trip_shares[movements[at].route])
                if (int t = movements[at].leaves + share.lag; t < periods)
                    rivals[share.quota * periods + t].push_back(at);
        for (int site = 0; site < sites; site++)
            if (!is_area[site]) stores.push_back(site);
        read_circuits(tables);
    }

    void read_uses() {
        kin.resize(items), parts.resize(items), goods_for.resize(sites * items), comes_for.resize(comes.size());
        Indices in_turn(items);
        std::iota(in_turn.begin(), in_turn.end(), 0);
        std::stable_sort(in_turn.begin(), in_turn.end(), [&](int a, int b) { return turn[a] < turn[b]; });
        for (int item = 0; item < items; item++)
            for (int other : in_turn) {
                if (family[other] == family[item]) kin[item].push_back(other);
                if (other == item || (kit[item] >= 0 && kit[other] == kit[item])) parts[item].push_back(other);
            }
        for (int site = 0; site < sites; site++)
            for (int item : in_turn) {
                const int own = shelf(site, item);
                if (!is_area[site]) home[own] = item, worth[own] = 1;
                else goods_for[home_of(site, item)].push_back(item);
                if (!is_tied(item) && is_area[site]) comes[own * periods + first] += met_before[own];
                else if (is_area[site]) comes_for[own * periods + first] += met_before[own];
                for (int t = first; t < periods && t <= last[item]; t++)
                    comes_for[home_of(site, item) * periods + t] += worth[own] * comes[own * periods + t];
            }
    }

    void read_circuits(Tables& tables) {
        auto each_row = [&](const char* name, int width, auto read) {
            for (auto r = tables.at(name).begin(); r != tables.at(name).end(); r += width) read(r);
        };
        each_row("circuits", 6,
                 [&](auto r) { circuits.push_back({int(r[0]), int(r[1]), int(r[2]), int(r[3]), r[4], r[5]}); });
        each_row("legs", 5, [&](auto r) {
            Circuit& c = circuits[r[0]];
            c.legs[int(r[1]) * c.nodes + int(r[2])] = {r[3], r[4]};
            if (r[1] && r[2]) c.neighbours[r[1]].push_back(r[2]);
        });
        for (Circuit& c : circuits) {
            for (int node = 1; node < c.nodes; node++)
                if (!c.neighbours[node].empty()) {
                    const Leg& near = c.legs[node * c.nodes + c.neighbours[node][c.neighbours[node].size() > 1]];
                    c.usual.cost += near.cost / (c.nodes - 1), c.usual.hours += near.hours / (c.nodes - 1);
                }
            for (int node = 1; node < c.nodes; node++)
                c.usual_way_out.cost += c.legs[node].cost / (c.nodes - 1),
                    c.usual_way_out.hours += c.legs[node].hours / (c.nodes - 1);
            for (int t = 0; t < periods; t++)
                c.services.push_back(services.size()),
                    services.push_back({int(&c - circuits.data()), t, Indices(c.nodes, -1)});
        }
        each_row("shut", 3, [&](auto r) { services[r[0]].shut.insert({r[1], r[2]}); });
        for (size_t at = 0; at < movements.size(); at++) {
            const Movement& m = movements[at];
            if (!m.is_stop()) continue;
            services[m.service].stop_at[m.node] = at, services[m.service].stops.push_back(at);
            for (int quota : {circuit_of(m).trip_quota, circuit_of(m).hour_quota})
                if (quota >= 0) rivals[quota * periods + m.leaves].push_back(at);
        }
    }

    const Circuit& circuit_of(const Movement& stop) const { return circuits[services[stop.service].circuit]; }

    // The kinds of cost are each item's purchase, and then these two.
    int transport() const { return items; }
    int other() const { return items + 1; }
    int kind_of(const Movement& m, int item) const { return m.is_draw() ? item : transport(); }

    // A shelf is one item at one site.
    int shelf(int site, int item) const { return site * items + item; }
    int home_of(int site, int item) const { return shelf(site, home[shelf(site, item)]); }
    bool is_tied(int item) const { return kin[item].size() > 1; }
    double step(int item) const { return pack[item] ? pack[item] : least_step[item]; }
    double steps_down(int item, double amount) const { return std::floor(amount / step(item) + 1e-9) * step(item); }
    double steps_up(int item, double amount) const { return std::ceil(amount / step(item) - 1e-9) * step(item); }
    double in_packs(int item, double amount) const { return pack[item] ? steps_down(item, amount) : amount; }
};
