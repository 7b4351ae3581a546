// Proposes a whole schedule for one area, the best at today's prices, by dynamic programming.
//
// Changing one trip at a time cannot get from a truck in every second period to one in every third. To keep the
// program small, goods count only by the room that they take, in two heaps: the ration, which is needed period by
// period, and the backlog, which is owed already. The loader then puts the real items on the trips.
#pragma once
#include "margins.hpp"
#include "rounds.hpp"

struct LotSizing {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I, T = d.T;

    struct Trip {
        int movement;
        Numbers load;  // [item]
    };

    explicit LotSizing(Draft& draft) : d(draft) {}

    // For the items that `anchor` can carry, on these movements into its area.
    std::vector<Trip> propose(int anchor, const Indices& movements) {
        site = op.movements[anchor].destination;
        describe_goods(anchor, movements);
        if (!(ration.size + backlog.size > 0)) return {};
        describe_periods(), choose_offers(movements);
        values.assign((offers.size() + 2 * T + 1) * POINTS * LEVELS, 0);
        Indices table_of(offers.size()), after_arrivals(T);
        int table = 0, offer = offers.size();
        for (int t = T - 1; t >= op.first; t--) {
            auto fill = [&](auto cost) {
                for (int level = 0; level < levels; level++)
                    for (int point = 0; point < points; point++)
                        at(table + 1, level)[point] = cost(point * spacing, level).first;
                d.work += levels * points / 2;
                return table++;
            };
            after_arrivals[t] = fill([&](double stock, int level) { return hand_out(table, t, stock, level); });
            for (; offer && offers[offer - 1].period == t; offer--)
                table_of[offer - 1] =
                    fill([&](double stock, int level) { return take(table, offers[offer - 1], stock, level); });
        }
        std::vector<Trip> trips;
        double stock = 0;
        for (int t = op.first, level = 0; t < T; t++) {
            for (; offer < int(offers.size()) && offers[offer].period == t; offer++) {
                auto [next, more] = take(table_of[offer], offers[offer], stock, level).second;
                if (next < 0) continue;
                double owed = backlog.size * (SERVED[next] - SERVED[level]);
                Numbers& load = trips.emplace_back(Trip{offers[offer].movement, Numbers(I)}).load;
                const int position = std::ranges::find(movements, offers[offer].movement) - movements.begin();
                for (int need = 0; need < I; need++)
                    if (double units = more * ration.mix[need] + owed * backlog.mix[need])
                        put_on(load, movements[position], &goods_prices[position * I], need, units);
                stock += more, level = next;
            }
            stock = std::min(stock + comes[t] - hand_out(after_arrivals[t], t, stock, level).second, ceiling[t]);
        }
        return trips;
    }

private:
    static constexpr int POINTS = 24, LEVELS = 6;
    static constexpr double SERVED[LEVELS] = {0, 0.4, 0.6, 0.8, 0.9, 1};

    // A tenth of one item's need, and what going without it costs.
    struct Piece {
        double size, each_period, by_age, price, worth;
    };
    struct Heap {
        std::vector<Piece> pieces;  // those worth their price, the most needed first
        Numbers mix;                // [item]: units in a unit of its size
        double size, price;

        // Sums a figure over what is left out if this share of the heap is served.
        template <class Figure>
        double left_out(double served, Figure figure) const {
            double sum = 0, to_go = served * size;
            for (const Piece& piece : pieces)
                sum += figure(piece) * std::clamp(1 - to_go / piece.size, 0.0, 1.0), to_go -= piece.size;
            return sum;
        }
    };
    struct Offer {
        int movement, period;
        double room, cost, surcharge;
        double free_room = INF, overcharge = 0;  // the rest of the room is an overload
    };

    struct Taken {
        int level;  // of the backlog after the trip; -1 if it is not worth making
        double ration;
    };
    int site, points, levels;
    double spacing, across, ration_loss[11], owed_cost[LEVELS][2], owed_price[LEVELS];
    Heap ration, backlog;
    Numbers size, prices, goods_prices, need, comes, ceiling, useful, values;
    std::vector<Offer> offers;

