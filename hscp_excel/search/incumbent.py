"""The best audited plan so far, and the best proven bound. The search writes it; anyone may read it."""

import contextlib
import logging
import threading
import time
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from hscp_excel.model.formulation import Model
from hscp_excel.plan.audit import Breach, audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.plan.ledger import Ledger
from hscp_excel.problem.problem import Floats
from hscp_excel.search import tuning
from hscp_excel.search.goals import Goal

log = logging.getLogger("hscp_excel.search")


@dataclass(frozen=True, eq=False)
class Candidate:
    """Decisions that have passed the audit, with the solution they came from, if any."""

    decisions: Decisions
    ledger: Ledger
    model: Model | None = None
    x: Floats | None = None


def rounding_error(value: float) -> float:
    """Differences below this are the solver's tolerance, not a gap."""
    return 1e-6 + 1e-8 * abs(value) if np.isfinite(value) else 0.0


class Incumbent:
    def __init__(self, baseline: Baseline, goal: Goal, gap: float, best: Candidate | None = None) -> None:
        self.baseline, self.goal, self.gap, self.best = baseline, goal, gap, best
        self.bound = 0.0  # no cost is negative
        self.rejected: list[Breach] = []  # from answers that the model allows and the audit does not
        self.broken: list[Decisions] = []  # the kernel's last plan, until repaired, if it broke a rule
        self.is_searched = False  # beyond a first plan
        self.has_stopped_gaining = False  # in its plan and in its bound
        self._started = self._gained_at = time.monotonic()
        self._mark = best  # the plan at the last noticeable gain
        self._lock = threading.Lock()
        self._is_final = False
        self._of_thread = threading.local()

    def copy(self) -> "Incumbent":
        twin = Incumbent(self.baseline, self.goal, self.gap, self.best)
        twin.bound, twin.rejected, twin.broken = self.bound, self.rejected, self.broken
        return twin

    def absorb(self, other: "Incumbent") -> None:
        self.consider(other.best)
        self.prove(other.bound)

    def conclude(self, other: "Incumbent") -> None:
        """Takes the other's plan as final, even if a slightly better one has turned up."""
        with self._lock:
            self.best, self.bound, self._is_final = other.best, max(self.bound, other.bound), True

    def examine(self, decisions: Decisions) -> tuple[Candidate | None, list[Breach]]:
        ledger, breaches = audit(self.baseline.problem, decisions, self.baseline)
        return None if breaches else Candidate(decisions, ledger), breaches

    def offer(self, decisions: Decisions) -> list[Breach]:
        candidate, breaches = self.examine(decisions)
        self.consider(candidate)
        return breaches

    def audited(self, model: Model, x: Floats | None, *, is_draft: bool = False) -> Candidate | None:
        """A draft, such as a relaxed solution, may break a rule. Any other answer that does is a fault."""
        if x is None:
            return None
        candidate, breaches = self.examine(model.decisions(x))
        is_pooled = any(x[each.made] > 1.5 for each in model.rounds)  # so its packs may not fit each round
        if breaches and not (is_draft or is_pooled):
            self.rejected.append(first := breaches[0])
            log.warning("A solver's answer broke the %s rule (%s).", first.rule, first.message)
        return candidate and replace(candidate, model=model, x=x)

    @contextlib.contextmanager
    def step(self, name: str) -> Iterator[None]:
        """Logs how long a step of the search took, and where it left the objective and the bound."""
        started = time.monotonic()
        try:
            yield
        finally:
            seconds = time.monotonic() - started
            log.info("%s: %.2f s, objective %.10g, bound %.10g", name, seconds, self.value, self.bound)

    def consider(self, candidate: Candidate | None, *, wins_ties: bool = False) -> bool:
        """Keeps the candidate if it is the best yet."""
        if candidate is None:
            return False
        with self._lock:
            is_tie = wins_ties and self.best is not None and not self.is_better(self.best, candidate)
            better = not self._is_final and (is_tie or self.is_better(candidate, self.best))
            if better:
                before, self.best = self.best, candidate
                self._of_thread.gain = self.own_gain + self.gain_since(before)
                if self.gain_since(self._mark) > tuning.NOTICEABLE * self.gap:
                    self._mark, self._gained_at = candidate, time.monotonic()
        return better

    def gain_since(self, earlier: Candidate | None) -> float:
        """As a share of what the gap is measured against."""
        if self.best is earlier or self.best is None or earlier is None:
            return float(self.best is not earlier)
        gain = self.rank(earlier)[0] - self.value
        return min(1.0, max(0.0, gain) / (self.goal.allowance(earlier.ledger, 1.0) or 1.0))

    @property
    def own_gain(self) -> float:
        """All that this thread's plans have gained."""
        return getattr(self._of_thread, "gain", 0.0)

    @property
    def seconds_searched(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_idle(self) -> float:
        """Since the last noticeable gain."""
        return time.monotonic() - self._gained_at

    def rank(self, candidate: Candidate) -> tuple[float, ...]:
        return self.goal.rank(candidate.ledger)

    def is_better(self, candidate: Candidate, than: Candidate | None) -> bool:
        if than is None:
            return True
        for new, old in zip(self.rank(candidate), self.rank(than), strict=True):
            if abs(new - old) > rounding_error(old) / 100:
                return new < old
        return False

    def is_as_good(self, candidate: Candidate, other: Candidate) -> bool:
        """In every figure of its rank, but for the solver's tolerance."""
        pairs = zip(self.rank(candidate), self.rank(other), strict=True)
        return all(new <= old + rounding_error(old) for new, old in pairs)

    def prove(self, bound: float) -> None:
        with self._lock:
            self.bound = max(self.bound, bound)

    @property
    def value(self) -> float:
        return self.rank(self.best)[0] if self.best else np.inf

    @property
    def allowance(self) -> float:
        return self.goal.allowance(self.best.ledger, self.gap) if self.best else 0.0

    def tolerance(self, ledger: Ledger, model: Model) -> float:
        """The loss that one step of a heuristic may put up with near this plan, in the guide's units."""
        return max(self.gap, tuning.LEAST_STEP_GAP) / tuning.STEPS_IN_GAP * self.goal.at_stake(ledger, model)

    def is_good_enough(self, candidate: Candidate | None, bound: float, gap: float | None = None) -> bool:
        if candidate is None:
            return False
        value = self.goal.rank(candidate.ledger)[0]
        allowance = self.goal.allowance(candidate.ledger, self.gap if gap is None else gap)
        return bool(value - bound <= allowance + rounding_error(value) and value < np.inf)

    @property
    def is_exact(self) -> bool:
        return self.bound == np.inf or self.is_good_enough(self.best, self.bound, 0.0)

    @property
    def is_settled(self) -> bool:
        """There is no more to gain: the plan is proven good enough, or there is proven to be none."""
        return self.bound == np.inf or self.is_good_enough(self.best, self.bound)
