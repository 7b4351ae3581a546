"""The search's inner loop, which is written in C++."""

import math

import numpy as np
from numpy.typing import ArrayLike

from hscp_excel.compiled import Compiled
from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.search.kernel.inputs import ReplanTerms, tables_of
from hscp_excel.search.kernel.numbering import Loaded, Movements


class Kernel(Compiled):
    def __init__(
        self, baseline: Baseline, terms: ReplanTerms | None = None, wait_price: ArrayLike = 0.0
    ) -> None:
        """`wait_price` [site, period] is the loss if all that a store sends then has first to reach it."""
        super().__init__(__name__)
        self.movements, problem = Movements(baseline), baseline.problem
        waiting = np.full((len(problem.sites), problem.periods), wait_price) / len(problem.items)
        self.write({**tables_of(baseline, self.movements, terms), "wait_price": waiting})
        self.call("set_up")

    def adopt(self, decisions: Decisions) -> None:
        loaded = self.movements.loaded(decisions)
        self.write(loaded._replace(loads=np.minimum(loaded.loads, self.movements.most))._asdict())
        self.call("adopt")

    def sweep(self, progress: float) -> None:
        self.call("sweep", float(progress))

    @property
    def work(self) -> float:
        """Done so far, in a measure that is the same on every computer."""
        return self.call("work")

    @property
    def prices(self) -> Floats:
        """Of every soft limit. Another kernel for the same problem can start from them."""
        return self.read("prices", (self.call("save_prices"),))

    @prices.setter
    def prices(self, prices: Floats) -> None:
        self.write({"prices": prices})
        self.call("load_prices")

    def finish(self, most_work: float = math.inf) -> Decisions:
        """Makes a plan that keeps every rule that the kernel knows."""
        self.call("finish", float(most_work))
        return self._plan()

    def trim(self) -> Decisions:
        """Like `finish`, but it only takes away."""
        self.call("trim")
        return self._plan()

    def _plan(self) -> Decisions:
        self.call("save_plan")
        shape = self.movements.most.shape
        loaded = Loaded(
            self.read("loads", shape), self.read("trips", shape[:1]), self.read("next", shape[:1])
        )
        return self.movements.decisions(loaded, self.read("kept", self.movements.problem.need.shape))
