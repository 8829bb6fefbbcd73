"""What commands print: results on standard output, everything else on standard error."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from analysis.errors import InputError
from rig.store.json_text import json_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIGURE_FORMATS = (".png", ".svg", ".pdf")


def print_json(result: Mapping[str, object]) -> None:
    print(json_text(result), flush=True)


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def confirm(question: str) -> None:
    print(f"{question} [y/N] ", end="", file=sys.stderr, flush=True)
    if sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise InputError("Nothing was started. Answer y, or add --yes to start without asking.")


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
