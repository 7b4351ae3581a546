"""Everything wrong or doubtful in the inputs, each with a link to its cell."""

import datetime
import re
from collections.abc import Iterable

from hscp_excel import words
from hscp_excel.errors import Finding, InputError, NoPlanError
from hscp_excel.sheets.layout import Block, Column, Entry, Link, Marked, Paragraph, Sheet, Table, Tone

PROBLEMS_SHEET = "Problems"
_CELL = re.compile(r"[A-Z]{1,3}[0-9]+(:[A-Z]{1,3}[0-9]+)?")
_COLUMNS = (
    Column("Kind", width=11),
    Column("Where"),
    Column("What is wrong", width=54),
    Column("What to do", width=46),
)


def problems_sheet(findings: Iterable[Finding], note: str = "") -> Sheet:
    findings = sorted(findings, key=lambda finding: finding.is_warning)
    blocks: list[Block] = [Paragraph(verdict(findings), _tone(findings))]
    if note:
        blocks.append(Paragraph(note, Tone.NOTE))
    if findings:
        rows = [(_kind(finding), _where(finding), finding.what, finding.fix) for finding in findings]
        blocks.append(Table(_COLUMNS, rows, main=True))
    now = words.moment(datetime.datetime.now().astimezone())
    return Sheet(PROBLEMS_SHEET, blocks, stamp=f"Checked {now}", landscape=True)


def failure_sheet(error: InputError | NoPlanError, note: str = "") -> Sheet:
    if isinstance(error, InputError):
        return problems_sheet(error.findings, note)
    return problems_sheet([Finding("", "", str(error))], note)


def verdict(findings: list[Finding]) -> str:
    warnings = sum(finding.is_warning for finding in findings)
    doubts = f"{words.count(warnings, 'warning')} to look at"
    if errors := len(findings) - warnings:
        return f"{words.count(errors, 'problem')} to put right{f', and {doubts}' if warnings else ''}."
    return (
        f"The inputs can be solved, with {doubts}." if warnings else "No problems were found in the inputs."
    )


def _tone(findings: list[Finding]) -> Tone:
    if not findings:
        return Tone.GOOD
    return Tone.WARNING if all(finding.is_warning for finding in findings) else Tone.BAD


def _kind(finding: Finding) -> Marked:
    return Marked("Warning", tone=Tone.WARNING) if finding.is_warning else Marked("Problem", tone=Tone.BAD)


def _where(finding: Finding) -> Entry:
    """Only a cell is linked: a finding about a whole sheet may be that it is missing."""
    cell = _CELL.match(finding.cell)
    return Link(finding.place, finding.sheet, cell[0]) if finding.sheet and cell else finding.place
