"""The one place that calls HiGHS."""

import math
import weakref
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np

from hscp_excel.model.deadline import Deadline, OutOfTime
from hscp_excel.model.processor import require_processor
from hscp_excel.model.program import Program
from hscp_excel.problem.problem import Floats, Ints

_STATUS = highspy.HighsModelStatus
_STALLED = (_STATUS.kIterationLimit, _STATUS.kUnknown, _STATUS.kSolveError, _STATUS.kNotset)
_NO_LIMIT = 2**31 - 1
_LARGEST_SAFE_COST = 1e6  # above it the dual simplex method may give up on "excessive dual values"
DUST = 1e-6  # a value this near a whole number, or a bound, counts as on it
_FEASIBLE = 2  # HiGHS's primal_solution_status

# For the many small solves of a search: each of these costs more there than it gains.
BRIEF: dict[str, Any] = {
    "mip_rel_gap": 0.0,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


@dataclass(frozen=True, eq=False)
class Solution:
    x: Floats | None  # None: nothing feasible was found
    bound: float  # proven; infinity if the program is infeasible

    @property
    def infeasible(self) -> bool:
        return self.bound == np.inf


class Highs:
    """A program loaded into HiGHS. Solving again after a change starts from the last basis."""

    def __init__(self, program: Program, deadline: Deadline, **options: Any) -> None:
        require_processor()
        self.program, self.deadline = program, deadline
        self.failure: Exception | None = None
        self.is_mip = bool(program.whole.any())
        self.solver = solver = highspy.Highs()
        # One thread each: the search itself keeps both cores busy, and results do not vary from run to run.
        for name, value in {"output_flag": False, "threads": 1, **options}.items():
            solver.setOptionValue(name, value)
        rows = len(program.row_lower)
        status = solver.passModel(
            program.size,
            rows,
            len(program.entry_value),
            int(highspy.MatrixFormat.kRowwise),
            int(highspy.ObjSense.kMinimize),
            program.offset,
            program.cost,
            program.lower,
            program.upper,
            program.row_lower,
            program.row_upper,
            np.searchsorted(program.entry_row, np.arange(rows + 1)).astype(np.int32),
            program.entry_column.astype(np.int32),
            program.entry_value,
            program.whole.astype(np.int32),
        )
        if status == highspy.HighsStatus.kError:
            raise ValueError("HiGHS refused the model")
        # A callback that held us would keep each finished solver in memory until a full collection.
        me = weakref.proxy(self)
        for callback in (solver.cbMipInterrupt, solver.cbIpmInterrupt, solver.cbSimplexInterrupt):
            callback.subscribe(lambda event: me._interrupt_if_due(event))
        solver.setOptionValue("simplex_callback_frequency", 1000)

    def start_from(self, x: Floats) -> "Highs":
        solution = highspy.HighsSolution()
        solution.col_value = x
        self.solver.setSolution(solution)
        return self

    def listen(self, on_solution: Callable[[Floats], None], on_bound: Callable[[float], None]) -> "Highs":
        """Hear of each better solution and of the bound while the solve runs."""
        me = weakref.proxy(self)

        def solution(event: Any) -> None:
            # An exception must not unwind through HiGHS. It is raised once the solve has ended.
            try:
                on_solution(np.array(event.data_out.mip_solution))
            except OutOfTime:
                pass
            except Exception as error:
                me.failure = error

        def bound(event: Any) -> None:
            if np.isfinite(event.data_out.mip_dual_bound):
                on_bound(event.data_out.mip_dual_bound)
            me._interrupt_if_due(event)

        self.solver.cbMipImprovingSolution.subscribe(solution)
        self.solver.cbMipInterrupt.subscribe(bound)
        return self

    def _interrupt_if_due(self, event: Any) -> None:
        event.interrupt(self.failure is not None or self.deadline.passed)

    def set_bounds(self, lower: Floats, upper: Floats, columns: Ints | None = None) -> None:
        columns = np.arange(len(lower)) if columns is None else columns
        self.solver.changeColsBounds(len(columns), columns.astype(np.int32), lower, upper)

    def set_costs(self, cost: Floats) -> None:
        self.solver.changeColsCost(len(cost), np.arange(len(cost), dtype=np.int32), cost)

    def add_columns(self, cost: Floats, entries: Floats) -> None:
        """Variables from 0 up. `entries` is [variable, row]."""
        column, row = np.nonzero(entries)
        value = entries[column, row]
        starts = np.searchsorted(column, np.arange(len(cost))).astype(np.int32)
        bounds = np.zeros(len(cost)), np.full(len(cost), np.inf)
        self.solver.addCols(len(cost), cost, *bounds, len(row), starts, row.astype(np.int32), value)

    def add_floors(self, rows: list[tuple[Ints, Floats]]) -> None:
        """As `Program.with_floors`."""
        lengths = np.array([len(columns) for columns, _ in rows])
        columns, values = (np.concatenate(part) for part in zip(*rows, strict=True))
        bounds, starts = (np.ones(len(rows)), np.full(len(rows), np.inf)), lengths.cumsum() - lengths
        self.solver.addRows(
            len(rows), *bounds, len(values), starts.astype(np.int32), columns.astype(np.int32), values
        )

    @property
    def row_prices(self) -> Floats:
        """The duals of the last solve."""
        return np.array(self.solver.getSolution().row_dual)

    @property
    def basis(self) -> Any:
        return self.solver.getBasis()

    @basis.setter
    def basis(self, basis: Any) -> None:
        self.solver.setBasis(basis)

    def solve(self, **options: Any) -> Solution:
        self.deadline.check()
        for name, value in options.items():
            self.solver.setOptionValue(name, value)
        if not self.solver.getNumCol():
            empty = np.zeros(0)
            kept = not (self.program.excess(empty) > 1e-7).any()
            return Solution(empty, self.program.offset) if kept else Solution(None, np.inf)
        solver = self.solver
        solver.setOptionValue("time_limit", solver.getRunTime() + self.deadline.seconds_left)
        is_warm = not self.is_mip and solver.getBasis().valid
        solver.setOptionValue("simplex_iteration_limit", 1000 + solver.getNumRow() if is_warm else _NO_LIMIT)
        self._run()
        if is_warm and solver.getModelStatus() in _STALLED:
            # The simplex method can stall from an old basis where a fresh start, with presolve, does not.
            solver.clearSolver()
            return self.solve()
        if self.failure:
            raise self.failure
        status, info = solver.getModelStatus(), solver.getInfo()
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):  # no cost is negative
            return Solution(None, np.inf)
        solved = status == _STATUS.kOptimal
        if self.is_mip:
            found = info.primal_solution_status == _FEASIBLE
            proven = solved or status in (_STATUS.kTimeLimit, _STATUS.kInterrupt, _STATUS.kSolutionLimit)
            bound = info.mip_dual_bound if proven and np.isfinite(info.mip_dual_bound) else -np.inf
        else:
            found, bound = solved, info.objective_function_value if solved else -np.inf
        return Solution(np.array(solver.getSolution().col_value) if found else None, bound)

    def _run(self) -> None:
        """The search goes on after a solve that fails numerically, but not if HiGHS solves nothing at all."""
        solver = self.solver
        if solver.run() != highspy.HighsStatus.kError or solver.getModelStatus() != _STATUS.kNotset:
            return
        if not _can_start(threads=1):
            # A program that used highspy on this thread has fixed the number of threads. 0 accepts it.
            if not _can_start(threads=0):
                raise RuntimeError("HiGHS would not start")
            solver.setOptionValue("threads", 0)
            solver.run()
        largest = float(np.abs(solver.getLp().col_cost_).max())
        if solver.getModelStatus() == _STATUS.kNotset and largest > _LARGEST_SAFE_COST and not self.is_mip:
            solver.setOptionValue("user_objective_scale", -math.ceil(math.log2(largest / _LARGEST_SAFE_COST)))
            solver.clearSolver()
            solver.run()


def _can_start(threads: int) -> bool:
    trial = highspy.Highs()
    trial.setOptionValue("output_flag", False)
    trial.setOptionValue("threads", threads)
    trial.addVar(0, 1)
    return trial.run() != highspy.HighsStatus.kError


def release_thread() -> None:
    """Call at the end of a thread that solved, or HiGHS can deadlock on Windows as it exits."""
    highspy.Highs.resetGlobalScheduler(False)
