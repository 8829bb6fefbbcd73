"""`glassrig plate`: the critical load of a plate over time, and its path after buckling."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from rig.cli.options import FigureOption, JsonOption
from rig.cli.output import print_json, print_table, save_figure, warn
from rig.cli.quantity_options import USUAL_DURATION, AtOption, parse_option

if TYPE_CHECKING:
    from analysis.plate.case import PlateCase

_DAY = 86_400.0
_DURATIONS = {
    "3 s": 3.0, "1 min": 60.0, "10 min": 600.0, "1 h": 3600.0, "1 day": _DAY,
    "30 days": 30 * _DAY, "1 year": 365.25 * _DAY, "50 years": 50 * 365.25 * _DAY,
}  # fmt: skip

_ROWS = (
    ("N_crit", "n_crit_N_per_mm", "N/mm"),
    ("  on the whole edge", "p_crit_N", "N"),
    ("Middlemost crest, from a loaded edge", "crest_mm", "mm"),
    ("Interlayer shear modulus", "shear_modulus_MPa", "MPa"),
    ("Effective thickness", "effective_thickness_mm", "mm"),
    ("Monolithic limit", "n_monolithic_N_per_mm", "N/mm"),
    ("Glassy limit", "n_glassy_N_per_mm", "N/mm"),
    ("Rubbery limit", "n_rubbery_N_per_mm", "N/mm"),
    ("Layered limit", "n_layered_N_per_mm", "N/mm"),
    ("López-Aenlle's Eq. 53", "n_one_rigidity_N_per_mm", "N/mm"),
    ("  its k", "k", ""),
    ("Zenkert's load", "n_zenkert_N_per_mm", "N/mm"),
    ("Amadio and Bedon's load", "n_equivalent_N_per_mm", "N/mm"),
    ("  its equivalent thickness", "equivalent_thickness_mm", "mm"),
    ("Stress reaches the strength at", "n_strength_N_per_mm", "N/mm"),
)


def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A plate file, or the test file of a panel.")
    ],
    at: AtOption = USUAL_DURATION,
    figure: FigureOption = None,
    as_json: JsonOption = False,
) -> None:
    """Buckling of a plate under uniaxial, biaxial or shear load."""
    from rig.config.plate_file import read_plate

    case, time = read_plate(file), parse_option("--at", at, "s")
    result = _summary(case, time)
    if figure is not None:
        from analysis.figures.plate import plot_plate

        save_figure(plot_plate(case, time), figure)
    if as_json:
        print_json(result)
    else:
        _print_state(case, result)
        _print_history(result)
        _print_path(result)
    warn(result["warnings"])


def _state(case: "PlateCase", time: float) -> dict[str, object]:
    laminate = case.plate.laminate
    return {
        "at_s": time,
        "shear_modulus_MPa": case.shear_modulus(time) if laminate.gaps else None,
        "n_crit_N_per_mm": float(case.critical_load(time)),
        "half_waves": list(case.half_waves(time)),
        "extrapolated": bool(laminate.material.range_warnings(case.temperature, time)),
    }


def _summary(case: "PlateCase", time: float) -> dict[str, Any]:
    from analysis.plate.plate import RIGID

    material, equivalent = case.plate.laminate.material, case.equivalent(time)
    moduli = RIGID, material.instantaneous, material.long_term, 0.0
    monolithic, glassy, rubbery, layered = case.loading.critical_load(moduli).tolist()
    panel, path = case.panel(time), case.path(time, steps=8)
    return {
        "name": case.name,
        "loading": case.kind,
        "temperature_C": case.temperature,
        **_state(case, time),
        "p_crit_N": float(case.critical_load(time)) * case.plate.width,
        "crest_mm": panel and panel.middle_crest,
        "effective_thickness_mm": case.effective_thickness(time),
        "n_monolithic_N_per_mm": monolithic,
        "n_glassy_N_per_mm": glassy,
        "n_rubbery_N_per_mm": rubbery,
        "n_layered_N_per_mm": layered,
        "n_one_rigidity_N_per_mm": case.one_rigidity_load(time),
        "k": case.loading.shape_factors(case.shear_modulus(time))[0],
        "n_zenkert_N_per_mm": case.zenkert_load(time),
        "n_equivalent_N_per_mm": case.equivalent_load(time),
        "equivalent_thickness_mm": equivalent and equivalent.laminate.thickness,
        "history": [_state(case, duration) for duration in _DURATIONS.values()],
        "half_wave_changes": [
            {"time_s": when, "half_waves": list(waves)} for when, waves in case.half_wave_changes()
        ],
        "imperfection_mm": case.imperfection if path else None,
        "n_strength_N_per_mm": case.breaking_load(time),
        "path": [
            {
                "load_N_per_mm": point.load,
                "deflection_mm": point.deflection,
                "stress_MPa": point.stress,
                "equivalent_deflection_mm": point.equivalent_deflection,
            }
            for point in path
        ],
        "warnings": case.warnings(time),
    }


def _print_state(case: "PlateCase", result: dict[str, Any]) -> None:
    from analysis.materials.interlayer import spoken_duration

    rows = [(name, _shown(result[key], unit)) for name, key, unit in _ROWS if result[key]]
    rows.insert(2, ("Half-waves, along x across", _waves(result)))
    title = f"{case.name}: {case.kind} load"
    if case.plate.laminate.material.moduli:
        title += f" for {spoken_duration(result['at_s'])} at {case.temperature:g} °C"
    print_table(title, rows)


def _print_history(result: dict[str, Any]) -> None:
    from analysis.materials.interlayer import spoken_duration

    if result["n_glassy_N_per_mm"] == result["n_rubbery_N_per_mm"]:
        return
    rows = [
        (
            name,
            _shown(at["shear_modulus_MPa"], "MPa"),
            _shown(at["n_crit_N_per_mm"]),
            _waves(at),
            "beyond the material's data" if at["extrapolated"] else "",
        )
        for name, at in zip(_DURATIONS, result["history"], strict=True)
    ]
    print_table("\nAs the interlayer relaxes", rows, ("Time", "G", "N_crit", "Half-waves", ""))
    if changes := result["half_wave_changes"]:
        rows_of_changes = [(f"after {spoken_duration(c['time_s'])}", _waves(c)) for c in changes]
        print_table("The half-waves change", rows_of_changes)


def _print_path(result: dict[str, Any]) -> None:
    if not result["path"]:
        return
    units = "N/mm", "mm", "MPa", "mm"
    print_table(
        f"\nThrough buckling, from a bow of {result['imperfection_mm']:.3g} mm",
        [list(map(_shown, point.values(), units)) for point in result["path"]],
        header=("Load", "Deflection", "Stress", "Deflection by Eq. 54"),
    )


def _shown(value: float | None, unit: str = "N/mm") -> str:
    if value is None:
        return "-"
    return f"{value:.0f} {unit}" if value >= 1000 else f"{value:.4g} {unit}"


def _waves(state: dict[str, Any]) -> str:
    return " x ".join(map(str, state["half_waves"]))
