"""`hscp doctor`."""

import argparse

from hscp_excel.apps.cli.exit_codes import FAULT

HELP = "Test that HSCP works on this computer, and say where its log is."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> int:
    from hscp_excel.apps.desktop import doctor

    checks = []
    for check in doctor.examine():
        print(check, flush=True)
        checks.append(check)
    print(f"\n{doctor.verdict(checks)}")
    return FAULT if doctor.has_failed(checks) else 0
