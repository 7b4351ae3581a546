"""The compiled kernel knows every rule."""

import pytest

from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.search import kernel
from tests.benchmarks.random_books import random_clinics, random_cold_chain, random_field, random_format_2


@pytest.mark.slow
@pytest.mark.parametrize("draw", [random_field, random_format_2, random_clinics, random_cold_chain])
def test_its_plans_keep_any_mix_of_rules(draw):
    for seed in range(60):
        baseline = Baseline(book := draw(seed))
        if not audit(book, baseline.decisions)[1]:  # else the Stock itself breaks one
            run = kernel.Kernel(baseline)
            for sweep in range(30):
                run.sweep(sweep / 30)
            assert audit(book, run.finish())[1] == [], seed
