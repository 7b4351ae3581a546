# The one-folder PyInstaller bundle. Run it through `python build/make.py` (docs/building.md).
import os
import sys
from pathlib import Path

sys.path.insert(0, str(Path(SPECPATH, "build")))

import contents
import guide
import notices
import resources
from places import BUILD, ROOT

PROGRAMS = {"hscp": "start_command", "hscp-window": "start_window"}

if sys.platform == "win32":  # or PyInstaller takes libraries from whatever else is installed, such as a JDK
    os.environ["PATH"] = os.pathsep.join([sys.base_prefix, str(Path(os.environ["SYSTEMROOT"], "System32"))])

analysis = Analysis(
    [str(BUILD / f"{script}.py") for script in PROGRAMS.values()],
    pathex=[str(ROOT)],
    hiddenimports=contents.modules_imported_by_name(),
    binaries=contents.libraries(),
    datas=contents.data_files(),
    excludes=contents.EXCLUDED_MODULES,
)
analysis.datas = [entry for entry in analysis.datas if not contents.is_unused(entry[0])]
analysis.binaries = [entry for entry in analysis.binaries if not contents.is_unused(entry[0])]
modules = PYZ(analysis.pure)
programs = [
    EXE(
        modules,
        [entry for entry in analysis.scripts if entry[0] == script or entry[0] not in PROGRAMS.values()],
        name=name,
        console=name == "hscp",
        exclude_binaries=True,
        upx=False,
        **resources.for_program(name, Path(workpath)),
    )
    for name, script in PROGRAMS.items()
]
COLLECT(*programs, analysis.binaries, analysis.datas, upx=False, name="hscp")

bundle = Path(DISTPATH, "hscp")
notices.write_notices([*analysis.pure, *analysis.scripts, *analysis.binaries, *analysis.datas], bundle)
contents.verify(bundle, [name for name, *_ in analysis.pure])
guide.write_guide(ROOT / "docs", bundle / "guide")
