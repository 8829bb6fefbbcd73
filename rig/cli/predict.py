"""`glassrig predict`: the critical load of a specimen, before any test."""

from typing import Annotated, Any

import typer

from analysis.errors import InputError
from rig.cli.options import JsonOption, TestArgument
from rig.cli.output import print_json, print_table, warn


def command(
    test: TestArgument,
    at: Annotated[str, typer.Option(metavar="DURATION", help="Time under load.")] = "10 min",
    load: Annotated[
        str | None, typer.Option(metavar="FORCE", help="When does this constant load buckle it?")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Critical load and its limits; critical time under a constant load."""
    from rig.config.test_file import read_test

    specimen = read_test(test).specimen
    time = _option("--at", at, "s")
    result: dict[str, Any] = {
        "at_s": time,
        "p_crit_N": float(specimen.critical_load(time)),
        "shear_modulus_MPa": float(specimen.shear_modulus(time))
        if specimen.laminate.gaps
        else None,
        "effective_thickness_mm": float(specimen.effective_thickness(time)),
        "effective_modulus_MPa": float(specimen.effective_modulus(time)),
        "p_monolithic_N": specimen.monolithic_load,
        "p_glassy_N": specimen.glassy_load,
        "p_rubbery_N": specimen.rubbery_load,
        "p_layered_N": specimen.layered_load,
    }
    if load is not None:
        force = _option("--load", load, "N")
        result |= {"regime": specimen.regime(force), "t_crit_s": specimen.critical_time(force)}
    warnings = specimen.laminate.material.range_warnings(specimen.temperature, time)
    warnings += specimen.model_warnings()
    warn(warnings)
    if as_json:
        print_json(result | {"warnings": warnings})
    else:
        print_table(specimen.name, [(key, str(value)) for key, value in result.items()])


def _option(name: str, text: str, unit: str) -> float:
    from rig.config.quantities import parse_quantity

    try:
        value = parse_quantity(text, unit)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    if value < 0:
        raise InputError(f"{name}: This cannot be negative. Compression counts as positive.")
    return value
