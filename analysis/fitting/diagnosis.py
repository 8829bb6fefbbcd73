"""What a technician should be told about a fit, and the likely cause when it is poor."""

import math

import numpy as np

from analysis.fitting import balance as unknown
from analysis.fitting.estimate import Estimate, Spread
from analysis.fitting.record import Record
from analysis.fitting.result import Fit
from analysis.fitting.with_memory import MemoryFit

_POOR, _HOPELESS = 0.01, 0.08  # misfits
_ROUGH = 0.10  # half an interval, as a share of its value
_LEAST_LOAD_RATIO, _LOW_LOAD_RATIO = 0.3, 0.5
_PLAUSIBLE_PLIES, _PLAUSIBLE_INTERLAYER = 1.035, 3.5  # factors on the test file's
_FORCE_UNITS = {"lbf": 4.448, "kgf": 9.807, "kN": 1000.0}
_LENGTH_UNITS = {"cm": 10.0, "inches": 25.4, "m or µm": 1000.0}
_NO_NUMBER = "so it cannot support a fit"


def obstacle_in(record: Record) -> str | None:
    """Why no method can be tried, if so."""
    laser = record.sound.deflection
    if not np.isfinite(record.rows.deflection).any():
        return (
            f"The log has no deflection, {_NO_NUMBER}. If it has such a column, name it with "
            "--column deflection=SOURCE; if another file has, add that with --merge."
        )
    if len(laser) < 4:
        return f"The log has fewer than four rows with a deflection, {_NO_NUMBER}."
    blocks = record.sound.in_blocks(20)
    departures = np.abs(blocks.deflection - laser.mean()) * np.sqrt(blocks.count)
    if departures.max() <= 5 * record.laser_noise:
        return (
            f"The log's deflection does not rise above its noise, {_NO_NUMBER}. The laser may "
            "have missed the specimen, the load may be too low, or the specimen is very straight."
        )
    return None


def obstacle_to(fit: Fit) -> str | None:
    """Why the chosen method's numbers must not be given, if so."""
    estimate = fit.estimate
    hopeless = fit.memory is not None and _misfit(fit.memory) > _HOPELESS
    if estimate and not hopeless and _is_supported(estimate, fit.record):
        return None
    expected = fit.predicted_load or (estimate.critical_load if estimate else 0.0)
    if fit.landmarks.p_max < _LOW_LOAD_RATIO * expected:
        return (
            f"The log ends too far below the critical load, {_NO_NUMBER}. Load to 80 % of it or "
            "more; if that was done, check the force's unit."
        )
    if hopeless:
        return (
            f"The log does not follow the model at all, {_NO_NUMBER}. Check that force and "
            "deflection are the right columns, and that the test file is this specimen's. If the "
            "laser was knocked or the specimen slipped, end the fit before that with --range."
        )
    return (
        f"The log's deflection does not grow with the force as in buckling, {_NO_NUMBER}. "
        "Check the columns and any --range, or load nearer to the critical load."
    )


def _is_supported(estimate: Estimate, record: Record) -> bool:
    fitted = record.sound[record.sound.time <= estimate.time_range[1]]
    ratio = float(fitted.force.max()) / estimate.critical_load
    if ratio < _LOW_LOAD_RATIO:
        return ratio >= _LEAST_LOAD_RATIO and estimate.critical_load_error <= _ROUGH
    return estimate.shows_critical_load or estimate.shows_imperfection


def warnings(fit: Fit) -> list[str]:
    found = [fit.record.force_zero.warning, _frozen_laser(fit.record)]
    if fit.estimate:
        found += [_method(fit), _precision(fit), _size_of_bow(fit), _unlike_test_file(fit)]
    if fit.estimate and fit.memory:
        found += [_poor_fit(fit.memory), _friction(fit.memory), _travel(fit)]
    if fit.nominal:
        material, duration = fit.nominal.laminate.material, float(fit.record.rows.age[-1])
        found += fit.nominal.model_warnings()
        found += material.range_warnings(fit.nominal.temperature, duration * fit.record.timed)
    return [sentence for sentence in found if sentence]


def notes(fit: Fit) -> list[str]:
    """What the data cannot tell apart, and what was done to them."""
    found = []
    if fit.estimate:
        found += _limits_of_the_data(fit)
    if fit.estimate and fit.memory:
        drift = fit.memory.best.unknowns[unknown.DRIFT] * 60_000
        found += [f"A laser drift of {drift:.2g} µm/min was taken off."] if drift else []
    if delay := fit.record.laser_delay:
        found.append(
            f"The deflection was logged {abs(delay):.2g} s {'after' if delay > 0 else 'before'} "
            "the force, and was moved to match it."
        )
    if fit.record.spikes:
        found.append(f"Rows left out as spikes or dropouts: {fit.record.spikes}.")
    return found


def _limits_of_the_data(fit: Fit) -> list[str]:
    specimen = fit.nominal
    creeps = bool(fit.memory and specimen and specimen.laminate.material.moduli)
    pairs = "bow from eccentricity of the load"
    if creeps:
        pairs += ", nor a stiffer interlayer from a lower temperature"
    found = [f"The data cannot tell {pairs}.", "The intervals leave out the sensors' calibration."]
    if creeps and len(fit.methods) > 1:
        found.append("The simpler methods ignore the delay of creep, and so put P_crit too high.")
    return found


