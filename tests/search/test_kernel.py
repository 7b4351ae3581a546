"""The compiled file is committed, so it could fall behind its source."""

import hashlib
from pathlib import Path

import pytest

from hscp_excel.plan.baseline import Baseline
from hscp_excel.search import kernel
from tests.books import problem

SOURCES = sorted(Path(kernel.__file__).parent.glob("*.[ch]pp"))


@pytest.mark.skipif(not SOURCES, reason="the package was installed without the kernel's source")
def test_the_compiled_kernel_is_of_the_source_beside_it():
    digest = hashlib.sha256("".join(source.read_text("utf-8") for source in SOURCES).encode()).hexdigest()
    compiled_from = kernel.Kernel(Baseline(problem())).call("source_digest")
    assert compiled_from == int(digest[:7], 16), "Run: python3 build/dev.py kernel"
