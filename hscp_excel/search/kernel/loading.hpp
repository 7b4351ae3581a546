// The best loads for a few movements into one site, on the trips that they have.
//
// It goes step by step, much as the simplex method does. A step puts more of an item on a movement, takes some
// off, or shifts some from one movement to another. Where there is no room, another item makes way.
#pragma once
#include "margins.hpp"

struct Loader {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I;
    Indices group;

    explicit Loader(Draft& draft) : d(draft) {}

    // No step is made to gain less than `trifle`. Returns false if the loads could not be made to fit.
    bool reload(double trifle, const Draft::Mark& start, double tolerated, double trips) {
        prepare();
        for (int slot = 1; slot < slots; slot++)
            if (!make_room(slot, -1, true)) return false;
        for (int steps = 0;
             steps < MOST_STEPS * I && step(trifle, trips ? std::max(0.0, d.loss(start) - tolerated) / trips : 0);
             steps++) {
        }
        return true;
    }

private:
    // Slots number the group's movements from 1. Slot 0 stands for not being sent.
    struct Shift {
        int item = -1, from = 0, to = 0;
        double worth = 0;  // its gain for the room that it takes or frees
    };
    int slots, site;
    Indices movement_of, sites, origin_of;  // `sites` starts with the destination; `origin_of` indexes it by slot
    std::vector<Margins> margins;           // [item, position in sites]
    std::vector<Slope> on, off;             // [item, slot]: the movement's own costs
    Numbers gains;                          // [item, from, to]: for each unit
    std::vector<char> has_failed;
    Numbers room, bulk;  // [item, slot]

    int index(int item, int from, int to) const { return (item * slots + from) * slots + to; }
    double load(int slot, int item) const { return slot ? d.load[movement_of[slot] * I + item] : INF; }
    const Movement& movement(int slot) const { return op.movements[movement_of[slot]]; }

    void prepare() {
        slots = group.size() + 1, site = op.movements[group[0]].destination;
        movement_of = {-1}, origin_of = {-1}, sites = {site, op.pool};
        for (int member : group) {
            int origin = op.movements[member].origin;
            if (origin >= 0 && std::find(sites.begin(), sites.end(), origin) == sites.end()) sites.push_back(origin);
            origin_of.push_back(origin < 0 ? -1 : std::find(sites.begin(), sites.end(), origin) - sites.begin());
            movement_of.push_back(member);
        }
        if (margins.size() < I * sites.size()) margins.resize(I * sites.size());
        on.assign(I * slots, {}), off = on, room.assign(I * slots, INF), bulk.assign(I * slots, 0);
        gains.assign(I * slots * slots, -INF), has_failed.assign(gains.size(), false);
        d.mark();
        for (int item = 0; item < I; item++) refresh(item);
        for (int slot = 1; slot < slots; slot++) measure(slot);
    }

    // Calls `part` with each site's margins and the periods in which the shift takes from it and gives to it.
    template <class Part>
    void parts(int item, int from, int to, Part part) const {
        const Margins* of = &margins[item * sites.size()];
        int left = from ? movement(from).leaves : -1, leaves = to ? movement(to).leaves : -1;
        int came = from ? movement(from).arrives : -1, comes = to ? movement(to).arrives : -1;
        int was_from = origin_of[from], is_from = origin_of[to];
        part(of[0], came, comes);
        if (was_from == is_from && is_from >= 0) part(of[is_from], leaves, left);
        if (was_from != is_from && was_from >= 0) part(of[was_from], -1, left);
        if (was_from != is_from && is_from >= 0) part(of[is_from], leaves, -1);
        if (!d.is_soft) return;
        if (op.is_area[site]) part(of[1], leaves, left);
        else part(of[1], was_from < 0 ? came : -1, is_from < 0 ? comes : -1);
    }

