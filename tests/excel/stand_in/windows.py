"""The near end of the pipe, and just enough of pywin32 for xlwings' Windows code to be imported."""

import ctypes
import datetime
import importlib
import os
import pickle
import subprocess
import sys
import types
from importlib.resources import files
from pathlib import Path
from unittest import mock

import xlwings

SYSTEM_PYTHON = "/usr/bin/python3"
HWND = 4242
_PYWIN32 = (
    "pywintypes pythoncom win32api win32con win32com win32com.client win32gui win32process win32timezone"
)


REJECTED, IGNORED = (
    -2147418111,
    -2146777998,
)  # by a dialog or a cell being edited; by a mouse button held down


def type_library_file():
    """Found only when asked for: every test imports this file, and most can run without the package."""
    return files("pyvbaanalysis") / "data" / "excel_host_model.json"


class ComError(Exception):
    """As pywin32's com_error. An error of Excel's own has its code inside a general one."""

    def __init__(self, message, code=-2146827284):
        is_excels = code >> 16 & 0xFFFF == 0x800A
        self.hresult = -2147352567 if is_excels else code
        self.excepinfo = (0, "", "", "", 0, code) if is_excels else None
        super().__init__(self.hresult, message, self.excepinfo, None)


class Dispatch:
    """An object on the far side."""

    def __init__(self, office, number, is_method=False):
        vars(self).update(office=office, number=number, is_method=is_method)

    def __getattr__(self, name):
        if name.startswith("_"):
            raise AttributeError(name)
        return self.office.ask("get", self, name)

    def __setattr__(self, name, value):
        self.office.ask("set", self, name, value)

    def __call__(self, *args, **keywords):
        return self.office.ask("call", self, args, keywords)

    def __iter__(self):
        return iter(self.office.ask("list", self))


class Connection:
    """Counts what would cross from our process to Excel's, and lets a test come between them."""

    def __init__(self):
        self.app = Dispatch(self, 0)
        self.calls = self.objects = 0
        self.before_call = None  # given each request; it may raise as Excel would

    def ask(self, *request):
        action, _, *rest = request
        is_ours = action in ("get", "set") and rest[0].islower()
        if self.before_call and not is_ours:
            self.before_call(*request)
        self.calls += not is_ours
        answer = self.send(request)
        if action == "list":  # after the enumerator, one call for each member and one to find the end
            self.calls += len(answer) + 1
            self.objects += len(answer)
        elif isinstance(answer, Dispatch) and not is_ours:
            self.calls -= answer.is_method  # naming a method is no call, where binding is early
            self.objects += not answer.is_method
        return answer


class Office(Connection):
    def __init__(self, folder):
        command = [
            SYSTEM_PYTHON,
            "-B",
            Path(__file__).with_name("server.py"),
            folder,
            str(type_library_file()),
        ]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        self.server = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment
        )
        super().__init__()

    def send(self, request):
        writer = pickle.Pickler(self.server.stdin)
        writer.persistent_id = _number_of
        writer.dump(request)
        self.server.stdin.flush()
        reader = pickle.Unpickler(self.server.stdout)
        reader.persistent_load = lambda found: Dispatch(self, *found)
        failure, answer = reader.load()
        if failure:
            raise ComError(failure)
        return answer

    def close(self):
        self.server.stdin.close()
        self.server.wait(60)


def bare(value):
    return value._inner if type(value).__name__ == "COMRetryObjectWrapper" else value


def _number_of(value):
    return bare(value).number if isinstance(bare(value), Dispatch) else None


def pretend_windows(office, monkeypatch):
    """Makes `office` the one running Excel, until the monkeypatch is undone."""
    backend = vars(xlwings).get("_xlwindows") or _import_backend()
    monkeypatch.setitem(sys.modules, backend.__name__, backend)
    monkeypatch.delenv("DISPLAY", raising=False)  # or every press would open the Stop window
    office.before_call = None
    monkeypatch.setattr(backend, "get_excel_hwnds", lambda: [HWND])
    monkeypatch.setattr(backend, "get_xl_app_from_hwnd", lambda _: backend.COMRetryObjectWrapper(office.app))
    monkeypatch.setattr(xlwings.engines, "active", xlwings.Engine(impl=backend.engine))
    monkeypatch.setattr(xlwings.main, "sys", types.SimpleNamespace(platform="win32", argv=[]))


def _import_backend():
    pywin32 = mock.MagicMock(
        com_error=ComError, ole_error=ComError, TimeType=datetime.datetime, __file__="pythoncom"
    )
    pywin32.client = pywin32
    pywin32.CDispatch = pywin32.DispatchBaseClass = Dispatch
    pywin32.TimeZoneInfo.utc.return_value = datetime.UTC
    pywin32.GetWindowThreadProcessId.return_value = (1, 1)
    libraries = {name: mock.MagicMock() for name in ("PyDLL", "oledll", "windll")}
    with (
        mock.patch.dict(sys.modules, dict.fromkeys(_PYWIN32.split(), pywin32)),
        mock.patch.multiple(ctypes, create=True, **libraries),
    ):
        return importlib.import_module("xlwings._xlwindows")
