"""Compare: a plan for each scenario on the Scenarios sheet, beside the base."""

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_question_options

FEATURE = BookFeature(
    name="compare",
    label="Compare",
    help="Set the scenarios side by side.",
    job=f"{__name__}.compare_job",
    add_options=lambda parser: add_question_options(parser, "compare"),
    solves=True,
)
