// One run of annealing, sweep by sweep, and the making of a valid plan from wherever it has got to.
#pragma once
#include "floors.hpp"
#include "kits.hpp"
#include "lot_swaps.hpp"
#include "orders.hpp"
#include "paths.hpp"
#include "repair.hpp"
#include "round_moves.hpp"

struct Search {
    Operation& op;
    Draft d{op};
    Prices prices{d};
    RoundMoves moves{d};
    Kits kits{d, op};

    explicit Search(Operation& op) : op(op) {
        for (int site = 0; site < op.sites; site++)
            if (!op.inbound[site].empty()) sites.push_back(site);
        prices.start();
    }

    // `next` is the stop that follows each on its round, or -1.
    void adopt(const Numbers& loads, const Numbers& trips, const Numbers& next) {
        for (size_t movement = 0; movement < op.movements.size(); movement++) {
            for (int item = 0, at = movement * d.I; item < d.I; item++, at++)
                if (double more = loads[at] - d.load[at]) d.add(movement, item, more);
            if (!d.floors.empty() && d.aboard[movement]) d.set_trips(movement, trips[movement]);
            d.close(movement), d.commit();
        }
        adopt_rounds(next), kits.put_together();
        std::fill(d.worst_share.begin(), d.worst_share.end(), 0), d.leeway = 0, d.rescore();
        while (Repair{d}.lower_bands()) {
        }
        work_at_start = d.work;
        if (!op.worth_of_aid.empty()) d.hold_aid();
    }

    // Loads and shakes every site once, and then sets the prices anew. `progress` runs from 0 to 1.
    void sweep(double progress) {
        d.is_soft = true, d.leeway = LEEWAY, d.is_fleet_firm = progress > WHOLE_FROM, kits.take_apart();
        set_wholeness(d.is_fleet_firm ? INF : between(FIRST_LUMP, LAST_LUMP, progress / WHOLE_FROM));
        prices.update(), price_light_loads(LIGHT_LOAD * progress);
        Floors{d}.meet(), price_overloads(progress);
        if ((d.are_orders_firm = progress > WHOLE_ORDERS_FROM)) Orders{d}.improve();
        for (size_t at = sites.size(); at > 1; at--) std::swap(sites[at - 1], sites[moves.random.below(at)]);
        for (int site : sites) visit(site, between(FIRST_TEMPERATURE, LAST_TEMPERATURE, progress));
        shake_rounds(progress);
        // A trip that must go is dropped now, while the rest of the plan can still make up for it.
        if (d.is_fleet_firm) moves.schedules.fit(), Repair{d}.fit_fleet();
        prices.update(between(FIRST_PRICE_STEP, LAST_PRICE_STEP, progress));
        kits.reweigh(PART_STEP * between(FIRST_PRICE_STEP, LAST_PRICE_STEP, progress)), sweeps++;
    }

    // Settles, cuts what still breaks a rule, fills up, and drops what is not needed. Only cutting, and one round
    // of filling and dropping, go on beyond `most_work`.
    void finish(double most_work) {
        d.is_soft = d.is_fleet_firm = true, d.leeway = 0;
        set_wholeness(INF), prices.update(), price_light_loads(SETTLING_LIGHT_LOAD), Floors{d}.meet();
        Orders{d}.improve();
        double start = d.work, rounds = std::floor(sweeps * SETTLING_ROUNDS);
        for (double round = 1, done = !rounds; done < 1; round++) {
            price_overloads(1 + done), Orders{d}.improve();
            if (done < SETTLING_WITH_TRIPS) {
                for (int site : sites) visit(site, LAST_TEMPERATURE);
                shake_rounds(1 + done / 4), moves.schedules.fit();
            } else
                for (int site : sites) moves.schedules.shake_rents(0), moves.reload(site), d.undo({});
            done = std::min(1.0, std::max(round / rounds, 2 * (d.work - start) / most_work));
            prices.update(SETTLING_STEP, between(FIRST_TOLERANCE, LAST_TOLERANCE, done));
        }
        moves.schedules.shake_rents(0), end_overloads(), Repair{d}.restock();
        double allowed = FINISHING_WORK * (d.work - work_at_start) + 4 * WORK_OF_A_SHELF * d.load.size();
        allowed = std::min(allowed, (start + most_work - d.work) / 3) + LEAST_FINISHING;
        if (kits.are_any && !d.are_kits_firm) fill_up(allowed / 2);
        kits.put_together(), fill_up(allowed), sweeps = 0;
    }

