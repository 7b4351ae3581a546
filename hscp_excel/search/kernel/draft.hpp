// The plan that is being worked on. Every change is scored as it is made, and can be taken back.
//
// While it `is_soft`, a limit that many movements share has a price and may be overstepped, so that goods, hours
// and money can pass to whoever needs them most (the augmented Lagrangian method). Otherwise every limit is firm.
#pragma once
#include "hand_outs.hpp"
#include "tied_shelves.hpp"
#include "tuning.hpp"

// Changes since some mark. They are kept apart because they differ by many powers of ten.
struct Score {
    double breach = 0, hardship = 0, cost = 0, rent = 0, overstep = 0;
    int worse_off = 0;  // shelves that `hold_aid` protects
    double noise = 0;   // the rounding error that `hardship` may have
};

// What it costs to be some way over a soft limit, or under it.
struct Price {
    double at_limit = 0, rise = 0, half_give = 0, haste = 1, least_rise = 0;
    double at(double over) const { return std::max(0.0, at_limit + rise * over); }
    double cost(double over) const { return at(over) * at(over) * half_give; }
};

struct Limit {
    double most = INF, used = 0, scale = 1, rent = 0;
    Price price;
    bool counts_trips = false;
    double over() const { return used - most; }
    bool is_floor() const { return most < 0; }  // what it counts is below 0 too, and it is always firm
};

// Of a trip: by weight, by volume, and of its cold space.
struct Bulk {
    double kg = 0, m3 = 0, cold = 0;
    double fill() const { return std::max({kg, m3, cold}); }
    double overload() const {
        return std::max(0.0, kg - 1 - DUST) + std::max(0.0, m3 - 1 - DUST) + std::max(0.0, cold - 1 - DUST);
    }
    Bulk operator+(const Bulk& other) const { return {kg + other.kg, m3 + other.m3, cold + other.cold}; }
};

// A stop's place on its round, as movements or -1. A round goes by its first stop, which also holds its totals.
struct Stop {
    double round = -1, previous = -1, next = -1;
    double stops = 0, kg = 0, m3 = 0, cold = 0, cost = 0, hours = 0, novelty = 0;
};

struct Draft {
    const Operation& op;
    const int I, T;
    bool is_soft = false;
    bool is_on_trial = false;  // nothing is committed, so that many steps can be taken back together
    double leeway = 0, work = 0;
    int commits = 0, gains = 0;    // a gain is more than the breaking of a tie
    Numbers load;                  // [movement, item]
    Numbers trips, kg, m3, cold;   // [movement]
    Numbers wholeness, counted;    // [movement]: how far a part of a trip costs a whole one, and the trips charged
    Numbers light_price;           // [movement]: of a whole Minimum load that is missing
    Numbers aboard, altered;       // [movement]: how many items it carries, and how many differ from those issued
    Numbers inflow, stock, unmet;  // [site, item, period]; `stock` only where something counts it
    Numbers fed;                   // likewise: what a store gets on trips that leave in the same period
    std::vector<Price> stock_price, band_price;  // [site, item, period], and the same by the band's two edges
    Numbers worst_share;                         // [item, period]: the share unmet at the foot of the band
    Numbers flow, lacking;                       // [site, item]: its scale, and what it lacks when the plan ends
    Numbers excess, ahead;                       // [site, item]: how far it breaks a rule of its own, and the band
    Numbers visits, in_use;                      // loaded movements: [site, period] and [vehicle, period]
    std::vector<Score> shelf_score;
    std::vector<Limit> limits;  // [quota, period], each period's budget, each contract, each set of grants, the budget
    const size_t first_contract = (op.quotas + 1) * T, first_grants = first_contract + op.contract_totals.size();
    std::vector<Indices> purses;  // [kind of cost, period]: the limits that such money counts against
    Indices fleet_limits, floors;
    std::vector<Stop> stops;      // [movement]
    double stretch = 0;           // of a trip: how far a round may be overloaded, at a price
    Numbers overload_price;       // [service]: for a whole trip
    Bulk expected;                // the room to look for when a stop that has no load yet is put on a round
    double new_round_share = 1;   // of a new round's price, that the stop which would begin it reckons with
    bool is_fleet_firm = false;   // hours then have a rent, and a change that oversteps them is only remembered
    bool are_kits_firm = true;    // or else each part counts alone; see kits.hpp
    bool are_orders_firm = true;  // or else they may be under their minimum; see orders.hpp
    Score score;
    TiedShelves tied{op, inflow};

