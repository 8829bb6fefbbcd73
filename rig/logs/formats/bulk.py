"""The fast way through a text file: Arrow parses every line that is plainly a row of data."""

import re
from collections.abc import Iterator

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from rig.logs.builder import Block, Piece
from rig.logs.cells import BLANK, CLOCK, MISSING, NUMBER
from rig.logs.formats.dialect import Dialect

Line = tuple[int, str]  # its number, from 1, and its text


class BulkParser:
    def __init__(self, dialect: Dialect) -> None:
        self._dialect = dialect
        mark = dialect.decimals.mark or "."
        types = {
            str(index): pa.float64() if kind in (NUMBER, BLANK) else pa.string()
            for index, kind in enumerate(dialect.shape.kinds)
        }
        self._options = {
            "read_options": csv.ReadOptions(
                column_names=list(types), use_threads=False, block_size=1 << 23
            ),
            "parse_options": csv.ParseOptions(delimiter=dialect.separator),
            "convert_options": csv.ConvertOptions(
                column_types=types, decimal_point=mark, null_values=list(MISSING)
            ),
        }
        self._plain_row = _row_pattern(dialect, mark)
        self._was_plain = False

    def parse(self, text: str, first_line: int) -> Iterator[Block | Line]:
        """Blocks of data, and the lines between them, in order."""
        # A file that has had odd lines tends to have more, and a failed attempt is wasted.
        if self._was_plain and (table := self._read(text.encode())):
            yield _block(table, first_line)
            return
        lines = pc.split_pattern(pa.array([text]), "\n").flatten()
        plain = pc.match_substring_regex(lines, self._plain_row)
        table = self._read(_joined(lines.filter(plain)))
        is_plain = plain.to_numpy(zero_copy_only=False)
        if not table or len(table) != is_plain.sum():
            yield from enumerate(lines.to_pylist(), first_line)
            return
        odd = np.flatnonzero(~is_plain & (pc.binary_length(lines).to_numpy() > 0))
        self._was_plain = not len(odd)
        plain_lines = np.flatnonzero(is_plain) + first_line
        whole, done = _block(table, first_line), 0
        stops = np.searchsorted(plain_lines, odd + first_line).tolist()
        for index, stop, line in zip(odd.tolist(), stops, lines.take(odd).to_pylist(), strict=True):
            if stop > done:
                yield _part(whole, done, stop, int(plain_lines[done]))
            done = stop
            yield first_line + index, line
        if done < len(table):
            yield _part(whole, done, len(table), int(plain_lines[done]))

    def _read(self, data: "bytes | pa.Buffer") -> "pa.Table | None":
        """None unless every line is a row of the expected kinds."""
        if self._dialect.anchor is None:
            return None
        if self._dialect.separator == " ":
            data = _single_spaced(data)
        try:
            table = csv.read_csv(pa.BufferReader(data), **self._options)
        except pa.ArrowInvalid:
            return None
        kinds = self._dialect.shape.kinds
        clocks = (table[index] for index, kind in enumerate(kinds) if kind == CLOCK)
        # A footer such as "Max,1,2" fits the types, but has a word where the clock should be.
        has_footer = not all(re.search(r"\d|^$", clock[-1].as_py()) for clock in clocks)
        return None if has_footer or table[self._dialect.anchor].null_count else table


def _row_pattern(dialect: Dialect, mark: str) -> str:
    separator = re.escape(dialect.separator)
    number = rf"[-+]?(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?"
    bare = r"[-+]?\d+" if mark == dialect.separator else number
    spaced = dialect.separator == " "
    pad, optional = ("", "") if spaced else (" *", "?")
    value = f'{pad}{bare}{pad}|"{number}"'
    missing = "|".join(re.escape(word) for word in MISSING if word)
    word = f'[^"{separator}]'
    patterns = {
        NUMBER: f'(?:{value}|""|{missing}){optional}',
        CLOCK: rf'(?:{word}*\d{word}*|"[^"]*\d[^"]*"){optional}',
    }
    cells = [
        patterns.get(NUMBER if kind == BLANK else kind, f'(?:{word}+|"(?:[^"]|"")*"){optional}')
        for kind in dialect.shape.kinds
    ]
    if dialect.anchor is not None:
        cells[dialect.anchor] = f"(?:{value})"
    if spaced:
        return "^[ \t]*" + "[ \t]+".join(cells) + "[ \t]*$"
    return f"^{separator.join(cells)}$"


def _joined(lines: "pa.Array") -> "pa.Buffer":
    everything = pa.ListArray.from_arrays([0, len(lines)], lines)
    return pc.binary_join(everything, "\n")[0].as_buffer()


def _single_spaced(data: "bytes | pa.Buffer") -> bytes:
    """One space between cells, and none at either end of a line."""
    codes = np.frombuffer(bytes(data).replace(b"\t", b" ") + b"\n", np.uint8)
    after_gap = np.concatenate([[True], codes[:-1] <= ord(" ")])
    return codes[(codes != ord(" ")) | ~after_gap].tobytes().replace(b" \n", b"\n")


def _block(table: "pa.Table", line: int) -> Block:
    pieces = []
    for column in table.columns:
        if column.type == pa.string():
            text = pc.utf8_trim_whitespace(column.combine_chunks())
            pieces.append(Piece(len(text), text=text, words=len(text)))
        elif column.null_count == len(column):
            pieces.append(Piece(len(column)))
        else:
            pieces.append(Piece(len(column), column.to_numpy()))
    return Block(line, pieces)


def _part(block: Block, start: int, stop: int, line: int) -> Block:
    def cut(piece: Piece) -> Piece:
        if piece.text is not None:
            return Piece(stop - start, text=piece.text[start:stop], words=stop - start)
        return Piece(stop - start, None if piece.values is None else piece.values[start:stop])

    return Block(line, [cut(piece) for piece in block.pieces])
