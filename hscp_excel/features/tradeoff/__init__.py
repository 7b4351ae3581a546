"""Trade-off: what more money, or less equity, would buy."""

from hscp_excel.features.feature import BookFeature
from hscp_excel.features.options import add_question_options

FEATURE = BookFeature(
    name="tradeoff",
    label="Trade-off",
    help="Chart money and equity against deprivation.",
    job=f"{__name__}.tradeoff_job",
    add_options=lambda parser: add_question_options(parser, "tradeoff"),
    solves=True,
)