    explicit Draft(const Operation& op) : op(op), I(op.items), T(op.periods) {
        size_t movements = op.movements.size(), shelves = op.sites * I;
        load.resize(movements * I), stops.resize(movements), overload_price.resize(op.services.size());
        for (Numbers* each : {&trips, &kg, &m3, &cold, &aboard, &altered, &light_price}) each->resize(movements);
        for (size_t at = 0; at < op.as_issued.size(); at++)
            altered[at / I] += op.as_issued[at] > 0 && op.movements[at / I].change_price;
        inflow = op.comes;
        for (Numbers* each : {&stock, &unmet, &fed}) each->resize(shelves * T);
        stock_price.resize(shelves * T), counted.resize(movements), wholeness.assign(movements, 1);
        band_price.resize(2 * op.band.size()), worst_share.assign(I * T, 1);
        flow.assign(shelves, 1), excess.resize(shelves), ahead.resize(shelves), lacking.resize(shelves),
            shelf_score.resize(shelves);
        visits.resize(op.visit_cost.size()), in_use.resize(op.fixed_cost.size());
        for (const Numbers& allowed : {op.allowed, op.period_budget, op.contract_totals, op.grant_amounts, {op.budget}})
            for (double most : allowed) limits.push_back({most});
        purses.resize((I + 2) * T);
        for (size_t at = 0; at < purses.size(); at++) {
            for (size_t limit : {op.quotas * T + at % T, limits.size() - 1})
                if (limits[limit].most < INF) purses[at].push_back(limit);
            for (size_t grants = 0; grants < op.grant_amounts.size(); grants++)
                if (op.grant_covers[grants * purses.size() + at]) purses[at].push_back(first_grants + grants);
        }
        for (size_t limit = 0; limit < op.rivals.size(); limit++)
            if (limits[limit].is_floor()) floors.push_back(limit);
            else if ((limits[limit].counts_trips = !op.rivals[limit].empty() && limits[limit].most < INF))
                fleet_limits.push_back(limit);
        for (Numbers* each : {&had, &given, &least, &room, &short_by, &held}) each->resize(T);
        rescore();
    }

    // Taking changes back.

    struct Mark {
        size_t entries;
        Score score;
    };
    Mark mark() {
        update();
        return {entries, score};
    }
    void undo(const Mark& mark) {
        while (entries > mark.entries) entries--, *journal[entries].first = journal[entries].second;
        score = mark.score, stale.clear(), last_assessed = -1;
    }
    void commit() {
        update();
        if (is_on_trial) return;
        commits += entries > 0, gains += soft_loss({}) < -std::sqrt(TIE) * op.small_change;
        entries = 0, score = {};
    }
    void set(double& figure, double value) {
        if (entries == journal_room) [[unlikely]]
            grow_journal();
        journal[entries++] = {&figure, figure}, figure = value;
    }
    __attribute__((noinline)) void grow_journal() { journal.resize(journal_room = 2 * entries + 1000); }

    // How much worse the plan has become. Breaking a firm rule outweighs all else.
    double loss(const Mark& since) {
        double plain = plain_loss(since), harm = more_hardship(since);
        if (score.worse_off > since.score.worse_off) return FORBIDDEN;
        return plain + (harm > 0 && !is_soft ? (op.weight_of_harm - 1) * op.deprivation_weight * harm : 0);
    }
    // For one part of a change, whose harm another part may make up for.
    double plain_loss(const Mark& since) {
        update();
        double breach = score.breach - since.score.breach;
        return std::abs(breach) > DUST ? breach * FORBIDDEN : soft_loss(since);
    }
    double soft_loss(const Mark& since) const {
        return op.deprivation_weight * more_hardship(since) + score.cost - since.score.cost + score.rent -
               since.score.rent;
    }
    double more_hardship(const Mark& since) const {
        double more = score.hardship - since.score.hardship;
        return std::abs(more) > score.noise - since.score.noise ? more : 0;
    }
    double loss_without_rent(const Mark& since) {
        double all = loss(since);
        return all - (1 - RENT_CHARGED) * (score.rent - since.score.rent);
    }
    bool is_gain(double loss) const { return loss < -NOISE * op.small_change; }

    // Changes.

