"""Makes each partner's pack from the plan that is in the workbook. It never solves."""

import difflib
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

from hscp_excel import words
from hscp_excel.errors import refusal
from hscp_excel.features.export.contents.short_pack import shortened
from hscp_excel.features.export.language import ENGLISH
from hscp_excel.features.export.language.partner_languages import languages_of
from hscp_excel.features.export.pack import Trip
from hscp_excel.features.export.saving.folder import Saved, save_packs
from hscp_excel.features.export.saving.names import COORDINATOR, alike
from hscp_excel.features.export.saving.older_packs import older_packs, other_line_of_plans, usual_folder
from hscp_excel.features.export.saving.pack_files import pack_files
from hscp_excel.features.export.split import Splitter, partners_of
from hscp_excel.features.export.wording import overload
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.reading_log import read_log
from hscp_excel.outcome import Outcome
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Problem
from hscp_excel.questions.question import BEHIND_ACTUALS, is_behind_actuals
from hscp_excel.reading.reader import build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.saved_plan import read_plan
from hscp_excel.watch import Watch


def run(
    book: Book,
    watch: Watch,
    folder: Path | None = None,
    partner: str | None = None,
    costs: bool = False,
    hxl: bool = False,
    periods: int = 2,
) -> Outcome:
    watch.say("Reading the plan")
    cells = book.cells()
    tables = read_tables(cells)
    plan, log = read_plan(cells, build_problem(tables)), read_log(cells)
    partners = partners_of(plan.problem)
    chosen = [None, *partners] if partner is None else [_find(partner, partners)]
    languages = languages_of(tables, plan.problem, book.path)
    splitter, packs = Splitter(plan, languages, log), {}
    for done, holder in enumerate(chosen):
        pack = shortened(splitter.pack_for(holder, costs), periods)
        watch.say(f"Making the pack for {holder or 'the coordinator'}", done / len(chosen))
        packs[holder] = pack_files(pack, hxl)
        if watch.stop.is_set():
            return Outcome("Stopped. Nothing was exported.", is_unfinished=True)
    root = folder or usual_folder(book.path)
    forked = other_line_of_plans(book.path, root, splitter.register.plans)
    saved = save_packs(root, packs, splitter.edition.plan_id)
    name = f"{'DRAFT ' * plan.is_draft}plan {splitter.edition.plan_id}"
    lines = [f"Exported {words.count(len(packs), 'pack')} of {name}.", *_advice(saved)]
    behind = [BEHIND_ACTUALS] * is_behind_actuals(tables, plan)
    warnings = [
        *behind,
        *_unapproved(log),
        *forked,
        *_weaknesses(plan),
        *_overloads(splitter.trips),
        *_doubts(plan.problem),
    ]
    notes = [*saved.notes, *older_packs(book.path, root, splitter.edition.plan_id)]
    return Outcome("\n".join(lines), root, (*warnings, *languages.warnings, *notes))


def _unapproved(log: Log) -> list[str]:
    what = (
        f"These packs are of plan {log.latest.plan_id}, but Re-plan goes on from plan {log.held.plan_id}, "
        "which partners are taken to hold. If you send these packs, approve their plan."
    )
    return [what] * (log.latest != log.held)


def _overloads(trips: Sequence[Trip]) -> list[str]:
    over = [f"{trip.waybill} by {overload(ENGLISH, trip)}" for trip in trips if trip.is_over]
    if not over:
        return []
    return [
        f"In whole packs, {words.count(len(over), 'load is', 'loads are')} over what the vehicle holds: "
        f"{words.listed(over, 5)}. Each waybill says so. Agree with the carrier to take it, or to leave the "
        "excess for a later trip."
    ]


def _weaknesses(plan: Plan) -> list[str]:
    found = list(plan.warnings[:1] * plan.cannot_be_followed)
    if plan.dispatch.duties and not plan.slots:
        found.append(
            "An earlier HSCP saved this plan without its timetable, so the packs have a new one. "
            "Take days and vehicles from these packs, and not from a Dispatch sheet or from earlier packs."
        )
    if plan.is_draft:
        again = f"{'re-plan' if plan.problem.past else 'solve'} again with a longer Time limit or a lower Gap"
        advice = "check Before you sign" if plan.has_stopped_gaining else again
        gain = plan.possible_gain.sentence()
        found.append(
            f"This plan is a draft, and every pack says so. {gain} Before you send them, {advice}. "
            "Or approve it as it is."
        )
    return found


def _find(asked: str, partners: Sequence[str]) -> str | None:
    """None is the coordinator, unless a partner has that very name."""
    matches = [name for name in partners if name == asked] or [
        name for name in partners if alike(name) == alike(" ".join(asked.split()))
    ]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise refusal(f'"{asked}" could be {_quoted(matches)}.', "Type the name exactly as it is in Sites.")
    if alike(asked) in (alike("Coordinator"), alike(COORDINATOR)):
        return None
    if nearest := difflib.get_close_matches(asked, partners, 1):
        fix = f'Did you mean "{nearest[0]}"?'
    else:
        fix = f"The partners are {_quoted(partners)}." if partners else "No site has a Partner."
    raise refusal(f'"{asked}" is not a Partner in Sites.', fix)


def _quoted(names: Sequence[str]) -> str:
    return words.listed([f'"{name}"' for name in names], 12)


def _advice(saved: Saved) -> list[str]:
    lines = [
        f'The folder for {partner} is "{folder.name}".'
        for partner, folder in saved.folders.items()
        if partner not in (None, folder.name)
    ]
    if any(saved.folders):
        lines.insert(0, "Send each partner its own folder only.")
    if None in saved.folders:
        lines.append(f'"{saved.folders[None].name}" holds everything, costs included: keep it to yourself.')
    return lines


def _doubts(problem: Problem) -> list[str]:
    spellings = defaultdict(list)
    for partner in partners_of(problem):
        spellings[alike(partner)].append(partner)
    doubts = [
        f"{_quoted(names)} are taken as different partners. If they are one, spell it one way in Sites."
        for names in spellings.values()
        if len(names) > 1
    ]
    if not spellings:
        doubts.append("No site has a Partner in Sites, so there is only the coordinator's pack.")
    if not problem.settings.operation:
        doubts.append("Operation is blank in Settings, so the files name only the plan and its time.")
    return doubts
