"""The whole course of a test, predicted by the model with memory."""

import math
from dataclasses import dataclass

import numpy as np

from analysis.arrays import FloatArray
from analysis.response.limits import Limits
from analysis.response.loaded import FIRST_STEP, LoadedSpecimen
from analysis.response.procedure import Procedure, Sequencer
from analysis.specimen import Specimen

ONE_YEAR = 365.25 * 86400


@dataclass(frozen=True, eq=False)
class Course:
    """Time counts from the onset of load. Deflection is at mid-span."""

    time: FloatArray
    force: FloatArray
    travel: FloatArray
    deflection: FloatArray
    stress: FloatArray
    critical_load: FloatArray
    ended_by: str  # a field of Limits, "completed", "collapse", or "horizon" if nothing ends it

    @property
    def crossing(self) -> tuple[float, float] | None:
        """(t_crit, N_crit), where the force first meets P_crit(t), if it does."""
        margin = self.force - self.critical_load
        over = np.flatnonzero(margin >= 0)
        if not len(over):
            return None
        span = slice(over[0] - 1, over[0] + 1)
        time = float(np.interp(0.0, margin[span], self.time[span]))
        return time, float(np.interp(time, self.time, self.force))


def predict_course(
    specimen: Specimen,
    procedure: Procedure,
    limits: Limits,
    imperfection: float,
    frame_compliance: float = 0.0,
    horizon: float = ONE_YEAR,
) -> Course:
    """Follow `procedure` to its end, the first limit or the `horizon`, whichever comes first."""
    loaded = LoadedSpecimen(specimen, imperfection, frame_compliance)
    sequencer = Sequencer(procedure)
    rows = [(0.0, 0.0, 0.0, 0.0, 0.0, specimen.glassy_load)]
    time, ended_by = 0.0, None
    while ended_by is None:
        taken = min(loaded.next_step, sequencer.time_left, horizon - time)
        index = sequencer.index
        loaded.drive(taken, sequencer.control, sequencer.advance(taken))
        sequencer.observe(loaded.force, loaded.travel)
        time += taken
        critical = float(specimen.critical_load(time))
        rows.append((time, loaded.force, loaded.travel, loaded.deflection, loaded.stress, critical))
        ended_by = _limit_reached(loaded, critical, limits)
        if ended_by is None and (sequencer.finished or time >= horizon):
            ended_by = "completed" if sequencer.finished else "horizon"
        if sequencer.index != index:
            loaded.next_step = FIRST_STEP
    times, forces, travels, deflections, stresses, criticals = np.array(rows).T
    return Course(times, forces, travels, deflections, stresses, criticals, ended_by)


def _limit_reached(loaded: LoadedSpecimen, critical_load: float, limits: Limits) -> str | None:
    values = {
        "load_ratio": loaded.force / critical_load,
        "deflection": abs(loaded.deflection),
        "stress": loaded.stress,
        "force": loaded.force,
        "travel": loaded.travel,
    }
    for name, value in values.items():
        if value >= (getattr(limits, name) or math.inf):
            return name
    specimen = loaded.specimen
    collapsed = values["deflection"] > specimen.length / 10
    return "collapse" if collapsed or loaded.force > 100 * specimen.monolithic_load else None
