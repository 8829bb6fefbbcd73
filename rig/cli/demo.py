"""glassrig demo"""

import math
from pathlib import Path
from typing import Annotated

import typer

from rig.cli.output import say
from rig.cli.run import conclude, introduce
from rig.examples import CONFIGS

_ACTS = (
    ("protected", "protected.toml", "Protected: unloaded before it buckles"),
    ("through", "paper-700-ramp.toml", "As in the paper: through t_crit to 7 mm"),
)


def command(
    out: Annotated[
        Path | None, typer.Option("--out", help="Where the runs go. By default under runs.")
    ] = None,
) -> None:
    """The main job on the simulated rig: a 700 mm specimen, tested twice and fitted."""
    from rig.config.rig_file import read_rig
    from rig.config.test_file import read_test
    from rig.store.layout import free_name, new_run_folder
    from rig.terminal.attended import run_attended

    parent = out or new_run_folder("demo")
    for number, (name, file, title) in enumerate(_ACTS, start=1):
        say(f"\n--- {number} of {len(_ACTS)}. {title} ---")
        test = read_test(CONFIGS / "tests" / file)
        bench = read_rig("simulated").bench(test, math.inf)
        introduce(test, bench)
        result = run_attended(test, bench, free_name(parent / name))
        conclude(result)
        if result.faulty or (result.verdict.stop and result.verdict.stop.reason == "operator"):
            raise typer.Exit(int(result.faulty))