    void add(int movement, int item, double amount) {
        const Movement& m = op.movements[movement];
        carry(movement, item, amount);
        receive(m.destination, item, m.arrives, amount);
        if (int at = op.shelf(m.destination, item) * T + m.arrives;
            op.wait_price[m.destination * T + m.arrives] && !m.is_draw() && m.arrives == m.leaves)
            set(fed[at], fed[at] + amount);
        if (!m.is_draw()) receive(m.origin, item, m.leaves, -amount);
        if (m.is_draw() || op.is_area[m.destination]) receive(op.pool, item, m.leaves, m.is_draw() ? amount : -amount);
    }

    void receive(int site, int item, int period, double amount) {
        int shelf = op.shelf(site, item);
        set(inflow[shelf * T + period], inflow[shelf * T + period] + amount);
        if (!op.is_tied(item) || !op.is_area[site]) return make_stale(shelf);
        for (int part : together(op.home[shelf])) make_stale(op.shelf(site, part));
    }

    // What is sent for a need, beyond what comes regardless.
    double sent_for(int shelf, int t) const {
        if (!op.is_tied(shelf % I)) return inflow[shelf * T + t] - op.comes[shelf * T + t];
        double sent = 0;
        for (int goods : op.goods_for[shelf]) {
            const int own = shelf - shelf % I + goods;
            sent += op.worth[own] * (inflow[own * T + t] - op.comes[own * T + t]);
        }
        return sent;
    }

    // The movement's own part of `add`.
    void carry(int movement, int item, double amount) {
        const Movement& m = op.movements[movement];
        int at = movement * I + item;
        double before = load[at], after = before + amount, was_light = lightness(movement);
        if (after < DUST * op.step(item)) after = 0;
        set(load[at], after);
        if ((before > 0) != (after > 0)) set(aboard[movement], aboard[movement] + (after > 0 ? 1 : -1));
        if (m.change_price) {
            auto differs = [&](double x) { return std::abs(x - op.as_issued[at]) > 1e-7 * op.as_issued[at]; };
            set(altered[movement], altered[movement] + differs(after) - differs(before));
        }
        spend(op.kind_of(m, item), m.leaves, amount * op.unit_cost[at], op.logistics_weight);
        score.cost += amount * bother(m, item);
        if (m.is_draw()) {
            if (are_orders_firm) score.breach += is_small_order(at, after) - is_small_order(at, before);
            if (int contract = contract_of(at); contract >= 0) use(limits[contract], amount);
            return;
        }
        if (!op.handling.empty()) spend(op.other(), m.arrives, amount * op.handling[at], op.logistics_weight);
        double kg_before = kg[movement], m3_before = m3[movement], cold_before = cold[movement],
               was_over = m.is_stop() ? own_bulk(movement).fill() - 1 : 0;
        set(kg[movement], aboard[movement] ? kg[movement] + amount * op.kg[item] : 0);
        set(m3[movement], aboard[movement] ? m3[movement] + amount * op.m3[item] : 0);
        if (op.cold[item])
            set(cold[movement], std::max(0.0, aboard[movement] ? cold_before + amount * op.cold[item] : 0));
        if (int round = stops[movement].round; round >= 0) {
            score.cost -= overload_price[m.service] * round_bulk(round).overload();
            set(stops[round].kg, stops[round].kg + kg[movement] - kg_before);
            set(stops[round].m3, stops[round].m3 + m3[movement] - m3_before);
            if (op.cold[item]) set(stops[round].cold, stops[round].cold + cold[movement] - cold_before);
            score.cost += overload_price[m.service] * round_bulk(round).overload();
        }
        if (m.is_stop()) score.breach += beyond(own_bulk(movement).fill() - 1, 1) - beyond(was_over, 1);
        count_lightness(movement, was_light);
        if (wholeness[movement] < 1) count_trips(movement);
        for (const Share& share : op.load_shares[m.route])
            use(limits[share.quota * T + m.leaves], amount * op.quota_weight[share.quota * I + item]);
    }

    void set_trips(int movement, double number) {
        const Movement& m = op.movements[movement];
        if (m.is_stop()) number = std::min(number, 1.0);
        double more = number - trips[movement], was_light = lightness(movement);
        if (!more) return;
        int opened = (number > 0) - (trips[movement] > 0);
        set(trips[movement], number);
        if (m.is_draw()) return;
        m.is_stop() ? place_stop(movement) : count_lightness(movement, was_light);
        count_trips(movement);
        if (!opened) return;
        int visit = m.destination * T + m.arrives, type = m.vehicle * T + m.leaves;
        spend(op.other(), m.arrives, count(visits[visit], opened) * op.visit_cost[visit], op.logistics_weight);
        spend(op.transport(), m.leaves, count(in_use[type], opened) * op.fixed_cost[type], op.fleet_weight);
    }

