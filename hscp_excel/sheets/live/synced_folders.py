"""From a workbook's SharePoint address to its copy on this computer, where xlwings does not find that."""

from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote


def local_copy(url: str, folders: Mapping[str, str]) -> Path | None:
    """`folders` are OneDrive's, by the address of the library that each is synchronised with."""
    for address in (url, unquote(url)):
        for library, folder in sorted(folders.items(), key=lambda pair: -len(pair[0])):
            start = unquote(library).rstrip("/") + "/"
            if not address.lower().startswith(start.lower()):
                continue
            names = address[len(start) :].split("/")
            # One folder of a library, such as a Teams channel's, is synchronised as "Site - Folder".
            below = (at + 1 for at, name in enumerate(names) if Path(folder).name.endswith(f" - {name}"))
            for at in (0, *below):
                if (path := Path(folder, *names[at:])).is_file():
                    return path
    return None
