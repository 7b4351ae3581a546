"""The model's own figures, which no one needs in order to sign a plan or to carry it out."""

from hscp_excel import words
from hscp_excel.plan.identity import plan_id
from hscp_excel.plan.ledger import LOGISTICS, Cost
from hscp_excel.plan.plan import Plan, Status
from hscp_excel.problem.schema.choices import Objective, Rules
from hscp_excel.sheets.layout import Block, Fact, Facts, Heading, Kind, Sheet, Tone
from hscp_excel.sheets.results.long_tables import in_currency

ANALYSIS_SHEET = "For analysts"
_PARTS = {
    Cost.TRANSPORT: "Per unit, per tonne and per trip.",
    Cost.SUPPLY: "Orders, at their unit cost.",
    Cost.HOLDING: "Stock kept where that has a Holding cost.",
    Cost.DELIVERY: "Visits to areas, and handling.",
}


def analysis_sheet(plan: Plan) -> Sheet:
    blocks: list[Block] = [Heading(in_currency("Money", plan.problem)), _money(plan)]
    blocks += [Heading("How the plan was judged"), _judgement(plan)]
    return Sheet(ANALYSIS_SHEET, [*blocks, Heading("Which plan this is"), _identity(plan)])


def _money(plan: Plan) -> Facts:
    settings, ledger = plan.problem.settings, plan.ledger
    facts = [
        *(Fact(str(part), float(ledger.costs[part].sum()), Kind.MONEY, _PARTS[part]) for part in LOGISTICS),
        Fact("Logistics (P1)", ledger.logistics, Kind.MONEY, "The four above.", Tone.STRONG),
        Fact(
            "Fleet (P2)",
            ledger.fleet,
            Kind.MONEY,
            "Each vehicle type's fixed cost, when in use.",
            Tone.STRONG,
        ),
        Fact("All money", ledger.money, Kind.MONEY, "P1 + P2.", Tone.STRONG),
    ]
    counted = "" if settings.rules is Rules.FIELD else " The published rules count periods x delivery cost."
    if settings.budget is None:
        note = "No overall budget is set."
    else:
        note = f"Of {words.money(settings.budget, settings.currency)}"
        note += f" ({words.percent(ledger.budget_used / settings.budget)})." if settings.budget else "."
    return Facts([*facts, Fact("Budget used", ledger.budget_used, Kind.MONEY, note + counted)])


def _judgement(plan: Plan) -> Facts:
    settings, ledger = plan.problem.settings, plan.ledger
    weights = f"{settings.logistics_weight:g} x P1 + {settings.fleet_weight:g} x P2"
    weights += f" + {settings.deprivation_weight:g} x P3."
    if settings.objective is Objective.NEEDS_FIRST:
        aim = "Needs first: deprivation alone. Money only chooses between equal plans."
        weights += " Not used under needs first."
    else:
        aim = "The weighted total, made as small as possible."
    of_buffers = (
        f" Short buffers make {words.rounded(ledger.deprivation - ledger.deprivation_at.sum())} of it."
    )
    status = "Proven within the gap asked for." if plan.status is Status.OPTIMAL else "Keeps every rule."
    return Facts(
        [
            Fact(
                "Deprivation (P3)",
                ledger.deprivation,
                Kind.MONEY,
                "A score for going without; not money." + of_buffers * bool(ledger.short_of_buffer.any()),
                Tone.STRONG,
            ),
            Fact("Plain total", ledger.money + ledger.deprivation, Kind.MONEY, "P1 + P2 + P3."),
            Fact("Weighted total", ledger.weighted_total, Kind.MONEY, weights),
            Fact("Objective", plan.objective, Kind.MONEY, aim, Tone.STRONG),
            *_proof(plan),
            Fact("Status", str(plan.status), note=status),
        ]
    )


def _proof(plan: Plan) -> list[Fact]:
    if plan.bound <= 0 < plan.objective:
        return [
            Fact(label, "not known", note="The search ended before it proved one.")
            for label in ("Bound", "Gap")
        ]
    return [
        Fact("Bound", plan.bound, Kind.MONEY, "Proven: no plan has a lower objective."),
        Fact("Gap", words.shown_gap(plan.gap), Kind.GAP, "It is a share of the score, not of the need."),
    ]


def _identity(plan: Plan) -> Facts:
    settings = plan.problem.settings
    rules = f"{settings.rules} rules, {settings.clock} clock, equity tolerance {settings.equity_tolerance:g}"
    rules += f", fairness {settings.fairness:g}" * (settings.format > 1)
    return Facts(
        [
            Fact("Plan", f"{plan_id(plan)}. Every page and partner pack of this plan carries this code."),
            Fact("Made", words.moment(plan.made_at)),
            Fact(
                "Fingerprint",
                f"{plan.problem.fingerprint}. Check tells you if the inputs have changed since.",
            ),
            Fact("Rules", rules.capitalize()),
        ]
    )
