// Sends what Overrides asks for at least. From then on no change may undo it, and the stores' prices fetch the goods.
#pragma once

#include "rounds.hpp"

struct Floors {
    Draft& d;
    const Operation& op = d.op;
    const int I = d.I;

    void meet() {
        for (int floor : d.floors)
            while (d.beyond(d.limits[floor].over(), d.limits[floor].scale) && step_towards(floor)) d.commit();
    }

private:
    bool step_towards(int floor) {
        const int quota = floor / d.T;
        const double lack = d.limits[floor].over();
        auto is_counted = [&](const std::vector<Share>& shares) {
            return std::ranges::any_of(shares, [&](const Share& share) { return share.quota == quota; });
        };
        std::pair<double, double> least{-DUST, 0};
        int best = -1;
        auto send = [&](int at) {
            const int movement = at / I, item = at % I;
            const bool is_trip = !op.quota_weight[quota * I + item];
            double amount = is_trip ? op.step(item) : op.pack[item] ? op.steps_up(item, lack) : lack;
            d.add(movement, item, std::min(d.servable(movement, item, amount), op.most[at] - d.load[at]));
            d.set_trips(movement, d.trips[movement] + is_trip), d.close(movement), make_room(movement, item);
        };
        for (size_t at = 0; at < op.most.size() && !op.movements[at / I].is_draw(); at++) {
            const Movement& m = op.movements[at / I];
            if (!op.most[at] || m.leaves != floor % d.T) continue;
            if (!is_counted(op.quota_weight[quota * I + at % I] ? op.load_shares[m.route] : op.trip_shares[m.route]))
                continue;
            auto before = d.mark();
            send(at), d.mark();
            std::pair<double, double> loss{std::round((d.score.breach - before.score.breach) * 1e6),
                                           d.soft_loss(before)};
            if (d.limits[floor].over() < lack && loss < least) least = loss, best = at;
            d.undo(before);
        }
        if (best >= 0) send(best);
        return best >= 0;
    }

    // An area that would now hold too much does without its other loads of the item, the latest first.
    void make_room(int kept, int item) {
        const int site = op.movements[kept].destination;
        for (int t = d.T - 1; t >= op.first && op.is_area[site]; t--)
            for (int other : op.inbound[site]) {
                if (other == kept || op.movements[other].arrives != t || !d.load[other * I + item]) continue;
                auto before = d.mark();
                d.add(other, item, -d.load[other * I + item]), d.close(other), d.mark();
                if (d.score.breach >= before.score.breach - DUST) d.undo(before);
            }
    }
};
