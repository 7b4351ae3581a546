"""The shape of the package: which folder may import which."""

import ast
import subprocess
import sys
from collections import Counter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import hscp_excel
from hscp_excel.features import FEATURES

PACKAGE = Path(hscp_excel.__file__).parent
# Each may import only those before it.
ORDER = [
    "errors", "watch", "outcome", "folders", "log", "compiled",
    "problem", "words", "reading", "plan", "operation", "model", "rules", "search", "shortfalls",
    "sheets", "questions", "features", "apps", "api", "__main__",
]  # fmt: skip
FEATURE_FOLDERS = {path.parent.name for path in PACKAGE.glob("features/*/__init__.py")}
REACHES = {
    ("replan", "solve"): "a re-plan is made and published as any plan is",
    ("import_areas", "new"): "it writes a new workbook, whose Start sheet needs the list of features",
    ("routes", "new"): "as for import",
    ("receipts", "export"): "it reads back the form that a pack holds, in any of its languages",
    ("receipts", "new"): "as for import",
    ("upgrade", "new"): "as for import",
    ("report", "export"): "a report has the languages, the page and the map of a pack",
    ("report", "replan"): "its outlook is the last plan, as far as the goods still go",
    ("new", "study"): "the `paper` example is one of the study's instances",
}


def imported_by(source, package):
    """The names within hscp_excel, as tuples, wherever the statement stands."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            base = ""
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package) + "."
            for alias in node.names:
                top, *rest = (base + alias.name).split(".")
                if top == "hscp_excel" and rest != ["__version__"]:
                    yield tuple(rest) or ("api",)  # the package itself hands out the API


@pytest.fixture(scope="module")
def imports():
    """(importer, imported). The package's own __init__ is the public surface, and is outside the order."""
    return [
        (path.relative_to(PACKAGE).with_suffix("").parts, name)
        for path in PACKAGE.rglob("*.py")
        if path != PACKAGE / "__init__.py"
        for name in imported_by(
            path.read_text("utf-8"), ".".join(path.parent.relative_to(PACKAGE.parent).parts)
        )
    ]


def test_imports_are_seen_in_every_form():
    source = "if TYPE_CHECKING:\n import hscp_excel.apps.cli\ndef f():\n from .. import api\n import numpy"
    assert set(imported_by(source, "hscp_excel.plan")) == {("apps", "cli"), ("api",)}


@pytest.mark.slow
def test_no_import_runs_upward(imports):
    assert not {name[0] for pair in imports for name in pair} - set(ORDER), "give it a place in ORDER"
    assert not [(a, b) for a, b in imports if ORDER.index(b[0]) > ORDER.index(a[0])]


def test_the_audit_shares_nothing_with_the_rules_that_it_checks(imports):
    assert not [(a, b) for a, b in imports if a[0] == "plan" and b[0] in ("model", "rules")]


def test_one_feature_reaches_into_another_only_for_a_stated_reason(imports):
    pairs = {(a[1], b[1]) for a, b in imports if a[0] == b[0] == "features" and len(b) > 1}
    assert {(a, b) for a, b in pairs if a != b and {a, b} <= FEATURE_FOLDERS} == set(REACHES)


def test_each_feature_is_one_folder_and_one_entry():
    assert sorted(feature.job.split(".")[2] for feature in FEATURES) == sorted(FEATURE_FOLDERS)


def test_no_two_modules_share_a_name():
    names = Counter(path.name for path in PACKAGE.rglob("*.py") if path.name != "__init__.py")
    assert not [name for name, count in names.items() if count > 1]


def types_defined(source):
    """Classes and aliases. A TypeVar, and a name that is only handed on, mean nothing of their own."""
    for node in ast.parse(source).body:
        if isinstance(node, ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            name = ast.unparse(node.target if isinstance(node, ast.AnnAssign) else node.targets[0])
            value = ast.unparse(node.value)
            if not (name.isupper() or value.startswith("TypeVar") or value.endswith(f".{name}")):
                yield name


@pytest.mark.slow
def test_a_types_name_has_one_meaning():
    names = Counter(name for path in PACKAGE.rglob("*.py") for name in types_defined(path.read_text("utf-8")))
    assert names["Problem"] == names["LinearTerms"] == 1
    assert not [name for name, count in names.items() if count > 1 and name[0].isupper()]


def test_help_waits_for_no_large_library():
    command = [sys.executable, "-X", "importtime", "-m", "hscp_excel", "--help"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in report.splitlines()}
    assert "hscp_excel.features.study" in loaded
    assert not loaded & {"numpy", "pandas", "pulp", "highspy", "openpyxl", "xlsxwriter", "xlwings", "tkinter"}
