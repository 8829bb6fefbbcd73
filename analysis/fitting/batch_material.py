"""The interlayer that a test has shown, as a material for the rest of its batch."""

from scipy.optimize import brentq

from analysis.errors import InputError
from analysis.fitting.result import Fit
from analysis.materials.interlayer import Interlayer

_FURTHEST = 3.0  # the most that the modulus may be scaled to make up for the plies


def batch_material(fit: Fit, name: str, origin: str) -> Interlayer:
    """With the test file's own plies and temperature, it gives the fitted critical load.

    One test hardly tells the interlayer from the plies, so the fitted interlayer is only right
    beside the fitted plies. It is scaled to stand beside those that the batch's test files name.
    """
    nominal, load = fit.nominal, fit.critical_load
    if nominal is None or not nominal.laminate.gaps:
        raise InputError(f"{origin}: saving a material needs the test file of a laminate (--test).")
    if fit.memory is None or load is None:
        raise InputError(f"{origin}: this log gives no fit with memory, so no material is saved.")
    fitted, age = fit.memory.specimen.laminate.material, max(fit.record.peak_age, 0.0)
    modulus = float(fitted.shear_modulus(age, nominal.temperature))

    def excess(factor: float) -> float:
        return float(nominal.elastic_critical_load(factor * modulus)) - load

    if not excess(1 / _FURTHEST) < 0 < excess(_FURTHEST):
        raise InputError(
            f"{origin}: no interlayer explains this test with the plies of its test file, so no "
            "material is saved. Measure the plies and the length, or test a shorter specimen."
        )
    source = (
        f"{nominal.laminate.material.name}, calibrated by glassrig fit on the "
        f"{'simulated ' if fit.simulated else ''}buckling test {origin}, for plies of "
        f"{' and '.join(f'{ply:g}' for ply in nominal.laminate.plies)} mm."
    )
    scaled = fitted.scaled(float(brentq(excess, 1 / _FURTHEST, _FURTHEST)))
    duration = float(fit.memory.blocks.age[-1])
    return scaled.measured_in_test(name, source, nominal.temperature, duration)
