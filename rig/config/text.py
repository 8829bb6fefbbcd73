"""Text files as Notepad, Excel and testing machines save them."""

import codecs
import locale
import re
import unicodedata
from collections.abc import Callable
from pathlib import Path

from analysis.errors import InputError

MAX_CONFIG_BYTES = 1_000_000

# An error handler for `decode`: a byte that does not fit was typed on a Western Windows PC.
STRAY_BYTES = "glassrig.stray_bytes"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),  # before UTF-16, whose mark is the first half of this one
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_LATIN_PAGES = ("cp1252", "cp1250")
_OTHER_PAGES = ("cp1251", "gbk", "cp932", "cp949", "cp950", "cp1253", "cp1254", "cp850")
_SIGNS = "°ºµ²³±·×–—‘’“”„«»…€§‰\u00a0"
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19]")


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(STRAY_BYTES, _stray_bytes)


def read_text(path: Path) -> str:
    """A configuration file, with plain line ends and spaces, and no byte-order mark."""
    try:
        with path.open("rb") as file:
            data = file.read(MAX_CONFIG_BYTES + 1)
    except OSError as error:
        hidden = path.with_name(f"{path.name}.txt") if path.name else path
        remedy = f"Notepad may have saved it as {hidden.name}" if hidden.is_file() else ""
        raise InputError(
            f"{path}: {error.strerror}. {remedy or 'Check the name and the folder'}."
        ) from None
    if len(data) > MAX_CONFIG_BYTES:
        raise InputError(f"{path}: a configuration file holds 1 MB at most. Is this a log?")
    text = data.decode(detect_encoding(data), STRAY_BYTES).lstrip("\ufeff")
    if is_binary(text) or text.startswith("{\\rtf"):
        raise InputError(f"{path}: this is not plain text. Save it from Notepad, as UTF-8.")
    text = re.sub(r"\r+\n?", _line_ends, text).replace("\u00a0", " ")
    return unicodedata.normalize("NFC", text)


def _line_ends(ends: re.Match[str]) -> str:
    return "\n" if ends[0].endswith("\n") else "\n" * len(ends[0])


def is_binary(text: str) -> bool:
    start = text[:4096]
    return len(_CONTROLS.findall(start)) > len(start) / 100


def detect_encoding(data: bytes, familiarity: Callable[[str], int] = lambda _: 0) -> str:
    """The codec for a file that begins with `data`. A byte-order mark is left to the caller.

    A code page is not marked in the file, and a few words are too little for statistics. So
    `familiarity` may say how much of a trial decoding it recognises.
    """
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2].count(0), data[1:2000:2].count(0)
    if abs(odd - even) > min(len(data), 2000) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    trial = codecs.getincrementaldecoder("utf-8")("replace").decode(
        data + b"\n" * (len(data) < 4096)
    )
    faults = trial.count("\ufffd")
    if 2 * faults <= len(trial) - len(trial.encode("ascii", "ignore")):
        return "utf-8"
    return _code_page(data, familiarity)


def _code_page(data: bytes, familiarity: Callable[[str], int]) -> str:
    foreign = (word for word in re.split(rb"[\s,;\"]", data) if not word.isascii())
    words = b" ".join(list(dict.fromkeys(foreign))[:300])[:20_000]
    trials = {page: words.decode(page, "replace") for page in (*_LATIN_PAGES, *_OTHER_PAGES)}
    known = {page: familiarity(text) for page, text in trials.items()}
    pages = [page for page in trials if known[page] == max(known.values())]
    if latin := [page for page in _LATIN_PAGES if page in pages and _is_latin(trials[page])]:
        # Polish ś and ć read as œ and æ in the Western page, where they are seldom seen together.
        return latin[-1] if "œæ" in trials["cp1252"] else latin[0]
    pages = [page for page in pages if "\ufffd" not in trials[page]] or pages
    if (local := locale.getencoding()) in pages and local not in _LATIN_PAGES:
        return local
    from charset_normalizer import from_bytes

    match = from_bytes(words, cp_isolation=pages).best() if len(pages) > 1 else None
    best = match.encoding if match else pages[0]
    # Chinese and Korean share their bytes, but only Korean has spaces between its words.
    is_unspaced = not re.search(rb"[\x80-\xff] [\x80-\xff]", data)
    return "gbk" if best == "cp949" and "gbk" in pages and is_unspaced else best


def _is_latin(text: str) -> bool:
    """Whether accents and signs stand singly among plain letters, as in a European language."""
    if re.search(r"[^\x00-\x7f]{5}|(?<!\S)[^\x00-\x7f]{3}(?!\S)|[²³][^\W\d]", text):
        return False
    return all(c.isascii() or c in _SIGNS or unicodedata.category(c) in ("Ll", "Lu") for c in text)
