"""A plate, its loading and its temperature: N_crit(t, T), and what the papers make of it."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from analysis.arrays import FloatArray
from analysis.plate.compression import Compression
from analysis.plate.equivalent import CALIBRATED_ASPECTS, equivalent_panel, zenkert_load
from analysis.plate.panel import ONE_WAVE_RANGE, Panel
from analysis.plate.path import deflection_under
from analysis.plate.plate import HalfWaves, Plate
from analysis.plate.shear import Shear

FIRST_TIME, LAST_TIME = 0.1, 50 * 365.25 * 86_400  # s: from a gust to a building's life
NOTABLE_ERROR = 0.02  # of a paper's estimate of N_crit

_SEARCHED_TIMES = np.geomspace(FIRST_TIME, LAST_TIME, 42)


@dataclass(frozen=True)
class PathPoint:
    load: float  # N/mm
    deflection: float  # of a crest, added to its bow
    stress: float  # the largest tension
    equivalent_deflection: float | None  # by Amadio and Bedon's Eq. 54, for two plies


@dataclass(frozen=True)
class PlateCase:
    """Loads are in N/mm of edge, and time counts from the onset of load."""

    name: str
    loading: Compression | Shear
    temperature: float
    imperfection: float
    strength: float | None = None

    @property
    def plate(self) -> Plate:
        return self.loading.plate

    @property
    def kind(self) -> str:
        if isinstance(self.loading, Shear):
            return "shear"
        return "biaxial" if self.loading.ratio else "uniaxial"

    def shear_modulus(self, time: float) -> float:
        return float(self.plate.laminate.material.shear_modulus(time, self.temperature))

    def critical_load(self, time: ArrayLike) -> FloatArray:
        material = self.plate.laminate.material
        return self.loading.critical_load(material.shear_modulus(time, self.temperature))

    def half_waves(self, time: float) -> HalfWaves:
        return self.loading.half_waves(self.shear_modulus(time))

    def half_wave_changes(self) -> list[tuple[float, HalfWaves]]:
        """Each time at which the mode changes, and the half-waves from then on."""
        changes, waves = [], self.half_waves(FIRST_TIME)
        for early, late in pairwise(_SEARCHED_TIMES.tolist()):
            while self.half_waves(late) != waves:
                early = self._end_of(waves, early, late)
                waves = self.half_waves(early)
                changes.append((early, waves))
        return changes

    def _end_of(self, waves: HalfWaves, early: float, late: float) -> float:
        while late > 1.001 * early:
            middle = math.sqrt(early * late)
            early, late = (middle, late) if self.half_waves(middle) == waves else (early, middle)
        return late

    def one_rigidity_load(self, time: float) -> float:
        """López-Aenlle's Eq. 53. It is exact in compression, and too high in shear."""
        modulus = self.shear_modulus(time)
        k, psi = self.loading.shape_factors(modulus)
        return k * (math.pi / self.plate.width) ** 2 * float(self.plate.rigidity(psi, modulus))

    def effective_thickness(self, time: float) -> float:
        """The monolithic glass thickness with the same critical load."""
        composite_action = self.critical_load(time) / self.loading.critical_load(0.0)
        return math.cbrt(composite_action * sum(ply**3 for ply in self.plate.laminate.plies))

    def panel(self, time: float) -> Panel | None:
        """The plate in the mode that is critical at `time`, if its loading is uniaxial."""
        if self.kind != "uniaxial":
            return None
        plate, waves = self.plate, self.half_waves(time).along
        return Panel(
            laminate=plate.laminate, length=plate.length, width=plate.width, half_waves=waves
        )

    def equivalent(self, time: float) -> Panel | None:
        """Amadio and Bedon's monolithic stand-in, which is for two plies in uniaxial loading."""
        panel = self.panel(time)
        if panel is None or len(panel.laminate.plies) != 2:
            return None
        return equivalent_panel(panel, self.shear_modulus(time))

    def zenkert_load(self, time: float) -> float | None:
        if self.equivalent(time) is None:
            return None
        return zenkert_load(self.plate, self.half_waves(time).along, self.shear_modulus(time))

    def equivalent_load(self, time: float) -> float | None:
        """Amadio and Bedon's Eq. 52."""
        equivalent = self.equivalent(time)
        return None if equivalent is None else equivalent.glassy_load / self.plate.width

    def path(self, time: float, steps: int) -> list[PathPoint]:
        """Equal steps of load to the end of the model's range. Uniaxial loading only."""
        panel, equivalent = self.panel(time), self.equivalent(time)
        if panel is None:
            return []
        modulus, bow = self.shear_modulus(time), self.imperfection
        last = ONE_WAVE_RANGE * float(self.critical_load(time))

        def point(load: float) -> PathPoint:
            force = load * panel.width
            deflection = deflection_under(panel, force, bow, modulus)
            other = None if equivalent is None else deflection_under(equivalent, force, bow, 0.0)
            return PathPoint(load, deflection, panel.mode.stress(force, deflection, bow), other)

        return [point(last * step / steps) for step in range(1, steps + 1)]

    def breaking_load(self, time: float) -> float | None:
        """Where the stress on the path reaches the strength, if it does within the range."""
        path = self.path(time, steps=200)
        if not path or self.strength is None or path[-1].stress < self.strength:
            return None
        stresses, loads = zip((0.0, 0.0), *((p.stress, p.load) for p in path), strict=True)
        return float(np.interp(self.strength, stresses, loads))

    def warnings(self, time: float) -> list[str]:
        found = self.plate.laminate.material.range_warnings(self.temperature, time)
        if panel := self.panel(time):
            found += panel.path_warnings()
        exact = float(self.critical_load(time))
        if (error := self.one_rigidity_load(time) / exact - 1) > NOTABLE_ERROR:
            found.append(
                f"López-Aenlle's Eq. 53 is {100 * error:.0f} % on the unsafe side here, because "
                "it takes the monolithic plate's shape. Use N_crit."
            )
        if abs(error := (self.equivalent_load(time) or exact) / exact - 1) > NOTABLE_ERROR:
            low, high = CALIBRATED_ASPECTS
            found.append(
                f"The equivalent thickness holds for one half-wave, at a length of {low:g} to "
                f"{high:.2f} widths. Here its load is {100 * abs(error):.0f} % too "
                f"{'high' if error > 0 else 'low'}. Use N_crit and the effective thickness."
            )
        return found
