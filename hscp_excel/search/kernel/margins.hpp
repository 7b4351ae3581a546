// What a little more or a little less of one item at one site would do to the score, in each period.
// These are estimates that point the loader to promising steps. The draft scores each step that is made.
#pragma once
#include "draft.hpp"

// A cost for each unit, how many units it holds for, and how fast it rises with them.
struct Slope {
    double cost = 0, reach = INF, rise = 0;
    Slope operator+(const Slope& other) const {
        return {cost + other.cost, std::min(reach, other.reach), rise + other.rise};
    }
};

constexpr double BLOCKED = 0x1p100;  // a power of two, so that sums of it cancel exactly

struct Margins {
    // By period. A period of -1 stands for nowhere: the goods are new, or are given up.
    double cost(int loses, int gains) const {
        if (loses < 0 && gains < 0) return 0;
        if (loses < 0) return is_used_up ? at[gains].on.cost : at[gains].more_after;
        if (gains < 0) return is_used_up ? at[loses].off.cost : at[loses].less_after;
        double kept = carried_cost(loses, gains);
        return is_used_up && loses != gains ? std::min(kept, at[loses].off.cost + at[gains].on.cost) : kept;
    }

    Slope slope(int loses, int gains) const {
        if (loses == gains) return {};
        if (is_used_up && (loses < 0 || gains < 0)) return loses < 0 ? at[gains].on : at[loses].off;
        if (is_used_up && cost(loses, gains) < carried_cost(loses, gains)) return at[loses].off + at[gains].on;
        for (int* period : {&loses, &gains})
            if (*period < 0) *period = at.size();
        Slope sum;
        for (int t = std::min(loses, gains); t < std::max(loses, gains); t++)
            sum = sum + (gains < loses ? at[t].more : at[t].less);
        return sum;
    }

    // For an area, the draft must have just assessed the need that these goods meet. It is worked out in that
    // need's units.
    void work_out(Draft& d, int own) {
        const Operation& op = d.op;
        const int T = d.T, site = own / d.I, item = own % d.I, shelf = op.home_of(site, item);
        const double worth = op.worth[own] ? op.worth[own] : 1;
        step = op.step(item) * worth;
        at.resize(T), d.work += T - op.first;
        is_used_up = op.is_area[site] && !op.carries_over[shelf % d.I];
        double level = 0,
               holding = op.holding_cost[own] ? d.money_price(op.other(), T - 1) * op.holding_cost[own] / worth : 0;
        if (op.is_area[site]) holding += TIE * TIDINESS * op.small_change / op.usual[shelf];
        Period* const p = at.data();
        const int first = op.first;
        if (op.is_area[site])
            for (int t = first; t < T; t++) p[t].more = {holding}, p[t].less = {-holding};
        else {
            const double* inflow = &d.inflow[shelf * T];
            const Price* price = &d.stock_price[shelf * T];
            const bool is_soft = d.is_soft;
            for (int t = first; t < T; t++) {
                level += inflow[t];
                p[t].more = of_limit(is_soft, price[t], -level, -1, step), p[t].more.cost += holding;
                p[t].less = of_limit(is_soft, price[t], -level, 1, step), p[t].less.cost -= holding;
            }
        }
        for (const Share& share : op.stock_shares[site])
            if (double size = op.quota_weight[share.quota * d.I + item] / worth)
                for (int t = first; t < T && t < op.last[item]; t++) {
                    const Limit& limit = d.limits[share.quota * T + t];
                    if (!op.is_area[site] && d.is_soft && !d.stock[shelf * T + t]) {  // a lack takes no room
                        double lack = -d.level(site, item, t);
                        Slope room = of_limit(true, limit.price, limit.over(), size, step);
                        p[t].more = p[t].more + (lack >= step ? Slope{0, lack} : room);
                        continue;
                    }
                    p[t].more = p[t].more + of_limit(d.is_soft, limit.price, limit.over(), size, step);
                    p[t].less = p[t].less + of_limit(d.is_soft, limit.price, limit.over(), -size, step);
                }
        if (is_used_up) of_rations(d, shelf);
        else if (op.is_area[site]) of_backlog(d, shelf);
        if (op.buffer_rate[shelf]) of_buffer(d, shelf);
        for (int t = first; t < T && worth != 1; t++)
            for (Slope* each : {&p[t].on, &p[t].off, &p[t].more, &p[t].less})
                *each = {std::abs(each->cost) < BLOCKED / 2 ? each->cost * worth : each->cost, each->reach / worth,
                         each->rise * worth * worth};
        double more = 0, less = 0;
        for (int t = T - 1; t >= first; t--)
            p[t].more_after = more += p[t].more.cost, p[t].less_after = less += p[t].less.cost;
    }

