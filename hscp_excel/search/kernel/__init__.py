"""The search's inner loop. It is written in C++, compiled to WebAssembly, and run here by Wasmtime.

One compiled file then serves every computer, with no compiler there, and gives the same plan on each.
"""

import ctypes
import math
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import wasmtime
from numpy.typing import ArrayLike

from hscp_excel.plan.baseline import Baseline
from hscp_excel.plan.decisions import Decisions
from hscp_excel.problem.problem import Floats
from hscp_excel.search.kernel.inputs import Terms, tables_of
from hscp_excel.search.kernel.numbering import Loaded, Movements


@cache
def compiled() -> tuple[wasmtime.Engine, wasmtime.Module]:
    config = wasmtime.Config()
    config.memory_init_cow = False  # that would need a temporary file
    engine = wasmtime.Engine(config)
    return engine, wasmtime.Module(engine, (files(__name__) / "kernel.wasm").read_bytes())


class Kernel:
    def __init__(self, baseline: Baseline, terms: Terms | None = None, wait_price: ArrayLike = 0.0) -> None:
        """`wait_price` [site, period] is the loss if all that a store sends then has first to reach it."""
        engine, module = compiled()
        self.store, linker = wasmtime.Store(engine), wasmtime.Linker(engine)
        linker.define_wasi()
        self.store.set_wasi(wasmtime.WasiConfig())  # no files, no clock and no network
        self.exports: Any = linker.instantiate(self.store, module).exports(self.store)
        self.call("_initialize")
        self.movements = Movements(baseline)
        for name, values in tables_of(baseline, self.movements, terms).items():
            self._write(name, values)
        problem = baseline.problem
        self._write(
            "wait_price", np.full((len(problem.sites), problem.periods), wait_price) / len(problem.items)
        )
        self.call("set_up")

    def call(self, function: str, *arguments: float) -> Any:
        return self.exports[function](self.store, *arguments)

    def adopt(self, decisions: Decisions) -> None:
        loaded = self.movements.loaded(decisions)
        for name, values in (
            loaded._replace(loads=np.minimum(loaded.loads, self.movements.most))._asdict().items()
        ):
            self._write(name, values)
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
        return self._read("prices", (self.call("save_prices"),))

    @prices.setter
    def prices(self, prices: Floats) -> None:
        self._write("prices", prices)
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
            self._read("loads", shape), self._read("trips", shape[:1]), self._read("next", shape[:1])
        )
        return self.movements.decisions(loaded, self._read("kept", self.movements.problem.need.shape))

    def _write(self, name: str, values: ArrayLike) -> None:
        table = np.ascontiguousarray(values, dtype=float)
        ctypes.memmove(self._address(name, table.size), table.ctypes.data, table.nbytes)

    def _read(self, name: str, shape: tuple[int, ...]) -> Floats:
        table = np.empty(shape)
        ctypes.memmove(table.ctypes.data, self._address(name, table.size), table.nbytes)
        return table

    def _address(self, name: str, size: int) -> int:
        """Of the kernel's table of this name, which is made this size."""
        memory = self.exports["memory"]
        memory.write(self.store, name.encode(), self.call("name_of_table", len(name)))
        offset = self.call("table", size) % 2**32
        return ctypes.addressof(memory.data_ptr(self.store).contents) + offset
