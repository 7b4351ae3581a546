"""Each compiled program is current."""

import hashlib
from pathlib import Path

import pytest

import hscp_excel
from hscp_excel.compiled import Compiled

PACKAGE = Path(hscp_excel.__file__).parent


@pytest.mark.parametrize("program", ["search.kernel", "plan.timetable.dispatcher"])
def test_it_is_of_the_source_beside_it(program):
    sources = sorted(
        [*PACKAGE.joinpath(*program.split(".")).glob("*.[ch]pp"), *PACKAGE.glob("compiled/*.hpp")]
    )
    if not sources:
        pytest.skip("the package was installed without its C++")
    digest = hashlib.sha256("".join(source.read_text("utf-8") for source in sources).encode()).hexdigest()
    compiled_from = Compiled(f"hscp_excel.{program}").call("source_digest")
    assert compiled_from == int(digest[:7], 16), "Run: python3 build/dev.py kernel"
