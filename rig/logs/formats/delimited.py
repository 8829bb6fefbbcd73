"""Delimited text of any dialect, read a chunk at a time."""

import re
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

from rig.config.text import STRAY_BYTES
from rig.logs.builder import Block
from rig.logs.cells import BLANK, NUMBER, kinds_of, with_point
from rig.logs.formats.bulk import BulkParser, Line
from rig.logs.formats.dialect import (
    Dialect,
    check_line_length,
    sample_lines,
    separator_of_records,
    sniff,
    split_line,
)
from rig.logs.formats.makers import apply_maker
from rig.logs.layout import find_tables
from rig.logs.limits import MAX_LINE_LENGTH
from rig.logs.table import DataTable, Row

_FIRST_CHUNK, _CHUNK = 1 << 15, 1 << 20  # characters
_LINES_IN_A_CELL = 4
_RECENT_ROWS = 20


def read_delimited(path: Path, decimal: str | None) -> list[DataTable]:
    dialect = sniff(path, decimal)
    if not dialect.shape.kinds:
        return []
    cut_off: list[str] = []
    parts = _parts(_chunks(path, dialect.encoding), dialect, cut_off)
    tables = find_tables(parts, dialect.shape, dialect.decimals, dialect.separator in ", ")
    for table in tables:
        table.format = f"{apply_maker(table, tables[0].preamble) or 'text'} ({dialect})"
        table.warnings += cut_off
    return tables


def read_rows(path: Path) -> tuple[Iterator[Row], str]:
    """Every row of a small file, and the separator."""
    encoding, sample = sample_lines(path)
    separator = separator_of_records(sample)
    lines = (
        line
        for first, text, _ in _chunks(path, encoding)
        for line in enumerate(text.split("\n"), first)
    )
    return _rows(lines, separator, 0), separator


def _chunks(path: Path, encoding: str) -> Iterator[tuple[int, str, bool]]:
    """Whole lines, with the number of the first, and whether they are the file's last."""
    with path.open(encoding=encoding, errors=STRAY_BYTES) as file:

        def read(size: int) -> str:
            text, rest = file.read(size), file.readline(MAX_LINE_LENGTH + 1)
            check_line_length(len(text) - text.rfind("\n") + len(rest) - 2)
            return text + rest

        line, text = 1, read(_FIRST_CHUNK).lstrip("\ufeff")
        while text:
            following = read(_CHUNK)
            if len(following) < _FIRST_CHUNK:  # the last line is judged by those before it
                text, following = text + following, ""
            # A crash pads a file with NULs, and DOS ended it with Ctrl-Z.
            yield line, text.replace("\0", "").removesuffix("\x1a"), not following
            line, text = line + text.count("\n"), following


def _parts(
    chunks: Iterable[tuple[int, str, bool]], dialect: Dialect, warnings: list[str]
) -> Iterator[Row | Block]:
    parser = BulkParser(dialect)
    for line, text, is_last in chunks:
        if is_last and _is_cut_off(text, dialect):
            text, _, last = text.rstrip("\n").rpartition("\n")
            warnings.append(f"The last line ({last[:60]!r}) is cut off and was left out.")
        for are_blocks, parts in groupby(parser.parse(text, line), lambda p: isinstance(p, Block)):
            if are_blocks:
                yield from parts  # type: ignore[misc]
            else:
                yield from _rows(parts, dialect.separator, len(dialect.shape.kinds))  # type: ignore[arg-type]


def _rows(lines: Iterable[Line], separator: str, width: int) -> Iterator[Row]:
    """A quoted cell may run over a few lines, as a header that was wrapped in Excel does."""
    opens_cell = re.compile(f'(?:^|{re.escape(separator)})"[^"]*$')
    held: list[Line] = []
    for number, text in lines:
        unpaired = text.count('"') % 2
        if held and unpaired:
            number, text = held[0][0], " ".join([*(part for _, part in held), text])
            held = []
        elif held or (unpaired and opens_cell.search(text)):
            held.append((number, text))
            if len(held) >= _LINES_IN_A_CELL:
                yield from (Row(n, split_line(part, separator, width)) for n, part in held)
                held = []
            continue
        yield Row(number, split_line(text, separator, width))
    yield from (Row(n, split_line(part, separator, width)) for n, part in held)


def _is_cut_off(text: str, dialect: Dialect) -> bool:
    """Whether the logger stopped in the middle of the last line, which may leave 12 of 1234.5."""
    lines = [line for line in text.rsplit("\n", 2 * _RECENT_ROWS)[1:] if line.strip()]
    rows = [split_line(line, dialect.separator) for line in lines]
    recent = [row for row in rows[:-1] if dialect.shape.is_data(row, kinds_of(row))]
    if not recent or not re.match(r'[\s"]*[-+.,;\d]', lines[-1]) or recent[-1] is not rows[-2]:
        return False
    last, filled = rows[-1], len(kinds_of(rows[-1]).rstrip(BLANK))
    width = min(len(kinds_of(row).rstrip(BLANK)) for row in recent)
    if text.endswith("\n"):
        return 0 < filled <= len(last) < width
    if lines[-1].count('"') % 2 or 0 < filled < width or not kinds_of(last).strip(BLANK):
        return any(last)
    if len(last) != width or any(kinds_of([row[width - 1]]) != NUMBER for row in recent):
        return False
    earlier = [str(row[width - 1]) for row in recent]
    return _is_truncated(str(last[-1]), earlier, dialect.decimals.of(width - 1))


def _is_truncated(cell: str, earlier: list[str], mark: str) -> bool:
    if kinds_of([cell]) != NUMBER:
        return bool(re.fullmatch(r"[-+.,\deE]+", cell))

    def tail(number: str) -> int:
        return len(number.lstrip("+-").lstrip("0123456789"))

    if len(earlier) < 5 or tail(cell) >= min(map(tail, earlier)):
        return False
    if len(set(map(tail, earlier))) == 1 and any(number.endswith("0") for number in earlier):
        return True  # a fixed number of decimals, which trailing zeros give away
    values = [float(with_point(number, mark)) for number in earlier]
    jump = abs(float(with_point(cell, mark)) - values[-1])
    return jump > 2 * (max(values) - min(values)) and earlier[-1][0] == cell[0] != "0"