    // Each unit takes `size` of the limit.
    __attribute__((always_inline)) static Slope of_limit(bool is_soft, const Price& price, double over, double size,
                                                         double step) {
        if (is_soft) {
            double now = price.at(over + size * step / 2);
            return {now * size,
                    now        ? INF
                    : size > 0 ? step - (over + 2 * price.at_limit * price.half_give) / size
                               : INF,
                    now ? price.rise * size * size : 0};
        }
        double room = -over / size;
        if (size > 0) return room < step * (1 - DUST) ? Slope{BLOCKED} : Slope{0, room};
        return room > DUST * step ? Slope{-BLOCKED, room} : Slope{};
    }

private:
    struct Period {
        Slope on, off;     // for goods that arrive in it
        Slope more, less;  // for the stock at its end
        double more_after = 0, less_after = 0;
    };
    std::vector<Period> at;
    bool is_used_up = false;
    double step = 0;

    double carried_cost(int loses, int gains) const {
        return gains < loses ? at[gains].more_after - at[loses].more_after
                             : at[loses].less_after - at[gains].less_after;
    }

    // For one unit less unmet.
    static double band_slope(const Draft& d, int shelf, int t, double whole) {
        int place = shelf * d.T + t;
        if (d.op.band.empty() || d.op.band[place] == INF || !d.is_soft) return 0;
        double behind = d.short_by[t] / whole - d.worst_share[shelf % d.I * d.T + t];
        return (d.band_price[2 * place + 1].at(-behind - d.op.band[place]) - d.band_price[2 * place].at(behind)) /
               whole;
    }

    // For a step in `lack` of `whole`, up if `sign` is 1 and down if it is -1. `plain` is what a unit costs with no
    // Fairness.
    static Slope of_shortage(const Draft& d, int shelf, double lack, double whole, double step, int sign,
                             double plain) {
        double deeper = d.op.deprivation_weight * d.op.rate[shelf] * d.op.fairness;
        double uneven = d.is_soft ? 0 : TIE * d.op.small_change * d.op.evenness[shelf] / whole;
        double after = std::max(0.0, lack + sign * step), tenth = whole / 10, beyond = lack + sign * step / 2;
        double cost = plain * (after - lack) + deeper * (depth(after, whole) - depth(lack, whole));
        double edge = deeper ? tenth * (std::floor(beyond / tenth) + (sign > 0)) : sign > 0 ? whole : 0;
        cost += uneven * (after - lack) * (after + lack);
        return {cost / step, sign > 0 ? edge - lack : lack - std::max(0.0, edge), 2 * uneven};
    }

    static void within_ceiling(Period& p, double held, double ceiling, double step) {
        double room = ceiling - held;
        p.more = p.more + (room < step * (1 - DUST) ? Slope{BLOCKED} : Slope{0, room});
        if (room < -DUST * step) p.less = p.less + Slope{-BLOCKED, -room};
    }

    // Need that carries over: each period's backlog has a cost of its own.
    void of_backlog(const Draft& d, int shelf) {
        const Operation& op = d.op;
        const double rate = op.deprivation_weight * op.rate[shelf];
        const double* to_date = &op.need_to_date[shelf * d.T];
        for (int t = op.first, oldest[2] = {0, 0}; t < d.T; t++) {
            double lack = d.short_by[t], held = d.held[t],
                   last = t == d.T - 1 ? op.deprivation_weight * op.last_rate[shelf] : 0;
            if (!lack) at[t].more.reach = std::min(at[t].more.reach, op.may_keep[shelf * d.T + t] - held);
            within_ceiling(at[t], held - lack, op.may_keep[shelf * d.T + t], step);
            if (!to_date[t]) continue;
            for (int sign : {-1, 1}) {
                Slope& slope = sign < 0 ? at[t].more : at[t].less;
                if (sign < 0 ? !lack : held >= step * (1 - DUST)) {
                    if (sign > 0) slope.reach = std::min(slope.reach, held);
                    continue;
                }
                double met = to_date[t] - lack - sign * std::min(step, sign < 0 ? lack : step) / 2;
                int& from = oldest[sign > 0];
                while (from < t && to_date[from] <= met) from++;
                Slope own = of_shortage(d, shelf, lack, to_date[t], sign > 0 ? step - held : step, sign,
                                        rate * (op.ages ? t + 1 - from : op.clock[t]) + last);
                if (sign > 0) own.cost *= 1 - held / step;
                if (op.ages)
                    own.reach = std::min(own.reach, sign < 0 ? to_date[from] - to_date[t] + lack
                                                             : to_date[t] - lack - (from ? to_date[from - 1] : 0));
                own.cost -= sign * band_slope(d, shelf, t, to_date[t]);
                slope = slope + own;
            }
        }
    }