def _frozen_laser(record: Record) -> str | None:
    if not record.frozen:
        return None
    return (
        f"The deflection stood still for {record.frozen} rows, which were left out. "
        "The laser may have been out of its range."
    )


def _method(fit: Fit) -> str | None:
    elastic = "Southwell's line is for an elastic specimen, and misjudges a laminate that creeps"
    if fit.nominal is None:
        return f"No specimen was given. {elastic}: for one, give its test file with --test."
    if fit.method == "memory" or not fit.nominal.laminate.material.moduli:
        return None
    if not fit.record.timed:
        return f"The log has no time column. {elastic}, as this one does."
    return "The log has too few rows for the model with memory, so the load history is ignored."


def _precision(fit: Fit) -> str | None:
    assert fit.estimate is not None
    estimate, (low, high) = fit.estimate, fit.estimate.imperfection_interval
    if not estimate.shows_critical_load:
        return "The log does not show the critical load, and the imperfection is only rough."
    if not estimate.shows_imperfection:
        return f"The imperfection is not resolved: anything from {low:.2g} to {high:.2g} mm fits."
    if estimate.imperfection_error > _ROUGH:
        return f"The imperfection is only rough: it lies between {low:.2g} and {high:.2g} mm."
    if estimate.critical_load_error > _ROUGH:
        return "The critical load is only rough. A slower test shows it better."
    return None


def _size_of_bow(fit: Fit) -> str | None:
    assert fit.estimate is not None
    if fit.nominal is None:
        return None
    length, (_, most) = fit.nominal.length, fit.estimate.imperfection_interval
    if length / 100_000 < most and fit.estimate.imperfection < length / 100:
        return None
    return (
        f"An imperfection of {fit.estimate.imperfection:.3g} mm is hardly credible in a length of "
        f"{length:g} mm. Check the deflection's unit."
    )


def _unlike_test_file(fit: Fit) -> str | None:
    if not (fit.nominal and fit.critical_load and fit.predicted_load):
        return None
    ratio = fit.critical_load / fit.predicted_load
    if fit.ply_ratio:
        if _within(fit.ply_ratio, _PLAUSIBLE_PLIES) and _within(
            fit.interlayer_ratio, _PLAUSIBLE_INTERLAYER
        ):
            return None
    elif 0.8 < ratio < 1.25:
        return None
    plies = (
        f", as if its plies were {fit.ply_ratio.best:.3g} times as thick" if fit.ply_ratio else ""
    )
    unit = _unit_near(ratio, _FORCE_UNITS)
    causes = f"the force's unit ({unit} would explain it)" if unit else "the force's unit"
    if ratio > 1:
        causes += ", friction in the pins"
    return (
        f"The specimen does not match the test file: its critical load is {ratio:.4g} times the "
        f"predicted one{plies}. Check the length between the supports and their kind, {causes}, "
        "the ply thickness, the interlayer and the temperature."
    )


def _within(ratio: Spread | None, factor: float) -> bool:
    return ratio is None or (ratio.low < factor and ratio.high > 1 / factor)


def _misfit(fit: MemoryFit) -> float:
    """The corrections that the model needs beyond the noise, as a share of each channel's span."""
    blocks, errors = fit.blocks, fit.best.errors
    shares = []
    for corrections, noise, span in zip(
        fit.best.corrections,
        errors.noise_levels,
        (np.ptp(blocks.deflection), blocks.force.max() / 3),  # an error in force counts for more
        strict=True,
    ):
        excess = float(np.mean((corrections**2 - 4 * noise**2 / blocks.count)[fit.loading]))
        shares.append(math.sqrt(max(excess, 0.0)) / span)
    return float(max(shares))


def _poor_fit(fit: MemoryFit) -> str | None:
    if _misfit(fit) < _POOR:
        return None
    return (
        "The model does not fit within the noise, so the intervals are wider. Likely causes: "
        "friction or slip in the supports, a laser that was moved or drifts, a changing "
        "temperature, metal that yields, or a wrong length or interlayer in the test file. "
        "Look at the residuals."
    )


def _friction(fit: MemoryFit) -> str | None:
    if not fit.friction:
        return None
    return (
        "The deflection lags behind the force on unloading, which points to friction in the pins. "
        f"The imperfection includes {fit.friction:.2g} mm that this hid. Clean and oil the pins. "
        "A laser that is logged some tenths of a second late looks the same."
    )


def _travel(fit: Fit) -> str | None:
    if fit.frame is None:
        return None
    if share := fit.frame.laser_share:
        unit = _unit_near(share, _LENGTH_UNITS)
        cause = "The laser may be off the middle: give laser_position in the test file. Or check"
        if unit or share > 1:
            cause = f"One of them may be in {unit}. Check" if unit else "Check"
        return (
            f"The laser reads {share:.3g} times the deflection that the travel implies. {cause} "
            "the length, the supports and the units of both."
        )
    if fit.frame.compliance < -2 * fit.frame.error:
        return (
            "The travel is less than the specimen alone must have shortened. Check its unit, and "
            "the length and width in the test file."
        )
    return None


def _unit_near(ratio: float, units: dict[str, float]) -> str | None:
    off = abs(math.log(ratio))
    return next((name for name, size in units.items() if abs(off - math.log(size)) < 0.15), None)