    // Takes it off its round, and puts it where it fits best if it is to be made. See rounds.hpp.
    void place_stop(int movement);

    void count_trips(int movement) {
        const Movement& m = op.movements[movement];
        double whole = wholeness[movement];
        double number = whole * trips[movement] + (1 - whole) * fill(movement), more = number - counted[movement];
        if (!more || m.is_draw()) return;
        set(counted[movement], number);
        spend(op.transport(), m.leaves, more * m.trip_cost, op.logistics_weight);
        score.cost += more * TIE * op.small_change * (TIDINESS * m.bulkiness + m.visit_tie);
        for (const Share& share : op.trip_shares[m.route])
            if (m.leaves + share.lag < T) use(limits[share.quota * T + m.leaves + share.lag], more * share.weight);
    }

    // Gives a movement the trips that its load needs, and in a re-plan charges for its having changed.
    void close(int movement) {
        set_trips(movement, trips_needed(movement));
        if (stops[movement].round >= 0 && fill(movement) > 1 + DUST) place_stop(movement);
        if (double price = op.movements[movement].change_price) {
            if (charged.empty()) charged.resize(trips.size());
            double changes = altered[movement] ? 1 + std::max(0.0, trips[movement] - op.trips_issued[movement]) / 2 : 0;
            score.cost += price * (changes - charged[movement]), set(charged[movement], changes);
        }
    }

    // What a store has at the end of a period.
    double level(int store, int item, int t) const {
        const double* in = &inflow[op.shelf(store, item) * T];
        return std::accumulate(in + op.first, in + t + 1, 0.0);
    }

    // What it could do without, from this period on.
    double spare(int store, int item, int from) const {
        double now = level(store, item, from), least = now;
        for (int t = from + 1; t < T; t++) least = std::min(least, now += inflow[op.shelf(store, item) * T + t]);
        return least;
    }

    // How full a movement is.

    // A stop shares its vehicle with the others of its round. What is within `stretch` does not count.
    double aboard_of(int movement, const Numbers& own, double Stop::* all, double hold) const {
        int round = stops[movement].round;
        return round < 0 ? own[movement] : std::max(own[movement], stops[round].*all - stretch * std::min(1e30, hold));
    }
    double kg_aboard(int at) const { return aboard_of(at, kg, &Stop::kg, op.movements[at].payload); }
    double m3_aboard(int at) const { return aboard_of(at, m3, &Stop::m3, op.movements[at].volume); }
    double cold_aboard(int at) const { return aboard_of(at, cold, &Stop::cold, op.movements[at].cold_room); }

    Bulk bulk(int movement, double weight, double volume, double cold_volume) const {
        const Movement& m = op.movements[movement];
        return {weight / m.payload, volume / m.volume, cold_volume > 0 ? cold_volume / m.cold_room : 0};
    }
    Bulk round_bulk(int stop) const {
        int round = stops[stop].round;
        return round < 0 ? Bulk{} : bulk(stop, stops[round].kg, stops[round].m3, stops[round].cold);
    }
    Bulk own_bulk(int at) const { return bulk(at, kg[at], m3[at], cold[at]); }
    Bulk unit_bulk(int at, int item) const { return bulk(at, op.kg[item], op.m3[item], op.cold[item]); }
    double fill(int at) const { return bulk(at, kg_aboard(at), m3_aboard(at), cold_aboard(at)).fill(); }
    double share_of_trip(int movement, int item) const { return unit_bulk(movement, item).fill(); }

    double trips_needed(int movement) const {
        if (!aboard[movement]) return 0;
        if (op.movements[movement].is_stop()) return 1;
        double needed = std::max({1.0, std::ceil(fill(movement) * (1 - 1e-9)), trips_for_large_packs(movement)});
        if (floors.empty() || op.movements[movement].is_draw()) return needed;
        for (const Share& share : op.trip_shares[op.movements[movement].route])
            if (const Limit& limit = limits[share.quota * T + op.movements[movement].leaves]; limit.is_floor())
                needed = std::max(needed, trips[movement] + std::min(0.0, std::round(limit.over())));
        return needed;
    }

