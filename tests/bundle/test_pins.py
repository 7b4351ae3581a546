import re
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from places import PINS, ROOT

LINES = [line for line in PINS.read_text("utf-8").splitlines() if line and not line.startswith("#")]
PINNED = {canonicalize_name(pin.name): pin for pin in map(Requirement, LINES)}
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
NEEDED = [Requirement(line) for line in PROJECT["dependencies"]]


@pytest.mark.parametrize("needed", [need for need in NEEDED if need.name != "pandas"], ids=str)
def test_every_runtime_dependency_has_a_pin_that_it_allows(needed):
    (pin,) = PINNED[canonicalize_name(needed.name)].specifier
    assert pin.version in needed.specifier


def test_pandas_needs_no_pin_because_only_the_python_api_uses_it():
    uses = re.compile(r"^\s*(import|from) pandas", re.MULTILINE)
    users = [path for path in (ROOT / "hscp_excel").rglob("*.py") if uses.search(path.read_text("utf-8"))]
    assert {path.name for path in users} == {"api.py", "frames.py", "plan.py"}


def test_every_pin_is_exact():
    assert {tuple(s.operator for s in pin.specifier) for pin in PINNED.values()} == {("==",)}


def test_the_only_marker_is_the_one_that_the_wine_build_assumes():
    assert {str(pin.marker) for pin in PINNED.values() if pin.marker} == {'sys_platform == "win32"'}
