// The prices of the soft limits. Each rises while its limit is overstepped, and falls while there is room.
#pragma once
#include "draft.hpp"

struct Prices {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I, T = d.T;
    double step = 0, tolerance = 0;
    double going_rate = 0;  // what a store's trips cost in a period

    // High enough for a first plan to keep roughly within every limit.
    void start() {
        double hardship = 0;
        Numbers worth(I), needed(I);
        for (int shelf = 0; shelf < op.sites * I; shelf++) {
            hardship += op.deprivation_weight * d.shelf_score[shelf].hardship;
            if (const int home = op.home_of(shelf / I, shelf % I); op.worth[shelf]) {
                worth[shelf % I] += op.deprivation_weight * d.shelf_score[home].hardship;
                needed[shelf % I] += d.lacking[home] / op.worth[shelf];
            }
        }
        for (int item = 0; item < I; item++) worth[item] /= std::max(needed[item], op.step(item));
        measure();
        for (size_t at = 0; at < d.stock_price.size(); at++) {
            double share = FIRST_PRICE * (int(at / T / I) == op.pool ? 1 : FIRST_STORE_PRICE);
            d.stock_price[at].at_limit = share * worth[at / T % I] / T;
        }
        for (Limit& limit : d.limits)
            limit.price.at_limit = FIRST_LIMIT_PRICE * FIRST_PRICE * hardship / limit.scale / d.limits.size();
        for (size_t at = d.first_grants; at < d.limits.size(); at++) d.limits[at].price.at_limit *= FIRST_BUDGET_PRICE;
        for (size_t at = 0; at < d.band_price.size(); at++)
            d.band_price[at].at_limit =
                FIRST_BAND_PRICE * FIRST_PRICE * op.deprivation_weight * d.shelf_score[at / 2 / T].hardship / T;
    }

    template <class Visit>
    void each(Visit visit) {
        for (auto* prices : {&d.stock_price, &d.band_price}) std::ranges::for_each(*prices, visit);
        for (Limit& limit : d.limits) visit(limit.price);
    }

    // A `by` of 0 only measures the limits again. With an `over_by`, one that is over by more is stiffened.
    void update(double by = 0, double over_by = 0) {
        step = by, tolerance = over_by;
        measure();
        for (size_t at = 0; at < d.limits.size(); at++) {
            Limit& limit = d.limits[at];
            if (limit.most == INF || limit.is_floor() || (by && d.is_fleet_firm && limit.counts_trips)) continue;
            if (int(at) < op.quotas * T && !limit.counts_trips && !tolerance) adjust_local(limit);
            else adjust(limit.price, limit.over(), limit.scale);
        }
        for (int store : op.stores)
            for (int shelf = store * I; shelf < (store + 1) * I; shelf++) {
                double level = 0;
                for (int at = shelf * T + op.first; at < (shelf + 1) * T; at++)
                    adjust(d.stock_price[at], -(level += d.inflow[at]), d.flow[shelf]);
            }
        for (int item = 0; item < I && !op.band.empty(); item++)
            for (int t = op.first; t < T; t++) adjust_band(item, t);
        d.rescore();
    }

    // The [site, item, period] of each area that the band compares.
    Indices compared(int item, int t) const {
        Indices places;
        for (int at = item * T + t; at < int(op.band.size()); at += I * T)
            if (op.band[at] < INF) places.push_back(at);
        return places;
    }

private:
    void adjust(Price& price, double over, double scale, double worth = 0) const {
        double least = worth + (LEAST_PRICE * op.small_change + LEAST_OF_GOING_RATE * going_rate) / scale;
        double was = price.at_limit;
        if (step) price.haste = over > FAR_OVER * scale ? std::min(price.haste * HASTE, MOST_HASTE) : 1;
        double most = was + step * ((was + least) * MOST_RISE + RISE_FROM_NOTHING * price.rise * scale);
        double wanted = was + step * price.haste * price.rise * over;
        price.at_limit = std::min(1e30, std::clamp(wanted, was / (1 + MOST_FALL * step), most));
        if (!tolerance) price.rise = price.least_rise;
        else if (over > tolerance * scale)
            price.rise *= std::pow(std::min(1e3, over / (tolerance * scale)), STIFFENING);
        price.rise = std::clamp(price.rise, (price.at_limit + least) / (MOST_GIVE * scale), 1e35);
        price.half_give = 0.5 / price.rise;
    }

