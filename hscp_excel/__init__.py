"""Relief supply planning in Excel.

    problem = read_workbook("response.xlsx")
    plan = solve(problem)
    write_plan(plan, "response plan.xlsx")

The names in `__all__` are the public surface (docs/python.md). Every submodule is internal.
"""

import logging
from typing import TYPE_CHECKING, Any

from hscp_excel.errors import InputError, NoPlanError

if TYPE_CHECKING:
    from hscp_excel.api import Plan, Problem, read_frames, read_workbook, solve, write_plan

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "NoPlanError",
    "Plan",
    "Problem",
    "read_frames",
    "read_workbook",
    "solve",
    "write_plan",
]

logging.getLogger(__name__).addHandler(logging.NullHandler())


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `hscp --help` does not wait for numpy and the solver.
    if name in __all__:
        from hscp_excel import api

        return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