    // The most of an item that still fits.
    double room_for(int movement, int item) const {
        const Movement& m = op.movements[movement];
        double number = trips[movement], units = number ? op.most[movement * I + item] - load[movement * I + item] : 0;
        if (number && op.kg[item]) units = std::min(units, (number * m.payload - kg_aboard(movement)) / op.kg[item]);
        if (number && op.m3[item]) units = std::min(units, (number * m.volume - m3_aboard(movement)) / op.m3[item]);
        if (number && op.cold[item])
            units = std::min(units, (number * m.cold_room - cold_aboard(movement)) / op.cold[item]);
        if (double pack = op.pack[item]; 10 * pack * op.kg[item] > m.payload || 10 * pack * op.m3[item] > m.volume ||
                                         10 * pack * op.cold[item] > m.cold_room)
            units = std::min(units, number * std::floor(1 / (pack * share_of_trip(movement, item)) + 1e-9) * pack -
                                        load[movement * I + item]);
        return units > DUST * op.step(item) ? op.in_packs(item, units) : 0;
    }

    // These two are by [movement, item].
    bool is_small_order(int at, double units) const {
        return !op.least_order.empty() && units > 0 && units < op.least_order[at] * (1 - 1e-9);
    }
    int contract_of(int at) const {
        return op.contract.empty() || !op.contract[at] ? -1 : first_contract + op.contract[at] - 1;
    }

    // An amount near this one that leaves no delivery or order under its minimum. Below 0 it is taken off.
    double servable(int movement, int item, double amount) const {
        const Movement& m = op.movements[movement];
        if (int at = movement * I + item; m.is_draw() && are_orders_firm && is_small_order(at, load[at] + amount))
            return (amount > 0) * op.least_order[at] - load[at];
        if (op.least_delivery.empty()) return amount;
        const int home = op.home_of(m.destination, item);
        const double worth = op.worth[op.shelf(m.destination, item)];
        double least = op.least_delivery[home * T + m.arrives] / worth, sent = sent_for(home, m.arrives) / worth;
        if (op.is_tied(item) && op.pack[item]) least = sent + op.steps_up(item, least - sent);
        if (sent + amount >= least * (1 - 1e-9)) return amount;
        return amount > 0 ? least - sent : -load[movement * I + item];
    }

    // How far a load is under its Minimum load, in trips.
    double lightness(int movement) const {
        double least_kg = op.movements[movement].least_kg;
        if (!least_kg || (op.movements[movement].is_stop() && stops[movement].round < 0)) return 0;
        double weight = stops[movement].round < 0 ? kg[movement] : stops[stops[movement].round].kg;
        return std::max(0.0, trips[movement] * (1 - 1e-9) - weight / least_kg);
    }

    // Prices.

    // Of plans that cost the same, the one that uses goods in their turn, and moves less and later, is better.
    double bother(const Movement& m, int item) const {
        const double weight =
            (2 - double(m.leaves) / T) * (1 + OUT_OF_TURN * op.turn[item] * op.is_area[m.destination]);
        return TIE * TIDINESS * op.small_change * weight / op.usual[op.shelf(m.destination, item)];
    }

    double price_of(const Limit& limit) const {
        if (!is_soft || limit.most == INF || limit.is_floor()) return 0;
        return is_fleet_firm && limit.counts_trips ? limit.rent : limit.price.at(limit.over());
    }
    double money_price(int kind, int period) const {
        double price = op.logistics_weight;
        for (int limit : purses[kind * T + period]) price += price_of(limits[limit]);
        return price;
    }

    double quota_price(int quota, int period) const { return quota < 0 ? 0 : price_of(limits[quota * T + period]); }

    // With its hours and its money at their prices. For a stop, that of a usual hop.
    double trip_price(int movement) const {
        const Movement& m = op.movements[movement];
        if (m.is_draw()) return 0;
        double price = m.trip_cost * money_price(op.transport(), m.leaves);
        if (m.is_stop()) {
            const Circuit& c = op.circuit_of(m);
            price = c.usual.cost * money_price(op.transport(), m.leaves) +
                    c.usual.hours * quota_price(c.hour_quota, m.leaves);
        }
        for (const Share& share : op.trip_shares[m.route])
            if (m.leaves + share.lag < T)
                price += share.weight * price_of(limits[share.quota * T + m.leaves + share.lag]);
        return price;
    }