    void refresh(int item) {
        bool is_carried = false;
        for (int slot = 1; slot < slots; slot++) is_carried |= op.most[movement_of[slot] * I + item] > 0;
        if (!is_carried) return;

        if (op.is_area[site] && d.last_assessed != op.home_of(site, item)) d.assess(op.home_of(site, item));
        for (size_t at = 0; at < sites.size(); at++)
            if (at != 1 || d.is_soft) margins[item * sites.size() + at].work_out(d, op.shelf(sites[at], item));
        for (int slot = 1; slot < slots; slot++)
            on[item * slots + slot] = own_slope(movement_of[slot], item, 1),
                              off[item * slots + slot] = own_slope(movement_of[slot], item, -1);
        d.work += slots * slots / 2;
        for (int from = 0; from < slots; from++)
            for (int to = 0; to < slots; to++) {
                double& gain = gains[index(item, from, to)] = -INF;
                has_failed[index(item, from, to)] = false;
                if (from == to || !load(from, item)) continue;
                if (to && (!d.trips[movement_of[to]] || load(to, item) >= op.most[movement_of[to] * I + item]))
                    continue;
                gain = -on[item * slots + to].cost - off[item * slots + from].cost;
                parts(item, from, to, [&](const Margins& m, int loses, int gets) { gain -= m.cost(loses, gets); });
            }
    }

    Slope own_slope(int index, int item, int sign) const {
        const Movement& m = op.movements[index];
        const int at = index * I + item, kind = op.kind_of(m, item);
        const double handling = op.handling.empty() ? 0 : op.handling[at], money = op.unit_cost[at] + handling;
        Slope slope{sign * d.bother(m, item)};
        if (op.unit_cost[at]) slope.cost += sign * op.unit_cost[at] * d.money_price(kind, m.leaves);
        if (handling) slope.cost += sign * handling * d.money_price(op.other(), m.arrives);
        for (size_t limit : d.purses[kind * d.T + m.leaves])
            if (limit >= d.first_grants && d.is_soft) slope.rise += d.limits[limit].price.rise * money * money;
        if (m.is_draw()) {
            if (d.contract_of(at) < 0) return slope;
            const Limit& total = d.limits[d.contract_of(at)];
            return slope + Margins::of_limit(d.is_soft, total.price, total.over(), sign, op.step(item));
        }
        for (const Share& share : op.load_shares[m.route])
            if (double size = op.quota_weight[share.quota * I + item]) {
                const Limit& limit = d.limits[share.quota * d.T + m.leaves];
                slope = slope + Margins::of_limit(d.is_soft && !limit.is_floor(), limit.price, limit.over(),
                                                  sign * size, op.step(item));
            }
        const Bulk unit = d.unit_bulk(index, item);
        if (const Bulk all = d.round_bulk(index); d.stretch && m.is_stop())
            for (auto [room, size] :
                 {std::pair(1 - all.kg, unit.kg), {1 - all.m3, unit.m3}, {1 - all.cold, unit.cold}}) {
                if (!size) continue;
                // The part of the next step that is beyond the vehicle's hold pays for that.
                const double units = sign * room / size, step = op.step(item),
                             within = std::clamp(units / step, 0.0, 1.0);
                slope = slope + Slope{sign * d.overload_price[m.service] * size * (sign > 0 ? 1 - within : within),
                                      units > DUST * step ? units : INF};
            }
        if (double whole = d.wholeness[index]; whole < 1) {
            const Bulk own = d.aboard[index] ? d.own_bulk(index) : unit;
            slope.cost += sign * (1 - whole) * d.trip_price(index) *
                          (own.kg == own.fill()   ? unit.kg
                           : own.m3 == own.fill() ? unit.m3
                                                  : unit.cold);
        }
        if (m.least_kg && op.kg[item] && d.trips[index]) {
            double missing =
                       m.least_kg * d.trips[index] - (m.is_stop() ? d.round_bulk(index).kg * m.payload : d.kg[index]),
                   units = sign * missing / op.kg[item];
            double price = d.is_soft ? d.light_price[index] * op.kg[item] / m.least_kg : BLOCKED / 2;
            if (sign > 0 && d.lightness(index)) slope = slope + Slope{-price, op.steps_up(item, units)};
            if (sign < 0) slope = slope + (units < op.step(item) ? Slope{price} : Slope{0, units});
        }
        return slope;
    }