    // Cuts what breaks a rule, and adds nothing.
    void trim() {
        d.is_soft = d.is_fleet_firm = d.are_orders_firm = true, d.leeway = 0, kits.put_together();
        set_wholeness(INF), prices.update(), end_overloads(), repair(true), give_back_what_is_unused();
    }

    // [site, item, period]: what each area has left at the period's end; or of a tied need, what it meets then.
    Numbers kept() {
        Numbers kept(op.pool * d.I * d.T);
        for (int shelf = 0; shelf < op.pool * d.I; shelf++) {
            if (!op.is_area[shelf / d.I]) continue;
            auto before = d.mark();
            if (d.assess(shelf, true); !d.is_gain(d.loss(before)) || d.score.hardship >= before.score.hardship)
                d.undo(before), d.assess(shelf);
            std::copy_n(d.held.begin(), d.T, &kept[shelf * d.T]), d.commit();
            for (int t = op.first; t < d.T && op.is_tied(shelf % d.I); t++)
                kept[shelf * d.T + t] = d.given[t] - (t > op.first ? d.given[t - 1] : op.met_before[shelf]);
        }
        return kept;
    }

private:
    Indices sites;
    int sweeps = 0;
    const bool has_ties = std::ranges::any_of(op.kin, [](auto& kin) { return kin.size() > 1; });
    double work_at_start = 0, last_progress = 1;
    Numbers overload_rates;  // [service]: in plain trips, for a whole trip of overload

    static double between(double from, double to, double progress) { return from * std::pow(to / from, progress); }

    // With every limit firm.
    void fill_up(double allowed) {
        if (!op.band.empty()) repair(false), reroute(allowed);
        repair(true);
        double until = d.work + allowed;
        allow_spare_packs(1), reroute(allowed / 2), allow_spare_packs(-1), repair(true);
        for (int round = 0; !round || d.work < until; round++) {
            int commits = d.commits, gains = d.gains;
            draw_what_is_free();
            for (size_t movement = 0; movement < op.movements.size(); movement++) moves.review(movement);
            swap_lots(), give_back_what_is_unused(), Orders{d}.improve(), find_cheaper_ways(), Floors{d}.meet(),
                tidy_rounds();
            for (size_t movement = 0; movement < op.movements.size() && d.work < until + allowed; movement++)
                if (d.altered[movement] && !op.movements[movement].is_draw()) moves.undo_change(movement);
            reroute(allowed / 4);
            if (d.commits == commits || (d.gains == gains && round >= TIE_ROUNDS)) break;
        }
        if (!op.band.empty()) repair(true);  // hand-outs under the band depend on the room that other items leave
        while (find_cheaper_ways()) continue;
        give_back_what_is_unused();
    }

    void swap_lots() {
        for (size_t movement = 0; movement < op.movements.size() && has_ties; movement++) LotSwaps{d}.improve(movement);
    }

    void adopt_rounds(const Numbers& next) {
        Indices stops = moves.made(), course;
        std::set<int> followers(next.begin(), next.end());
        for (int stop : stops)
            if (d.stops[stop].round == stop) Rounds::of(d, stop).reform(stop, {});
        for (int first : stops)
            for (int stop = followers.contains(first) ? -1 : first; stop >= 0; stop = next[stop]) {
                course.push_back(stop);
                if (next[stop] < 0) Rounds::of(d, first).reform(-1, course), course.clear();
            }
        for (int stop : stops) d.close(stop);
        d.commit();
    }

