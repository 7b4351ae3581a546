"""Runs `hscp solve` as a user would, and measures it from outside. Linux only."""

import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Run:
    plan: dict[str, Any]
    seconds: float
    megabytes: float


def run_solve(book: Path, time_limit: float, cores: int = 2) -> Run:
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        command = [
            sys.executable,
            "-m",
            "hscp_excel",
            "solve",
            book,
            "--json",
            "--time-limit",
            str(time_limit),
        ]
        allowed = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
        command, started = ["taskset", "--cpu-list", allowed, *command], time.monotonic()
        process = subprocess.Popen(
            [*command, "-o", f"{folder}/plan.xlsx"], stdout=output, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.monotonic() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise SystemExit(f"hscp solve {book} ended with exit code {process.returncode}")
        output.seek(0)
        return Run(json.load(output), seconds, usage.ru_maxrss / 1024)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_header(*cells: str) -> None:
    print()
    print_row(*cells)
    print("|" + "---|" * len(cells))
