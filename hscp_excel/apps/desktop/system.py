"""What the window asks of the operating system."""

import os
import subprocess
import sys
from pathlib import Path

from hscp_excel.errors import refusal


def guide_path() -> Path | None:
    """The field guide: HTML in the installed program, Markdown in a checkout, and absent under pip."""
    installed = Path(sys.executable).with_name("guide") / "field-guide.html"
    source = Path(__file__).parents[3] / "docs" / "field-guide.md"
    return next((path for path in (installed, source) if path.exists()), None)


def open_path(path: Path) -> None:
    """Opens a file or folder as a double-click would."""
    if not path.exists():
        raise refusal(f"{path} is no longer there.")
    try:
        if sys.platform == "win32":
            os.startfile(path)
        else:
            opener = "open" if sys.platform == "darwin" else "xdg-open"
            subprocess.Popen([opener, path.absolute()], env=_users_environment(), start_new_session=True)
    except OSError:
        raise refusal(f"No program could open {path}.", "Open it from your spreadsheet or browser.") from None


def _users_environment() -> dict[str, str]:
    """The bundle's own libraries must not be forced on another program."""
    environment = dict(os.environ)
    if getattr(sys, "frozen", False):
        environment["LD_LIBRARY_PATH"] = environment.pop("LD_LIBRARY_PATH_ORIG", "")
    return environment
