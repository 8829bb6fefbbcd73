"""The interlayers that can be named in a test file."""

from analysis.materials.interlayer import Interlayer
from analysis.materials.shift import Wlf

# fmt: off
_OVIEDO_G0 = 1240.3 / 3
_OVIEDO_WEIGHTS = (
    0.2342151953, 0.2137793134, 0.1745500419, 0.1195345045, 0.1362133454, 0.0684065631,
    0.0414394418, 0.0072519528, 0.0028254596, 0.0002712854, 0.0004293523, 0.0000980473,
    0.0005274937,
)
_OVIEDO_TIMES = (
    2.366e-7, 2.2643e-6, 2.16668e-5, 2.073273e-4, 1.9838958e-3, 1.89837195e-2, 0.1816534983,
    1.7382259321, 16.6329270788, 159.1589781894, 1522.9778990967, 14573.2380763177, 139450.0,
)
_BUTACITE_G0 = 471.0
_BUTACITE_WEIGHTS = (
    0.1606, 0.07877, 0.2912, 0.071155, 0.2688, 0.089568, 0.030183, 0.0076056, 0.0009634,
    0.0004059, 0.0006143,
)
_BUTACITE_TIMES = (
    3.2557e-11, 4.9491e-9, 7.2427e-8, 9.8635e-6, 2.8059e-3, 0.16441, 2.2648, 35.364, 9367.5,
    641410.0, 4.1347e7,
)
# fmt: on

PVB_OVIEDO = Interlayer(
    name="pvb-oviedo",
    long_term=_OVIEDO_G0 * (1 - sum(_OVIEDO_WEIGHTS)),
    moduli=tuple(_OVIEDO_G0 * weight for weight in _OVIEDO_WEIGHTS),
    times=_OVIEDO_TIMES,
    shift=Wlf(c1=12.60, c2=74.46, reference=20.0),
    source=(
        "The PVB of López-Aenlle et al., 'Buckling of laminated-glass beams using the "
        "effective-thickness concept'. Partly confirmed: the WLF constants are the paper's, and "
        "the times and weights are those of a public script. The order of the weights and the "
        "scale were chosen to reproduce the paper's loads, so agreement with these is no evidence."
    ),
    valid_temperatures=(-20.0, 80.0),
)

PVB_BUTACITE = Interlayer(
    name="pvb-butacite",
    long_term=0.0517,  # stated, since the rounded weights would leave 0.0635
    moduli=tuple(_BUTACITE_G0 * weight for weight in _BUTACITE_WEIGHTS),
    times=_BUTACITE_TIMES,
    shift=Wlf(c1=20.7, c2=91.1, reference=20.0),
    source=(
        "Bennison, Jagota and Smith, J. Am. Ceram. Soc. 82(7), 1761-1770, 1999. Confirmed at "
        "second hand, from a public script and the NCSEA design table; the article was not seen."
    ),
    valid_temperatures=(-20.0, 80.0),
)

BUILT_IN = {interlayer.name: interlayer for interlayer in (PVB_OVIEDO, PVB_BUTACITE)}
