"""The specimen of López-Aenlle et al., which most tests use."""

from analysis.column.column import Column
from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_OVIEDO
from analysis.response.procedure import Step

SLOW_RAMP = (Step("travel", 0.01 / 60),)

SPECIMEN_TOML = """
[specimen]
name = "B700-1"
length = "700 mm"
width = "100 mm"
layers = ["2.9 mm", "0.38 mm", "2.9 mm"]
modulus = "72 GPa"
glass = "annealed"
interlayer = "pvb-oviedo"
supports = "pinned-pinned"
temperature = "24 degC"
"""

RAMP_TOML = SPECIMEN_TOML + '[[procedure]]\nramp = "0.01 mm/min"\n'


def paper_column(length=700.0, **changes):
    laminate = Laminate((2.9, 0.38, 2.9), 72_000.0, PVB_OVIEDO)
    given = {"laminate": laminate, "width": 100.0, "temperature": 24.0, "strength": 45.0}
    return Column(length=length, **given | changes)
