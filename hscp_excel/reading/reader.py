"""Cells to a checked Problem. File mode and live mode both come through here."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from string import ascii_uppercase, digits

from hscp_excel.errors import Finding, InputError, refusal
from hscp_excel.problem.cells import Cells
from hscp_excel.problem.problem import Problem
from hscp_excel.reading.assembly.assemble import assemble
from hscp_excel.reading.assembly.fingerprint import fingerprint
from hscp_excel.reading.checks.cold_checks import cold_findings
from hscp_excel.reading.checks.cross_checks import cross_errors, size_errors
from hscp_excel.reading.checks.doubts import doubts
from hscp_excel.reading.checks.format_checks import format_findings
from hscp_excel.reading.checks.grant_checks import grant_errors, too_many_grants
from hscp_excel.reading.checks.lot_checks import lot_findings, uneven_kits
from hscp_excel.reading.checks.magnitudes import magnitude_errors
from hscp_excel.reading.checks.people_checks import people_findings
from hscp_excel.reading.checks.unread import COLUMN, unread_lines, unread_parts
from hscp_excel.reading.checks.unread_questions import unread_questions
from hscp_excel.reading.finding.sheet_finder import LISTS
from hscp_excel.reading.parsing.text import listed, quoted
from hscp_excel.reading.records.tables import Tables, read_table, read_tables

__all__ = ["Tables", "build_problem", "read_problem", "read_table", "read_tables"]

MOST_ALIKE = 10  # errors in the very same words, on one sheet
MOST_NAMED = 20  # cells, in one warning
MOST_ON_A_SHEET = 300


def read_problem(cells: Cells) -> Problem:
    """Raises InputError with every problem found."""
    return build_problem(read_tables(cells))


def build_problem(tables: Tables) -> Problem:
    """Raises InputError with every problem found: the errors, and then the warnings."""
    refuse_other_workbooks(tables)
    findings = [
        *size_errors(tables),
        *cross_errors(tables),
        *format_findings(tables),
        *people_findings(tables),
        *cold_findings(tables),
        *lot_findings(tables),
        *grant_errors(tables),
    ]
    for table in tables.by_name.values():
        findings += table.findings if table.spec.shapes_plan else map(_as_warning, table.findings)
    findings += _not_read(tables, findings)
    _stop_at_errors(findings, tables)
    problem = assemble(tables)
    checks = magnitude_errors, uneven_kits, too_many_grants
    _stop_at_errors([*findings, *(error for check in checks for error in check(tables, problem))], tables)
    warnings = in_order([*findings, *doubts(tables, problem)], tables)
    return replace(problem, fingerprint=fingerprint(tables, problem), warnings=tuple(warnings))


def _not_read(tables: Tables, said: list[Finding]) -> list[Finding]:
    told = {(finding.sheet, finding.cell) for finding in said}
    parts = [part for part in unread_parts(tables) if part.where not in told]
    asked = [found for part in parts if part.part == COLUMN for found in unread_questions(part, tables)]
    told = {(finding.sheet, finding.cell) for finding in asked}
    return [*asked, *unread_lines(part for part in parts if not part.is_own and part.where not in told)]


def refuse_other_workbooks(tables: Tables) -> None:
    if not any(table.grid or table.rows for table in tables.by_name.values()):
        sheets = listed(f'"{grid.name}"' for grid in tables.source) or "none"
        raise refusal(
            f"This is not an HSCP workbook: it has no Settings, Sites, Items, Vehicles or Routes sheet "
            f"(its sheets: {sheets}).",
            "Start one with `hscp new`. If this is a table of needs, bring it in with `hscp import`.",
        )


def in_order(findings: Iterable[Finding], tables: Tables) -> list[Finding]:
    """Errors first, by sheet and cell, with long runs cut short so that they do not bury the rest."""
    sheets = {table.name: position for position, table in enumerate(tables.by_name.values())}

    def place(finding: Finding) -> tuple[bool, int, int, int, str]:
        letters, row = re.findall(r"([A-Z]*)(\d*)", finding.cell)[0]
        return finding.is_warning, sheets.get(finding.sheet, -1), int(row or 0), len(letters), letters

    ordered = list(_one_of_each_kind(sorted(dict.fromkeys(findings), key=place), tables))
    alike = Counter((finding.sheet, finding.what) for finding in ordered)
    seen: Counter[tuple[str, str]] = Counter()
    on_sheet: Counter[tuple[str, bool]] = Counter()
    kept = []
    for finding in ordered:
        key, sheet = (finding.sheet, finding.what), (finding.sheet, finding.is_warning)
        seen[key] += 1
        if seen[key] == MOST_ALIKE and (more := alike[key] - MOST_ALIKE):
            finding = replace(finding, what=f"{finding.what} The same goes for {more:,} more below.")
        if seen[key] <= MOST_ALIKE:
            on_sheet[sheet] += 1
            kept += [finding] * (on_sheet[sheet] <= MOST_ON_A_SHEET)
    for (name, is_warning), count in on_sheet.items():
        if count > MOST_ON_A_SHEET:
            what = f"{count - MOST_ON_A_SHEET:,} more problems on this sheet are not listed."
            kept.append(Finding(name, "", what, "Mend those above and check again.", is_warning))
    return sorted(kept, key=lambda finding: finding.is_warning)


def _one_of_each_kind(findings: list[Finding], tables: Tables) -> Iterator[Finding]:
    """Warnings on one column that ask for the same thing are one message, which names all their cells."""
    kinds: dict[object, list[Finding]] = {}
    for each in findings:
        kind = each.sheet, each.kind or (each.cell.rstrip(digits), each.fix)
        is_alone = not each.is_warning or not each.cell or each.is_unread
        kinds.setdefault(each if is_alone else kind, []).append(each)
    lists = {tables[sheet].name: tables[sheet] for sheet in LISTS}
    names = {(n, str((r.index or 0) + 1)): r[t.spec.key[0]] for n, t in lists.items() for r in t}
    for first, *rest in kinds.values():
        named = ((f.cell, names.get((f.sheet, f.cell.lstrip(ascii_uppercase)))) for f in rest)
        others = listed((f"{quoted(name)} ({cell})" if name else cell for cell, name in named), MOST_NAMED)
        yield replace(first, what=f"{first.what} The same goes for {others}.") if rest else first


def _stop_at_errors(findings: list[Finding], tables: Tables) -> None:
    if not all(finding.is_warning for finding in findings):
        raise InputError(in_order(findings, tables))


def _as_warning(finding: Finding) -> Finding:
    return replace(finding, is_warning=True)