    static double beyond(double over, double scale) { return std::max(0.0, over / scale - DUST); }

    void rescore() {
        for (int shelf = 0; shelf < op.sites * I; shelf++) assess(shelf), entries = 0;
        commit();
    }

    // From now on no area may be left worse off, for any item, than it is.
    void hold_aid() {
        for (const Score& own : shelf_score) held_to.push_back(own.hardship);
        rescore();
    }
    Numbers held_to;

    // Works out one shelf's stock, hand-outs and score afresh.
    void assess(int shelf, bool is_final = false) {
        work += T - op.first + WORK_OF_A_SHELF;
        Score now;
        double broken = 0;
        int site = shelf / I;
        op.is_area[site] ? assess_area(shelf, is_final, now, broken) : assess_store(shelf, now, broken);
        if (op.holding_cost[shelf] || !op.stock_shares[site].empty()) count_stock(shelf);
        if (!held_to.empty() && op.is_area[site]) {
            double waiting = std::accumulate(short_by.begin() + op.first, short_by.end(), 0.0) / (T - op.first);
            now.cost +=
                op.worth_of_aid[shelf] * (op.carries_over[shelf % I] ? (lacking[shelf] + waiting) / 2 : lacking[shelf]);
            double limit = held_to[shelf] * (1 + DUST);
            score.worse_off += (now.hardship > limit) - (shelf_score[shelf].hardship > limit);
        }
        Score& was = shelf_score[shelf];
        score.breach += now.breach - was.breach, score.cost += now.cost - was.cost;
        score.hardship += now.hardship - was.hardship, score.noise += 1e-13 * was.hardship;
        set(was.breach, now.breach), set(was.hardship, now.hardship), set(was.cost, now.cost);
        set(excess[shelf], broken);
    }

    int last_assessed = -1;
    Numbers had, given, short_by, held;  // of the shelf that was last assessed

private:
    friend struct Rounds;
    std::vector<std::pair<double*, double>> journal;
    size_t entries = 0, journal_room = 0;
    Indices stale;
    Numbers charged, least, room;

    void make_stale(int shelf) {
        if (std::find(stale.begin(), stale.end(), shelf) == stale.end()) stale.push_back(shelf);
    }

    const Indices& together(int need) { return are_kits_firm ? op.parts[need] : alone = {need}; }
    Indices alone;

    void update() {
        for (int shelf : stale) assess(shelf);
        stale.clear();
    }

    void count_lightness(int movement, double before) {
        double more = lightness(movement) - before;
        is_soft ? score.cost += more * light_price[movement] : score.breach += more;
    }

    // Returns 1 or -1 if the count has left or reached 0.
    int count(double& number, int change) {
        set(number, number + change);
        return number == (change > 0) ? change : 0;
    }

    void use(Limit& limit, double amount) {
        if (!amount || limit.most == INF) return;
        double before = limit.over(), after = before + amount;
        set(limit.used, limit.used + amount);
        auto further = [&] { return beyond(after, limit.scale) - beyond(before, limit.scale); };
        if (!is_soft || limit.is_floor()) score.breach += further();
        else if (is_fleet_firm && limit.counts_trips) score.rent += limit.rent * amount, score.overstep += further();
        else score.cost += limit.price.cost(after) - limit.price.cost(before);
    }

    void spend(int kind, int period, double money, double weight) {
        if (!money) return;
        score.cost += weight * money;
        for (int limit : purses[kind * T + period]) use(limits[limit], money);
    }

    // Each trip takes the largest packs first, as the audit's loading does at worst.
    double trips_for_large_packs(int movement) const {
        std::vector<std::pair<int, double>> left;
        for (int item = 0; item < I; item++)
            if (double units = load[movement * I + item];
                units && op.pack[item] * share_of_trip(movement, item) > 0.1 + 1e-10)
                left.push_back({item, std::round(units / op.pack[item])});
        auto size = [&](int item) { return op.pack[item] * share_of_trip(movement, item); };
        std::stable_sort(left.begin(), left.end(), [&](auto a, auto b) { return size(a.first) > size(b.first); });
        double made = 0;
        while (!left.empty()) {
            Bulk free{1 + 1e-9, 1 + 1e-9, 1 + 1e-9};
            for (auto& [item, packs] : left) {
                const double pack = op.pack[item];
                const Bulk one = bulk(movement, pack * op.kg[item], pack * op.m3[item], pack * op.cold[item]);
                double fit =
                    std::min(packs, std::floor(std::min({free.kg / one.kg, free.m3 / one.m3, free.cold / one.cold})));
                packs -= fit, free = free + Bulk{-fit * one.kg, -fit * one.m3, -fit * one.cold};
            }
            if (made++, free.kg > 1 && free.m3 > 1 && free.cold > 1) return INF;
            std::erase_if(left, [](auto entry) { return entry.second <= 0; });
        }
        return made;
    }

