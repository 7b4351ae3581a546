"""What tells one plan from another on paper."""

import hashlib
from weakref import WeakKeyDictionary

import numpy as np

from hscp_excel import words
from hscp_excel.plan.name_lookup import axis_names
from hscp_excel.plan.plan import Plan
from hscp_excel.problem.problem import Floats
from hscp_excel.reading.parsing.text import name_key

Figures = dict[str, tuple[tuple[str, ...], Floats]]  # arrays with their axes, but for the last: the period
_LETTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # no I, L, O or U: it will be read out over a radio
_known: WeakKeyDictionary[Plan, str] = WeakKeyDictionary()


def plan_figures(plan: Plan) -> Figures:
    """Every array that makes the plan what it is."""
    figures: Figures = {
        "shipments": (("route", "item"), plan.decisions.shipments),
        "trips": (("route",), plan.decisions.trips),
        "supply": (("site", "item"), plan.decisions.supply),
    }
    if past := plan.problem.past:
        figures["receipts"] = (("route", "item"), past.receipts)
    if plan.problem.recounted.any():
        figures["recounted"] = (("site", "item"), plan.problem.recounted)
    # Handing out all that is there and owed is no choice in format 1, whose plans keep their codes.
    if plan.problem.settings.format > 1 or ((plan.ledger.closing > 0) & (plan.ledger.unmet > 0)).any():
        figures["handed_out"] = (("site", "item"), handed_out(plan))
    return figures


def handed_out(plan: Plan) -> Floats:
    """As decided, where it was: the ledger's last digits depend on the order of Routes."""
    decided, given = plan.decisions.handed_out, plan.ledger.delivered
    return given if decided is None else np.where(np.isinf(decided), given, decided)


def plan_id(plan: Plan) -> str:
    """Such as "7KQ2-M9XD". It differs whenever the inputs or the decisions do, and only then."""
    if plan not in _known:
        digest = hashlib.sha256(f"{plan.problem.fingerprint} {plan.problem.first_period}".encode())
        order = {
            axis: np.array(
                sorted(range(len(names)), key=[tuple(map(name_key, name)) for name in names].__getitem__),
                dtype=np.intp,
            )
            for axis, names in axis_names(plan.problem).items()
        }
        for axes, values in plan_figures(plan).values():
            flat = values[np.ix_(*(order[axis] for axis in axes))].ravel()
            at = np.flatnonzero(flat)
            digest.update(at.astype("<i8").tobytes() + flat[at].astype("<f8").tobytes() + b"|")
        places = {axis: np.argsort(positions) for axis, positions in order.items()}
        for course in sorted(
            (each.period, places["route"][list(each.routes)].tolist(), each.loads[:, order["item"]].tolist())
            for each in plan.decisions.rounds
        ):
            digest.update(repr(course).encode())
        code = "".join(_LETTERS[byte % len(_LETTERS)] for byte in digest.digest()[:8])
        _known[plan] = f"{code[:4]}-{code[4:]}"
    return _known[plan]


def stamp(plan: Plan) -> str:
    problem = plan.problem
    parts = (
        "DRAFT" * plan.is_draft,
        f"Plan {plan_id(plan)}",
        words.moment(plan.made_at),
        f"inputs {problem.fingerprint}",
    )
    return " · ".join(filter(None, (problem.settings.operation, *parts)))
