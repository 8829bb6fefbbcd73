"""Random lay-ups and columns, for property tests."""

from hypothesis import strategies as st

from analysis.column.column import Column
from analysis.column.supports import SUPPORTS
from analysis.laminate import Laminate
from analysis.materials.builtin import PVB_BUTACITE, PVB_OVIEDO

plies = st.floats(2, 19)
gaps = st.floats(0.38, 3)
lengths = st.floats(800, 5000)
shear_moduli = st.floats(-2, 2.5).map(lambda exponent: 10**exponent)
two_plies = st.tuples(plies, gaps, plies)


@st.composite
def lay_ups(draw):
    further = draw(st.lists(st.tuples(gaps, plies), min_size=1, max_size=4))
    return (draw(plies), *(layer for pair in further for layer in pair))


def columns(supports=tuple(SUPPORTS)):
    interlayers = st.sampled_from([PVB_OVIEDO, PVB_BUTACITE])
    return st.builds(
        Column,
        laminate=st.builds(Laminate, lay_ups(), st.just(70_000.0), interlayers),
        length=lengths,
        width=st.floats(50, 500),
        supports=st.sampled_from([SUPPORTS[name] for name in supports]),
    )
