"""When two figures of a plan count as different."""

import numpy as np
from numpy.typing import ArrayLike

from hscp_excel.problem.problem import Flags, Floats, Problem

NOTICEABLE = 0.02  # of a period's need: a smaller change to a hand-out is not worth a message


def differ(before: ArrayLike, after: ArrayLike) -> Flags:
    """By more than a solver's tolerance."""
    return np.asarray(np.abs(np.subtract(after, before)) > 1e-6 * np.maximum(before, after))


def noticeably_other(problem: Problem, old: Floats, new: Floats) -> Flags:
    """[site, item, period] of hand-outs."""
    return (np.abs(new - old) > NOTICEABLE * problem.need.max(axis=2, keepdims=True)) & differ(old, new)
