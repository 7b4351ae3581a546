// Shares a short fleet among the sites. Prices cannot: they leave hours over in one period and too few in the next.
//
// Each site remembers good schedules, whether or not the fleet had room for them. A tabu search then picks one
// for every site, so that they fit together. Weighing a remembered schedule is far quicker than loading a new one.
#pragma once
#include "draft.hpp"
#include "random.hpp"

struct Schedules {
    Draft& d;
    Random& random;
    const Operation& op = d.op;
    const int I = d.I;

    Schedules(Draft& draft, Random& random) : d(draft), random(random), known(op.sites) {}

    void remember(int site) {
        Schedule now;
        for (int movement : op.inbound[site])
            if (d.aboard[movement]) {
                now.movements.push_back(movement);
                now.loads.insert(now.loads.end(), &d.load[movement * I], &d.load[movement * I] + I);
                now.pattern += Random::mixed(movement * 1009 + d.trips[movement] * !op.movements[movement].is_draw());
            }
        d.work += now.loads.size() / 2;
        auto same =
            std::find_if(known[site].begin(), known[site].end(), [&](auto& s) { return s.pattern == now.pattern; });
        if (same == known[site].end()) known[site].push_back(std::move(now));
        else *same = std::move(now);
    }

    void recall_any(int site) {
        if (!known[site].empty()) adopt(site, known[site][random.below(known[site].size())]);
    }

    void shake_rents(double by) {
        for (int limit : d.fleet_limits)
            d.limits[limit].rent = d.limits[limit].price.at_limit * (1 + by * (2 * random.share() - 1));
    }

    void fit(bool with_stores) {
        options.clear(), uses.clear(), shake_rents(0);
        for (int site = 0; site < op.sites; site++)
            if (!known[site].empty() && (with_stores || op.is_area[site])) weigh(site);
        reprice();
        Indices chosen = search();
        for (int site = 0; site < op.sites; site++)
            if (chosen[site] >= 0 && options[chosen[site]].pattern)
                for (const Schedule& schedule : known[site])
                    if (schedule.pattern == options[chosen[site]].pattern) adopt(site, schedule), d.commit();
    }

private:
    struct Schedule {
        uint64_t pattern = 1;  // a hash of its trips
        Indices movements;
        Numbers loads;
        double reduced_cost = 0;
    };
    struct Use {
        int limit;
        double amount;
    };
    // A schedule, against the one that its site has now. That one has a pattern of 0.
    struct Option {
        int site;
        uint64_t pattern;
        double cost;
        size_t first_use, last_use, last_draw = last_use;
        double rent = 0;
    };
    std::vector<std::vector<Schedule>> known;
    std::vector<Option> options;
    std::vector<Use> uses;

    void adopt(int site, const Schedule& schedule) {
        size_t next = 0;
        for (int movement : op.inbound[site]) {
            bool is_in = next < schedule.movements.size() && schedule.movements[next] == movement;
            if (!is_in && !d.aboard[movement]) continue;
            for (int item = 0; item < I; item++)
                if (double more = (is_in ? schedule.loads[next * I + item] : 0) - d.load[movement * I + item])
                    d.add(movement, item, more), d.work += 4;
            d.close(movement), next += is_in;
        }
    }

    // Makes an option of each schedule that the site remembers, and forgets the poorest.
    void weigh(int site) {
        remember(site);
        options.push_back({site, 0, 0, uses.size(), uses.size()});
        Numbers used(op.quotas * d.T);
        for (int limit : d.fleet_limits) used[limit] = d.limits[limit].used;
        Indices stores{op.is_area[site] ? op.pool : site};
        double money = d.limits.back().used, stake = 0;
        for (int movement : op.inbound[site])
            if (int origin = op.movements[movement].origin; origin >= 0) {
                if (std::find(stores.begin(), stores.end(), origin) == stores.end()) stores.push_back(origin);
                stake += d.trip_price(movement) / op.inbound[site].size();
            }
        Numbers inflow, level(I), more(I);
        for (int store : stores)
            inflow.insert(inflow.end(), &d.inflow[store * I * d.T], &d.inflow[store * I * d.T] + I * d.T);
        for (Schedule& schedule : known[site]) {
            auto before = d.mark();
            adopt(site, schedule);
            schedule.reduced_cost = d.loss(before);
            size_t first = uses.size();
            for (int limit : d.fleet_limits)
                if (double more = d.limits[limit].used - used[limit]; std::abs(more) > DUST)
                    uses.push_back({limit, more});
            size_t last = uses.size();
            if (last > first) {
                for (size_t store = 0; store < stores.size(); store++)
                    for (int t = op.first; t < d.T; t++) {
                        if (t == op.first)
                            std::fill(level.begin(), level.end(), 0), std::fill(more.begin(), more.end(), 0);
                        double sum = 0, lean = 0;
                        for (int item = 0; item < I; item++) {
                            int at = op.shelf(stores[store], item) * d.T + t;
                            more[item] += d.inflow[at] - inflow[(store * I + item) * d.T + t],
                                level[item] += d.inflow[at];
                            const Price& price = d.stock_price[at];
                            double cost = price.cost(-level[item]) - price.cost(more[item] - level[item]) +
                                          price.at(more[item] - level[item]) * more[item];
                            sum += cost, lean += std::copysign(cost, more[item]);
                        }
                        if (sum > 0.001 * stake)
                            uses.push_back({int(d.limits.size() + stores[store] * d.T + t),
                                            std::copysign(std::sqrt(2 * std::abs(lean)), lean)});
                    }
                if (double more = d.limits.back().used - money; more && d.price_of(d.limits.back()))
                    uses.push_back({int(d.limits.size() - 1), more * std::sqrt(d.limits.back().price.rise)});
                d.work += stores.size() * I * d.T / 3;
                options.push_back({site, schedule.pattern, d.loss_without_rent(before), first, last, uses.size(),
                                   RENT_CHARGED * (d.score.rent - before.score.rent)});
            }
            d.undo(before), d.work += d.fleet_limits.size() / 4;
        }
        std::stable_sort(known[site].begin(), known[site].end(),
                         [](auto& a, auto& b) { return a.reduced_cost < b.reduced_cost; });
        if (known[site].size() <= SCHEDULES_KEPT) return;
        known[site].resize(SCHEDULES_KEPT);
        std::erase_if(options, [&](const Option& o) {
            return o.site == site && o.pattern && std::none_of(known[site].begin(), known[site].end(), [&](auto& s) {
                       return s.pattern == o.pattern;
                   });
        });
    }

