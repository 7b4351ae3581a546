"""What a re-plan changed for a pack's holder, as its workbooks and its page all open with it."""

from collections.abc import Sequence

from hscp_excel.features.export.language import marked
from hscp_excel.features.export.pack import ChangedWaybill, Pack
from hscp_excel.features.export.wording import period_runs
from hscp_excel.plan.waybill_register import Change
from hscp_excel.sheets.layout import Tone

LOOKS = {
    Change.NEW: (marked("New"), Tone.GOOD),
    Change.REVISED: (marked("Revised"), Tone.WARNING),
    Change.CANCELLED: (marked("Cancelled"), Tone.BAD),
    Change.NOT_SENT: (marked("Not sent: cancelled"), Tone.BAD),
}


def headline(pack: Pack) -> str:
    """The plan before this one may never have gone out, and "nothing has changed" would then mislead."""
    say, said = pack.language.say, [_since_the_last_plan(pack)]
    if not all(changed.is_latest for changed in pack.changed_waybills):
        said.append(say("If you did not get that plan's pack, the earlier changes below are new to you too."))
    if any(trip.times for trip in pack.trips):
        said.append(
            say("Days, times and vehicle numbers may have changed on any waybill. Use those in this pack.")
        )
    return pack.language.joined(said, " ")


def _since_the_last_plan(pack: Pack) -> str:
    language, earlier = pack.language, pack.edition.earlier_plan
    latest = [changed.change for changed in pack.changed_waybills if changed.is_latest]
    if not latest:
        return language.say("None of your waybills has changed since plan {id}.", id=earlier)
    new, revised = latest.count(Change.NEW), latest.count(Change.REVISED)
    cancelled = len(latest) - new - revised
    counts = [
        language.count("{n} new waybill", "{n} new waybills", new) * bool(new),
        language.count("{n} revised waybill", "{n} revised waybills", revised) * bool(revised),
        language.count("{n} cancelled waybill", "{n} cancelled waybills", cancelled) * bool(cancelled),
    ]
    return language.say(
        "Since plan {id}: {changes}. All other waybills stand. "
        "Destroy old copies of those revised or cancelled.",
        id=earlier,
        changes=language.joined(counts),
    )


def waybill_lists(pack: Pack) -> list[tuple[str, Sequence[ChangedWaybill]]]:
    lists = (
        (pack.language.say("Waybills"), [c for c in pack.changed_waybills if c.is_latest]),
        (
            pack.language.say("Earlier changes, in case you missed a pack"),
            [c for c in pack.changed_waybills if not c.is_latest],
        ),
    )
    return [(title, listed) for title, listed in lists if listed]


def hand_out_lines(pack: Pack) -> list[str]:
    language = pack.language
    return [
        language.say(
            "{area}: new figures for {items}. Periods: {periods}.",
            area=changed.area.name,
            items=language.listed(changed.items),
            periods=period_runs(language, changed.periods),
        )
        for changed in pack.changed_hand_outs
    ]
