"""The `hscp` command: arguments in, exit code out."""

import argparse
import contextlib
import io
import os
import sys
import threading
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from hscp_excel import __version__
from hscp_excel.apps.cli import button_command, doctor_command, feature_command, window_command
from hscp_excel.apps.cli.exit_codes import BAD_INPUT, FAULT, INTERRUPTED, NO_PLAN
from hscp_excel.errors import InputError, NoPlanError
from hscp_excel.features import FEATURES
from hscp_excel.log import log_fault, start_log_file

_OWN_COMMANDS = {"window": window_command, "doctor": doctor_command, "button": button_command}
COMMANDS = (*(feature.name for feature in FEATURES), *_OWN_COMMANDS)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="hscp", description="Plan relief shipments from an Excel workbook.")
    parser.add_argument("--version", action="version", version=f"hscp {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for feature in FEATURES:
        command = commands.add_parser(feature.name, help=feature.help, description=feature.help)
        feature_command.add_arguments(feature, command)
        command.set_defaults(run=partial(feature_command.run, feature))
    for name, module in _OWN_COMMANDS.items():
        shown = {"help": module.HELP, "description": module.HELP} if module.HELP else {}
        command = commands.add_parser(name, **shown)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    args = build_parser().parse_args(argv)
    start_log_file()  # for the window and the buttons too, which start here
    try:
        return args.run(args)
    except (InputError, NoPlanError) as error:
        print(error, *getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else NO_PLAN
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        return 0  # whoever was reading, such as `head`, has seen enough
    except Exception as error:
        print(log_fault(error), file=sys.stderr)
        return FAULT


def run() -> NoReturn:
    streams = [stream for stream in (sys.stdout, sys.stderr) if isinstance(stream, io.TextIOWrapper)]
    for stream in streams:
        stream.reconfigure(errors="backslashreplace")  # an Arabic name must not crash a Western console
    code = main()
    if threading.active_count() > 1:
        # HiGHS can overrun its limit and cannot be cancelled. The results are written: do not wait for it.
        for stream in streams:
            with contextlib.suppress(OSError):
                stream.flush()
        os._exit(code)
    sys.exit(code)
