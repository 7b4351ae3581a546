"""The search against its targets, beside the plain model on CBC and on HiGHS. It needs a quiet machine.

python -m tests.benchmarks.search_quality [--pace 1] [--seeds 0 1 2 3] [--long 300] [--only NAME ...]
"""

import argparse
import tempfile
from pathlib import Path

from hscp_excel import read_workbook
from hscp_excel.features.new.create import create_workbook
from hscp_excel.plan.baseline import Baseline
from tests.benchmarks.cases import CLINICS, TARGETS, references, workbook
from tests.benchmarks.invented_operations import KINDS, SHORT_OF, invent
from tests.benchmarks.plain_solvers import SOLVERS, plain_plans
from tests.benchmarks.quality_chart import Curve, draw
from tests.benchmarks.rule_of_thumb import rule_of_thumb
from tests.benchmarks.whole_command import print_header, print_row, run_solve
from tests.sheets.helpers import save_inputs

CHART = Path(__file__).resolve().parents[2] / "docs" / "images" / "quality-against-time.png"
CHARTED = {
    "somalia-2022": "Somalia, 32 districts",
    "response-12": "12 areas",
    "response-40-few-trucks": "40 areas, few trucks",
}
NEAR, NEAR_OF_IDLE = 0.05, 0.001


def verdict(is_met):
    return "met" if is_met else "**missed**"


def plain_cells(plans, seconds, shown):
    in_time = ([objective for at, objective in found if at <= seconds] for found in plans.values())
    return [shown(min(objectives)) if objectives else "no plan" for objectives in in_time]


def reference_case(case, pace):
    """Prints a row for each target, and returns the case's curve."""
    reference, book, ours = references()[case], workbook(case), []
    settings, plain = read_workbook(book).settings, plain_plans(book, pace * TARGETS[case][-1].seconds)
    weights = settings.logistics_weight, settings.fleet_weight

    def above(objective):
        return f"{objective / reference.record - 1:+,.1%}"

    for seconds in (3, 5) * (case in CHARTED):
        run = run_solve(book, pace * seconds)
        ours.append((run.seconds, run.plan["objective"]))
    for target in TARGETS[case]:
        run = run_solve(book, seconds := pace * target.seconds, target.cores)
        objective, costs = run.plan["objective"], run.plan["costs"]
        spent = weights[0] * costs["logistics"] + weights[1] * costs["fleet"]
        known = weights[0] * reference.logistics + weights[1] * reference.fleet
        is_met = objective <= target.most(reference) and spent <= (1 + target.spending) * known
        print_row(
            f"`{case}`" + ", one core" * (target.cores == 1),
            *(f"{target.seconds:g} s", f"{run.seconds / pace:.1f} s", f"{run.megabytes:.0f} MB"),
            *(f"{run.plan['gap']:.1%}", above(objective), *plain_cells(plain, seconds, above)),
            f"{above(target.most(reference))}: {verdict(is_met and run.seconds <= 1.1 * seconds + 2)}",
        )
        ours.append((run.seconds, objective))
    return Curve(CHARTED.get(case, case), reference.record, ours, plain)


def clinics(pace):
    run, problem = run_solve(workbook(CLINICS), pace * 60), read_workbook(workbook(CLINICS))
    given = dict.fromkeys((item.name for item in problem.items), 0.0)
    for row in run.plan["handed_out"]:
        given[row["item"]] += row["quantity"]
    least = min(
        units / need for units, need in zip(given.values(), problem.need.sum(axis=(0, 2)), strict=True)
    )
    print(f"\n`{CLINICS}`, 60 s: {least:.1%} of the worst-served item, {verdict(least >= 0.99)}.", flush=True)


def invented(folder, kind, seed, seconds, long, areas=None):
    """Objectives are shares of that of sending nothing. A long run is made if the bound leaves a doubt."""
    book = save_inputs(folder / f"{kind} {seed} {areas}.xlsx", invent(kind, seed, areas))
    problem = read_workbook(book)
    idle, thumb = Baseline(problem).idle.objective, rule_of_thumb(problem)[1]
    run, plain = run_solve(book, seconds), plain_plans(book, seconds)
    objective, money = run.plan["objective"], run.plan["costs"]["logistics"] + run.plan["costs"]["fleet"]

    def share(value):
        return f"{value / idle:.2%}"

    def is_near(best):
        return objective <= best + max(NEAR * best, NEAR_OF_IDLE * idle)

    is_worse = objective > thumb.objective + NEAR_OF_IDLE * idle or (
        objective >= thumb.objective and money > thumb.money
    )
    if is_near(run.plan["bound"]):
        nearness = "met, by its bound"
    elif long:
        best = run_solve(book, long).plan["objective"]
        nearness = f"{share(best)}: {verdict(is_near(best))}"
    else:
        nearness = "not run"
    print_row(
        *(
            f"{kind}, {problem.is_area.sum():,} areas",
            SHORT_OF[seed % len(SHORT_OF)],
            f"{run.megabytes:.0f} MB",
        ),
        *(share(objective), f"{share(thumb.objective)}: {verdict(not is_worse)}"),
        *(*plain_cells(plain, seconds, share), nearness),
    )


def main(pace, seeds, long, only):
    def chosen(names):
        return [name for name in names if name in (only or names)]

    plain = [f"Plain, {name}" for name in SOLVERS.values()]
    print_header("Case", "Limit", "Took", "Memory", "Proven gap", "HSCP", *plain, "Target")
    curves = {case: reference_case(case, pace) for case in chosen(TARGETS)}
    if CHARTED.keys() <= curves.keys():
        draw([curves[case] for case in CHARTED], CHART)
    if chosen([CLINICS]):
        clinics(pace)
    with tempfile.TemporaryDirectory() as folder:
        print_header("Operation", "Short of", "Memory", "HSCP", "Rule of thumb", *plain, "Long run")
        for turn, kind in enumerate(KINDS):
            for seed in seeds * (kind in chosen(KINDS)):
                invented(Path(folder), kind, seed + turn, pace * 15, pace * long)
        if chosen(["large"]):
            invented(Path(folder), "villages", seeds[0], pace * 60, 0, areas=1000)
        print_header("Example", "Took", "Status")
        for name in chosen(["pandemic", "cyclone", "paper"]):
            run = run_solve(create_workbook(Path(folder) / f"{name}.xlsx", name), 60)
            print_row(f"`{name}`", f"{run.seconds / pace:.1f} s", run.plan["status"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--pace", type=float, default=1.0, help="multiplies every time limit")
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2, 3])
    parser.add_argument("--long", type=float, default=300, help="seconds for a long run, or 0 for none")
    parser.add_argument("--only", nargs="+", help='cases, kinds of operation, examples, or "large"')
    main(**vars(parser.parse_args()))