    // Moves the price of hours towards that at which the schedules in hand would just use them up.
    void reprice() {
        Numbers over(op.quotas * d.T);
        for (int round = 0; round < 30; round++) {
            for (int limit : d.fleet_limits) over[limit] = d.limits[limit].over();
            for (size_t at = 0; at < options.size();) {
                const Option* best = &options[at];
                double least = 0;
                for (; at < options.size() && options[at].site == best->site; at++) {
                    double cost = options[at].cost - options[at].rent;
                    for (size_t use = options[at].first_use; use < options[at].last_use; use++)
                        cost += d.limits[uses[use].limit].price.at_limit * uses[use].amount;
                    if (cost < least) least = cost, best = &options[at];
                }
                for (size_t use = best->first_use; use < best->last_use; use++)
                    over[uses[use].limit] += uses[use].amount;
            }
            for (int limit : d.fleet_limits) {
                Limit& l = d.limits[limit];
                l.price.at_limit =
                    std::max(LEAST_PRICE * op.small_change / l.scale,
                             l.price.at_limit * (1 + RENT_STEP * std::clamp(over[limit] / l.scale, -1.0, 1.0)));
            }
            d.work += options.size() / 2;
        }
    }

    // Going over a limit has a penalty, which rises while the search is stuck there and eases once everything fits.
    Indices search() {
        Indices chosen(op.sites, -1), free_from(options.size());
        for (size_t at = 0; at < options.size(); at++)
            if (!options[at].pattern) chosen[options[at].site] = at;
        Numbers over(d.limits.size() + op.sites * d.T), penalty(op.quotas * d.T);
        double highest = 0;
        for (int limit : d.fleet_limits)
            highest = std::max(highest, d.limits[limit].price.at_limit * d.limits[limit].scale);
        for (int limit : d.fleet_limits) {
            const Limit& l = d.limits[limit];
            over[limit] = l.over() - DUST * l.scale,
            penalty[limit] = l.price.at_limit + (FIRST_PENALTY * highest + op.small_change) / l.scale;
        }
        auto change = [&](const Option& option, int sign) {
            double more = sign * option.cost;
            for (size_t at = option.first_use; at < option.last_use; at++) {
                double& level = over[uses[at].limit];
                more -= penalty[uses[at].limit] * std::max(0.0, level);
                more += penalty[uses[at].limit] * std::max(0.0, level += sign * uses[at].amount);
            }
            for (size_t at = option.last_use; at < option.last_draw; at++) {
                double& level = over[uses[at].limit];
                if (sign < 0) level -= uses[at].amount;
                more += sign * CROSSING * level * uses[at].amount;
                if (sign > 0) level += uses[at].amount;
            }
            return more;
        };
        auto crossing = [&](const Option& option) {
            double sum = 0;
            for (size_t at = option.last_use; at < option.last_draw; at++)
                sum += over[uses[at].limit] * uses[at].amount;
            return CROSSING * sum;
        };
        Indices best = chosen;
        double cost = 0, least_cost = INF, least_over = INF;
        for (int move = 1; move <= TABU_MOVES; move++) {
            double overstep = 0;
            for (int limit : d.fleet_limits) overstep += std::max(0.0, over[limit]) / d.limits[limit].scale;
            if (overstep < least_over || (!overstep && cost < least_cost))
                best = chosen, least_cost = cost, least_over = overstep;
            int pick = -1;
            double least = INF;
            for (size_t at = 0; at < options.size();) {
                int site = options[at].site;
                double saved = change(options[chosen[site]], -1);
                for (; at < options.size() && options[at].site == site; at++) {
                    const Option& option = options[at];
                    double more = saved + option.cost;
                    if (free_from[at] > move || int(at) == chosen[site]) continue;
                    for (size_t use = option.first_use; use < option.last_use; use++) {
                        auto [limit, amount] = uses[use];
                        more += penalty[limit] * (std::max(0.0, over[limit] + amount) - std::max(0.0, over[limit]));
                    }
                    if (more += crossing(option); more < least) least = more, pick = at;
                }
                change(options[chosen[site]], 1);
            }
            d.work += uses.size() / 8;
            if (pick < 0) break;
            for (int limit : d.fleet_limits)
                if (least >= 0) penalty[limit] *= !overstep ? 1 - 0.1 : over[limit] > 0 ? 1 + PENALTY_RISE : 1 - 0.02;
            int& own = chosen[options[pick].site];
            change(options[own], -1),
                cost += options[pick].cost - options[own].cost + crossing(options[pick]) - crossing(options[own]);
            change(options[pick], 1);
            free_from[own] = move + 5 + random.below(20), own = pick;
        }
        return best;
    }
};
