"""The limits that end a test."""

from dataclasses import dataclass

from analysis.specimen import Specimen

_UNITS = {"load_ratio": "", "deflection": " mm", "stress": " MPa", "force": " N", "travel": " mm"}


@dataclass(frozen=True)
class Limits:
    """In N, mm and MPa. None switches a limit off."""

    load_ratio: float | None = None
    deflection: float | None = None
    stress: float | None = None
    force: float | None = None
    travel: float | None = None

    def describe(self, name: str) -> str:
        """The limit of that name, with its unit."""
        value = getattr(self, name)
        return "off" if value is None else f"{float(f'{value:.4g}'):.10g}{_UNITS[name]}"

    @classmethod
    def defaults(cls, specimen: Specimen) -> "Limits":
        mode = specimen.mode
        deflection = specimen.length / 100
        force = specimen.glassy_load + mode.membrane * deflection**2
        return cls(
            load_ratio=None if specimen.carries_beyond_critical else 0.95,
            deflection=deflection,
            stress=None if specimen.strength is None else specimen.strength / 2,
            force=1.1 * force,
            travel=1.0 + 2 * mode.travel(force, deflection, 0.0),
        )
