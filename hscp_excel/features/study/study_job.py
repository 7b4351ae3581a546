"""Solves the study's instances, and writes their tables."""

from pathlib import Path

from hscp_excel.features.study.runner import run_study
from hscp_excel.features.study.study_sheets import study_sheets
from hscp_excel.features.study.subsets import SUBSETS
from hscp_excel.outcome import Outcome
from hscp_excel.sheets.file.saved_book import check_output, write_results
from hscp_excel.watch import Watch


def run(
    watch: Watch, output: Path, subset: str, draws: int, seed: int, time_limit: float | None = None
) -> Outcome:
    check_output(output, None)
    instances = SUBSETS[subset].instances(draws, seed)
    if time_limit is None:
        time_limit = SUBSETS[subset].time_limit
    results = run_study(instances, time_limit, output.with_suffix(".progress.jsonl"), watch)
    path = write_results(output, (), study_sheets(results, len(instances)), None) if results else None
    proven = sum(result.status == "optimal" for result in results)
    message = f"{len(results)} of {len(instances)} solves done, {proven} of them proven optimal."
    if len(results) < len(instances):
        return Outcome(f"{message} Run the same command again to go on.", path, is_unfinished=True)
    return Outcome(message, path)
