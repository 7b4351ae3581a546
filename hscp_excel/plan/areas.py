"""What an area does with the goods that reach it. The ledger and Stress both ask here."""

from typing import NamedTuple

import numpy as np

from hscp_excel.problem.problem import Flags, Floats


class AtAreas(NamedTuple):
    owed: Floats
    handed_out: Floats
    closing: Floats


def hand_out(
    need: Floats,
    reaching: Floats,
    carries_over: Flags,
    planned: Floats | None = None,
    recounted: Floats | None = None,
) -> AtAreas:
    """Arrays end in [item, period]. `reaching` includes the area's own Stock.

    An area hands out what is `planned`, by default all that it can, but never more than it has or owes.
    It keeps the rest, with what is `recounted` at the period's end.
    """
    owed, handed_out, closing = need.copy(), np.zeros_like(need), np.zeros_like(need)
    held = np.zeros(need.shape[:-1])
    for period in range(need.shape[-1]):
        due, there = owed[..., period], held + reaching[..., period]
        given = there if planned is None else np.minimum(there, planned[..., period].clip(min=0))
        unmet = without_dust((due - given).clip(min=0), due)
        handed_out[..., period] = due - unmet
        found = 0 if recounted is None else recounted[..., period]
        closing[..., period] = held = without_dust((there - due + unmet + found).clip(min=0), there)
        if period + 1 < need.shape[-1]:
            owed[..., period + 1] += unmet * carries_over
    return AtAreas(owed, handed_out, closing)


def without_dust(values: Floats, scale: Floats) -> Floats:
    """Floating-point residue must not count as stock, or as an area still owed something."""
    return np.where(np.abs(values) <= 1e-9 * scale, 0.0, values)
