"""Compiles the kernel and the dispatcher to WebAssembly. Run `python3 build/dev.py kernel` after a change.

The result is committed, so that installing needs no compiler. With --check this fails if the committed file
is not exactly what the source gives.
"""

import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path

from places import ROOT

PACKAGE = ROOT / "hscp_excel"
FLAGS = """-target wasm32-wasi -mexec-model=reactor -std=c++20 -O3 -s -fno-exceptions -fno-rtti
    -Wall -Wextra -Werror -Wno-missing-field-initializers -Wno-nullability-completeness"""


def sources(program: Path) -> list[Path]:
    return sorted([*program.parent.glob("*.[ch]pp"), *PACKAGE.glob("compiled/*.hpp")])


def source_digest(program: Path) -> int:
    """It is compiled in, so that a test can tell that the file is stale with no compiler."""
    text = "".join(source.read_text("utf-8") for source in sources(program))
    return int(hashlib.sha256(text.encode()).hexdigest()[:7], 16)


def compile_program(program: Path, is_check: bool) -> None:
    style, compiled = ["--dry-run", "--Werror"] if is_check else ["-i"], program.with_suffix(".wasm")
    subprocess.run([Path(sys.executable).parent / "clang-format", *style, *sources(program)], check=True)
    with tempfile.TemporaryDirectory() as folder:
        made, flags = (
            Path(folder, compiled.name),
            [*FLAGS.split(), f"-DSOURCE_DIGEST={source_digest(program)}"],
        )
        command = [sys.executable, "-m", "ziglang", "c++", *flags, program.name, "-o", made]
        subprocess.run(command, cwd=program.parent, check=True)
        if not is_check:
            compiled.write_bytes(made.read_bytes())
        elif made.read_bytes() != compiled.read_bytes():
            sys.exit(f"{compiled.name} is not what its source gives. Run: python3 build/dev.py kernel")


if __name__ == "__main__":
    for each in sorted(PACKAGE.rglob("*.cpp")):
        compile_program(each, sys.argv[1:] == ["--check"])
