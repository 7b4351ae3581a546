"""The compiled kernel is current, and knows every rule."""

import hashlib
from pathlib import Path

import pytest

from hscp_excel.plan.audit import audit
from hscp_excel.plan.baseline import Baseline
from hscp_excel.search import kernel
from tests.benchmarks.random_books import random_field, random_format_2
from tests.books import problem

SOURCES = sorted(Path(kernel.__file__).parent.glob("*.[ch]pp"))


@pytest.mark.skipif(not SOURCES, reason="the package was installed without the kernel's source")
def test_the_compiled_kernel_is_of_the_source_beside_it():
    digest = hashlib.sha256("".join(source.read_text("utf-8") for source in SOURCES).encode()).hexdigest()
    compiled_from = kernel.Kernel(Baseline(problem())).call("source_digest")
    assert compiled_from == int(digest[:7], 16), "Run: python3 build/dev.py kernel"


@pytest.mark.parametrize("draw", [random_field, random_format_2])
def test_its_plans_keep_any_mix_of_rules(draw):
    for seed in range(60):
        baseline = Baseline(book := draw(seed))
        if not audit(book, baseline.decisions)[1]:  # else the Stock itself breaks one
            run = kernel.Kernel(baseline)
            for sweep in range(30):
                run.sweep(sweep / 30)
            assert audit(book, run.finish())[1] == [], seed