    // Full rounds would bar most changes, so they may be overloaded. That gets dearer wherever it is done.
    void price_overloads(double progress) {
        d.stretch = STRETCH, overload_rates.resize(op.services.size(), FIRST_OVERLOAD_RATE);
        for (size_t at = 0; at < op.services.size(); at++) {
            const bool is_over =
                std::ranges::any_of(op.services[at].stops, [&](int stop) { return d.round_bulk(stop).overload(); });
            const double step = std::max(OVERLOAD_STEP, OVERLOAD_HASTE * (progress - last_progress));
            overload_rates[at] *= std::exp(is_over ? step : -step * OVERLOAD_EASING * std::max(0.0, 1 - progress));
            overload_rates[at] =
                std::clamp(overload_rates[at], FIRST_OVERLOAD_RATE * std::pow(LEAST_OVERLOAD_RISE, progress), 1e9);
            d.overload_price[at] = overload_rates[at] * (Rounds{d, int(at)}.usual_trip_price() + op.small_change * TIE);
        }
        last_progress = progress;
    }

    // Stops find other rounds, as far as that is needed.
    void end_overloads() {
        d.stretch = 0, overload_rates.clear();
        for (int stop : moves.made()) d.close(stop), d.commit();
        std::ranges::fill(d.overload_price, 0);
    }

    // Each kind of change is tried so many times for each stop that is made.
    void each_stop(double times, double temperature, void (RoundMoves::*move)(int, double)) {
        const Indices stops = moves.made();
        for (int left = stops.empty() ? 0 : times * stops.size() + moves.random.share(); left > 0; left--)
            if (int stop = moves.random.one_of(stops); d.trips[stop]) (moves.*move)(stop, temperature);
    }

    void shake_rounds(double progress) {
        if (op.services.empty()) return;
        moves.schedules.shake_rents(0);
        const double periods = d.T - op.first,
                     temperature = between(FIRST_VISIT_TEMPERATURE, LAST_VISIT_TEMPERATURE, progress);
        if (periods > 1) {
            each_stop(RESCHEDULES_A_STOP / d.I, temperature, &RoundMoves::reschedule);
            each_stop(SHIFTS_A_STOP, temperature, &RoundMoves::shift);
        }
        each_stop(REORDERS_A_STOP * (1 + REORDERS_ALONE / (periods * periods)),
                  between(FIRST_ORDER_TEMPERATURE, LAST_ORDER_TEMPERATURE, progress), &RoundMoves::reorder);
    }

    void tidy_rounds() {
        each_stop(SHARINGS_A_STOP, 0, &RoundMoves::share_room), each_stop(REORDERS_A_STOP, 0, &RoundMoves::reorder);
    }

    // A trip that brings its destination `lump` periods' need is whole. Of a smaller one, a part costs about its part.
    void set_wholeness(double lump) {
        for (size_t movement = 0; movement < op.movements.size(); movement++) {
            const Movement& m = op.movements[movement];
            double now = m.is_draw() || m.is_stop() ? 1 : std::min(1.0, lump / moves.loads_a_period(movement));
            if (now != d.wholeness[movement]) d.wholeness[movement] = now, d.count_trips(movement), d.commit();
        }
    }

    // Where trips are divisible, their number says nothing of how full each is.
    void price_light_loads(double trips) {
        for (size_t movement = 0; movement < op.movements.size() && !op.least_loads.empty(); movement++)
            d.light_price[movement] =
                d.wholeness[movement] < 0.5 ? 0 : trips * (d.trip_price(movement) + op.small_change);
    }

    void repair(bool with_band) {
        d.is_soft = d.is_fleet_firm = true, d.rescore();
        Repair{d}.run(with_band);
        d.is_soft = d.is_fleet_firm = false, d.rescore();
    }

    // A pack that is needed sooner often leaves one too many at the end. The repair then takes off the last.
    void allow_spare_packs(int more) {
        for (size_t at = d.T - 1; at < op.may_keep.size(); at += d.T)
            if (op.may_keep[at]) op.may_keep[at] += more * op.pack[at / d.T % d.I];
        d.rescore();
    }

