"""Someone who answers the forms, by clicking in their widgets."""

import contextlib
import os
import subprocess
from unittest import mock

from hscp_excel.apps.forms.form import Form


@contextlib.contextmanager
def answering(script, table=None):
    """While this holds, `script(form)` answers each form, and the file chooser gives `table`."""

    def wait(form):
        form.top.update()
        script(form)

    with (
        mock.patch.object(Form, "wait", wait),
        mock.patch("tkinter.filedialog.askopenfilename", return_value=str(table)),
    ):
        yield


def fill_in(user, key, script, table=None):
    failures = []

    def checked(form):
        try:
            script(form)
        except BaseException as error:  # the window would catch it, and only log it
            failures.append(error)

    with answering(checked, table):
        user.press(key)
    if failures:
        raise failures[0]


def click(listbox, *endings):
    for ending in endings:
        (at,) = [
            at
            for at, text in enumerate(listbox.get(0, "end"))
            if ending == text or f" {ending} /" in f"{text} /"
        ]
        (listbox.selection_clear if listbox.selection_includes(at) else listbox.selection_set)(at)
        listbox.see(at)
        listbox.event_generate("<<ListboxSelect>>")


def pick(combobox, words):
    combobox.current(next(at for at, text in enumerate(combobox["values"]) if words in text))
    combobox.event_generate("<<ComboboxSelected>>")


def type_in(form, variable, text):
    variable.set(text)
    form.refresh()


def said(form):
    return form.report.get("1.0", "end").strip()


def look(top, name):
    """Saves a picture of the screen if HSCP_PICTURES names a folder. It needs ImageMagick."""
    if folder := os.environ.get("HSCP_PICTURES"):
        top.update()
        command = ["import", "-display", top.winfo_screen(), "-window", str(top.winfo_id())]
        subprocess.run([*command, f"{folder}/{name}.png"], check=True)
