"""How a feature describes itself to the command line, the window and the Start sheet."""

from argparse import ArgumentParser
from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any

from hscp_excel.outcome import Outcome


@dataclass(frozen=True, kw_only=True)
class Feature:
    """Its job is `run(watch, **options)`. An option is passed by its `dest`, and only if it has a value."""

    name: str  # of the command
    help: str
    job: str  # the module that holds `run`: named and not imported, so that `hscp --help` stays quick
    add_options: Callable[[ArgumentParser], None]
    solves: bool = False

    def run(self, *arguments: Any, **options: Any) -> Outcome:
        return import_module(self.job).run(*arguments, **options)


@dataclass(frozen=True)
class PeriodPrompt:
    """A period that the window asks for before it starts the job."""

    option: str
    question: str


@dataclass(frozen=True, kw_only=True)
class ButtonFeature(Feature):
    """Has a button on the Start sheet and in the window. Unless it is a BookFeature, that opens a form."""

    label: str  # on the button
    follows_plan: bool = False  # works on the last plan, where there is one
    makes_plan: bool = False


@dataclass(frozen=True, kw_only=True)
class BookFeature(ButtonFeature):
    """Works on a workbook, saved or open in Excel.

    Its job is `run(book, watch, **options)`. A button gives no options, so each must have a default.
    """

    follows_plan: bool = True
    prompt: PeriodPrompt | None = None
    asks_for_files: str = ""  # the title of the chooser whose answer the window passes as `files`
    changes_book: bool = False  # it adds to the log, and so has --in-place
