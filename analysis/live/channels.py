"""What each sensor should read in each block, and the parts of the covariance of its errors."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from analysis.arrays import FloatArray
from analysis.landmarks.onset import reference_load
from analysis.live.history import Columns
from analysis.live.load_cell import LoadCell
from analysis.live.response import Response
from analysis.measurement import noise
from analysis.measurement.effects import (
    Effect,
    laser_effects,
    strain_effects,
    travel_effects,
)
from analysis.measurement.friction import friction_arm, friction_loop
from analysis.measurement.loading import Loading
from analysis.measurement.sensors import StrainFactors
from analysis.specimen import Specimen

_LASER_FLOOR, _TRAVEL_FLOOR = 2e-4, 5e-5  # mm: no block's mean is trusted further
# A quiet signal may still wander, if it is filtered: in mm, and as a share of the reference load.
_HIDDEN_WANDER, _HIDDEN_FORCE_WANDER = 0.003, 0.002
_TRAVEL_WANDER = 5e-4  # mm, of the sensor
_JITTER, _LAG = 0.02, 0.05  # s, between the force and a sensor on a clock of its own
# The error of one mode and of coarse steps, as a share of the deflection: in a block, and lasting.
_STEP_ERROR, _MODE_ERROR = 1e-3, 2e-3
_SHORTENING_ERROR = 0.1  # of the travel that bowing gives: the true mode is not quite the model's
_SEATED = 0.15  # of the reference load: below it the travel may be closing a gap
_IGNORED = 1.0  # mm, the error of a block that says nothing
_QUICK, _SLOW = 1.0, 30.0  # s: the ages whose stiffness meets the force's noise and its wander
_LEAST_RESERVE = 0.03  # of the force


class Sensors(NamedTuple):
    """How the bowing is measured."""

    by_strain: bool = False  # back-to-back gauges, as mm of equivalent deflection; else the laser
    supports: int = 0  # how many support gauges have been taken off the laser's reading

    def gauge(self, specimen: Specimen) -> float:
        """The reading for 1 mm at mid-span."""
        return 1.0 if self.by_strain else specimen.mode.gauge


@dataclass(frozen=True, eq=False)
class Channel:
    readings: FloatArray  # less the known part of the rig's effects
    parts: dict[str, FloatArray]  # covariances, by cause
    predict: Callable[[Response], FloatArray]  # [block, specimen]

    def residuals(self, response: Response) -> FloatArray:
        """Model less reading, as affine functions: [point, block, slopes | constant]."""
        return response.affine(self.predict(response) - self.readings[:, None])


class Channels:
    """The errors depend on how far the specimen has bowed, for which point `index` stands."""

    def __init__(
        self, specimen: Specimen, blocks: Columns, cell: LoadCell, response: Response, index: int
    ) -> None:
        self._specimen, self._blocks, self._cell = specimen, blocks, cell
        # A load cell that reads under zero at rest must not hide the seating.
        force = blocks.force - min(blocks.force[0], 0.0)
        self.loading = Loading(blocks.time, blocks.duration, force, reference_load(specimen))
        self._deflection = response.central(response.deflection)[index]
        bow = float(response.central(response.properties.bow[None])[index, 0])
        self._bow, self._side = abs(bow), float(np.sign(bow))
        self._total = self._bow + np.abs(self._deflection)
        stiffness = response.properties.critical_loads(np.array([_QUICK, _SLOW]))
        stretching = 3 * specimen.mode.membrane * self._total**2
        reserves = response.central(stiffness)[index][:, None] - force + stretching
        # Noise in the force passes into the prediction as da/dP = (e + a) / (P_crit − P).
        self._per_newton = self._total / np.maximum(reserves, _LEAST_RESERVE * force.max())

    def bowing(self, sensors: Sensors) -> Channel:
        specimen, blocks, bow = self._specimen, self._blocks, self._bow
        gauge = sensors.gauge(specimen)
        if sensors.by_strain:
            effects = strain_effects(self.loading, specimen.mounting, bow)
        else:
            eccentric = self._side * gauge * specimen.mode.eccentric_bow
            effects = laser_effects(
                self.loading, specimen.mounting, sensors.supports, bow, eccentric
            )
        moved = gauge * self._deflection
        rate = np.diff(moved, prepend=moved[0]) / np.diff(blocks.time, prepend=-np.inf)
        wander = noise.wander(blocks.time, blocks.duration, noise.LASER_WANDER_TIME)
        loop = gauge * friction_loop(self.loading, np.abs(moved), specimen.mounting)
        white = noise.steadied(blocks.deflection_error, blocks.duration).clip(_LASER_FLOOR)
        parts = self._load_cell_parts(*(gauge * self._per_newton)) | {
            "noise": np.diag(white**2 + (_JITTER * rate) ** 2),
            "wander": noise.usual_wander(blocks.deflection_error, blocks.duration) ** 2 * wander,
            "friction": np.diag(loop**2) + np.outer(loop, loop),
            "model": np.diag((_STEP_ERROR * moved) ** 2 + (gauge * self._blur()) ** 2)
            + _MODE_ERROR**2 * np.outer(moved, moved) * self._along_the_bowing()
            + _LAG**2 * np.outer(rate, rate),
        }
        parts["hidden_wander"] = parts["hidden_wander"] + _HIDDEN_WANDER**2 * wander
        predict = self._strain if sensors.by_strain else lambda run: gauge * run.deflection
        return _channel(blocks.deflection, effects, parts, predict)

    def travel(self) -> Channel | None:
        """It sees the square of the bow, and nothing of sway. None if it is not measured."""
        blocks, mode, mounting = self._blocks, self._specimen.mode, self._specimen.mounting
        on_the_way_up = friction_loop(
            self.loading, self._total, replace(mounting, hinge_friction=1)
        )
        used = np.isfinite(blocks.travel) & (self.loading.level > _SEATED) & (on_the_way_up == 0)
        if used.sum() < 3:
            return None
        force, travel = blocks.force, np.where(used, blocks.travel, 0.0)
        secant = np.ptp(travel[used]) / max(np.ptp(force[used]), _SEATED * force.max())
        per_bow = 2 * mode.shortening * self._total
        bowing = mode.shortening * (self._total**2 - self._bow**2)
        # Friction hides a part of the bow from the deflection, but not from the travel.
        hidden = 2 * mode.shortening * friction_arm(mounting) * np.abs(self._deflection)
        white = np.where(used, noise.steadied(blocks.travel_error, blocks.duration), _IGNORED)
        parts = self._load_cell_parts(*(secant + per_bow * self._per_newton)) | {
            "noise": np.diag(white.clip(_TRAVEL_FLOOR) ** 2 + (per_bow * self._blur()) ** 2),
            "wander": _TRAVEL_WANDER**2 * self._cell.unit_wander,
            "model": _SHORTENING_ERROR**2 * np.outer(bowing, bowing)
            + np.outer(hidden, hidden)
            + np.diag((10 * _STEP_ERROR * bowing) ** 2),
        }

        def predict(run: Response) -> FloatArray:
            return mode.shortening * run.deflection * (2 * run.properties.bow + run.deflection)

        effects = travel_effects(self.loading, mounting, float(secant))
        # The plies' area is a few percent in doubt, which the frame's compliance takes up.
        return _channel(travel - mode.axial_compliance * force, effects, parts, predict)

    def _strain(self, run: Response) -> FloatArray:
        factors, force = StrainFactors.of(self._specimen), self._blocks.force[:, None]
        couple = force * (run.properties.bow + run.deflection)
        couple -= run.properties.layered * run.deflection
        strain = factors.per_couple * couple + factors.per_deflection * run.deflection
        return np.asarray(strain / factors.per_bow)

    def _load_cell_parts(self, quick: FloatArray, slow: FloatArray) -> dict[str, FloatArray]:
        """For a reading that changes by `quick` and `slow` for each newton."""
        wander = np.outer(slow, slow) * self._cell.unit_wander
        return {
            "force_noise": np.diag((quick * self._cell.noise) ** 2),
            "force_wander": self._cell.wander**2 * wander,
            "hidden_wander": (_HIDDEN_FORCE_WANDER * self.loading.reference) ** 2 * wander,
        }

    def _blur(self) -> FloatArray:
        """A block's mean deflection is not that at its mean force: they differ by a″ ΔP² / 24."""
        curvature = 2 * self._per_newton[1] ** 2 / (self._total + 1e-9)
        return np.asarray(curvature * self._blocks.span**2 / 12)

    def _along_the_bowing(self) -> FloatArray:
        """A correlation that fades as the bow grows by a factor of e."""
        growth = np.log(self._total + 1e-3)
        return np.asarray(np.exp(-(np.subtract.outer(growth, growth) ** 2) / 2))


def _channel(
    readings: FloatArray,
    effects: dict[str, Effect],
    parts: dict[str, FloatArray],
    predict: Callable[[Response], FloatArray],
) -> Channel:
    known = sum(effect.mean for effect in effects.values())
    covariances = {name: effect.covariance for name, effect in effects.items()}
    return Channel(readings - known, covariances | parts, predict)
