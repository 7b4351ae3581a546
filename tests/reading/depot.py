"""A workbook small enough to work out by hand, whose sheets a test replaces."""

import datetime

from hscp_excel.errors import InputError
from tests.reading.operation import read

MONDAY = datetime.date(2027, 4, 5)  # of ISO week 14


def book(settings=None, **changes):
    usual = {"Format": 2, "Periods": 4, "Start date": MONDAY, "Period length days": 7, "Currency": "USD"}
    return {
        "Settings": [["Setting", "Value"], *map(list, {**usual, **(settings or {})}.items())],
        "Sites": [["Site", "Type"], ["Port", "Government"], ["Hub", "DC"], ["Town", "Area"]],
        "Items": [
            ["Item", "Unit", "Weight kg", "Pack size", "Deprivation rate"],
            ["Rice", "kg", 1, 50, 1],
            ["Oil", "bottle", 2, 12, 1],
        ],
        "Vehicles": [["Vehicle", "Payload kg"], ["Truck", 10000]],
        "Routes": [["From", "To", "Vehicle"], ["Port", "Hub", "Truck"], ["Hub", "Town", "Truck"]],
        "Stock": [["Site", "Item", "Quantity"], ["Port", "Rice", 900], ["Port", "Oil", 90]],
        "Demand": [["Area", "Item", "Period", "Quantity"], ["Town", "Rice", 1, 100]],
        **changes,
    }


def routes(header, first, second=None):
    return [
        ["From", "To", "Vehicle", *header],
        ["Port", "Hub", "Truck", *first],
        ["Hub", "Town", "Truck", *(second or first)],
    ]


def quietly(settings=None, **changes):
    problem = read(book(settings, **changes))
    assert list(map(str, problem.warnings)) == []
    return problem


def said(settings=None, **changes):
    """All that is said, each marked as a refusal or a warning."""
    try:
        findings = read(book(settings, **changes)).warnings
    except InputError as error:
        findings = error.findings
    return [f"{'warned' if finding.is_warning else 'refused'} {finding}" for finding in findings]


def assert_said(start, settings=None, **changes):
    assert [text[: len(start)] for text in said(settings, **changes)] == [start], (
        start,
        said(settings, **changes),
    )
