"""Configuration files as text."""

from pathlib import Path

from analysis.errors import InputError


def read_text(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8-sig")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the name and the folder.") from None
