"""A waybill has a row for each lot, and a partner fills in only those that differed."""

from collections.abc import Sequence
from typing import NamedTuple

from hscp_excel.features.export.forms.receipts_form import FormField
from hscp_excel.features.receipts.returned_sheets import TypedRow
from hscp_excel.plan.waybill_register import LotLoad
from hscp_excel.problem.lots import NO_NAME
from hscp_excel.reading.parsing.numbers import read_numeral
from hscp_excel.reading.parsing.text import as_text, name_key


class LotRow(NamedTuple):
    lot: str  # as the sheet now has it
    planned: float  # 0 for a row that the partner added
    lines: Sequence[TypedRow]  # none if nothing was typed


def lot_on(line: TypedRow) -> str:
    text = as_text(line.values.get(FormField.LOT))
    return "" if text == NO_NAME else text


def lot_rows(issued: Sequence[LotLoad], lines: Sequence[TypedRow], whole: float) -> list[LotRow]:
    """A row whose lot was typed over is known by its planned quantity.

    `issued` is empty for a waybill with no lots, and for a revision whose lots are no longer on record.
    """
    if not any(FormField.LOT in line.values for line in lines):
        return [LotRow("", whole, lines)]
    if not issued:
        printed = {lot_on(line): _planned(line) for line in lines}
        issued = [LotLoad("", lot, "", "", "", quantity) for lot, quantity in printed.items()]
        issued += [LotLoad("", "", "", "", "", rest)] if (rest := whole - sum(printed.values())) > 0.5 else []
    typed: dict[tuple[str, str], list[TypedRow]] = {}
    for line in lines:
        typed.setdefault((name_key(lot_on(line)), as_text(line.values.get(FormField.PLANNED))), []).append(
            line
        )
    left, rows = list(issued), []
    for by_name, by_quantity in (True, True), (False, True), (True, False):
        for key, own in list(typed.items()):
            alike = (
                load
                for load in left
                if (not by_name or name_key(load.lot) == key[0])
                and (not by_quantity or abs(_planned(own[0]) - load.quantity) <= 0.5)
            )
            if load := next(alike, None):
                left.remove(load)
                rows.append(LotRow(lot_on(own[0]), load.quantity, typed.pop(key)))
    added = [LotRow(lot_on(own[0]), 0.0, own) for own in typed.values()]
    return [*rows, *added, *(LotRow(load.lot, load.quantity, ()) for load in left)]


def _planned(line: TypedRow) -> float:
    if isinstance(value := line.values.get(FormField.PLANNED), int | float):
        return float(value)
    numeral = read_numeral(as_text(value))
    return max(numeral.readings.values(), default=0.0) if numeral else 0.0
