"""Collects a PuLP model, with a label on every variable, and turns it into a Program."""

import contextlib
import gc
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import TypeAlias

import numpy as np
import pulp

from hscp_excel.errors import refusal
from hscp_excel.model.deadline import Deadline
from hscp_excel.model.program import Labels, Program, Role
from hscp_excel.model.readable_names import readable_name
from hscp_excel.model.round_columns import RoundColumns
from hscp_excel.model.scaling import rescaled_problem, scales_of
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions, idle_decisions, with_trips
from hscp_excel.plan.ledger import Ledger, keeping
from hscp_excel.plan.rounds import fitted
from hscp_excel.problem.grants import TRANSPORT
from hscp_excel.problem.lots import Picks
from hscp_excel.problem.problem import Flags, Floats, Problem, Round
from hscp_excel.problem.schema.choices import Objective

Variable: TypeAlias = pulp.LpVariable
LinearTerms = list[tuple[Variable, float]]

MOST_VARIABLES = 5_000_000
# PuLP 4 builds an expression from pairs with a class method; PuLP 3 with the constructor.
_expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)


class CostPart(Enum):
    LOGISTICS = auto()
    FLEET = auto()
    DEPRIVATION = auto()


def times(factor: float, terms: Iterable[tuple[Variable, float]]) -> LinearTerms:
    return [(variable, factor * coefficient) for variable, coefficient in terms] if factor else []


def summed(terms: LinearTerms) -> LinearTerms:
    """With each variable once."""
    variables, totals = {}, defaultdict[str, float](float)
    for variable, coefficient in terms:
        variables[variable.name] = variable
        totals[variable.name] += coefficient
    return [(variables[name], total) for name, total in totals.items()]


