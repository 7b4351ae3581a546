"""Runs the inner loops. They are written in C++, compiled to WebAssembly, and run here by Wasmtime.

One compiled file then serves every computer, with no compiler there, and gives the same result on each.
"""

import ctypes
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import wasmtime
from numpy.typing import ArrayLike, NDArray


@cache
def _loaded(package: str) -> tuple[wasmtime.Engine, wasmtime.Module]:
    config = wasmtime.Config()
    config.memory_init_cow = False  # that would need a temporary file
    engine, file = wasmtime.Engine(config), files(package) / f"{package.rpartition('.')[2]}.wasm"
    return engine, wasmtime.Module(engine, file.read_bytes())


class Compiled:
    """One run of the program that lies in `package` and has its name. It is for one thread."""

    def __init__(self, package: str) -> None:
        engine, module = _loaded(package)
        self.store, linker = wasmtime.Store(engine), wasmtime.Linker(engine)
        linker.define_wasi()
        self.store.set_wasi(wasmtime.WasiConfig())  # no files, no clock and no network
        self.exports: Any = linker.instantiate(self.store, module).exports(self.store)
        self.call("_initialize")

    def call(self, function: str, *arguments: float) -> Any:
        return self.exports[function](self.store, *arguments)

    def write(self, tables: Mapping[str, ArrayLike]) -> None:
        for name, values in tables.items():
            table = np.ascontiguousarray(values, dtype=float)
            ctypes.memmove(self._address(name, table.size), table.ctypes.data, table.nbytes)

    def read(self, name: str, shape: tuple[int, ...]) -> NDArray[np.float64]:
        table = np.empty(shape)
        ctypes.memmove(table.ctypes.data, self._address(name, table.size), table.nbytes)
        return table

    def _address(self, name: str, size: int) -> int:
        """Of the program's table of this name, which is made this size."""
        memory = self.exports["memory"]
        memory.write(self.store, name.encode(), self.call("name_of_table", len(name)))
        offset = self.call("table", size) % 2**32
        return ctypes.addressof(memory.data_ptr(self.store).contents) + offset
