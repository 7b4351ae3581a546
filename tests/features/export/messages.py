"""Every message that the source gives to `say`, `count` or `marked`."""

import ast
from pathlib import Path

from hscp_excel.features import export, report


def messages_in_source():
    """The plural of each, or "" if it has none."""
    found = {}
    for path in [p for each in (export, report) for p in sorted(Path(each.__file__).parent.rglob("*.py"))]:
        calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            name = getattr(call.func, "attr", getattr(call.func, "id", ""))
            texts = [a.value for a in call.args if isinstance(a, ast.Constant) and isinstance(a.value, str)]
            if ast.unparse(call.func) == "watch.say":  # progress, for the coordinator
                continue
            if name in ("say", "marked") and texts:
                found[texts[0]] = ""
            elif name == "count" and len(texts) == 2 and isinstance(call.args[0], ast.Constant):
                found[texts[0]] = texts[1]
    return found
