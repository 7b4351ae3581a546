"""What check_linux.py and check_wine.py share: trying a built program as a user would."""

import json
import math
import re
import shutil
import statistics
import subprocess
import time
import zipfile
from collections.abc import Callable
from pathlib import Path

from places import BUILD, ROOT

Result = subprocess.CompletedProcess[str]
Program = Callable[..., Result]  # takes the arguments of `hscp`

AWKWARD_FOLDER = "Données d'été & réponse"
SLOWEST_RATIO = 1.5


def expect(holds: object, claim: str, evidence: object = "") -> None:
    if not holds:
        raise SystemExit(f"FAILED: {claim}\n{evidence}")
    print(f"ok: {claim}", flush=True)


def output_of(result: Result) -> str:
    if result.returncode:
        raise SystemExit(
            f"FAILED with exit {result.returncode}: {result.args}\n{result.stdout}{result.stderr}"
        )
    return result.stdout


def objective(hscp: Program, book: Path, *options: str) -> float:
    return json.loads(output_of(hscp("solve", book, "--json", *options)))["objective"]


def try_doctor(hscp: Program) -> None:
    report = output_of(hscp("doctor"))
    print(report)
    expect("HSCP works on this computer." in report, "doctor finds that it works")


def try_excel_test(hscp: Program) -> None:
    """Neither check has an Excel, so it gets as far as trying to start one."""
    result = hscp("doctor", "--excel")
    print(result.stdout)
    has_report = "FAILED Excel" in result.stdout and "Report: " in result.stdout
    expect(
        result.returncode == 1 and has_report, "`doctor --excel` reports that Excel will not start", result
    )


def try_against_source(frozen: Program, source: Program, folder: Path) -> Path:
    """Returns the workbook that it made."""
    book = folder / "pandémie 1.xlsm"
    output_of(frozen("new", book, "--example", "pandemic"))
    expect(book.exists(), f"`new` made {book.name} in {folder.name}")
    ours, theirs = objective(frozen, book), objective(source, book)
    claim = f"`solve` gives the source's objective ({ours:,.2f} and {theirs:,.2f})"
    expect(math.isclose(ours, theirs, rel_tol=1e-9), claim)
    return book


def try_arabic_packs(hscp: Program, python: Program, folder: Path) -> tuple[Path, Path]:
    """Returns the plan, and a receipts sheet that a partner has filled in."""
    inputs, plan, packs = folder / "arabic", folder / "arabic plan.xlsx", folder / "arabic packs"
    shutil.copytree(ROOT / "templates" / "examples" / "cyclone", inputs)
    with (inputs / "Settings.csv").open("a", encoding="utf-8") as settings:
        settings.write("Language,Arabic\n")
    output_of(hscp("solve", inputs, "-o", plan, "--time-limit", "5"))
    output_of(hscp("export", plan, "-o", packs))
    pages = [page.read_text("utf-8") for page in packs.glob("*/*.html")]
    is_arabic = all('dir="rtl"' in page and len(re.findall("[\u0621-\u064a]+", page)) > 50 for page in pages)
    expect(pages and is_arabic, f"`export` writes {len(pages)} packs in Arabic, from right to left")
    returned = folder / "returned.xlsx"
    output_of(python(BUILD / "fill_in_receipts.py", min(packs.glob("Harbour Aid/*receipts*.xlsx")), returned))
    return plan, returned


def try_other_commands(hscp: Program, python: Program, book: Path) -> None:
    """Jobs are imported by name, so only running each one shows that all it needs was bundled."""
    plan, cyclone = book.with_name(f"{book.stem} plan.xlsx"), book.with_name("cyclone.xlsx")
    paper, brief = book.with_name("paper.xlsx"), ("--time-limit", "3")
    needs = book.with_name("needs.csv")
    needs.write_text("Name;P-code;Population\nSão Brás;0101;1200\nL'Île;0102;800\n", "cp1252")
    older = Path(shutil.copyfile(ROOT / "tests/fixtures/format-1/cyclone.xlsm", book.with_name("older.xlsm")))
    in_arabic, returned = try_arabic_packs(hscp, python, book.parent)
    commands = (
        ("check", book),
        ("approve", book, "--in-place"),
        ("export", plan),
        ("stress", plan, *brief),
        ("explain", plan, *brief),
        ("tradeoff", book, *brief),
        ("replan", plan, "--from", "2", *brief),
        ("report", in_arabic, "--period", "1"),
        ("new", cyclone, "--example", "cyclone"),
        ("compare", cyclone, *brief),
        ("new", paper, "--example", "paper"),
        ("solve", paper, *brief),
        ("import", needs, "--into", cyclone, "-o", book.with_name("imported.xlsx")),
        ("routes", cyclone, "-o", book.with_name("routed.xlsx")),
        ("study", "--subset", "quick", "--time-limit", "0.5", "-o", book.with_name("study.xlsx")),
        ("upgrade", older, "-o", book.with_name("upgraded.xlsm")),
        ("receipts", returned, "--into", in_arabic, "-o", book.with_name("received.xlsx")),
    )
    for command in commands:
        output_of(hscp(*command))
        print(f"ok: `{command[0]}` runs", flush=True)
    listed = set(re.findall(r"^ {4}(\w+)\s", output_of(hscp("--help")), re.MULTILINE))
    untried = listed - {command[0] for command in commands} - {"doctor", "window"}  # those have their own
    expect("solve" in listed and not untried, "every command in `--help` is tried", untried)
    with zipfile.ZipFile(cyclone) as made:
        expect(b"Item catalogue" in made.read("xl/workbook.xml"), "a new workbook has the catalogue")
    broken = book.with_name("broken.xlsx")
    broken.write_bytes(book.read_bytes()[:2000])
    refused = hscp("solve", broken)
    expect(refused.returncode == 2, "a truncated workbook is refused with exit 2", refused)


def time_ratio(frozen: Program, source: Program, book: Path, runs: int = 5) -> float:
    """Medians of the whole command, run by turns so that other load falls on both alike."""
    seconds: dict[Program, list[float]] = {frozen: [], source: []}
    for _ in range(runs):
        for program, taken in seconds.items():
            started = time.perf_counter()
            output_of(program("solve", book))
            taken.append(time.perf_counter() - started)
    ours, theirs = (statistics.median(taken) for taken in seconds.values())
    print(
        f"Solving pandemic: frozen {ours:.2f} s, source {theirs:.2f} s, ratio {ours / theirs:.2f}", flush=True
    )
    return ours / theirs
