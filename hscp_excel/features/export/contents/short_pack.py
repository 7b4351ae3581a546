"""A pack for the next few periods. Later waybills would only be printed, changed and printed again."""

from collections import defaultdict
from dataclasses import replace

from hscp_excel.features.export.pack import Distribution, Pack, PackItem


def shortened(pack: Pack, periods: int) -> Pack:
    """0 keeps every period."""
    if not 0 < periods < len(pack.periods):
        return pack
    last = pack.periods[periods - 1].number
    later: dict[PackItem, list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    for column, trips in enumerate((pack.to_dispatch, pack.to_expect)):
        for load in (
            load for trip in trips if trip.dispatch and trip.dispatch.number > last for load in trip.loads
        ):
            later[load.item][column] += load.quantity
    for ration in (ration for each in pack.distributions for ration in each.rations):
        later[ration.item][2] += sum(ration.handed_out[periods:])
    hand_outs = (
        each._replace(periods=tuple(p for p in each.periods if p <= last)) for each in pack.changed_hand_outs
    )
    return replace(
        pack,
        periods=pack.periods[:periods],
        trips=[trip for trip in pack.trips if not trip.dispatch or trip.dispatch.number <= last],
        stock=[line for line in pack.stock if line.period.number <= last],
        hand_outs=[line for line in pack.hand_outs if line.period.number <= last],
        distributions=[_first(each, periods) for each in pack.distributions],
        coverage=[line for line in pack.coverage if line.period.number <= last],
        costs=pack.costs and {part: money[:periods] for part, money in pack.costs.items()},
        changed_waybills=[changed for changed in pack.changed_waybills if changed.period.number <= last],
        changed_hand_outs=[each for each in hand_outs if each.periods],
        later=[
            (item, sent, expected, given)
            for item, (sent, expected, given) in later.items()
            if sent + expected + given
        ],
    )


def _first(each: Distribution, periods: int) -> Distribution:
    rations = [ration.first(periods) for ration in each.rations]
    return each._replace(rations=rations, closed=each.closed[:periods])
