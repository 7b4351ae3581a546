"""An invented cyclone response with small boats that have a Minimum load, and a jetty that holds nothing."""

from pathlib import Path

from hscp_excel import read_workbook
from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.search.kernel import Kernel

SWEEPS = 200  # a measure of work, so that the test does not depend on the clock


def test_the_kernel_alone_spares_nearly_all_hardship():
    problem = read_workbook(Path(__file__).parents[1] / "fixtures" / "format-2" / "islands.xlsx")
    kernel = Kernel(baseline := Baseline(problem))
    for sweep in range(SWEEPS):
        kernel.sweep(sweep / SWEEPS)
    ledger, breaches = audit(problem, kernel.finish(), baseline)
    assert not breaches and ledger.objective < 0.01 * baseline.idle.objective  # the bound is 0.0013 of it
