"""The sheet that says whose money pays for what."""

from hscp_excel.problem.schema.columns import CellKind, ColumnSpec, SheetSpec
from hscp_excel.problem.schema.maximums import FAR_PERIOD

GRANTS = SheetSpec(
    "Grants",
    "Money that comes with terms. Once this sheet has a row, every cost must be paid by a grant.",
    (
        ColumnSpec(
            "Grant", CellKind.NAME, "A name of your choice.", required=True, synonyms=("Grant name", "Fund")
        ),
        ColumnSpec(
            "Amount",
            CellKind.MONEY,
            "What it can pay from the Start date on. Leave out what was spent before then.",
            required=True,
        ),
        ColumnSpec(
            "From",
            CellKind.PERIOD,
            "When it opens. It pays only in periods that it covers from the first day to the last.",
            blank="from the start",
            high=FAR_PERIOD,
            synonyms=("Starts", "Start", "Start date"),
        ),
        ColumnSpec(
            "Until",
            CellKind.PERIOD,
            "Its last day or period. What is not spent by then is lost.",
            blank="it does not end",
            high=FAR_PERIOD,
            synonyms=("Ends", "End", "End date", "Expiry date"),
        ),
        ColumnSpec(
            "Pays for",
            CellKind.TEXT,
            "The items, Rations or Kits that it may buy, and the words transport and other, "
            "with commas between them.",
            blank="anything",
        ),
    ),
    key=("Grant",),
    yields_name=True,
    since=3,
)