@dataclass(frozen=True, eq=False)
class Model:
    """`program` minimises the objective. Each Part's cost is `cost[part] @ x + fixed_cost[part]`."""

    problem: Problem
    scale: Floats  # [item]: units in one of a variable, but for those in packs
    program: Program
    cost: dict[CostPart, Floats]
    fixed_cost: dict[CostPart, float]
    rounds: Sequence[RoundColumns] = ()
    is_relaxed: bool = False  # in its rounds, so that it gives a bound but no plans

    @property
    def labels(self) -> Labels:
        return self.program.labels

    def unit(self, item: np.ndarray) -> Floats:
        """Shipments and draws count packs where the item has them."""
        return np.where(self.problem.pack > 0, self.problem.pack, self.scale)[item]

    @cached_property
    def _units(self) -> Floats:
        """[variable], for those that are amounts of goods."""
        item = self.labels.item
        return np.where(self.labels.role <= Role.DRAW, self.unit(item), self.scale[item])

    @cached_property
    def _is_plain_trips(self) -> Flags:
        return (self.labels.role == Role.TRIPS) & ~np.isin(
            np.arange(self.program.size), [r.made for r in self.rounds]
        )

    @cached_property
    def _by_stops(self) -> dict[tuple[int, frozenset[int]], list[RoundColumns]]:
        found = defaultdict(list)
        for each in self.rounds:
            found[each.course.period, frozenset(each.course.routes)].append(each)
        return found

    def columns_of(self, made: Round) -> RoundColumns | None:
        alike = self._by_stops.get((made.period, frozenset(made.routes)), ())
        return next((each for each in alike if each.stands_for(made)), None)

    def decisions(self, x: Floats) -> Decisions:
        problem, labels = self.problem, self.labels
        # 5.9999999999 is 6, and the solver's dust is nothing.
        is_round = np.abs(x - x.round(3)) < 1e-8
        x = np.where(self.program.whole, x.round(), np.where(is_round, x.round(3), x)).clip(
            0, self.program.upper
        )
        x[x < 1e-7] = 0
        planned, units = idle_decisions(problem), x * self._units
        at = np.flatnonzero(labels.role == Role.SHIPMENT)
        np.add.at(planned.shipments, (labels.route[at], labels.item[at], labels.period[at]), units[at])
        at = np.flatnonzero(labels.role == Role.DRAW)
        orders = np.zeros_like(problem.on_offer.quantity)
        orders[labels.offer[at], labels.period[at]] = units[at]
        planned = replace(planned, supply=planned.supply + problem.on_offer.at_sites(orders), orders=orders)
        at, trips = np.flatnonzero(self._is_plain_trips), np.zeros_like(planned.trips)
        trips[labels.route[at], labels.period[at]] = x[at]
        rounds = [
            made
            for each in self.rounds
            if x[each.made]
            for made in each.rounds(problem, int(x[each.made]), units)
        ]
        planned = with_trips(problem, planned, list(fitted(problem, rounds, planned.shipments)), trips)
        kept, given, instead = at_areas = np.zeros((3, *problem.need.shape))
        for role, figures in zip((Role.STOCK, Role.GIVEN, Role.INSTEAD), at_areas, strict=True):
            at = np.flatnonzero((labels.role == role) & problem.is_area[labels.site])
            figures[labels.site[at], labels.item[at], labels.period[at]] = units[at]
        if not problem.uses.are_plain:
            planned = replace(planned, picks=Picks(given=given, instead=instead))
        elif not ((labels.role == Role.STOCK) & problem.is_area[labels.site]).any():
            return planned
        return keeping(problem, planned, kept, problem.uses.met_by(given, instead))

    def values(self, decisions: Decisions, ledger: Ledger) -> Floats:
        """The shipments, trips, draws and stock of a plan whose rounds are in the model; all else is 0."""
        labels, x = self.labels, np.zeros(self.program.size)
        at = np.flatnonzero(labels.role == Role.SHIPMENT)
        x[at] = decisions.direct[labels.route[at], labels.item[at], labels.period[at]]
        x[[column for each in self.rounds for *_, column in each.loads]] = 0
        found = [(made, each) for made in decisions.rounds if (each := self.columns_of(made))]
        for made, columns in found:
            for stop, item, column in columns.loads:
                x[column] += made.loads[made.routes.index(columns.course.routes[stop]), item]
        at = np.flatnonzero(labels.role == Role.DRAW)
        x[at] = ledger.orders[labels.offer[at], labels.period[at]]
        at = np.flatnonzero(labels.role == Role.STOCK)
        x[at] = ledger.closing[labels.site[at], labels.item[at], labels.period[at]]
        x /= self._units
        at = np.flatnonzero(self._is_plain_trips)
        x[at] = decisions.trips[labels.route[at], labels.period[at]]
        np.add.at(x, [columns.made for _, columns in found], 1)
        return np.where(self.program.whole, x.round(), x)


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
    """Building makes millions of objects and no garbage. Python's collector would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


class Formulation:
    """`about` says what a variable or constraint is for: a site, item, period, route, vehicle or offer."""

    def __init__(self, baseline: Baseline, deadline: Deadline, readable: bool = False) -> None:
        """A `readable` model has full names and the workbook's own units. It is for writing, not `finish`."""
        self.true_problem, self.deadline, self.readable = baseline.problem, deadline, readable
        self.scale = np.ones(len(baseline.problem.items)) if readable else scales_of(baseline.problem)
        self.baseline = (
            Baseline(rescaled_problem(baseline.problem, self.scale)) if (self.scale > 1).any() else baseline
        )
        self.problem = self.baseline.problem
        self.lp = pulp.LpProblem("relief", pulp.LpMinimize)
        self.charges: dict[CostPart, LinearTerms] = {part: [] for part in CostPart}
        self.fixed_cost = dict.fromkeys(CostPart, 0.0)
        self.money: dict[tuple[int, int], LinearTerms] = defaultdict(list)  # by kind of cost and period
        self._labels, self._upper, self._whole = array("q"), array("d"), array("b")
        self.has_shared_limits = self.is_relaxed = False
        self.rounds: list[RoundColumns] = []
        self._steps = array("d")
        self._rows, self._is_packed = 0, (self.problem.pack > 0).tolist()

    def variable(
        self,
        role: Role,
        upper: float = np.inf,
        called: str = "",
        /,
        **about: int,
    ) -> Variable:
        """A variable from 0 to `upper`, named by position: PuLP would merge the names `a-b` and `a b`."""
        index = len(self._upper)
        if index % 2000 == 0:
            self.deadline.check()
            if index >= MOST_VARIABLES:
                raise refusal(
                    f"This workbook makes a model of over {MOST_VARIABLES:,} variables, too large to solve.",
                    "Use fewer and longer periods, or merge neighbouring areas or similar items.",
                )
        whole = role >= Role.TRIPS or (role <= Role.DRAW and self._is_packed[about["item"]])
        label = about.get
        self._labels.extend(
            (
                role,
                label("site", -1),
                label("item", -1),
                label("period", -1),
                label("route", -1),
                label("offer", -1),
            )
        )
        name = f"{self._name(called or role.name.lower(), about)}_" if self.readable else "x"
        self._upper.append(upper)
        self._whole.append(whole)
        return self.lp.add_variable(
            f"{name}{index}",
            0,
            None if upper == np.inf else float(upper),
            pulp.LpInteger if whole else pulp.LpContinuous,
        )

    @staticmethod
    def column(variable: Variable) -> int:
        return int(variable.name[1:])

    def charge(
        self, part: CostPart, terms: LinearTerms, period: int | None = None, kind: int = TRANSPORT
    ) -> None:
        """Adds to a cost. For money, give the period and the kind by which budgets and grants count it."""
        self.charges[part] += terms
        if period is not None:
            self.money[kind, period] += terms

    def money_in(self, covers: Flags) -> LinearTerms:
        """`covers` is [kind, period]."""
        return summed([term for at, terms in self.money.items() if covers[at] for term in terms])

    def charge_steps(self, variable: Variable, width: float, steps: int, rate: float) -> None:
        """Each unit costs `rate` more deprivation for each whole `width` below it, up to `steps` times."""
        if not self.readable:
            self._steps.extend((self.column(variable), width, steps, rate))
            return
        pieces = [self.variable(Role.BALANCE, width, f"step{n + 2}_of_{variable.name}") for n in range(steps)]
        self.charge(CostPart.DEPRIVATION, [(piece, rate * n) for n, piece in enumerate(pieces, 1)])
        self.at_most(
            f"steps_of_{variable.name}", [(variable, 1), *((piece, -1.0) for piece in pieces)], width
        )

    def at_most(self, rule: str, terms: LinearTerms, limit: float, **about: int) -> None:
        """No variable may stand twice in the terms of one constraint: PuLP 3 would keep only the last."""
        if limit < np.inf and (terms or limit < 0):
            self._add(rule, _expression(terms) <= float(limit), about)

    def within_limit(self, rule: str, terms: LinearTerms, limit: float, **about: int) -> None:
        """As `at_most`, for a limit that many switches share, on which a bound may put a price."""
        self.has_shared_limits = True
        excess = [] if self.readable else [(self.variable(Role.EXCESS, 0), -1.0)]
        self.at_most(rule, [*terms, *excess], limit, **about)

    def at_least(self, rule: str, terms: LinearTerms, limit: float, **about: int) -> None:
        self.at_most(rule, times(-1, terms), -limit, **about)

    def equal(self, rule: str, terms: LinearTerms, value: float, **about: int) -> None:
        if terms or value:
            self._add(rule, _expression(terms) == float(value), about)

    def _add(self, rule: str, constraint: pulp.LpConstraint, about: dict[str, int]) -> None:
        self._rows += 1
        if self._rows % 2000 == 0:
            self.deadline.check()
        self.lp.addConstraint(constraint, f"{self._name(rule, about)}_{self._rows}")

    def _name(self, what: str, about: dict[str, int]) -> str:
        return readable_name(self.problem, what, about) if self.readable else what

    @property
    def _weights(self) -> dict[CostPart, float]:
        settings = self.problem.settings
        if settings.objective is Objective.NEEDS_FIRST:
            return {CostPart.DEPRIVATION: 1.0}
        return {
            CostPart.LOGISTICS: settings.logistics_weight,
            CostPart.FLEET: settings.fleet_weight,
            CostPart.DEPRIVATION: settings.deprivation_weight,
        }

    def with_objective(self) -> pulp.LpProblem:
        terms = [term for part, weight in self._weights.items() for term in times(weight, self.charges[part])]
        self.lp.setObjective(_expression(summed(terms)))
        return self.lp

    def finish(self) -> Model:
        size = len(self._upper)
        cost = {part: self._vector(terms) for part, terms in self.charges.items()}
        weights = self._weights
        lengths, columns, values, lower, upper = array("q"), array("q"), array("d"), array("d"), array("d")
        for count, constraint in enumerate(self.lp.constraints()):
            if count % 2000 == 0:
                self.deadline.check()
            entries = [(variable, value) for variable, value in constraint.items() if value]
            lengths.append(len(entries))
            columns.extend([int(variable.name[1:]) for variable, _ in entries])
            values.extend([value for _, value in entries])
            least, most = constraint.getLb(), constraint.getUb()
            lower.append(-np.inf if least is None else least)
            upper.append(np.inf if most is None else most)
        role, site, item, *others = np.array(self._labels, dtype=np.intp).reshape(size, 6).T.copy()
        period, route, offer = others
        program = Program(
            labels=Labels(
                role, site, item, period, route, offer, np.append(self.problem.uses.family, -1)[item]
            ),
            cost=np.zeros(size),
            lower=np.zeros(size),
            upper=np.array(self._upper),
            whole=np.array(self._whole, dtype=bool),
            row_lower=np.array(lower),
            row_upper=np.array(upper),
            entry_row=np.repeat(np.arange(len(lengths)), np.array(lengths, dtype=np.intp)),
            entry_column=np.array(columns, dtype=np.intp),
            entry_value=np.array(values),
            offset=sum(weight * self.fixed_cost[part] for part, weight in weights.items()),
        )
        program, cost = self._with_steps(program, cost)
        objective = np.sum([weight * cost[part] for part, weight in weights.items()], axis=0)
        program = replace(program, cost=objective)
        return Model(
            self.true_problem, self.scale, program, cost, self.fixed_cost, self.rounds, self.is_relaxed
        )

    def _with_steps(
        self, program: Program, cost: dict[CostPart, Floats]
    ) -> tuple[Program, dict[CostPart, Floats]]:
        """Each step becomes a copy of its variable. With no row of its own, HiGHS hardly notices it."""
        if not self._steps:
            return program, cost
        column, width, steps, rate = np.array(self._steps).reshape(-1, 4).T
        column, levels = column.astype(np.intp), np.arange(1, int(steps.max()) + 1)
        above = program.upper[column, None] - levels * width[:, None]
        of, level = np.nonzero((levels <= steps[:, None]) & (above > 1e-9 * width[:, None]))
        upper = program.upper.copy()
        upper[column] = np.minimum(upper[column], width)
        program = replace(program, upper=upper).split(column[of], np.minimum(above[of, level], width[of]))
        cost = {part: np.concatenate([vector, vector[column[of]]]) for part, vector in cost.items()}
        cost[CostPart.DEPRIVATION][len(upper) :] += rate[of] * levels[level]
        return program, cost

    def _vector(self, terms: LinearTerms) -> Floats:
        columns = np.array([int(variable.name[1:]) for variable, _ in terms], dtype=np.intp)
        return np.bincount(columns, [value for _, value in terms], len(self._upper)).astype(float)
