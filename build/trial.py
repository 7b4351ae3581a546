"""What check_linux.py and check_wine.py share: trying a built program as a user would."""

import json
import math
import statistics
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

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


def try_against_source(frozen: Program, source: Program, folder: Path) -> Path:
    """Returns the workbook that it made."""
    book = folder / "pandémie 1.xlsm"
    output_of(frozen("new", book, "--example", "pandemic"))
    expect(book.exists(), f"`new` made {book.name} in {folder.name}")
    ours, theirs = objective(frozen, book), objective(source, book)
    claim = f"`solve` gives the source's objective ({ours:,.2f} and {theirs:,.2f})"
    expect(math.isclose(ours, theirs, rel_tol=1e-9), claim)
    return book


def try_other_commands(hscp: Program, book: Path) -> None:
    """Jobs are imported by name, so only running each one shows that all it needs was bundled."""
    plan, cyclone = book.with_name(f"{book.stem} plan.xlsx"), book.with_name("cyclone.xlsx")
    paper, brief = book.with_name("paper.xlsx"), ("--time-limit", "3")
    needs = book.with_name("needs.csv")
    needs.write_text("Name;P-code;Population\nSão Brás;0101;1200\nL'Île;0102;800\n", "cp1252")
    for command in (
        ("check", book),
        ("export", plan),
        ("stress", plan, *brief),
        ("explain", plan, *brief),
        ("tradeoff", book, *brief),
        ("replan", plan, "--from", "2", *brief),
        ("new", cyclone, "--example", "cyclone"),
        ("compare", cyclone, *brief),
        ("new", paper, "--example", "paper"),
        ("solve", paper, *brief),
        ("import", needs, "--into", cyclone, "-o", book.with_name("imported.xlsx")),
        ("routes", cyclone, "-o", book.with_name("routed.xlsx")),
        ("study", "--subset", "quick", "--time-limit", "0.5", "-o", book.with_name("study.xlsx")),
    ):
        output_of(hscp(*command))
        print(f"ok: `{command[0]}` runs", flush=True)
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