    // Goods that leave a store in the period in which they come. Its vehicles stand idle until then.
    double waiting_cost(int shelf) const {
        double level = 0, sum = 0;
        for (int t = op.first, at = shelf * T + t; t < T; t++, at++) {
            level += inflow[at];
            sum += op.wait_price[shelf / I * T + t] * std::clamp(fed[at] - level, 0.0, std::max(0.0, fed[at]));
        }
        return sum ? sum / op.usual[shelf] : 0;
    }

    void assess_store(int shelf, Score& now, double& broken) {
        const double* in = &inflow[shelf * T];
        const Price* price = &stock_price[shelf * T];
        double level = 0, dust = 1e-11 * flow[shelf], cost = 0, lack = 0;
        for (int t = op.first; t < T; t++) {
            level += in[t];
            cost += price[t].cost(-level);
            lack += std::max(0.0, -level - dust);
        }
        now.cost = is_soft ? cost : 0, broken = shelf / I == op.pool ? 0 : lack;
        if (op.has_waiting) now.cost += waiting_cost(shelf);
        broken /= op.step(shelf % I);
        now.breach = is_soft ? 0 : broken;
    }

    void assess_area(int shelf, bool is_final, Score& now, double& broken) {
        last_assessed = shelf;
        const int item = shelf % I, at = shelf * T, first = op.first;
        const bool carries_over = op.carries_over[item];
        const double *need = &op.need[at], *to_date = &op.need_to_date[at], *may_keep = &op.may_keep[at];
        const double* whole = carries_over ? to_date : need;
        const double dust = 1e-11 * (to_date[T - 1] + op.step(item));
        const bool is_tied = op.is_tied(item);
        Shelf s{first, T, is_tied ? tied.pooled(shelf) : &inflow[at], need, to_date};
        // Goods that expire, or that wait for other parts, are followed one by one.
        const bool is_followed = is_tied && (together(item).size() > 1 || tied.has_expiring_goods(shelf));
        if (is_followed) broken += tied.hand_out(shelf, together(item), had.data(), given.data());
        else hand_out_at_once(s, carries_over, had.data(), given.data());
        work += is_tied * T * op.kin[item].size();
        double never_met = to_date[T - 1] - (first && !carries_over ? to_date[first - 1] : 0) - given[T - 1];
        set(lacking[shelf], never_met > dust ? never_met : 0);
        bool has_band = !op.band.empty(), keeps = false;
        for (int t = first; t < T; t++) {
            broken += std::max(0.0, had[t] - given[t] - may_keep[t] - dust);
            keeps |= may_keep[t] > 0;
        }
        bool may_ration = keeps && !carries_over && never_met > dust;
        if (!is_followed && (may_ration || (keeps && has_band))) {
            room_to_keep(shelf);
            for (int t = first; t < T; t++) least[t] = std::min(given[t], had[t] - room[t]);
            if (may_ration && is_final && (op.last_rate[shelf] || op.clock[T - 1] > 1)) serve_by_cost(shelf, s);
            else if (may_ration && op.fairness) even_out(s, least.data(), given.data());
            if (has_band) hold_back(shelf, whole);
        }
        double suffered = 0, unevenness = 0, kept = 0, waited = 0;
        for (int t = first, oldest = 0, counted = 0; t < T; t++) {
            double lack = whole[t] - given[t] + (carries_over || t == first ? 0 : given[t - 1]);
            kept += held[t] = had[t] - given[t];
            if ((short_by[t] = lack > dust ? lack : 0) == 0) continue;
            double share = lack / whole[t];
            suffered += op.fairness * depth(lack, whole[t]);
            unevenness += lack * (share + (op.fairness ? 0 : 2 * (T - 1 - t)));
            if (!(carries_over && op.ages)) {
                suffered += lack * op.clock[t];
                continue;
            }
            // A unit counts once for each period since it was needed.
            for (; counted <= t; counted++) waited += to_date[counted];
            for (; to_date[oldest] <= given[t]; oldest++) waited -= to_date[oldest];
            suffered += waited - (t + 1 - oldest) * given[t];
        }
        now.hardship = op.rate[shelf] * suffered + op.last_rate[shelf] * short_by[T - 1];
        if (op.buffer_rate[shelf]) {
            double missing = 0;
            for (int t = first; t < T; t++)
                if ((missing = op.buffer[at + t] - held[t]) > dust) now.hardship += op.buffer_rate[shelf] * missing;
            set(lacking[shelf], lacking[shelf] + (missing > dust ? missing : 0));
        }
        now.cost = TIE * op.small_change * (op.evenness[shelf] * unevenness + TIDINESS * kept / op.usual[shelf]);
        for (int t = first; t < T && !op.least_delivery.empty(); t++)
            if (double sent = sent_for(shelf, t); sent > dust && sent < op.least_delivery[at + t] - dust)
                broken += sent;
        now.breach = broken /= op.step(item);
        if (has_band) assess_band(shelf, whole, now);
    }