    // Of the many limits on sites and routes, few bind. One with room to spare soon loses its price, which would
    // outweigh the real costs. It stays stiff for longer, in case it is reached after all.
    void adjust_local(Limit& limit) const {
        Price& price = limit.price;
        const double room = std::max(0.0, -limit.over()) / limit.scale;
        if (room > FAR_OVER) price.at_limit /= 1 + MOST_FALL * step;
        price.least_rise /= 1 + step * room / MOST_GIVE;
        adjust(price, limit.over(), limit.scale), price.least_rise = price.rise;
    }

    // Each limit is measured against what passes through it.
    void measure() {
        Numbers sent(op.sites * I);
        going_rate = 0;
        for (size_t movement = 0; movement < op.movements.size(); movement++)
            if (d.aboard[movement])
                going_rate += d.counted[movement] * d.trip_price(movement) / (op.stores.size() * (T - op.first));
        for (size_t movement = 0; movement < op.movements.size(); movement++)
            for (int item = 0; item < I && d.aboard[movement] && !op.movements[movement].is_draw(); item++) {
                sent[op.shelf(op.movements[movement].origin, item)] += d.load[movement * I + item];
                if (op.is_area[op.movements[movement].destination])
                    sent[op.shelf(op.pool, item)] += d.load[movement * I + item];
            }
        for (int shelf = 0; shelf < op.sites * I; shelf++)
            d.flow[shelf] = (shelf / I == op.pool ? POOL_SCALE : STORE_SCALE) * std::max(sent[shelf], op.usual[shelf]) +
                            op.step(shelf % I);
        for (size_t at = 0; at < d.limits.size(); at++) {
            Limit& limit = d.limits[at];
            int quota = at / T, site = quota < op.quotas ? op.quota_site[quota] : -1;
            double passing = 0;
            for (int item = 0; item < I && site >= 0; item++)
                passing += op.quota_weight[quota * I + item] * std::max(op.usual[op.shelf(site, item)], op.step(item));
            limit.scale = limit.most < INF ? std::max(std::abs(limit.most), passing) : 1;
            if (!limit.scale) limit.scale = quota < op.quotas ? 1 : op.small_change;
            if (at >= d.first_grants) limit.scale *= BUDGET_SCALE;
            else if (site < 0) limit.scale *= FLEET_SCALE;
        }
    }

    // The band moves to where the areas below it and those above it pull equally hard.
    void adjust_band(int item, int t) {
        Indices places = compared(item, t);
        double low = 0, high = 1;
        for (int halving = 0; halving < 20; halving++) {
            double worst = (low + high) / 2, pull = 0;
            for (int at : places) {
                double behind = d.unmet[at] - worst, ahead = -behind - op.band[at];
                pull += d.band_price[2 * at].at(behind);
                pull -= d.band_price[2 * at + 1].at(ahead);
            }
            (pull > 0 ? low : high) = worst;
        }
        d.work += 5 * places.size();
        double worst = step ? d.worst_share[item * T + t] = high : d.worst_share[item * T + t];
        for (int at : places) {
            double worth = BAND_WORTH * op.deprivation_weight * op.rate[at / T] *
                           (op.carries_over[item] ? op.need_to_date[at] : op.need[at]);
            adjust(d.band_price[2 * at], d.unmet[at] - worst, BAND_SCALE, worth);
            adjust(d.band_price[2 * at + 1], worst - d.unmet[at] - op.band[at], BAND_SCALE, worth);
        }
    }
};