    // Goods that are not handed out stay in stock, and count towards the buffer in each period from then on.
    void of_buffer(const Draft& d, int shelf) {
        const Operation& op = d.op;
        const double rate = op.deprivation_weight * op.buffer_rate[shelf], dust = DUST * step;
        Slope kept, missed;
        bool runs_short = false;
        for (int t = d.T - 1; t >= op.first; t--) {
            const double missing = op.buffer[shelf * d.T + t] - d.held[t];
            const bool is_short = d.short_by[t] > 0, has_stock = d.held[t] > dust;
            Slope more{-rate * std::clamp(missing / step, 0.0, 1.0), missing > dust ? missing : INF};
            Slope less{rate * std::clamp(std::min(d.held[t], step + missing) / step, 0.0, 1.0),
                       missing < -dust ? -missing : INF};
            if (is_used_up || !is_short) at[t].more = at[t].more + more;
            if (has_stock) at[t].less = at[t].less + less;
            kept = kept + at[t].more, missed = has_stock ? missed + less : Slope{}, runs_short |= is_short;
            if (!runs_short) at[t].on = kept;
            at[t].off = at[t].off + missed;
        }
    }

    // Need that lapses: periods that are joined by stock share a shortage, so each run of them counts as one.
    void of_rations(const Draft& d, int shelf) {
        const Operation& op = d.op;
        const double rate = op.deprivation_weight * op.rate[shelf], dust = DUST * step;
        const double *need = &op.need[shelf * d.T], *may_keep = &op.may_keep[shelf * d.T];
        Slope next_on;
        for (int end = d.T - 1, start; end >= op.first; end = start - 1) {
            double whole = 0, lack = 0, plain = 0, band = 0, stored = 0, spare = end == d.T - 1 ? INF : 0;
            for (start = end;; start--) {
                whole += need[start], lack += d.short_by[start];
                plain += need[start] *
                         (rate * op.clock[start] + (start == d.T - 1) * op.deprivation_weight * op.last_rate[shelf]);
                if (need[start]) band += need[start] * band_slope(d, shelf, start, need[start]);
                if (start == op.first ||
                    (need[start - 1] &&
                     (d.held[start - 1] <= dust || (lack && d.held[start - 1] >= may_keep[start - 1] - dust))))
                    break;
                stored += at[start - 1].more.cost * whole;
            }
            Slope on{0, 0}, off{0, 0};
            if (whole) {
                on = of_shortage(d, shelf, lack, whole, step, -1, plain / whole);
                off = of_shortage(d, shelf, lack, whole, step, 1, plain / whole);
                on.cost += (band + stored) / whole, off.cost -= (band + stored) / whole;
                if (lack < step && may_keep[end] > 0 && next_on.cost < 0)
                    on.cost += next_on.cost * (1 - lack / step), on.reach = lack ? on.reach : next_on.reach;
            }
            double before = 0, overflow = 0;
            for (int t = start; t < end; t++) before += at[t].more.cost;
            for (int t = end; t >= start; t--) {
                if (t < end) before -= at[t].more.cost;
                spare = std::min(spare, d.held[t]), overflow = std::max(overflow, d.held[t] - may_keep[t]);
                at[t].on = on, at[t].off = off, at[t].on.cost -= before, at[t].off.cost += before;
                if (overflow > dust) at[t].off = {-BLOCKED, overflow};
                else if (spare >= step - dust) at[t].off = {at[end].less.cost, spare};
                else at[t].off.cost *= 1 - spare / step;
            }
            next_on = at[start].on;
        }
        for (int t = op.first; t < d.T; t++) {
            within_ceiling(at[t], d.held[t], may_keep[t], step);
            at[t].less = at[t].less + (d.held[t] < step - dust ? Slope{BLOCKED} : Slope{0, d.held[t]});
        }
    }
};
