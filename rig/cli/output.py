"""What commands print: results on standard output, everything else on standard error."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURE_FORMATS = (".png", ".svg", ".pdf")


def plain(value: object) -> object:
    """`value` in JSON's own types. What does not exist is None, never NaN."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Path):
        return str(value)
    return plain(value.tolist()) if hasattr(value, "tolist") else value


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(plain(result), allow_nan=False), flush=True)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def print_table(title: str, rows: Iterable[Sequence[str]], header: Sequence[str] = ()) -> None:
    """Cells are plain text: brackets in a user's words are not markup."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD if header else None, show_header=bool(header))
    for name in header:
        table.add_column(Text(name), overflow="fold")
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console(width=None if sys.stdout.isatty() else 160)
    console.print(Text(title, style="bold"))
    console.print(table)


def save_figure(figure: "Figure", path: Path) -> None:
    if path.suffix.lower() not in FIGURE_FORMATS:
        raise InputError(f"{path}: a figure's name must end in {', '.join(FIGURE_FORMATS)}.")
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
    say(f"Figure: {path}")
