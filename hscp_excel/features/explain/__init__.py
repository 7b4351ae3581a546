"""Explain: which limits cost most, and what loosening each would gain."""

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_question_options

FEATURE = BookFeature(
    name="explain",
    label="Explain",
    help="Find the few changes that would help most.",
    job=f"{__name__}.explain_job",
    add_options=lambda parser: add_question_options(parser, "explain"),
    solves=True,
)
