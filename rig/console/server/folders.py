"""The one gate between a name that a page sends and a path on the disk."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from analysis.errors import InputError

_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)  # on Windows


class Folder:
    def __init__(self, path: Path, title: str) -> None:
        self.path, self._title = path.resolve(), title

    def inside(self, name: str, start: Path | None = None) -> Path:
        """`name`, from `start` or the top. Neither ".." nor a link may lead out."""
        spelt = Path(os.path.normpath((start or self.path) / name.replace("\\", "/")))
        # The spelling is judged first: on Windows, resolving a network path connects to it.
        if "\0" in name or not (
            spelt.is_relative_to(self.path) and spelt.resolve().is_relative_to(self.path)
        ):
            raise InputError(f'"{name}" is outside the {self._title}. Copy it into {self.path}.')
        return spelt

    def name_of(self, path: Path) -> str:
        return path.relative_to(self.path).as_posix()

    def entries(self, folder: Path) -> Iterator[Path]:
        """Without hidden ones, and without links that lead out."""
        try:
            found = sorted(folder.iterdir())
        except OSError:
            return
        for path in found:
            if not path.name.startswith(".") and (
                not path.is_symlink() or path.resolve().is_relative_to(self.path)
            ):
                yield path


def safe_file_name(name: str) -> str:
    """As much of a user's `name` as every file system takes."""
    safe = re.sub(r"[^\w.-]+", "-", name).strip("-.")[-60:].lstrip("-.")
    return f"_{safe}" if not safe or _DEVICE.match(safe) else safe
