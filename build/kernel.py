"""Compiles the search's kernel to WebAssembly. Run `python3 build/dev.py kernel` after changing the C++.

The result is committed, so that installing needs no compiler. With --check this fails if the committed file
is not exactly what the source gives.
"""

import hashlib
import subprocess
import sys
import tempfile
from pathlib import Path

from places import ROOT

FOLDER = ROOT / "hscp_excel" / "search" / "kernel"
COMPILED = FOLDER / "kernel.wasm"
FLAGS = """-target wasm32-wasi -mexec-model=reactor -std=c++20 -O3 -s -fno-exceptions -fno-rtti
    -Wall -Wextra -Werror -Wno-missing-field-initializers -Wno-nullability-completeness"""


def sources() -> list[Path]:
    return sorted(FOLDER.glob("*.[ch]pp"))


def source_digest() -> int:
    """It is compiled in, so that a test can tell that the file is stale with no compiler."""
    text = "".join(source.read_text("utf-8") for source in sources())
    return int(hashlib.sha256(text.encode()).hexdigest()[:7], 16)


def main(is_check: bool) -> None:
    style = ["--dry-run", "--Werror"] if is_check else ["-i"]
    subprocess.run([Path(sys.executable).parent / "clang-format", *style, *sources()], check=True)
    with tempfile.TemporaryDirectory() as folder:
        made, digest = Path(folder, COMPILED.name), f"-DSOURCE_DIGEST={source_digest()}"
        flags = [*FLAGS.split(), digest]
        subprocess.run(
            [sys.executable, "-m", "ziglang", "c++", *flags, "kernel.cpp", "-o", made], cwd=FOLDER, check=True
        )
        if not is_check:
            COMPILED.write_bytes(made.read_bytes())
        elif made.read_bytes() != COMPILED.read_bytes():
            sys.exit(f"{COMPILED.name} is not what its source gives. Run: python3 build/dev.py kernel")


if __name__ == "__main__":
    main(sys.argv[1:] == ["--check"])