    // Each item's room, and the share of a trip that a unit takes of whichever is scarcer, weight or volume.
    void measure(int slot) {
        if (!slot) return;
        const Movement& m = movement(slot);
        int index = movement_of[slot];
        double lean = (d.kg_aboard(index) / m.payload - d.m3_aboard(index) / m.volume) / std::max(1.0, d.trips[index]);
        double weight = std::clamp(0.5 + 10 * lean, 0.0, 1.0), by_kg = weight / m.payload,
               by_m3 = (1 - weight) / m.volume;
        for (int item = 0; item < I; item++) {
            room[item * slots + slot] = d.room_for(index, item);
            bulk[item * slots + slot] = std::max(1e-12 / op.step(item), by_kg * op.kg[item] + by_m3 * op.m3[item]);
        }
        d.work += I;
    }

    Slope slope_of(const Shift& s) const {
        Slope sum = on[s.item * slots + s.to] + off[s.item * slots + s.from];
        parts(s.item, s.from, s.to, [&](const Margins& m, int loses, int gets) { sum = sum + m.slope(loses, gets); });
        return sum;
    }

    // Makes about this much of the shift, whether or not there is room, and returns how much.
    double apply(const Shift& s, double amount) {
        int from = movement_of[s.from], to = movement_of[s.to];
        if (!s.to) amount = -d.servable(from, s.item, -amount);
        else amount = std::min(d.servable(to, s.item, amount), op.most[to * I + s.item] - load(s.to, s.item));
        amount = std::min(amount, load(s.from, s.item));
        for (int slot : {s.from, s.to})
            if (slot) amount = op.in_packs(s.item, amount);
        if (amount <= DUST * op.step(s.item)) return 0;
        if (s.from) d.add(from, s.item, -amount);
        if (s.to) d.add(to, s.item, amount);
        return amount;
    }

    // The least painful way to free room. `vacated` is a slot that is about to have some.
    Shift cheapest_off(int slot, int spared, int vacated) const {
        Shift best{-1, slot, 0, -INF};
        for (int item = 0; item < I; item++)
            for (int to = 0; to < slots && item != spared && load(slot, item); to++)
                if (double gain = gains[index(item, slot, to)]; gain > best.worth * bulk[item * slots + slot])
                    if (to == vacated || room[item * slots + to] > 0)
                        best = {item, slot, to, gain / bulk[item * slots + slot]};
        return best;
    }

    bool is_overfull(int slot) const {
        int index = movement_of[slot];
        return slot && (d.trips[index] ? d.fill(index) > d.trips[index] * (1 + 1e-10) : d.aboard[index]);
    }

    // What must come off, of this item alone, for the rest to fit.
    double overload(int slot, int item) const {
        const Movement& m = movement(slot);
        int index = movement_of[slot];
        double trips = d.trips[index], units = trips ? 0 : load(slot, item);
        if (trips && op.kg[item]) units = std::max(units, (d.kg_aboard(index) - trips * m.payload) / op.kg[item]);
        if (trips && op.m3[item]) units = std::max(units, (d.m3_aboard(index) - trips * m.volume) / op.m3[item]);
        if (trips && op.cold[item])
            units = std::max(units, (d.cold_aboard(index) - trips * m.cold_room) / op.cold[item]);
        return op.pack[item] ? op.steps_up(item, units) : units;
    }

    // Takes off what is missed least until the load fits.
    bool make_room(int slot, int spared, bool is_careful) {
        for (int steps = 0; is_overfull(slot); steps++) {
            Shift s = cheapest_off(slot, spared, 0);
            if (s.item < 0 || steps > MOST_STEPS * I) return false;

            double amount = std::min(overload(slot, s.item), room[s.item * slots + s.to]);
            if (is_careful && d.trips[movement_of[slot]])
                amount = std::min(amount,
                                  std::max(op.steps_up(s.item, amount / 4), op.steps_down(s.item, slope_of(s).reach)));
            if (!apply(s, amount)) gains[index(s.item, slot, s.to)] = -INF;
            else if (touched.push_back(s.item), is_careful) d.mark(), refresh(s.item);
            measure(s.to);
        }
        return measure(slot), true;
    }
    Indices touched;
    std::vector<Shift> known_off;

