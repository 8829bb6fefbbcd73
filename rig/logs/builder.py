"""One table, collected piece by piece."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from analysis.arrays import FloatArray
from rig.logs.cells import BLANK, NUMBER, kind_of, split_quantity, text_of, with_point
from rig.logs.decimals import Decimals
from rig.logs.header import Header, Label
from rig.logs.table import Cell, Column, DataTable, Heading, Row

_OVERFLOW = 1e30  # instruments report "out of range" as 9.9E37 and the like


class Piece(NamedTuple):
    """A stretch of one column. It has values, text or both; with neither it is blank."""

    rows: int
    values: FloatArray | None = None
    text: "pa.Array | None" = None
    words: int = 0  # how many cells hold something other than a number

    @property
    def numbers(self) -> int:
        return 0 if self.values is None else int(np.count_nonzero(~np.isnan(self.values)))


class Block(NamedTuple):
    """A stretch of data rows, by column."""

    line: int
    pieces: list[Piece]

    @classmethod
    def of(cls, rows: Sequence[Row], decimals: Decimals) -> "Block":
        columns = zip_longest(*(row.cells for row in rows), fillvalue="")
        pieces = [_piece(cells, decimals.of(index)) for index, cells in enumerate(columns)]
        return cls(rows[0].line, pieces)

    def columns_with_numbers(self) -> list[int]:
        return [index for index, piece in enumerate(self.pieces) if piece.numbers]

    def filled_columns(self) -> list[int]:
        """Those with numbers, and those with text before them. Remarks at the end need no name."""
        last = max(self.columns_with_numbers(), default=len(self.pieces))
        return [
            i for i, piece in enumerate(self.pieces[: last + 1]) if piece.words or piece.numbers
        ]


def _piece(cells: Sequence[Cell], mark: str) -> Piece:
    values, words = np.full(len(cells), np.nan), 0
    for index, cell in enumerate(cells):
        if not isinstance(cell, str):
            values[index] = cell
        elif (kind := kind_of(cell)) == NUMBER:
            values[index] = float(with_point(cell, mark))
        else:
            words += kind != BLANK
    text = pa.array(map(text_of, cells), pa.string()) if words else None
    return Piece(len(cells), values, text, words)


@dataclass
class TableBuilder:
    header: Header | None
    filled: list[int]
    headings: list[Heading] = field(default_factory=list)
    skipped: list[Row] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    rows: int = 0
    _columns: list[list[Piece]] = field(default_factory=list)

    def add(self, block: Block) -> None:
        rows = block.pieces[0].rows
        self._columns += [[Piece(self.rows)] for _ in block.pieces[len(self._columns) :]]
        for pieces, piece in zip_longest(self._columns, block.pieces, fillvalue=None):
            assert pieces is not None
            pieces.append(piece or Piece(rows))
        self.rows += rows

    def discard_rows(self) -> None:
        self._columns, self.rows = [], 0

    def build(self, decimals: Decimals) -> DataTable:
        labels, groups = (self.header.labels, self.header.groups) if self.header else ((), ())
        columns = []
        for index, pieces in enumerate(self._columns):
            label = labels[index] if index < len(labels) else Label()
            column = Column(index + 1, *label, *_join(pieces))
            column.group = groups[index] if index < len(groups) else ""
            pieces.clear()  # so that only one column is ever in memory twice
            _take_unit_from_cells(column, decimals.of(index))
            columns.append(column)
        while not columns[-1].header and not columns[-1].extent and len(columns) > 1:
            columns.pop()
        above = self.headings[0].above
        titles = [row for row in above if not self.header or row.line < self.header.line]
        return DataTable(
            columns,
            preamble=[line_of(row) for row in titles],
            headings=self.headings,
            warnings=self.warnings + self._skipped_warning(),
        )

    def _skipped_warning(self) -> list[str]:
        if not self.skipped:
            return []
        first, more = self.skipped[0], len(self.skipped) - 1
        others = f", like {more} more after it" if more else ""
        return [
            f"Line {first.line} ({line_of(first)[:60]!r}) is not data and was left out{others}."
        ]


def line_of(row: Row) -> str:
    return "\t".join(map(text_of, row.cells)).strip()


def _join(pieces: Sequence[Piece]) -> tuple[FloatArray, "pa.Array | None"]:
    words = sum(piece.words for piece in pieces)
    if words and words > sum(piece.numbers for piece in pieces):
        text = pa.chunked_array(map(_text, pieces), pa.string())
        if all(piece.values is None for piece in pieces):
            return np.broadcast_to(np.nan, len(text)), text.to_pandas()
        return np.concatenate([_values(piece) for piece in pieces]), text.to_pandas()
    return without_overflows(np.concatenate([_values(piece) for piece in pieces])), None


def without_overflows(values: FloatArray) -> FloatArray:
    values[(values > _OVERFLOW) | (values < -_OVERFLOW)] = np.nan
    return values


def _values(piece: Piece) -> FloatArray:
    return np.broadcast_to(np.nan, piece.rows) if piece.values is None else piece.values


def _text(piece: Piece) -> "pa.Array":
    if piece.text is not None:
        return piece.text
    return pa.array(map(text_of, _values(piece).tolist()), pa.string())


def _take_unit_from_cells(column: Column, mark: str) -> None:
    """Turn a column of "12.5 kN" into one of numbers, if all its cells have the same unit."""
    if column.text is None or not any(map(split_quantity, column.text.iloc[:5])):
        return
    parts = [split_quantity(cell) for cell in column.text]
    units = {part[1] for part in parts if part}
    if len(units) == 1 and 2 * parts.count(None) < len(parts):
        column.values = np.array([float(with_point(p[0], mark)) if p else np.nan for p in parts])
        column.name, column.unit, column.text = column.header, units.pop(), None
