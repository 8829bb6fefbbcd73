"""Installed fonts for the characters that the standard one, DejaVu Sans, lacks."""

import unicodedata
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from matplotlib import font_manager, get_data_path

_BUNDLED = Path(get_data_path()) / "fonts" / "ttf"
# Tried first, since they suit DejaVu Sans: those of Windows, of macOS, and of Linux.
_PREFERRED = (
    "Segoe UI", "Microsoft YaHei", "Yu Gothic", "Malgun Gothic", "Nirmala UI", "Leelawadee UI",
    "PingFang", "Hiragino Sans", "Arial Unicode", "Noto Sans",
)  # fmt: skip


@dataclass(frozen=True)
class Font:
    family: str
    path: Path


REGULAR = Font("DejaVu Sans", _BUNDLED / "DejaVuSans.ttf")
BOLD = Font("DejaVu Sans", _BUNDLED / "DejaVuSans-Bold.ttf")


def fallback_fonts(text: str) -> list[Font]:
    """The fonts that `text` needs beside the standard one."""
    found = (_font_with(character) for character in dict.fromkeys(text))
    return [font for font in dict.fromkeys(found) if font and font != REGULAR]


def missing_characters(text: str) -> list[str]:
    return [character for character in dict.fromkeys(text) if _font_with(character) is None]


def has_bold(text: str) -> bool:
    """Whether the bold standard font has all of `text` that the regular one has."""
    return text.isascii() or all(_has(BOLD, c) or not _has(REGULAR, c) for c in text)


def printable(text: str) -> str:
    """`text` with a code such as [U+0E01] for each character that no installed font has."""
    return text.translate({ord(c): f"[U+{ord(c):04X}]" for c in missing_characters(text)})


@cache
def _font_with(character: str) -> Font | None:
    invisible = character == "\n" or unicodedata.category(character) == "Cf"
    if invisible or _has(REGULAR, character):
        return REGULAR
    return next((font for font in _installed() if _has(font, character)), None)


def _has(font: Font, character: str) -> bool:
    try:
        face = font_manager.get_font(font.path)
    except (OSError, RuntimeError):  # removed or damaged since matplotlib listed it
        return False
    return face.scalable and face.get_char_index(ord(character)) != 0


@cache
def _installed() -> list[Font]:
    """Upright fonts, one for each file, the most suitable first."""

    def rank(entry: font_manager.FontEntry) -> tuple[int, bool, str]:
        liked = [entry.name.startswith(name) for name in _PREFERRED] + [True]
        return liked.index(True), entry.weight not in (400, "normal", "regular"), entry.name

    entries = (
        entry
        for entry in font_manager.fontManager.ttflist
        if entry.style == "normal" and Path(entry.fname).parent != _BUNDLED
        if not getattr(entry, "index", 0)  # the first face of a collection
        if "lastresort" not in entry.name.lower().replace(" ", "")  # it has a box for everything
    )
    return [Font(entry.name, Path(entry.fname)) for entry in sorted(entries, key=rank)]