    // Makes the most promising step, or finds that it does not keep its promise. False if there is none.
    bool step(double trifle, double least_worth) {
        Shift best{-1, 0, 0, least_worth}, makes_way;
        known_off.assign(slots * slots, {-2});
        d.work += I * slots * slots / 8;
        for (int to = 0; to < slots; to++)
            for (int item = 0; item < I; item++)
                for (int from = 0; from < slots; from++) {
                    double gain = gains[index(item, from, to)];
                    if (!(gain > 0) || has_failed[index(item, from, to)]) continue;
                    double size = bulk[item * slots + (to ? to : from)];
                    if (gain <= best.worth * size) continue;
                    Shift out;
                    if (room[item * slots + to] <= 0) {
                        Shift& known = known_off[to * slots + from];
                        if (known.item == -2) known = cheapest_off(to, -1, from);
                        if (!op.pack[item] && gain / size + known.worth <= best.worth) continue;
                        if ((out = known.item == item ? cheapest_off(to, item, from) : known).item < 0) continue;
                        double spare = (d.trips[movement_of[to]] - d.fill(movement_of[to])) / (op.step(item) * size);
                        gain += out.worth * size * (op.pack[item] ? std::max(0.1, 1 - spare) : 1);
                        if (gain <= (d.is_soft ? DUST : 1e-13) * gains[index(item, from, to)]) continue;
                    }
                    if (gain / size > best.worth) best = {item, from, to, gain / size}, makes_way = out;
                }
        if (best.item < 0) return false;
        has_failed[index(best.item, best.from, best.to)] = true;

        attempt(best, makes_way, trifle);
        return true;
    }

    void attempt(const Shift& in, const Shift& out, double trifle) {
        const int item = in.item;
        const double step = op.step(item), size = bulk[item * slots + (in.to ? in.to : in.from)],
                     gain = in.worth * size;
        Slope slope = slope_of(in);
        double amount = std::min(slope.reach, load(in.from, item)), ratio = 0;
        if (out.item < 0) amount = std::min(amount, room[item * slots + in.to]);
        else {
            Slope other = slope_of(out);
            ratio = size / bulk[out.item * slots + in.to];
            double most = std::min(
                {other.reach, load(in.to, out.item), out.to == in.from ? INF : room[out.item * slots + out.to]});
            amount = std::min(amount, std::max(most, op.step(out.item)) / ratio),
            slope.rise += other.rise * ratio * ratio;
        }
        if (slope.rise) amount = std::min(amount, std::max(step, op.steps_down(item, step / 2 + gain / slope.rise)));
        if (in.to) amount = std::min(amount, op.most[movement_of[in.to] * I + item]);
        if (op.pack[item] || d.is_soft) amount = std::max(step, op.steps_down(item, amount));
        if (out.item < 0) amount = std::min(amount, room[item * slots + in.to]);
        for (int tries = 0; tries < 3 && gain * amount > trifle; tries++) {
            auto before = d.mark();
            touched = {item};
            double made = apply(in, amount);
            if (made && out.item >= 0 && is_overfull(in.to)) {
                double most = out.to == in.from ? INF : room[out.item * slots + out.to];
                apply(out, std::min(most, overload(in.to, out.item))), touched.push_back(out.item);
            }
            bool was_crowded = is_overfull(in.to) || is_overfull(out.to);
            bool fits = made && (!was_crowded || (make_room(in.to, item, false) && make_room(out.to, -1, false)));
            bool is_kept = fits && d.is_gain(d.loss(before));

            if (!is_kept) d.undo(before);
            for (int slot = 1; slot < slots; slot++)
                if (was_crowded || (is_kept && (slot == in.from || slot == in.to || slot == out.to))) measure(slot);
            if (is_kept) {
                for (size_t at = touched.size(); at--;)
                    for (int other : op.kin[touched[at]])
                        if (other == touched[at] || op.is_area[site]) refresh(other);
                return;
            }
            if (made <= step * (1 + DUST) || made > amount) return;
            amount = op.steps_up(item, made / 4);
        }
    }
};
