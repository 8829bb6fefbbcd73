"""Which of the lines above a table names its columns, and which gives their units."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rig.logs.cells import NUMBER, TEXT, kind_of, text_of
from rig.logs.table import Row
from rig.logs.units import find_unit, looks_like_unit, split_header, unit_of_cell
from rig.logs.vocabulary import channels_named

_COMMENT_SIGN = re.compile(r"^(?:#|%|//)\s*(?=\w)")
_SETTING = re.compile(r"\d|[^(\[]*[:=]")  # "0 V", "Sensor: load cell"


class Label(NamedTuple):
    header: str = ""
    name: str = ""
    unit: str = ""


@dataclass(frozen=True)
class Header:
    labels: tuple[Label, ...]
    groups: tuple[str, ...]  # the row above the names
    line: int  # of the names
    certain: bool  # it holds known names or units, and is not just the nearest line of words


def label_of(header: str, unit_cell: str = "") -> Label:
    header, unit = " ".join(unicodedata.normalize("NFC", header).split()), unit_of_cell(unit_cell)
    name, own_unit = split_header(header)
    if not unit:
        return Label(header, name, own_unit)
    if header.endswith((")", "]")) and find_unit(own_unit):
        agreed = find_unit(unit) in (None, find_unit(own_unit))
        return Label(header, name, own_unit if agreed else f"{own_unit} or {unit}")
    return Label(header, header, unit)


def is_unit_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell.strip("-")]
    units = sum(map(looks_like_unit, filled))
    if not units or 2 * units < len(filled):
        return False
    # "time, mm" is a row of names, and "Unit, s, mm" is not.
    return not any(channels_named(cell) for cell in filled if not looks_like_unit(cell))


def labels_of(names: Sequence[str], units: Sequence[str]) -> tuple[Label, ...]:
    padded = [*units, *[""] * len(names)]
    return tuple(label_of(name, unit) for name, unit in zip(names, padded, strict=False))


def find_header(above: Sequence[Row], filled: Collection[int]) -> Header | None:
    """The header among the rows `above` a table whose data stand in the columns `filled`.

    Titles and parameters come before it, and some programs put channel settings after it.
    """
    rows = [_words(row) for row in above]
    over_data = [[row[index] for index in filled if index < len(row)] for row in rows]
    units = [is_unit_row(cells) for cells in over_data] + [False]  # also read as units[-1]
    nearest = None
    for index in reversed(range(len(rows))):
        cells = over_data[index]
        if not _could_name(cells, len(filled)) or (units[index] and not units[index + 1]):
            continue
        beside = index + 1 if units[index + 1] else index - 1 if units[index - 1] else None
        labels = labels_of(rows[index], [] if beside is None else rows[beside])
        certain = units[index + 1] or _names_channels(cells)
        groups = tuple(rows[index - 1]) if index and beside != index - 1 else ()
        header = Header(labels, groups, above[index].line, certain)
        if certain:
            return header
        nearest = nearest or header
    if rows and units[-2]:  # units with no names
        return Header(labels_of([""] * len(rows[-1]), rows[-1]), (), above[-1].line, True)
    return nearest


def _words(row: Row) -> list[str]:
    cells = [text_of(cell) for cell in row.cells]
    return [_COMMENT_SIGN.sub("", cells[0]), *cells[1:]]


def _could_name(cells: Sequence[str], columns: int) -> bool:
    kinds = [kind_of(cell) for cell in cells]
    return TEXT in kinds and kinds.count(TEXT) + kinds.count(NUMBER) > columns / 2


def _names_channels(cells: Sequence[str]) -> bool:
    if 2 * sum(bool(_SETTING.match(cell)) for cell in cells) > len(cells):
        return False
    parts = [split_header(cell) for cell in cells]
    channels = set().union(*(channels_named(name) for name, _ in parts))
    return bool(channels) and len(channels) + any(find_unit(unit) for _, unit in parts) >= 2
