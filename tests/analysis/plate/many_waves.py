"""Von Kármán's plate with sixteen sine waves: a second opinion on the panel's single wave.

The energy is minimised numerically, with the membrane stresses from Airy's function, and the
principal stress is searched over both faces. It is for one ply or two equal ones.
"""

import numpy as np
from scipy.optimize import minimize

_ODD, _EVEN = np.arange(1, 8, 2), np.arange(0, 16, 2)
_GRID = (np.arange(25) + 0.5) / 25
_SIN, _COS = (wave(np.pi * np.outer(_GRID, _ODD)) for wave in (np.sin, np.cos))
_AIRY_SIN, _AIRY_COS = (wave(np.pi * np.outer(_GRID, _EVEN)) for wave in (np.sin, np.cos))
_WEIGHT = np.where(_EVEN, 2, 1)


class ManyWaves:
    def __init__(self, panel, bow, shear_modulus):
        self.laminate, self.width = panel.laminate, panel.width
        self.glass = sum(panel.laminate.plies)
        along, across = np.pi * panel.half_waves / panel.length, np.pi / panel.width
        self.alpha, self.beta = along * _ODD[:, None], across * _ODD
        self.p, self.q = along * _EVEN[:, None], across * _EVEN
        self.psi = self.alpha**2 + self.beta**2
        self.rigidity = panel.plate.rigidity(self.psi, shear_modulus)
        self.bow = np.zeros((4, 4))
        self.bow[0, 0] = bow

    def solve(self, force):
        """The crest's deflection and the largest tension."""
        load = force / self.width
        scale = load * self.alpha[0, 0] ** 2
        found = minimize(
            lambda x: self._energy(x.reshape(4, 4), load) / scale, 5 * self.bow.ravel()
        )
        waves, signs = found.x.reshape(4, 4), np.sin(_ODD * np.pi / 2)
        return signs @ waves @ signs, self._tension(waves, load)

    def _curvatures(self, waves):
        twist = _COS @ (waves * self.alpha * self.beta) @ _COS.T
        return (
            _SIN @ (waves * self.alpha**2) @ _SIN.T,
            _SIN @ (waves * self.beta**2) @ _SIN.T,
            twist,
        )

    def _airy(self, waves):
        (xx, yy, xy), (xx0, yy0, xy0) = map(self._curvatures, (waves + self.bow, self.bow))
        cosines = _AIRY_COS * _WEIGHT / len(_GRID)
        source = cosines.T @ (xy**2 - xx * yy - xy0**2 + xx0 * yy0) @ cosines
        return self.laminate.modulus * source / np.maximum(self.p**2 + self.q**2, 1e-9) ** 2

    def _energy(self, waves, load):
        stress = self._airy(waves) * (self.p**2 + self.q**2)
        stretching = (stress**2 / np.outer(_WEIGHT, _WEIGHT)).sum() / (2 * self.laminate.modulus)
        bending = (self.rigidity * (self.psi * waves) ** 2).sum() / 8
        work = load * ((self.alpha * (waves + self.bow)) ** 2).sum() / 8
        return bending + self.glass * stretching - work

    def _tension(self, waves, load):
        nu, layers = self.laminate.poisson, self.laminate.layers
        stiff, ply = self.laminate.modulus / (1 - nu**2), layers[0]
        fibre = ply / 2
        if len(layers) > 1:  # what the plies' own bending does not carry, their couple does
            fibre += (self.rigidity / stiff - ply**3 / 6) / (ply * (ply + layers[1]))
        airy = self._airy(waves)
        along = -_AIRY_COS @ (airy * self.q**2) @ _AIRY_COS.T - load / self.glass
        across = -_AIRY_COS @ (airy * self.p**2) @ _AIRY_COS.T
        shear = -_AIRY_SIN @ (airy * self.p * self.q) @ _AIRY_SIN.T
        xx, yy, xy = np.multiply.outer(self._curvatures(stiff * fibre * waves), (1, -1))
        x, y = along[..., None] + xx + nu * yy, across[..., None] + yy + nu * xx
        return ((x + y) / 2 + np.hypot((x - y) / 2, shear[..., None] - (1 - nu) * xy)).max()
