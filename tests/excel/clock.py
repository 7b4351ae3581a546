from hscp_excel.sheets.live import patience


class Clock:
    """Time that passes only while HSCP waits for Excel."""

    def __init__(self, monkeypatch):
        self.now = 0.0
        monkeypatch.setattr(patience, "time", self)

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += max(seconds, 2.0)  # in long strides, to keep tests quick
