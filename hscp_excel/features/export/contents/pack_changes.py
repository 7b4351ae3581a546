"""What re-plans have changed that partners have still to act on."""

from collections import defaultdict
from collections.abc import Sequence

from hscp_excel.features.export.contents.pack_trips import period_of
from hscp_excel.features.export.pack import ChangedHandOuts, ChangedWaybill, PackItem
from hscp_excel.plan.plan import Plan
from hscp_excel.plan.waybill_numbers import register_of
from hscp_excel.plan.waybill_register import Cargo, Change, Waybill
from hscp_excel.sheets.map.points import Place


def changed_waybills(plan: Plan) -> list[tuple[tuple[str, ...], ChangedWaybill]]:
    """Each with the partners at its ends. Earlier re-plans count too: their packs may not have gone out."""
    problem, register = plan.problem, register_of(plan)
    units = {item.name: item.unit for item in problem.items}
    order, found = {name: at for at, name in enumerate(units)}, []
    for waybill in register.waybills:
        is_latest = waybill.changed_in == len(register.plans) - 1
        if waybill.change and not waybill.left_in and (is_latest or waybill.period > problem.first_period):
            before, now = _before_and_now(waybill)
            figures = tuple(
                (PackItem(name, units.get(name, "")), before.get(name, 0.0), now.get(name, 0.0))
                for name in sorted({**before, **now}, key=lambda name: order.get(name, len(order)))
            )
            period, (origin, to, _) = period_of(problem, waybill.period), waybill.route
            changed = ChangedWaybill(waybill.label, waybill.change, origin, to, period, figures, is_latest)
            found.append((register.partners_of(waybill, problem), changed))
    return found


def _before_and_now(waybill: Waybill) -> tuple[Cargo, Cargo]:
    if not waybill.is_live:
        return waybill.load, {}
    return waybill.earlier[-1] if waybill.change is Change.REVISED else {}, waybill.load


def changed_hand_outs(plan: Plan, places: Sequence[Place]) -> list[ChangedHandOuts]:
    items: dict[str, dict[str, None]] = defaultdict(dict)
    periods = defaultdict(set)
    for area, item, period, _ in register_of(plan).hand_outs_before:
        items[area][item] = None
        periods[area].add(period)
    return [
        ChangedHandOuts(place, tuple(items[place.name]), tuple(sorted(periods[place.name])))
        for place in places
        if place.name in periods
    ]