    double* at(int table, int level) { return &values[(table * LEVELS + level) * POINTS]; }

    double value(int table, double stock, int level) {
        double position = std::min(stock * across, points - 1.000001);
        const double* near = at(table, level) + int(position);
        return near[0] + (near[1] - near[0]) * (position - int(position));
    }

    // The cost from here on, and how much to hand out.
    std::pair<double, double> hand_out(int table, int t, double stock, int level) {
        std::pair<double, double> best{INF, 0};
        stock += comes[t];
        for (int tenths : {10, 9, 8, 7, 5, 3}) {
            double given = need[t] * tenths / 10, loss = ration_loss[tenths];
            if (given > stock) {
                if (tenths < 10) continue;
                double position = 10 * stock / need[t] * (1 - DUST);
                given = stock,
                loss = ration_loss[int(position)] +
                       (ration_loss[int(position) + 1] - ration_loss[int(position)]) * (position - int(position));
            }
            double cost = loss * need[t] + value(table, std::min(stock - given, ceiling[t]), level);
            if (cost < best.first) best = {cost, given};
        }
        best.first += owed_cost[level][0] + owed_cost[level][1] * (op.ages ? t + 1 : op.clock[t]);
        return best;
    }

    // The cost from here on, and what the trip brings.
    std::pair<double, Taken> take(int table, const Offer& offer, double stock, int level) {
        std::pair<double, Taken> best{value(table, stock, level), {-1, 0}};
        for (int next = level; next < levels; next++) {
            double owed = backlog.size * (SERVED[next] - SERVED[level]);
            if (owed > offer.room) break;
            auto weigh = [&](double more) {
                double cost = offer.cost + offer.surcharge * (more + owed) + owed_price[level] - owed_price[next] +
                              value(table, stock + more, next);
                if (more + owed > offer.free_room) cost += offer.overcharge * (more + owed - offer.free_room);
                if (cost < best.first) best = {cost, {next, more}};
            };
            const double most = std::clamp(useful[offer.period] - stock, 0.0, std::max(0.0, offer.room - owed));
            weigh(most);
            if (double free = std::max(0.0, offer.free_room - owed), each = need[offer.period]; free < most) {
                weigh(free);
                if (each) weigh(std::min(most, std::ceil((stock + free) / each) * each - stock));
            }
        }
        return best;
    }

    // The cheapest goods for a need, and no more of any than is needed before they expire.
    void put_on(Numbers& load, int movement, const double* price, int need, double units) const {
        if (!op.is_tied(need)) return void(load[need] = units);
        Indices goods = op.goods_for[op.shelf(site, need)];
        std::stable_sort(goods.begin(), goods.end(), [&](int a, int b) { return price[a] < price[b]; });
        const double* to_date = &op.need_to_date[op.shelf(site, need) * T];
        const int arrives = op.movements[movement].arrives;
        for (double put = 0; int each : goods) {
            if (price[each] == INF) break;
            const double lapsed = arrives && !op.carries_over[need] ? to_date[arrives - 1] : 0;
            const double in_time = op.last[each] < T ? to_date[int(op.last[each])] - lapsed : INF;
            const double some = std::max(0.0, std::min(units, in_time) - put);
            load[each] = some / op.worth[op.shelf(site, each)], put += some;
        }
    }

    // [position in movements, item]: what it costs to meet a unit of need with each goods, at their price where they
    // come from, and then with the cheapest.
    void price_goods(const Indices& movements) {
        prices.assign(movements.size() * I, INF), goods_prices = prices;
        for (size_t n = 0; n < movements.size(); n++) {
            const Movement& m = op.movements[movements[n]];
            for (int item = 0, at = movements[n] * I; item < I; item++, at++)
                if (const int own = op.shelf(site, item); op.most[at] && op.worth[own]) {
                    double &price = goods_prices[n * I + item], &least = prices[n * I + int(op.home[own])];
                    price = op.unit_cost[at] * d.money_price(op.transport(), m.leaves) +
                            stock_price(m.origin, item)[m.leaves] + stock_price(op.pool, item)[m.leaves];
                    least = std::min(least, price /= op.worth[own]);
                }
        }
        known.clear(), d.work += prices.size();
    }
    std::map<int, Numbers> known;
    const Numbers& stock_price(int store, int item) {
        int shelf = op.shelf(store, item);
        Numbers& after = known[shelf];
        if (!after.empty()) return after;
        after.resize(T + 1);
        double level = 0;
        for (int t = op.first; t < T; t++) {
            after[t] = d.stock_price[shelf * T + t].at(-(level += d.inflow[shelf * T + t]));
            for (const Share& share : op.stock_shares[store])
                after[t] -= d.price_of(d.limits[share.quota * T + t]) * op.quota_weight[share.quota * I + item];
        }
        for (int t = T - 1; t >= op.first; t--) after[t] += after[t + 1];
        return after;
    }

