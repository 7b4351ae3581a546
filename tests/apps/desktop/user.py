"""Someone at the window, who presses its buttons and reads what it shows."""

import time

from hscp_excel.apps.desktop.tk_root import open_root
from hscp_excel.apps.desktop.window import Window


class User:
    def __init__(self):
        self.window = None

    def open(self, book=None):
        self.window = Window(open_root(), book)
        self.wait()

    def leave(self):
        if self.window:
            self.window.close()
        self.window = None

    def press(self, key, wait=True):
        assert key in self.enabled
        self.window.view.buttons[key].invoke()
        if wait:
            self.wait()

    def wait(self, until=None):
        deadline = time.monotonic() + 300  # only so that a hang ends
        self.window.root.update()
        while not (until() if until else self.window.running is None):
            assert self.window.running and time.monotonic() < deadline, self.report
            time.sleep(0.01)
            self.window.root.update()

    @property
    def enabled(self):
        return {key for key, button in self.window.view.buttons.items() if button.instate(["!disabled"])}

    @property
    def report(self):
        return self.window.view.report.get("1.0", "end").strip()

    @property
    def status(self):
        return self.window.view.status["text"]