    // What Stock ahead days allows, and what Storage has left beside the other items.
    void room_to_keep(int shelf) {
        std::copy_n(&op.may_keep[shelf * T], T, room.begin());
        for (const Share& share : op.stock_shares[shelf / I])
            if (double size = op.quota_weight[share.quota * I + shelf % I])
                for (int t = op.first; t < T; t++) {
                    const Limit& limit = limits[share.quota * T + t];
                    room[t] =
                        std::clamp(stock[shelf * T + t] + (leeway * limit.scale - limit.over()) / size, 0.0, room[t]);
                }
    }

    void serve_by_cost(int shelf, const Shelf& s) {
        Numbers cost = op.clock;
        for (double& each : cost) each *= op.rate[shelf];
        cost[T - 1] += op.last_rate[shelf];
        serve_worst_first(s, cost.data(), op.rate[shelf] * op.fairness, room.data(), given.data());
    }

    // An area hands out no more than the equity band allows, as far as it has room to keep the rest.
    void hold_back(int shelf, const double* whole) {
        bool carries_over = op.carries_over[shelf % I];
        for (int t = op.first; t < T; t++) {
            double before = t > op.first ? given[t - 1] : 0;
            double top = std::min(1.0, 1 + leeway - worst_share[shelf % I * T + t] + op.band[shelf * T + t]);
            double most = std::max(before, top * whole[t] + (carries_over ? 0 : before));
            given[t] = std::min(given[t], std::max(most, least[t]));
            if (!carries_over) given[t] = std::min(given[t], before + whole[t]);
        }
    }

    void assess_band(int shelf, const double* whole, Score& now) {
        double too_far = 0;
        for (int t = op.first, at = shelf * T + t; t < T; t++, at++) {
            if (op.band[at] == INF) continue;
            double share = short_by[t] / whole[t], behind = share - worst_share[shelf % I * T + t],
                   above = -behind - op.band[at];
            set(unmet[at], share), too_far += beyond(above, 1);
            if (is_soft) now.cost += band_price[2 * at].cost(behind) + band_price[2 * at + 1].cost(above);
            else now.breach += beyond(behind, 1) + beyond(above, 1);
        }
        set(ahead[shelf], too_far);
    }

    void count_stock(int shelf) {
        if (op.is_area[shelf / I] && op.is_tied(shelf % I))
            return tied.follow(shelf, given.data(), [&](int own, int t, double level) { record(own, t, level); });
        double level = 0;
        for (int t = op.first; t < T; t++)
            record(shelf, t, level = op.is_area[shelf / I] ? held[t] : level + inflow[shelf * T + t]);
    }

    // What is written off takes no Storage, but bears its Holding cost.
    __attribute__((always_inline)) void record(int shelf, int t, double level) {
        double more = std::max(0.0, level) - stock[shelf * T + t];  // what a store lacks makes no room in it
        if (!more) return;
        set(stock[shelf * T + t], std::max(0.0, level));
        spend(op.other(), t, more * op.holding_cost[shelf], op.logistics_weight);
        if (t >= op.last[shelf % I]) return;
        for (const Share& share : op.stock_shares[shelf / I])
            use(limits[share.quota * T + t], more * op.quota_weight[share.quota * I + shelf % I]);
    }
};
