"""`hscp doctor`."""

import argparse

from hscp_excel.apps.cli.exit_codes import FAULT

HELP = "Test that HSCP works on this computer, and say where its log is."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--excel", action="store_true", help="try the buttons in an Excel of its own, and write a report"
    )


def run(args: argparse.Namespace) -> int:
    return _try_excel() if args.excel else _examine()


def _try_excel() -> int:
    from hscp_excel.apps.desktop import excel_trial
    from hscp_excel.watch import Watch

    outcome = excel_trial.run(Watch(), lambda check: print(check, flush=True))
    print(f"\n{outcome.message.splitlines()[0]}")
    if outcome.path:
        print(f"Report: {outcome.path}")
    return FAULT if outcome.data["failed"] else 0


def _examine() -> int:
    from hscp_excel.apps.desktop import doctor

    checks = []
    for check in doctor.examine():
        print(check, flush=True)
        checks.append(check)
    print(f"\n{doctor.verdict(checks)}")
    return FAULT if doctor.has_failed(checks) else 0
