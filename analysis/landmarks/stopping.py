"""How long a ramp went on after it was told to stop."""

import numpy as np

from analysis.arrays import FloatArray
from analysis.landmarks.find import without_spikes


def measure_stop_delay(time: FloatArray, force: FloatArray, stopped: float) -> tuple[float, float]:
    """The delay and its doubt in s: the force's overshoot, over the rate of the ramp before."""
    valid = np.isfinite(force)
    time, force = time[valid], without_spikes(force[valid])
    last = int(np.searchsorted(time, stopped, side="right"))
    first = min(int(np.argmax(force > 0.7 * force[last - 1])), max(last - 3, 0))
    ramp = np.polynomial.Polynomial.fit(time[first:last], force[first:last], 1)
    rate = float(ramp.deriv()(stopped))
    noise = float(np.std(force[first:last] - ramp(time[first:last])))
    overshoot = float(force[last - 1 :].max() - ramp(stopped))
    return max(overshoot / rate, 0.0), 3 * noise / rate + float(time[last - 1] - time[last - 2])
