"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

TestArgument = Annotated[Path, typer.Argument(metavar="TEST", help="A test file.")]
LogsArgument = Annotated[
    list[str], typer.Argument(metavar="LOG...", help="Run folders, log files or patterns.")
]
TestOption = Annotated[
    Path | None, typer.Option("--test", help="The test file. A run folder carries its own.")
]
RigOption = Annotated[str, typer.Option("--rig", help='A rig file, or "simulated".')]
JsonOption = Annotated[
    bool, typer.Option("--json", help="Print one JSON object a line, and nothing else.")
]
ConsoleOption = Annotated[bool, typer.Option("--console", help="Also show it in the browser.")]
FigureOption = Annotated[
    Path | None, typer.Option("--figure", help="Save the figure here (.png, .svg or .pdf).")
]
