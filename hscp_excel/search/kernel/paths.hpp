// With every limit firm: moves one item along whole chains of movements, from where it does least good to
// where it does most. A chain starts at idle stock, Supply or an area that gives some up. It ends at an area,
// a store, or a purchase that is then not made. On the way, an area may take the same goods from another store.
#pragma once
#include <array>

#include "loading.hpp"

struct Paths {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I, T = d.T;

    explicit Paths(Draft& draft) : d(draft) {}

    // Weighs chains by what this amount would gain, until none does or `work_limit` is reached. False if none did.
    bool improve(int for_item, double for_amount, double work_limit, bool may_take = true) {
        takes = may_take, item = for_item, amount = for_amount;
        more.assign(op.movements.size(), INF), less = more_through = less_through = more;
        int commits = d.commits;
        carriers.clear();
        for (size_t movement = 0; movement < op.movements.size(); movement++)
            if (op.most[movement * I + item]) price(movement), carriers.push_back(movement);
        for (int round = 0; round < 3 || d.work < work_limit; round++) {
            find_sources();
            std::vector<Path> chains = best_ends();
            if (chains.empty()) break;
            Indices used;
            for (const Path& chain : chains) {
                int source = chain.legs[0].movement;
                if (std::find(used.begin(), used.end(), source) != used.end() && chain.length > 1 && is_end(source))
                    continue;
                bool is_first = used.empty();
                used.push_back(source);
                bool has_gained = push(chain), was_stale = false;
                for (int leg = 0; leg < chain.length; leg++) was_stale |= price_again(chain.legs[leg].movement);
                // The parts promised what the whole did not keep, so this end is given up.
                if (Link last = chain.legs[chain.length - 1]; !has_gained && !was_stale && is_first)
                    for (Numbers* costs :
                         last.sign > 0 ? std::array{&more, &more_through} : std::array{&less, &less_through})
                        (*costs)[last.movement] = INF;
            }
        }
        return d.commits > commits;
    }

private:
    struct Link {
        int movement, sign;
    };
    struct Path {
        double cost = INF;
        int length = 0;
        Link legs[LONGEST_CHAIN];
        bool may_take(int movement) const {
            return length < LONGEST_CHAIN &&
                   std::none_of(legs, legs + length, [&](Link leg) { return leg.movement == movement; });
        }
    };
    int item;
    bool takes;
    double amount;
    Numbers more, less;                  // [movement]: the cost of carrying `amount` more, or less
    Numbers more_through, less_through;  // the same, where its destination gets what it got before
    Indices carriers;
    std::vector<Path> best;  // [site, period]: the cheapest way to have `amount` to spare there

    bool is_end(int movement) const {
        return op.movements[movement].is_draw() || op.is_area[op.movements[movement].destination];
    }

    // What may be added to a movement, or below 0 taken off, when about this much is wanted.
    double possible(int movement, double wanted) const {
        int at = movement * I + item, site = op.movements[movement].destination, shelf = op.home_of(site, item);
        if (d.is_small_order(at, d.load[at] + wanted)) return 0;
        if (wanted < 0) return -op.in_packs(item, std::min(-wanted, d.load[at]));
        if (op.is_area[site] && !op.pack[item] && d.lacking[shelf])
            wanted = std::min(wanted, d.lacking[shelf] / op.worth[op.shelf(site, item)]);
        return op.in_packs(item, std::min(d.servable(movement, item, wanted), op.most[at] - d.load[at]));
    }

    // Stores are left out: what a chain brings to one, it takes away again.
    void price(int movement) {
        const Movement& m = op.movements[movement];
        bool to_area = op.is_area[m.destination];
        for (int sign : {1, -1}) {
            double &cost = (sign > 0 ? more : less)[movement],
                   &through = (sign > 0 ? more_through : less_through)[movement];
            bool is_useless = to_area && (sign > 0 ? !d.shelf_score[op.home_of(m.destination, item)].hardship : !takes);
            double change = possible(movement, sign * amount);
            cost = through = INF;
            if (std::abs(change) < (to_area && sign > 0 ? DUST : 1 - DUST) * amount) continue;
            if (is_useless && !op.has_other_source[movement]) continue;
            auto before = d.mark();
            auto so_far = [&] {
                double loss = d.plain_loss(before);
                return loss < DUST * FORBIDDEN ? loss * amount / std::abs(change) : INF;
            };
            d.carry(movement, item, change), d.close(movement), d.work += WORK_OF_A_SHELF;
            through = so_far();
            if (to_area && !is_useless) d.receive(m.destination, item, m.arrives, change);
            if (!is_useless) cost = so_far();
            d.undo(before);
        }
    }

    // With the other movements into its area. Returns whether its own costs had gone stale.
    bool price_again(int movement) {
        double was_more = more[movement], was_less = less[movement];
        int site = op.movements[movement].destination;
        if (!op.is_area[site]) price(movement);
        else
            for (int other : op.inbound[site])
                if (op.most[other * I + item] &&
                    (other == movement || std::min({more[other], less[other], less_through[other]}) < INF))
                    price(other);
        return more[movement] > was_more || less[movement] > was_less;
    }

