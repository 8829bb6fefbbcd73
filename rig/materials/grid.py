"""A maker's table: a modulus for each duration and temperature, with either along the top."""

from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.errors import InputError
from rig.logs.table import Column, DataTable
from rig.materials.columns import spoken_cells
from rig.materials.headers import converted, duration_in, role_of, temperature_in

_READERS = {"time": duration_in, "temperature": temperature_in}


@dataclass(frozen=True, eq=False)
class Grid:
    """One entry for each cell. The moduli are in the table's own unit."""

    time: FloatArray
    temperature: FloatArray
    modulus: FloatArray
    labels: list[str]  # all the words that may say what the cells are


def find_grid(table: DataTable) -> Grid | None:
    for across, down in (("temperature", "time"), ("time", "temperature")):
        headed = [(_READERS[across](column.label), column) for column in table.columns[1:]]
        cells = [column for value, column in headed if value is not None]
        if len(cells) < 2 or any(role_of(column) in ("storage", "loss") for column in cells):
            continue
        top = [value for value, _ in headed if value is not None]
        _refuse_unread([column for value, column in headed if value is None], across)
        side = _side(table.columns[0], down)
        axes = {across: np.repeat(top, len(side)), down: np.tile(side, len(top))}
        labels = [text for column in table.columns for text in (column.label, column.group)]
        moduli = np.concatenate([column.values for column in cells])
        return Grid(axes["time"], axes["temperature"], moduli, [*table.preamble, *labels])
    return None


def _refuse_unread(columns: list[Column], across: str) -> None:
    for column in columns:
        if column.label[:1].isdigit() and column.extent:
            raise InputError(
                f'The heading "{column.label}" is no {across}. Write it as "10 min" or "20 °C".'
            )


def _side(column: Column, role: str) -> FloatArray:
    if not np.isfinite(column.values).any():
        return spoken_cells(column, role)
    try:
        return converted(column, column.unit, role)
    except InputError:
        example = "Time (s)" if role == "time" else "Temperature (°C)"
        raise InputError(
            f'The first column, "{column.label}", must be the {role}, with its unit. '
            f'Head it "{example}".'
        ) from None