    void visit(int site, double temperature) {
        moves.schedules.shake_rents(0);
        for (int movement : op.inbound[site]) moves.find_cheaper_way(movement), moves.find_short_cut(movement);
        for (int movement : has_ties ? op.inbound[site] : Indices{}) LotSwaps{d}.improve(movement);
        double shakes = SHAKES_A_LOAD * (moves.reload(site) + 1) + SHAKES_A_PERIOD * (d.T - op.first);
        shakes *= op.is_area[site] ? std::max(DIVISIBLE_SHAKES, d.wholeness[op.inbound[site][0]]) : STORE_SHAKES;
        if (op.is_area[site] && d.wholeness[op.inbound[site][0]] >= 0.5 && moves.has_few_trips(op.inbound[site][0])) {
            if (d.is_fleet_firm || moves.random.share() < NEW_SCHEDULES)
                moves.schedules.shake_rents(RENT_NOISE), moves.replan(site);
            shakes *= SCHEDULED_SHAKES;
        }
        for (int left = shakes + moves.random.share(); left > 0; left--) moves.shake(site, temperature);
        d.undo({});
    }

    bool find_cheaper_ways() {
        int gains = d.gains;
        for (size_t movement = 0; movement < op.movements.size(); movement++)
            moves.find_cheaper_way(movement), moves.find_short_cut(movement);
        return d.gains > gains;
    }

    // So that a load can take one item in place of another.
    void draw_what_is_free() {
        each_draw([&](int movement, int item, int at) {
            bool is_free = !op.unit_cost[at] && !op.holding_cost[op.shelf(op.movements[movement].destination, item)];
            return is_free && op.as_issued.empty() && d.contract_of(at) < 0 ? op.most[at] - d.load[at] : 0;
        });
    }

    // What costs money first.
    void give_back_what_is_unused() {
        for (bool all : {false, true})
            each_draw([&](int movement, int item, int at) {
                const Movement& m = op.movements[movement];
                double unused = std::clamp(d.spare(m.destination, item, m.arrives), 0.0, d.load[at]);
                if (d.is_small_order(at, d.load[at] - unused)) unused = d.load[at] - op.least_order[at];
                return all || op.unit_cost[at] ? -op.in_packs(item, unused) : 0;
            });
    }

    // Changes each by what `more` says, unless that breaks a rule. It does not count as a gain.
    template <class More>
    void each_draw(More more) {
        int commits = d.commits;
        for (size_t movement = 0; movement < op.movements.size(); movement++)
            for (int item = 0, at = movement * d.I; item < d.I && op.movements[movement].is_draw(); item++, at++)
                if (double amount = op.most[at] ? more(movement, item, at) : 0;
                    std::abs(amount) > DUST * op.step(item)) {
                    auto before = d.mark();
                    d.add(movement, item, amount), d.close(movement);
                    d.loss(before) < DUST* FORBIDDEN ? d.commit() : d.undo(before);
                }
        d.commits = commits;
    }

    // In large amounts first, then in ever smaller ones.
    void reroute(double work) {
        double until = d.work + work;
        for (int item = 0; item < d.I; item++) {
            double own_until = d.work + 2 * std::max(until - d.work, work / 4) / (d.I - item + 1);
            for (double least_kg : op.least_loads)
                if (op.kg[item])
                    Paths{d}.improve(item, op.steps_up(item, least_kg / op.kg[item]), (d.work + own_until) / 2);
            for (double amount = op.steps_up(item, op.typical[item]);; amount = op.steps_up(item, amount / 8)) {
                bool is_last = amount <= op.step(item);
                for (int idle = 0; idle < 3;) {
                    bool has_gained = Paths{d}.improve(item, amount, is_last ? own_until : (d.work + own_until) / 2);
                    idle = has_gained ? 0 : idle + 1;
                    bool has_moved =
                        Repair{d}.shift_bands(item, idle != 1) || (!idle && Repair{d}.shift_bands(item, false));
                    if (d.work > own_until || (!has_moved && (idle != 1 || !Repair{d}.shift_bands(item, true)))) break;
                }
                Repair{d}.shift_bands(item, true);
                if (is_last) break;
            }
            if (!op.pack[item]) Paths{d}.improve(item, op.step(item) / 1000, own_until, false);
        }
    }
};
