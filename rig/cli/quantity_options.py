"""Options whose value is a quantity, such as --at "10 min"."""

from typing import Annotated

import typer

from analysis.errors import InputError

USUAL_DURATION = "10 min"
_LARGEST = {"s": 1e10, "N": 1e9}

AtOption = Annotated[str, typer.Option("--at", metavar="DURATION", help="Time under load.")]


def parse_option(name: str, text: str, unit: str) -> float:
    """The value of option `name` in `unit`. It may be zero, but not negative."""
    from rig.config.quantities import parse_quantity

    try:
        value = parse_quantity(text, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    largest = _LARGEST.get(unit, 1e9)
    if not 0 <= value <= largest:
        hint = (
            "Compression counts as positive." if unit == "N" else "Check the number and its unit."
        )
        raise InputError(f'{name}: "{text}" is outside the range, 0 to {largest:g} {unit}. {hint}')
    return value
