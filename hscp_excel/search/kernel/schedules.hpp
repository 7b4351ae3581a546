// Shares a short fleet among the sites. Prices cannot: they leave hours over in one period and too few in the next.
//
// Each site remembers good schedules, whether or not the fleet had room for them. A tabu search then picks one
// for every site, so that they fit together. Weighing a remembered schedule is far quicker than loading a new one.
#pragma once
#include "../../compiled/random.hpp"
#include "draft.hpp"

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

    void shake_rents(double by) {
        for (int limit : d.fleet_limits)
            d.limits[limit].rent = d.limits[limit].price.at_limit * (1 + by * (2 * random.share() - 1));
    }

    void fit() {
        options.clear(), uses.clear(), shake_rents(0);
        for (int site = 0; site < op.sites; site++)
            if (!known[site].empty()) weigh(site);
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
        size_t first_use, last_use;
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
        double stake = 0;
        for (int movement : op.inbound[site]) stake = std::max(stake, d.trip_price(movement));
        for (int limit : d.fleet_limits) used[limit] = d.limits[limit].used;
        for (Schedule& schedule : known[site]) {
            auto before = d.mark();
            adopt(site, schedule);
            schedule.reduced_cost = d.loss(before);
            size_t first = uses.size();
            for (int limit : d.fleet_limits)
                if (double more = d.limits[limit].used - used[limit]; std::abs(more) > DUST)
                    uses.push_back({limit, more});
            if (uses.size() > first && schedule.reduced_cost <= WORTH_CHOOSING * stake)
                options.push_back({site, schedule.pattern, d.loss_without_rent(before), first, uses.size()});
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

    // Going over a limit has a penalty, which rises while the search is stuck there and eases once everything fits.
    Indices search() {
        Indices chosen(op.sites, -1), free_from(options.size());
        for (size_t at = 0; at < options.size(); at++)
            if (!options[at].pattern) chosen[options[at].site] = at;
        Numbers over(op.quotas * d.T), penalty = over;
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
            return more;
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
                    if (more < least) least = more, pick = at;
                }
                change(options[chosen[site]], 1);
            }
            d.work += uses.size() / 8;
            if (pick < 0) break;
            for (int limit : d.fleet_limits)
                if (least >= 0) penalty[limit] *= !overstep ? 1 - 0.1 : over[limit] > 0 ? 1 + PENALTY_RISE : 1 - 0.02;
            int& own = chosen[options[pick].site];
            change(options[own], -1), change(options[pick], 1);
            cost += options[pick].cost - options[own].cost;
            free_from[own] = move + 5 + random.below(20), own = pick;
        }
        return best;
    }
};
