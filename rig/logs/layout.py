"""Where the tables are among the rows of a text file or a sheet."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from analysis.errors import InputError
from rig.logs.builder import Block, TableBuilder
from rig.logs.cells import BLANK, NUMBER, Shape, kinds_of
from rig.logs.decimals import Decimals
from rig.logs.header import Header, Label, find_header
from rig.logs.table import DataTable, Heading, Row

_BATCH = 20_000  # rows that are converted at a time
_LONGEST_HEADING = 300  # rows
_FEW = 2  # a stretch of so few rows may be parameters that happen to be numbers

Item = TypeVar("Item")


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """At most about `count` of `items`, evenly spaced."""
    return list(items[:: max(1, len(items) // count)])


def find_tables(
    parts: Iterable[Row | Block], shape: Shape, decimals: Decimals, loose_cells: bool = False
) -> list[DataTable]:
    """Stretches of data under the same header make one table, wherever they stand.

    `loose_cells` says that a stray separator can split a cell, as a decimal comma does.
    """
    layout = _Layout()
    above: list[Row] = []
    for part in _in_blocks(parts, shape, decimals):
        if isinstance(part, Row):
            above.append(part)
            continue
        table = layout.table_for(part, above)
        if loose_cells and table.header:
            _refuse_overlong(part, table.header)
        table.add(part)
        above = []
    if layout.current:
        layout.current.skipped += above
    return [table.build(decimals) for table in layout.tables]


def _in_blocks(
    parts: Iterable[Row | Block], shape: Shape, decimals: Decimals
) -> Iterator[Row | Block]:
    """Data rows gathered into blocks of one width, rows of text as they are, and no empty row."""
    batch: list[Row] = []
    for part in parts:
        is_data = False
        if isinstance(part, Row):
            kinds = kinds_of(part.cells)
            if not kinds.strip(BLANK):
                continue
            is_data = shape.is_data(part.cells, kinds)
        joins = is_data and batch and len(part[1]) == len(batch[0].cells) and len(batch) < _BATCH
        if batch and not joins:
            yield Block.of(batch, decimals)
            batch = []
        if isinstance(part, Row) and is_data:
            batch.append(part)
        else:
            yield part
    if batch:
        yield Block.of(batch, decimals)


def _refuse_overlong(block: Block, header: Header) -> None:
    named = len(header.labels)
    if any(piece.numbers for piece in block.pieces[named:]):
        raise InputError(
            f"line {block.line} has more numbers than the {named} that line {header.line} names. "
            "Mend the line; if its commas are decimal marks, export with tabs or semicolons."
        )


class _Layout:
    def __init__(self) -> None:
        self.tables: list[TableBuilder] = []
        self.current: TableBuilder | None = None
        self._by_labels: dict[tuple[Label, ...], TableBuilder] = {}

    def table_for(self, block: Block, above: list[Row]) -> TableBuilder:
        """The table that `block` belongs to, given the rows of text since the block before."""
        current = self.current
        if current and not above and (current.header or current.rows > _FEW):
            return current
        filled = block.filled_columns()
        header = find_header(above[-_LONGEST_HEADING:], filled)
        if header and header.labels in self._by_labels:
            table = self._by_labels[header.labels]
        elif current and _continues(current, header, filled, above):
            table = current
            table.skipped += above
        else:
            table = self._begin(header, filled, above)
        table.headings.append(Heading(table.rows, above))
        self.current = table
        return table

    def _begin(self, header: Header | None, filled: list[int], above: list[Row]) -> TableBuilder:
        table = TableBuilder(header, filled)
        if header and len(header.labels) <= filled[-1]:
            table.header = None
            table.warnings.append(
                f"Line {header.line} names {len(header.labels)} columns but the data have "
                f"{filled[-1] + 1}, so the names were not used."
            )
        elif header:
            self._by_labels[header.labels] = table
            below = (row for row in above if row.line > header.line)
            table.skipped += [row for row in below if kinds_of(row.cells).count(NUMBER) > 1]
        self.tables.append(table)
        return table


def _continues(
    table: TableBuilder, header: Header | None, filled: list[int], above: list[Row]
) -> bool:
    """Whether the rows `above` only interrupt `table`, as a remark does."""
    if header is None:
        return table.rows > _FEW or table.filled == filled
    if header.certain or not (table.header and table.header.certain) or table.filled != filled:
        return False
    if table.rows > _FEW:
        return True
    among_settings = len(above) > _FEW and not any(label.unit for label in header.labels)
    if among_settings:
        table.warnings.append(
            f"The numbers before line {above[0].line} were taken as settings, not as data."
        )
        table.discard_rows()
        above.clear()
    return among_settings
