"""The rows of the Settings sheet."""

from hscp_excel.problem.schema.choices import Clock, Objective, Rules
from hscp_excel.problem.schema.columns import CellKind, ColumnSpec
from hscp_excel.problem.schema.maximums import MAX_PERIODS
from hscp_excel.problem.schema.sites_and_items import PACK_LANGUAGES, buffer_column
from hscp_excel.problem.schema.transport import ACCEPT_ESTIMATES

TO_UPGRADE = "Upgrade the workbook in the HSCP window, or with `hscp upgrade`."

_USUAL = (
    ColumnSpec(
        "Operation",
        CellKind.TEXT,
        "The name of this response, shown on every result and partner pack.",
        blank="none",
        synonyms=("Operation name", "Response"),
    ),
    ColumnSpec(
        "Start date",
        CellKind.DATE,
        "The first day of period 1. With it, results show dates and you can type dates for periods.",
        blank="no dates",
        synonyms=("Start", "First day"),
    ),
    ColumnSpec(
        "Periods",
        CellKind.WHOLE,
        "How many periods to plan ahead.",
        required=True,
        low=1,
        high=MAX_PERIODS,
        synonyms=("Number of periods", "Horizon", "Planning horizon"),
    ),
    ColumnSpec(
        "Period length days",
        CellKind.WHOLE,
        "Days in one period: 1 to plan by day, 7 by week. Type month for calendar months.",
        per=("period",),
        unit="days",
        default=1,
        low=1,
        high=366,
        synonyms=(
            "Period length",
            "Days per period",
            "Period days",
            "Durée de la période",
            "Duración del periodo",
            "طول الفترة",
        ),
    ),
    ColumnSpec(
        "Currency",
        CellKind.TEXT,
        "The one currency that all money is in, such as USD. Nothing is converted.",
        blank="none",
    ),
    ColumnSpec(
        "Budget",
        CellKind.MONEY,
        "The most that the whole plan may spend.",
        blank="no limit",
        synonyms=("Total budget",),
    ),
    ColumnSpec(
        "Language",
        CellKind.TEXT,
        "The language of partner packs, where Sites gives none. Pick one, or type one of your own.",
        default=PACK_LANGUAGES[0],
        suggestions=PACK_LANGUAGES,
        synonyms=("Pack language",),
        shapes_plan=False,
    ),
    ColumnSpec(
        ACCEPT_ESTIMATES,
        CellKind.YES_NO,
        "yes once you have looked over the proposed routes. They stay marked, but draw no warning.",
        default=False,
        synonyms=("Accept estimates",),
        shapes_plan=False,
    ),
)
_SHARING = (
    ColumnSpec(
        "Objective",
        CellKind.CHOICE,
        "needs first: relieve the most suffering that the budgets allow, then spend the least. "
        "weighted: balance money against suffering with the three weights.",
        default=Objective.WEIGHTED,
        choices=Objective,
        synonyms=("Goal",),
    ),
    ColumnSpec(
        "Fairness",
        CellKind.NUMBER,
        "How much more a deep shortage hurts than a slight one. "
        "1 spreads scarce goods evenly over areas and periods; 0 turns it off.",
        default=0.0,
        since=2,
    ),
    ColumnSpec(
        "Stock ahead days",
        CellKind.NUMBER,
        "How many days of future need an area may be sent early, such as before a road closes. "
        "Only whole periods count.",
        unit="days",
        default=0.0,
        synonyms=("Stock ahead",),
        since=2,
    ),
    buffer_column(
        "The days of future need that every area should have in stock at the end of each period.", "none"
    ),
    ColumnSpec(
        "Equity tolerance",
        CellKind.SHARE,
        "The widest gap in coverage allowed between areas, for each item and period. 100% turns it off.",
        default=0.3,
        synonyms=("Equity", "Tolerance"),
    ),
    ColumnSpec(
        "Minimum service",
        CellKind.SHARE,
        "The smallest delivery worth making, as a share of the area's need in that period.",
        default=0.0,
        synonyms=("Minimum service level", "Minimum delivery"),
    ),
    ColumnSpec(
        "Demand level",
        CellKind.SHARE,
        "How cautious to be: 0% plans for Low, 50% for Quantity, 100% for High.",
        default=0.5,
    ),
    ColumnSpec(
        "Demand uncertainty",
        CellKind.SHARE,
        "How far demand may lie either side of Quantity, where Low or High is blank.",
        default=0.2,
    ),
)
_REPLAN = (
    ColumnSpec(
        "Re-plan from",
        CellKind.PERIOD,
        "For Re-plan: the first period that has not happened yet.",
        blank="none",
        shapes_plan=False,
    ),
    ColumnSpec(
        "Steadiness",
        CellKind.SHARE,
        "For Re-plan: how much worse than the best plan found the rest may score, so that fewer movements "
        "change. 0% takes the best, whatever it changes.",
        default=0.05,
        shapes_plan=False,
    ),
)
_PAPER = (
    ColumnSpec(
        "Logistics weight",
        CellKind.NUMBER,
        "Under weighted: how much transport, purchase, holding and delivery costs count.",
        default=0.3,
    ),
    ColumnSpec(
        "Fleet weight", CellKind.NUMBER, "Under weighted: how much vehicles' fixed costs count.", default=0.1
    ),
    ColumnSpec(
        "Deprivation weight",
        CellKind.NUMBER,
        "Under weighted: how much the suffering from unmet need counts.",
        default=0.6,
    ),
    ColumnSpec(
        "Rules",
        CellKind.CHOICE,
        "field for a real operation. published follows the research paper, for study.",
        default=Rules.FIELD,
        choices=Rules,
        synonyms=("Rule set",),
    ),
    ColumnSpec(
        "Deprivation clock",
        CellKind.CHOICE,
        "How suffering grows: with each unit's waiting time, with the calendar, or since the last delivery.",
        blank="waiting time under field, calendar under published",
        choices=Clock,
        synonyms=("Clock",),
    ),
)
_PROGRAM = (
    ColumnSpec(
        "Time limit",
        CellKind.NUMBER,
        "How long to search. When time is up you get the best plan found so far.",
        unit="seconds",
        default=60.0,
        shapes_plan=False,
    ),
    ColumnSpec(
        "Gap",
        CellKind.SHARE,
        "Stop searching once the plan is proven to be this close to the best possible.",
        default=0.005,
        synonyms=("Optimality gap", "MIP gap"),
        shapes_plan=False,
    ),
    ColumnSpec(
        "Backend",
        CellKind.TEXT,
        "The full path of hscp.exe. Needed only if the buttons cannot find it.",
        blank="found by itself",
        shapes_plan=False,
    ),
    ColumnSpec(
        "Format",
        CellKind.WHOLE,
        "The version of this workbook's layout. 2 adds Fairness, stock in areas, arrivals, "
        "a counted fleet and rations. 3 adds rounds and Overrides. Use Upgrade to move to the newest.",
        default=1,
        low=1,
        shapes_plan=False,
    ),
)
# Under the headings that the template gives them.
SETTING_GROUPS = {
    "For every plan": _USUAL,
    "How aid is shared: these can stay as they are": _SHARING,
    "For Re-plan": _REPLAN,
    "The research paper's weights and rules": _PAPER,
    "The solver and the program": _PROGRAM,
}
SETTINGS = tuple(setting for group in SETTING_GROUPS.values() for setting in group)
SETTING = {setting.name: setting for setting in SETTINGS}
