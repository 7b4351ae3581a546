"""The far end of the pipe: starts LibreOffice, and answers for its objects until the pipe closes."""

import contextlib
import os
import pickle
import subprocess
import sys
import time
import traceback
import types
from pathlib import Path

import uno
from objects import Application
from type_library import Com, answer, load


def connect(pipe):
    resolver = uno.getComponentContext().ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(1200):
        with contextlib.suppress(Exception):
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ServiceManager")
        time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


def serve(application):
    known = [application]

    def number_of(value):
        if not isinstance(value, Com | types.MethodType):
            return None
        known.append(value)
        return len(known) - 1, isinstance(value, types.MethodType)

    while sys.stdin.buffer.peek(1):
        reader = pickle.Unpickler(sys.stdin.buffer)
        reader.persistent_load = known.__getitem__
        request = reader.load()
        try:
            reply = (None, answer(*request))
        except Exception:
            reply = (traceback.format_exc(), None)
        writer = pickle.Pickler(sys.stdout.buffer)
        writer.persistent_id = number_of
        writer.dump(reply)
        sys.stdout.buffer.flush()


def main(folder, type_library):
    pipe = f"hscp{os.getpid()}"
    options = [f"-env:UserInstallation={Path(folder).as_uri()}", f"--accept=pipe,name={pipe};urp;"]
    quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
    with subprocess.Popen(["soffice", "--headless", "--norestore", *options], **quiet):
        load(type_library)
        application = Application(connect(pipe))
        try:
            serve(application)
        finally:
            with contextlib.suppress(Exception):  # it may hang up before it answers
                application.desktop.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