    bool extend(const Path& path, int movement, int sign, Path& to, bool goes_on = false) const {
        double cost = path.cost + (goes_on ? sign > 0 ? more_through : less_through : sign > 0 ? more : less)[movement];
        if (!(cost < to.cost - NOISE * op.small_change) || !path.may_take(movement)) return false;
        to = path, to.cost = cost, to.legs[to.length++] = {movement, sign};
        return true;
    }

    void find_sources() {
        const Path nothing{0};
        best.assign(op.sites * T, {});
        for (int store : op.stores) {
            if (d.level(store, item, T - 1) >= amount * (1 - DUST)) best[store * T + T - 1] = {-holding(store)};
        }
        Indices links;
        for (int movement : carriers) {
            const Movement& m = op.movements[movement];
            if (m.is_draw()) extend(nothing, movement, 1, best[m.destination * T + m.arrives]);
            else if (op.is_area[m.destination]) extend(nothing, movement, -1, best[m.origin * T + m.leaves]);
            if (!is_end(movement) || op.has_other_source[movement]) links.push_back(movement);
        }
        d.work += carriers.size();
        bool is_shorter = true;
        for (int round = 0; is_shorter && round < LONGEST_CHAIN; round++) {
            is_shorter = false;
            for (int store : op.stores) through_time(store);
            for (int movement : links) {
                const Movement& m = op.movements[movement];
                Path &here = best[m.origin * T + m.leaves], &there = best[m.destination * T + m.arrives];
                is_shorter |= extend(here, movement, 1, there, true),
                    is_shorter |= extend(there, movement, -1, here, true);
            }
            d.work += links.size() + 2 * op.stores.size() * T;
        }
    }

    double holding(int store) const { return op.logistics_weight * op.holding_cost[op.shelf(store, item)] * amount; }

    bool has_room(int store, int t) const {
        return std::all_of(op.stock_shares[store].begin(), op.stock_shares[store].end(), [&](const Share& share) {
            const Limit& limit = d.limits[share.quota * T + t];
            return !d.beyond(limit.over() + amount * op.quota_weight[share.quota * I + item], limit.scale);
        });
    }

    // Goods can wait where there is room. They can be used sooner where stock lies in between.
    void through_time(int store) {
        Path* at = &best[store * T];
        auto follow = [&](const Path& from, Path& to, double cost) {
            if (from.cost + cost < to.cost - NOISE * op.small_change) to = from, to.cost += cost;
        };
        for (int t = op.first; t + 1 < T; t++)
            if (has_room(store, t)) follow(at[t], at[t + 1], holding(store));
        double held = d.level(store, item, T - 1);
        for (int t = T - 1; t > op.first; t--)
            if ((held -= d.inflow[op.shelf(store, item) * T + t]) >= amount * (1 - DUST))
                follow(at[t], at[t - 1], -holding(store));
    }

    // For each store and period, the chain through it that gains most; the best of them first.
    std::vector<Path> best_ends() {
        std::map<int, Path> ends;
        auto offer = [&](int place, int movement, int sign) {
            if (d.is_gain(best[place].cost + (sign > 0 ? more : less)[movement]))
                extend(best[place], movement, sign, ends[place]);
        };
        for (int movement : carriers) {
            const Movement& m = op.movements[movement];
            if (m.is_draw()) offer(m.destination * T + m.arrives, movement, -1);
            else if (op.is_area[m.destination]) offer(m.origin * T + m.leaves, movement, 1);
        }
        for (int store : op.stores)
            if (int last = store * T + T - 1; d.is_gain(best[last].cost + holding(store)) && !ends[last].length)
                ends[last] = best[last];
        d.work += carriers.size();
        std::vector<Path> chains;
        for (auto& [_, chain] : ends)
            if (chain.length) chains.push_back(chain);
        std::stable_sort(chains.begin(), chains.end(), [](auto& a, auto& b) { return a.cost < b.cost; });
        return chains;
    }

    // Sends ever more down the chain, for as long as the last lot gained about as well as the first.
    bool push(const Path& chain) {
        double first_rate = 0;
        for (double wanted = amount; wanted >= amount;) {
            double lot =
                std::abs(possible(chain.legs[chain.length - 1].movement, chain.legs[chain.length - 1].sign * wanted));
            for (int leg = 0; leg < chain.length; leg++)
                if (std::abs(possible(chain.legs[leg].movement, chain.legs[leg].sign * lot)) < lot * (1 - DUST))
                    lot = 0;
            auto before = d.mark();
            for (int leg = 0; leg < chain.length && lot; leg++)
                d.add(chain.legs[leg].movement, item, chain.legs[leg].sign * lot), d.close(chain.legs[leg].movement);
            double loss = d.loss(before);
            if (!d.is_gain(loss) || loss / lot > 0.9 * first_rate) {
                d.undo(before);
                break;
            }
            d.commit(), wanted *= first_rate ? 2 : 1;
            if (!first_rate) first_rate = loss / lot;
        }
        return first_rate;
    }
};
