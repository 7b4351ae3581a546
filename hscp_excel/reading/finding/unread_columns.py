"""A column that is not read, where passing over it in silence could give a wrong plan."""

import difflib
import re
from collections.abc import Callable, Sequence

from hscp_excel.problem.cells import Value
from hscp_excel.problem.schema.columns import NUMERIC, Column, Kind, SheetSpec
from hscp_excel.problem.schema.maximums import MAX_PERIODS
from hscp_excel.problem.schema.sites_and_items import ITEMS
from hscp_excel.problem.schema.transport import ESTIMATE
from hscp_excel.reading.finding.body import says_total
from hscp_excel.reading.finding.header import Header, names_a_period
from hscp_excel.reading.finding.header_words import match_header
from hscp_excel.reading.finding.own_words import OWN_MARK, names_lots, numbers_rows
from hscp_excel.reading.finding.stacked_headers import unit_in
from hscp_excel.reading.finding.table_finder import Body
from hscp_excel.reading.parsing.context import Context
from hscp_excel.reading.parsing.currencies import currency_of, same_currency
from hscp_excel.reading.parsing.dates import date_readings
from hscp_excel.reading.parsing.numbers import read_angle, read_numeral
from hscp_excel.reading.parsing.qualifiers import names_a_unit, qualifier
from hscp_excel.reading.parsing.text import (
    CellError,
    as_text,
    is_dash,
    is_not_applicable,
    keys,
    listed,
    quoted,
    split_brackets,
    word_key,
    words_in,
)
from hscp_excel.reading.parsing.units import SECONDS, is_unit, measure_of, physical_unit, thing, unit_key
from hscp_excel.reading.parsing.values import ColumnReader

_SAMPLE = 100
_IF_OWN = f"If it is your own, add {OWN_MARK} to its header."
_OUT_OF_USE = keys(
    "closed blocked impassable suspended cancelled canceled inactive unavailable not_available "
    "expired damaged broken out_of_service quarantined deleted no false fermé fermée bloqué annulé annulée "
    "périmé en_panne non cerrado cerrada bloqueado cancelado vencido dañado مغلق مغلقة ملغى تالف لا"
)
_STATUS = keys("status state condition access état statut estado الحالة")
_IN_USE = keys(
    "open ok good active available yes true confirmed ouvert ouverte oui abierto abierta sí مفتوح نعم"
)
_P_CODE = re.compile(r"[A-Za-z]{2,3}\d{2,}")


def unread_column(
    cell: Value, values: Sequence[Value], spec: SheetSpec, header: Header, body: Body, context: Context
) -> tuple[str, str] | None:
    """What to say and what to do, unless it is plainly the user's own. `values` are its filled cells."""
    name = as_text(cell)
    if names_lots(cell) or numbers_rows(cell) or name == ESTIMATE or match_header(cell, spec.unread):
        return None
    if (header.spread and says_total(cell, loosely=True)) or (
        not header.spread and "Period" in spec.across and names_a_period(cell)
    ):
        return None
    start = (
        f"The column {quoted(cell)} is not read" if name else "This column has no header, so it is not read"
    )
    distinct = [
        value for value in dict.fromkeys(values) if not is_dash(value) and not is_not_applicable(value)
    ]
    sample = distinct[:_SAMPLE]

    def mostly(fits: Callable[[Value], object]) -> bool:
        return 2 * sum(bool(fits(value)) for value in sample) >= max(len(sample), 1)

    if header.spread and mostly(lambda value: _figure(value) is not None):
        across = header.spread.across.lower() if spec.across else "site"
        known = context.names.get(spec.column(header.spread.across).refers_to)
        fix = known.advice(name) if known and name else f"If it is one, head it with its {across}."
        return f"{start}: it stands among the {across}s, but is not one.", f"{fix} {_IF_OWN}"
    spread = (header.spread.figure, header.spread.across) if header.spread else ()
    lacking = [
        column
        for column in (*spec.columns, *(later for later in spec.unread if later.kind is Kind.PERIOD))
        if not column.required
        and column.name not in spread
        and not body.is_used(header.places.get(column.name))
    ]
    sites = set(body.column(header.places["Site"])) if "Site" in header.places else set()
    if could_be := [column for column in lacking if mostly(_fits(column, values, sites, context))]:
        could_be = [
            column for column in could_be if _suits(column, split_brackets(name)[1] or unit_in(name))
        ] or could_be
        could_be.sort(
            key=lambda column: -difflib.SequenceMatcher(None, word_key(name), word_key(column.name)).ratio()
        )
        assumed = listed((f"{column.name} ({column.when_blank})" for column in could_be), most=6)
        fix = "If it is one of ours, give it that header, and keep any unit in brackets."
        if any(column.since > context.format for column in could_be):
            fix += f" {could_be[0].name} needs Format 2."
        return f"{start}. Assumed in its place: {assumed}.", f"{fix} {_IF_OWN}"
    if (not name or names_a_period(cell)) and mostly(lambda value: _figure(value) is not None):
        return f"{start}.", _IF_OWN if name else "Give it a header."
    if name == "If blank":  # the template's own note on Settings
        return None
    if (word := _out_of_use(name, distinct)) is not None:
        fix = "Delete or strike out the rows that should not count." + " Or use Closed from." * (
            spec.name == "Routes"
        )
        return f"{start}, so rows that say {quoted(word)} count like any other.", f"{fix} {_IF_OWN}"
    if spec.name != "Items" and mostly(lambda value: _is_unit(value, context)):
        fix = "If it says what the figures are in, head it Unit or Currency."
        return f"{start}, so {quoted(sample[0])} does not change any figure.", f"{fix} {_IF_OWN}"
    return None