    void describe_goods(int anchor, const Indices& movements) {
        price_goods(movements);
        ration = backlog = {{}, Numbers(I), 0, 0}, size.assign(I, 0);
        for (int item = 0; item < I; item++) {
            int shelf = op.shelf(site, item);
            double price = INF, total = -0.0, rate = op.deprivation_weight * op.rate[shelf];
            for (size_t n = 0; n < movements.size(); n++) price = std::min(price, prices[n * I + item]);
            if (price == INF) continue;
            const double* to_date = &op.need_to_date[shelf * T];
            bool is_owed = op.carries_over[item] && to_date[op.first] == to_date[T - 1];
            for (int t = op.first; t < T; t++)
                total += is_owed ? -op.comes_for[shelf * T + t] : op.to_send[shelf * T + t] / (T - op.first);
            if ((total += is_owed * to_date[T - 1]) <= 0) continue;
            size[item] = std::max(d.share_of_trip(anchor, item), DUST / total);
            Heap& heap = is_owed ? backlog : ration;
            double periods = is_owed ? (T - op.first + 1) / 2.0 : 1 + op.carries_over[item], tenth = total / 10;
            for (int depth = 0; depth < 10; depth++) {
                double worth = rate * periods * ((is_owed ? 1.5 * periods : 1) + op.fairness * depth) - price;
                if (worth <= 0) continue;
                heap.pieces.push_back({tenth * size[item], tenth * rate * op.fairness * depth, tenth * rate,
                                       tenth * price, tenth * worth});
                heap.mix[item] += tenth, heap.size += tenth * size[item], heap.price += tenth * price;
            }
        }
        for (Heap* heap : {&ration, &backlog}) {
            std::sort(heap->pieces.begin(), heap->pieces.end(),
                      [](auto& a, auto& b) { return a.worth * b.size > b.worth * a.size; });
            for (double& units : heap->mix) units = units ? units / heap->size : 0;
        }
        for (int tenths = 0; tenths <= 10; tenths++)
            ration_loss[tenths] =
                ration.size ? ration.left_out(tenths / 10.0, [](auto& p) { return p.worth; }) / ration.size : 0;
        levels = backlog.size ? LEVELS : 1;
        for (int level = 0; level < levels; level++) {
            owed_cost[level][0] = backlog.left_out(SERVED[level], [](auto& p) { return p.each_period; });
            owed_cost[level][1] = backlog.left_out(SERVED[level], [](auto& p) { return p.by_age; });
            owed_price[level] = backlog.left_out(SERVED[level], [](auto& p) { return p.price; });
        }
        d.work += 20 * I * 10;
    }

    void describe_periods() {
        for (Numbers* each : {&need, &comes, &ceiling, &useful}) each->assign(T, 0);
        double all = 0, to_go = 0, most = 0;
        for (int t = op.first; t < T; t++) {
            for (int item = 0, at = site * I * T + t; item < I; item++, at += T)
                if (ration.mix[item])
                    need[t] += op.to_send[at] * size[item], comes[t] += op.comes_for[at] * size[item],
                        ceiling[t] +=
                        std::max(0.0, op.may_keep[at] - (op.buffer.empty() ? 0 : op.buffer[at])) * size[item];
            for (const Share& share : op.stock_shares[site]) {
                double taken = 0;
                for (int item = 0; item < I; item++)
                    taken += ration.mix[item] * op.quota_weight[share.quota * I + item];
                if (double room = d.limits[share.quota * T + t].most; room && taken)
                    ceiling[t] = std::min(ceiling[t], room / taken);
            }
            all += need[t];
        }
        for (int t = T - 1; t >= op.first; t--) {
            to_go += need[t] *= all ? ration.size * (T - op.first) / all : 0;
            most = std::max(most, useful[t] = std::min(to_go, need[t] + ceiling[t]));
            useful[t] -= comes[t];
        }
        points = most ? std::clamp<int>(3 * most / ration.size + 1.5, 2, POINTS) : 2;
        spacing = most ? most / (points - 1) : 1, across = 1 / spacing;
    }

