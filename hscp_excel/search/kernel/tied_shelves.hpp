// An area's hand-outs for a need that several goods can meet, or that is part of a kit. Arrays are by period.
#pragma once
#include "hand_outs.hpp"
#include "tuning.hpp"

struct TiedShelves {
    const Operation& op;
    const Numbers& inflow;
    const int I = op.items, T = op.periods;

    TiedShelves(const Operation& op, const Numbers& inflow) : op(op), inflow(inflow) {}

    // What comes, in the need's own units.
    const double* pooled(int shelf) {
        sum.assign(T, 0), sum[op.first] = op.met_before[shelf];
        each_goods(shelf, [&](int goods, int own) {
            for (int t = op.first; t < T && t <= op.last[goods]; t++) sum[t] += op.worth[own] * inflow[own * T + t];
        });
        return sum.data();
    }

    bool has_expiring_goods(int shelf) const {
        bool found = false;
        each_goods(shelf, [&](int goods, int own) {
            for (int t = op.first; t < T && op.last[goods] < T; t++) found |= inflow[own * T + t] > 0;
        });
        return found;
    }

    // Hands out these needs of one area, each for the same share, and evenly where they are short. Fills in the
    // running totals of the one on `shelf`, less what has expired, and returns how much more expires than may.
    double hand_out(int shelf, const Indices& parts, double* had, double* given) {
        most_share.assign(T, 1);
        const double too_much = hand_out_shares(shelf, parts, had, given);
        const double *need = &op.need[shelf * T], *to_date = &op.need_to_date[shelf * T];
        const double to_come = to_date[T - 1] - (op.first ? to_date[op.first - 1] : 0);
        if (given[T - 1] >= to_come * (1 - DUST) || !can_be_rationed(shelf, parts)) return too_much;
        find_least(shelf, parts, given), even_out({op.first, T, nullptr, need, to_date}, least.data(), given);
        for (int t = op.first; t < T; t++)
            if (need[t]) most_share[t] = std::min(1.0, (given[t] - (t > op.first ? given[t - 1] : 0)) / need[t]);
        return hand_out_shares(shelf, parts, had, given);
    }

    // Calls `record` with the shelf of each of the need's goods, each period, and what then lies there.
    template <class Record>
    void follow(int shelf, const double* given, Record record) {
        left.assign(I, 0);
        for (int t = op.first; t < T; t++) {
            each_goods(shelf, [&](int goods, int own) { left[goods] += inflow[own * T + t]; });
            take(shelf, t, given[t] - (t > op.first ? given[t - 1] : op.met_before[shelf]));
            each_goods(shelf, [&](int goods, int own) { record(own, t, left[goods]); });
        }
    }

private:
    Numbers sum, left, total, least, most_share;

    double whole_need(int shelf) const { return op.need_to_date[(shelf + 1) * T - 1]; }

    // The parts can be held back alike if their needs lapse and keep in step, and no Storage limits them.
    bool can_be_rationed(int shelf, const Indices& parts) const {
        const int base = shelf - shelf % I;
        for (int part : parts) {
            if (op.carries_over[part]) return false;
            for (const Share& share : op.stock_shares[shelf / I])
                for (int goods : op.goods_for[base + part])
                    if (op.quota_weight[share.quota * I + goods]) return false;
            for (int t = op.first; t < T; t++) {
                const double own = op.need[shelf * T + t] * whole_need(base + part);
                if (std::abs(op.need[(base + part) * T + t] * whole_need(shelf) - own) > DUST * own) return false;
            }
        }
        return op.fairness && op.band.empty();
    }

    // The running totals for `shelf` below which some part would expire, or be more than the area may keep.
    void find_least(int shelf, const Indices& parts, const double* given) {
        least.assign(T, 0);
        for (int part : parts) {
            const int need = shelf - shelf % I + part;
            double came = 0, due = 0;
            left.assign(I, 0);
            for (int t = op.first; t < T && whole_need(need); t++) {
                each_goods(need, [&](int goods, int own) {
                    const double comes = op.worth[own] * inflow[own * T + t] * (t <= op.last[goods]);
                    came += comes, left[goods] += comes, due += left[goods] * (t == op.last[goods]);
                });
                const double must_go = std::max(due, came - op.may_keep[need * T + t]);
                least[t] = std::min(given[t], std::max(least[t], must_go * whole_need(shelf) / whole_need(need)));
            }
        }
    }

    double hand_out_shares(int shelf, const Indices& parts, double* had, double* given) {
        const int base = shelf - shelf % I;
        double too_much = 0;
        left.assign(I, 0), total.assign(I, 0), sum.resize(T);
        for (int part : parts) total[part] = op.met_before[base + part];
        for (int t = op.first; t < T; t++) {
            auto whole = [&](int part) {
                return (op.carries_over[part] ? op.need_to_date : op.need)[(base + part) * T + t];
            };
            auto before = [&](int part) { return op.carries_over[part] ? total[part] : 0; };
            double share = most_share[t];
            for (int part : parts) {
                double there = 0;
                each_goods(base + part, [&](int goods, int own) {
                    if (t <= op.last[goods]) there += op.worth[own] * (left[goods] += inflow[own * T + t]);
                });
                if (whole(part)) share = std::min(share, (before(part) + there) / whole(part));
            }
            for (int part : parts) {
                const double out = std::max(0.0, share * whole(part) - before(part));
                take(base + part, t, out), total[part] += out;
            }
            had[t] = given[t] = total[shelf % I];
            each_goods(shelf, [&](int goods, int own) {
                if (t < op.last[goods]) had[t] += op.worth[own] * left[goods];
                if (t == op.last[goods])
                    too_much += op.worth[own] * std::max(0.0, left[goods] * (1 - DUST) - op.may_waste[own * T + t]);
            });
        }
        return too_much;
    }

    template <class Visit>
    void each_goods(int shelf, Visit visit) const {
        for (int goods : op.goods_for[shelf]) visit(goods, shelf - shelf % I + goods);
    }

    void take(int shelf, int t, double wanted) {
        each_goods(shelf, [&](int goods, int own) {
            if (t > op.last[goods] || !op.worth[own] || wanted <= 0) return;
            const double units = std::min(left[goods], wanted / op.worth[own]);
            left[goods] -= units, wanted -= units * op.worth[own];
        });
    }
};
