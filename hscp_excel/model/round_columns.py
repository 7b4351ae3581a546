"""Where a round's variables are in a built model, to turn a solution into rounds and back."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hscp_excel.plan.rounds import fullness
from hscp_excel.problem.problem import Floats, Problem, Round


class RoundColumns(NamedTuple):
    course: Round  # with no loads
    made: int  # how many times
    loads: list[tuple[int, int, int]]  # stop, item, column

    def rounds(self, problem: Problem, times: int, units: Floats) -> Iterator[Round]:
        """`units` is by column. The loads of one that is made several times are dealt out, fullest first."""
        whole = np.zeros((len(self.course.routes), len(problem.items)))
        for stop, item, column in self.loads:
            whole[stop, item] = units[column]
        times = max(1, times)
        step = np.where(problem.pack > 0, problem.pack, 1)
        even = np.where(problem.pack > 0, np.floor(whole / step / times + 1e-9) * step, whole / times)
        dealt, odd = np.repeat(even[None], times, axis=0), ((whole - times * even) / step).round().astype(int)

        def fill(load: Floats) -> float:
            return float(fullness(problem, self.course.routes[0], load).max())

        for stop, item in sorted(
            np.argwhere(odd).tolist(), key=lambda at: -fill(step * np.eye(len(step))[at[1]])
        ):
            for _ in range(odd[stop, item]):
                min(dealt, key=lambda loads: (loads[stop].any(), fill(loads.sum(axis=0))))[stop, item] += (
                    step[item]
                )
        return (replace(self.course, loads=loads) for loads in dealt if loads.any())

    def stands_for(self, made: Round) -> bool:
        """It has the same stops, in an order that is no worse."""
        return self.course.cost <= made.cost + 1e-6 and self.course.hours <= made.hours + 1e-6
