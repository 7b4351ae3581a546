"""Whether this computer can run the solver at all."""

from importlib import import_module

import numpy as np

from hscp_excel.errors import refusal

_NUMPY_CORE = "numpy.core" if np.__version__.startswith("1.") else "numpy._core"
# numpy asks the processor itself. Windows has no answer about POPCNT.
_PROCESSOR: dict[str, bool] = getattr(
    import_module(f"{_NUMPY_CORE}._multiarray_umath"), "__cpu_features__", {}
)


def require_processor() -> None:
    """HiGHS counts bits with POPCNT and never asks if it is there, so the program would simply vanish."""
    if _PROCESSOR.get("SSE2") and _PROCESSOR.get("POPCNT") is False:
        raise refusal(
            "This computer's processor is too old for HSCP's solver, which needs its POPCNT instruction.",
            "Make the plan on a computer from 2011 or later.",
        )
