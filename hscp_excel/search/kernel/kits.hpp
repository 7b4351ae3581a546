// A kit is worth what its scarcest part allows, so no step in one part alone would ever gain.
//
// While the search is hot, each part therefore counts by itself, with a share of the kit's worth. That share moves
// towards the parts that an area lacks most, until it lacks them all alike.
#pragma once
#include "draft.hpp"

struct Kits {
    Draft& d;
    Operation& op;
    const bool are_any = std::ranges::any_of(op.parts, [](auto& parts) { return parts.size() > 1; });

    Kits(Draft& draft, Operation& op) : d(draft), op(op) {}

    // The caller then scores the draft anew.
    void take_apart() {
        d.are_kits_firm = false;
        each_kit([&](const Indices& shelves) {
            double all = 0, worth = 0, last_worth = 0;
            for (int shelf : shelves)
                all += weight[shelf], worth += rate[shelf] * need(shelf), last_worth += last_rate[shelf] * need(shelf);
            for (int shelf : shelves) {
                weight[shelf] = std::max(LEAST_PART, weight[shelf] / all);
                op.rate[shelf] = weight[shelf] * worth / need(shelf);
                op.last_rate[shelf] = weight[shelf] * last_worth / need(shelf);
            }
        });
    }

    void put_together() { d.are_kits_firm = true, op.rate = rate, op.last_rate = last_rate; }

    void reweigh(double step) {
        each_kit([&](const Indices& shelves) {
            auto lack = [&](int shelf) {
                const double whole = (op.rate[shelf] + op.last_rate[shelf]) * need(shelf);
                return whole ? d.shelf_score[shelf].hardship / whole : 0;
            };
            double worst = 0;
            for (int shelf : shelves) worst = std::max(worst, lack(shelf));
            for (int shelf : shelves) weight[shelf] *= worst ? std::exp(step * (lack(shelf) / worst - 1)) : 1;
        });
    }

private:
    const Numbers rate = op.rate, last_rate = op.last_rate;
    Numbers weight = Numbers(rate.size(), 1);  // [site, item]

    double need(int shelf) const { return op.need_to_date[(shelf + 1) * d.T - 1]; }

    template <class Visit>
    void each_kit(Visit visit) {
        for (int shelf = 0; shelf < op.pool * d.I && are_any; shelf++) {
            const Indices& parts = op.parts[shelf % d.I];
            if (parts.size() < 2 || parts[0] != shelf % d.I) continue;
            Indices needed;
            for (int part : parts)
                if (int own = op.shelf(shelf / d.I, part); need(own)) needed.push_back(own);
            visit(needed);
        }
    }
};
