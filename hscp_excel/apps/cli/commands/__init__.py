"""One module a command, with HELP (None to hide it), add_arguments(parser) and run(args) -> exit code.

All are imported for `hscp --help`, so each imports anything heavy inside `run`.
"""

COMMANDS = (
    "new",
    "check",
    "solve",
    "export",
    "import",
    "routes",
    "explain",
    "compare",
    "tradeoff",
    "stress",
    "replan",
    "study",
    "window",
    "doctor",
    "button",
)
