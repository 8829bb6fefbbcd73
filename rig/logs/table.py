"""A table as a file holds it, before any column has a meaning."""

from dataclasses import dataclass, field
from datetime import datetime

import numpy as np
import pandas as pd

from analysis.arrays import FloatArray


@dataclass
class Column:
    header: str  # as written, with the unit if that stood in the same cell
    name: str
    unit: str  # empty if the file gives none
    values: FloatArray  # NaN where a cell holds no number
    text: "pd.Series[str] | None" = None  # the cells, unless they are all numbers
    group: str = ""  # what stands above the name, such as a specimen's

    @property
    def label(self) -> str:
        """The header and its unit in one line."""
        in_own_row = self.unit and self.name == self.header
        return f"{self.header} ({self.unit})" if in_own_row else self.header

    @property
    def is_empty(self) -> bool:
        return self.text is None and bool(np.isnan(self.values).all())


@dataclass
class DataTable:
    columns: list[Column]
    format: str = ""  # in words, for the account
    name: str = ""  # of the sheet, group or variable
    preamble: list[str] = field(default_factory=list)  # the lines above the header
    lines: list[int] = field(default_factory=list)  # of a table of records: each row's, from 1
    headings: list[int] = field(default_factory=list)  # the rows before which the header recurs
    start: datetime | None = None  # the wall clock at time zero, where the format records it
    implied_time: FloatArray | None = None  # s, from a stated sampling interval
    warnings: list[str] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return len(self.columns[0].values) if self.columns else 0
