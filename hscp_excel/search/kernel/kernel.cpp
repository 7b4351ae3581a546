// What Python calls. `python3 build/dev.py kernel` compiles this to kernel.wasm.
#include <optional>

#include "search.hpp"

static std::optional<Operation> op;
static std::optional<Search> search;

EXPORT(set_up)() { op.emplace(tables), search.emplace(*op); }
EXPORT(adopt)() { search->adopt(tables.at("loads"), tables.at("trips"), tables.at("next")); }
EXPORT(sweep)(double progress) { search->sweep(progress); }
EXPORT(finish)(double most_work) { search->finish(most_work); }
EXPORT(trim)() { search->trim(); }
EXPORT(save_plan)() {
    tables["loads"] = search->d.load, tables["kept"] = search->kept();
    tables["trips"] = search->d.trips, tables["next"] = {};
    for (const Stop& stop : search->d.stops) tables["next"].push_back(stop.round < 0 ? -1 : stop.next);
}
EXPORT(save_prices)() {
    Numbers& saved = tables["prices"] = {};
    search->prices.each([&](Price& price) { saved.push_back(price.at_limit); });
    return int(saved.size());
}
EXPORT(load_prices)() {
    auto saved = tables.at("prices").begin();
    search->prices.each([&](Price& price) { price.at_limit = *saved++; });
}
EXPORT(work)() { return search->d.work; }