    // The cheapest place on a round, and then each dearer one that has much more room. `unit` is of a heap.
    void offer_berths(Offer offer, Bulk unit) {
        const double fixed = offer.cost - d.trip_price(offer.movement), first = offers.size();
        const double of_use = std::max(DUST, useful[offer.period] + backlog.size);
        Rounds::of(d, offer.movement).berths(offer.movement, {}, [&](const Berth& berth) {
            offer.cost = fixed + berth.price;
            auto room = [&](double hold) {
                auto fits = [&](double Bulk::* space) {
                    return std::min(1.0, hold - berth.others.*space) / (unit.*space + 1e-30);
                };
                return std::clamp(std::min({fits(&Bulk::kg), fits(&Bulk::m3), fits(&Bulk::cold)}), 0.0, 2 * of_use) *
                       (1 + DUST);
            };
            offer.room = room(1 + d.stretch), offer.free_room = room(1);
            offer.overcharge = d.overload_price[op.movements[offer.movement].service] * unit.fill();
            if (offer.room > LEAST_ROOM * of_use || berth.round < 0) offers.push_back(offer);
        });
        std::stable_sort(offers.begin() + first, offers.end(), [](auto& a, auto& b) { return a.cost < b.cost; });
        double room = -1;
        auto is_no_better = [&](const Offer& o) {
            return room >= of_use || o.free_room <= MORE_ROOM * room || (room = o.free_room) < 0;
        };
        offers.erase(std::remove_if(offers.begin() + first, offers.end(), is_no_better), offers.end());
    }

    // In each period, the few trips that are cheapest for what the area could use. A small vehicle may come twice.
    void choose_offers(const Indices& movements) {
        offers.clear();
        for (size_t n = 0; n < movements.size(); n++) {
            const Movement& m = op.movements[movements[n]];
            double kg = 0, m3 = 0, cold = 0, price = -ration.price * 3 - backlog.price,
                   all = 3 * ration.size + backlog.size, carried = 0;
            for (int item = 0; item < I; item++)
                if (double units = 3 * ration.size * ration.mix[item] + backlog.size * backlog.mix[item];
                    units && prices[n * I + item] < INF)
                    kg += units * op.kg[item], m3 += units * op.m3[item], cold += units * op.cold[item],
                        price += units * prices[n * I + item], carried += units * size[item];
            if (carried < all / 2) continue;
            const Bulk whole = d.bulk(movements[n], kg, m3, cold);
            double room = all / std::max(whole.fill(), DUST);
            Offer offer{
                movements[n], m.arrives, room,
                d.trip_price(movements[n]) + d.money_price(op.other(), m.arrives) * op.visit_cost[site * T + m.arrives],
                std::max(0.0, price / all)};
            if (m.is_stop()) offer_berths(offer, {whole.kg / all, whole.m3 / all, whole.cold / all});
            else offers.insert(offers.end(), std::clamp<int>(1.5 * ration.size / room + 1, 1, 3), offer);
        }
        auto dearness = [&](const Offer& o) {
            return std::pair(o.period, o.cost / std::min(o.room, 2 * ration.size + backlog.size) + o.surcharge);
        };
        std::stable_sort(offers.begin(), offers.end(), [&](auto& a, auto& b) { return dearness(a) < dearness(b); });
        Indices count(T);
        std::erase_if(offers, [&](const Offer& o) { return ++count[o.period] > 6; });
    }
};
