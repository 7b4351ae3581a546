"""Scripts depend on these."""

FAULT, BAD_INPUT, NO_PLAN, INTERRUPTED = 1, 2, 3, 130
