"""`glassrig fracture`: what a laminated beam carries as it cracks."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rig.cli.options import FigureOption, JsonOption
from rig.cli.output import print_json, print_table, save_figure, warn

if TYPE_CHECKING:
    from analysis.fracture.assessment import Assessment, Stage
    from analysis.fracture.response import Response

_ENDINGS = ("first ply breaks", "second ply breaks", "interlayer yields", "fragments crush")


def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A file with a [beam] table.")],
    figure: FigureOption = None,
    as_json: JsonOption = False,
) -> None:
    """Capacity of a cracked laminate, stage by stage, with free and with held ends."""
    from analysis.fracture.assessment import assess
    from rig.config.fracture_file import read_beam

    result = assess(read_beam(file))
    if figure is not None:
        from analysis.figures.fracture import plot_fracture

        save_figure(plot_fracture(result), figure)
    if as_json:
        print_json(_summary(result))
    else:
        _print_tables(result)
    warn(result.warnings)


def _summary(result: "Assessment") -> dict[str, object]:
    return {
        "name": result.beam.name,
        "stages": [_stage_summary(stage) for stage in result.stages],
        "deflection_with_shear_mm": result.deflection_with_shear,
        "crushing_strength_MPa": result.beam.high_rate.crushing_strength,
        "delamination_mm": result.delamination,
        "warnings": result.warnings,
    }


def _stage_summary(stage: "Stage") -> dict[str, object]:
    def end(response: "Response") -> dict[str, float]:
        return {"load_N_per_mm": response.last_load, "deflection_mm": response.last_deflection}

    held = stage.restrained
    return {
        "stage": stage.number,
        "strain_rate": stage.rate,
        "moment_Nmm": stage.capacity.moment,
        "curvature_per_mm": stage.capacity.curvature,
        "free": end(stage.free),
        "restrained": held and end(held) | {"tension_N": held.tension},
        "restraint_gain": stage.gain,
    }


def _print_tables(result: "Assessment") -> None:
    print_table(
        f"{result.beam.name}: capacity of the section",
        [
            (
                f"{stage.number}, {stage.rate} rate",
                _ENDINGS[stage.number - 1],
                f"{stage.capacity.moment / 1000:.4g} N m",
                f"{stage.capacity.curvature * 1000:.4g} 1/m",
            )
            for stage in result.stages
        ]
        + [("3 and 4, low rate", "carry nothing", "", "")],
        header=("Stage", "Ends when", "Moment", "Curvature"),
    )
    print_table(
        "Uniform load and mid-span deflection at the end of each stage (stage 4: at tearing)",
        [_response_row(stage) for stage in result.stages],
        header=("Stage", "Free ends", "Held ends", "Gain", "Pull on a support"),
    )
    print_table(
        "Also",
        [
            ("Stage 1 deflection, shear included", f"{result.deflection_with_shear:.3g} mm"),
            (
                "Crushing strength of the glass",
                f"{result.beam.high_rate.crushing_strength:.0f} MPa",
            ),
            ("Delamination at a crack", f"{result.delamination:.3g} mm"),
        ],
    )


def _response_row(stage: "Stage") -> tuple[str, ...]:
    def end(response: "Response") -> str:
        return f"{response.last_load:.3g} N/mm at {response.last_deflection:.4g} mm"

    free, held = (f"{stage.number}, {stage.rate} rate", end(stage.free)), stage.restrained
    if held is None:
        return *free, "not modelled", "", ""
    return *free, end(held), f"{stage.gain:.2f}", f"{held.tension / 1000:.3g} kN"
