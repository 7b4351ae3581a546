"""Writes the report from the record of the past. It never solves."""

from itertools import count
from pathlib import Path

from hscp_excel import words
from hscp_excel.errors import refusal
from hscp_excel.features.export.language import Language
from hscp_excel.features.export.language.partner_languages import Catalogues, languages_of
from hscp_excel.features.report.account import PeriodAccount
from hscp_excel.features.report.report_files import ReportFiles
from hscp_excel.operation.facts import Approved
from hscp_excel.operation.operation_log import Log
from hscp_excel.operation.reading_log import read_log
from hscp_excel.operation.situation import periods_reported, situation
from hscp_excel.outcome import Outcome
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.reader import Tables, build_problem, read_tables
from hscp_excel.sheets.book import Book
from hscp_excel.sheets.file.atomic import replace_atomically
from hscp_excel.sheets.saved_plan import NoSavedPlan
from hscp_excel.watch import Watch


def run(
    book: Book,
    watch: Watch,
    folder: Path | None = None,
    period: int | None = None,
    language: str | None = None,
    hxl: bool = False,
) -> Outcome:
    watch.say("Reading the record")
    tables = read_tables(book.cells())
    problem = build_problem(tables)
    spoken, warnings = _language(language, tables, problem, book.path)
    if not (log := read_log(tables.source)).plans:
        raise NoSavedPlan
    if log.latest.follows == log.held.number:
        log = log.adding([Approved(log.latest.number)])
        warnings.append(
            f"The report follows the latest re-plan, {log.held.plan_id}, which is not approved yet. "
            "Approve it before you send the report."
        )
    account = _account(tables, problem, log, period)
    watch.say("Writing the report")
    report = ReportFiles(account, spoken)
    files = {".xlsx": report.workbook(), ".html": report.page(), " 4W.csv": report.four_w(hxl)}
    folder = folder or book.path.with_name(f"{book.path.stem} reports")
    name = _saved(folder, f"Report on period {account.period + 1}", files)
    if account.has_outlook and account.now.last.past_periods <= account.period:
        warnings.append(
            f"The plan was made before period {account.period + 1} was reported, and the outlook follows it. "
            "If much has changed, press Re-plan and then Report again."
        )
    message = (
        f'The report on period {account.period + 1} is ready: "{name}", as a workbook and as a web page.'
    )
    return Outcome(
        f"{message}\nThe 4W file beside them lists what was delivered.",
        folder,
        (*account.now.notes, *warnings),
    )


def _account(tables: Tables, problem: Problem, log: Log, period: int | None) -> PeriodAccount:
    known, periods = min(periods_reported(tables, problem, log), problem.periods), problem.periods
    if not (period := period or known):
        fix = "Bring in the receipts, fill in Actuals, or name the period (--period in a command)."
        raise refusal("Nothing has been reported yet, so there is no period to report on.", fix)
    if period > periods:
        raise refusal(f"There is no period {period}: the plan has {periods}.", "Choose an earlier one.")
    if (passed := max(period, known)) == periods:  # the past can be told only from a period that follows it
        problem = build_problem(tables := tables.with_settings({"Periods": periods + 1}))
    return PeriodAccount(situation(tables, problem, passed + 1, log), period - 1, periods)


def _language(name: str | None, tables: Tables, problem: Problem, book: Path) -> tuple[Language, list[str]]:
    """With any warnings about its catalogue."""
    if name is None:
        languages = languages_of(tables, problem, book)
        return languages.default, list(languages.warnings)
    catalogues = Catalogues(book)
    if not (language := catalogues.language(name)):
        fix = f"Choose from {words.listed(catalogues.names, 12)}."
        raise refusal(f'There is no catalogue for the language "{name}".', fix)
    return language, catalogues.warnings


def _saved(folder: Path, usual: str, files: dict[str, bytes]) -> str:
    """Under a name that is free, since an earlier report may have been edited or sent."""
    names = (usual + f" ({number})" * (number > 1) for number in count(1))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        name = next(name for name in names if not any((folder / f"{name}{end}").exists() for end in files))
        for ending, content in files.items():
            replace_atomically(folder / f"{name}{ending}", content)
    except OSError as error:
        what = f'The report cannot be saved in "{folder}": {error.strerror or error}.'
        raise refusal(
            what, "Choose another folder, or move the workbook to one that you can write to."
        ) from None
    return name