def _figure(value: Value) -> float | None:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    if not isinstance(value, str) or date_readings(value):
        return None
    numeral = read_numeral(value)
    if numeral and (
        not numeral.label
        or names_a_unit(numeral.label)
        or not _P_CODE.fullmatch(value)
        and value[0].isdigit()
    ):
        return min(numeral.readings.values()) / (100 if numeral.label == "%" else 1)
    return read_angle(value, "NS") or read_angle(value, "EW")


def _fits(
    column: Column, values: Sequence[Value], sites: set[Value], context: Context
) -> Callable[[Value], object]:
    """Whether a value could belong under this column."""
    if column.kind in NUMERIC:
        highest = column.highest * (100 if column.kind is Kind.SHARE else 1)
        return lambda value: (figure := _figure(value)) is not None and column.low <= figure <= highest
    if column.kind is Kind.PERIOD:
        last = max(context.periods or MAX_PERIODS, 53)  # calendar weeks too
        return lambda value: (
            names_a_period(value) and not (isinstance(value, int | float) and last < value <= MAX_PERIODS)
        )
    if column.options:
        return lambda value: isinstance(value, str | bool) and _is_choice(column, value)
    if names := context.names.get(column.refers_to):
        return names.find
    # Any text could be a Partner, so these go by what their values look like.
    looks: dict[str, Callable[[Value], object]] = {
        "Unit": lambda value: (
            isinstance(value, str) and any(map(is_unit, words_in(value))) and len(value) < 20
        ),
        "Partner": lambda value: value in sites or re.fullmatch(r"[A-Z]{3,8}", as_text(value)),
        "P-code": lambda value: _P_CODE.fullmatch(as_text(value)) or re.fullmatch(r"0\d+", as_text(value)),
        "Ration": lambda value: isinstance(value, str) and values.count(value) > 1,
    }
    return looks.get(column.name, lambda _: False)


def _suits(column: Column, unit: str) -> bool:
    """Whether the column could be in the unit that the header gives."""
    said = qualifier(unit, of_money=True, of_time=True)
    if said.currency:
        return column.kind is Kind.MONEY
    if unit_key(said.counted) in SECONDS:
        return column.unit in ("periods", "hours", "days")
    measure = measure_of(said.counted)
    return not measure or column.unit in (measure[0], "units")


def _is_choice(column: Column, value: Value) -> bool:
    try:
        return ColumnReader(column, [], Context()).read(value) is not None
    except CellError:
        return False


def _out_of_use(header: str, values: Sequence[Value]) -> Value:
    """The first value that says that its row is not to be used, or that may."""
    is_status, is_negated = (
        bool(_STATUS & set(words_in(header))),
        bool(_OUT_OF_USE & set(words_in(header)) - {"no"}),
    )
    for value in values:
        key = word_key(as_text(value)) if isinstance(value, str | bool) else ""
        if key and (
            key in _IN_USE or key == "x"
            if is_negated
            else key in _OUT_OF_USE or (is_status and key not in _IN_USE)
        ):
            return value
    return None


def _is_unit(value: Value, context: Context) -> bool:
    if not isinstance(value, str):
        return False
    currency = currency_of(value)
    if currency and value == value.upper():
        return not (context.currency and same_currency(currency, context.currency))
    if (value[0].isdigit() and len(value) < 20 and physical_unit(value)) or _is_choice(
        ITEMS.column("Needed"), value
    ):
        return True
    is_time = word_key(value) in SECONDS and len(value) < 3
    return (
        names_a_unit(value)
        and not currency
        and not is_time
        and thing(words_in(value)) not in ("vehicle", "delivery")
    )
