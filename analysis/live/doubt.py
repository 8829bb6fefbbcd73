"""The largest cause of doubt in an estimate of the critical load."""

from typing import Literal

from analysis.live.inference import Fit
from analysis.live.likelihood import FALSE_GAUGE, scaled_parts
from analysis.live.safe_side import Band
from analysis.measurement.friction import UNDECLARED_ARM, friction_arm
from analysis.mounting import Mounting

Doubt = Literal[
    "locked_hinges", "little_bowing", "sway", "seating", "friction", "shape", "sensor", "load_cell",
    "material", "support_gauges",
]  # fmt: skip

_CAUSES: dict[Doubt, tuple[str, ...]] = {
    "sway": ("sway",),
    "seating": ("seating",),
    "friction": ("friction",),
    "shape": ("higher_waves", "mismatch", "model"),
    "sensor": ("noise", "wander", "hidden_wander", "drift", "jumps"),
    "load_cell": ("force_noise", "force_wander"),
}
_GOOD_BEARINGS = UNDECLARED_ARM / 4


def largest_doubt(fit: Fit, band: Band, mounting: Mounting) -> Doubt:
    """The estimate is linear in the readings, wᵀy, so an error of covariance C adds wᵀCw to its
    variance. What no error accounts for comes from the prior: the material."""
    posterior, channel = fit.posterior, fit.likelihood.bowing
    quality, _, index = member = posterior.likeliest(posterior.best)
    if fit.likelihood.qualities[quality] is FALSE_GAUGE:
        return "support_gauges"
    if band.locked and friction_arm(mounting) > _GOOD_BEARINGS:
        return "locked_hinges"
    if band.locked or band.on_weakest:
        return "little_bowing"
    slopes = posterior.slices.levels[index, :-1]
    along = posterior.uncut[member] @ slopes / posterior.widening[quality]
    influence = channel.residuals(fit.response)[index, :, :-1] @ along
    weights = fit.likelihood.weights_of_readings(quality, influence)
    parts = scaled_parts(channel, fit.likelihood.qualities[quality].bowing)
    variances = {
        cause: sum(float(weights @ parts[name] @ weights) for name in names if name in parts)
        for cause, names in _CAUSES.items()
    }
    variances["material"] = float(along @ slopes) - sum(variances.values())
    return max(variances, key=lambda cause: variances[cause])
