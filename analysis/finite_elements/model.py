"""The eigenvalue model of López-Aenlle et al. (their section 3.2), on scikit-fem.

x runs along the column and y through its layers. The elements are nine-node quadrilaterals, with
shear integrated at 2 × 2 points so that long, thin ones do not lock. The column is first shortened
evenly; it buckles at the strain λ where (K − λ K_G) u = 0.

A pin or an intermediate support holds a section sideways and lets the plies slide. A clamp holds
the whole section in both directions.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
from scipy.sparse.linalg import LinearOperator, eigsh, splu
from skfem import Basis, BilinearForm, ElementQuad2, ElementVector, MeshQuad

from analysis.arrays import FloatArray
from analysis.column.column import Column

INTERLAYER_POISSON = 0.49
# The layered and monolithic limits concern shear alone. However soft or stiff it is in shear, the
# interlayer must keep the plies at their distance and must not take their share of the load.
_SHEAR_RANGE = (1e-7, 1e6)
_NORMAL_RANGE = (0.02, 500.0)


def _normal(u: Any, v: Any, poisson: float) -> Any:
    ux, uy, vx, vy = u.grad[0, 0], u.grad[1, 1], v.grad[0, 0], v.grad[1, 1]
    return (ux * vx + uy * vy + poisson * (ux * vy + uy * vx)) / (1 - poisson**2)


def _shear(u: Any, v: Any) -> Any:
    return (u.grad[0, 1] + u.grad[1, 0]) * (v.grad[0, 1] + v.grad[1, 0])


def _geometric(u: Any, v: Any) -> Any:
    return u.grad[0, 0] * v.grad[0, 0] + u.grad[1, 0] * v.grad[1, 0]


class _Term:
    """One part of the energy of one material, for a unit modulus."""

    def __init__(self, density: Callable[[Any, Any], Any], basis: Any) -> None:
        self._density, self._basis = density, basis
        self.matrix = BilinearForm(lambda u, v, _: density(u, v)).assemble(basis)

    def energy(self, displacement: FloatArray) -> float:
        """From the strains, since the matrix of a slender column loses it to rounding."""
        field = self._basis.interpolate(displacement)
        return float(np.sum(self._density(field, field) * self._basis.dx))


class _Material:
    def __init__(self, mesh: Any, elements: Any, poisson: float) -> None:
        basis = partial(Basis, mesh, ElementVector(ElementQuad2()), elements=elements)
        full = basis(intorder=4)
        self.normal = _Term(partial(_normal, poisson=poisson), full)
        self.shear = _Term(_shear, basis(intorder=2))
        self.geometric = _Term(_geometric, full)


class LayeredModel:
    """Assembled once, with `along` elements in each span and `through` in each layer."""

    def __init__(self, column: Column, along: int, through: int) -> None:
        self._column = column
        faces = np.cumsum([0.0, *column.laminate.layers])
        supports = column.length * np.array([0.0, *column.supports.intermediate, 1.0])
        # Short elements at the supports, where the interlayer's shear changes quickly.
        graded = (1 - np.cos(np.linspace(0.0, np.pi, along + 1))) / 2
        mesh = MeshQuad.init_tensor(
            _divide(supports, graded), _divide(faces, np.linspace(0.0, 1.0, through + 1))
        )
        self.elements = int(mesh.nelements)
        basis = Basis(mesh, ElementVector(ElementQuad2()), intorder=0)
        self._free = np.ones(basis.N, dtype=bool)
        self._free[_held(basis, supports, column.supports.name)] = False
        in_glass = np.searchsorted(faces, mesh.p[1, mesh.t].mean(axis=0)) % 2 == 1
        self._glass = _Material(mesh, np.flatnonzero(in_glass), column.laminate.poisson)
        self._interlayer = None
        if column.laminate.gaps:
            self._interlayer = _Material(mesh, np.flatnonzero(~in_glass), INTERLAYER_POISSON)

    def critical_load(self, shear_modulus: float) -> float:
        laminate, glass = self._column.laminate, self._glass
        young = laminate.modulus
        elastic = {glass.normal: young, glass.shear: young / (2 * (1 + laminate.poisson))}
        geometric = {glass.geometric: young}
        soft = 2 * (1 + INTERLAYER_POISSON) * float(np.clip(shear_modulus, *_NORMAL_RANGE))
        if interlayer := self._interlayer:
            elastic[interlayer.shear] = float(np.clip(shear_modulus, *_SHEAR_RANGE))
            elastic[interlayer.normal] = geometric[interlayer.geometric] = soft
        mode = np.zeros(len(self._free))
        mode[self._free] = _first_mode(self._matrix(elastic), self._matrix(geometric))
        strain = _energy(elastic, mode) / _energy(geometric, mode)
        axial_stiffness = young * sum(laminate.plies) + soft * sum(laminate.gaps)
        return strain * axial_stiffness * self._column.width

    def _matrix(self, moduli: dict[_Term, float]) -> Any:
        whole: Any = sum(modulus * term.matrix for term, modulus in moduli.items())
        return whole[self._free][:, self._free].tocsc()


def _energy(moduli: dict[_Term, float], displacement: FloatArray) -> float:
    return sum(modulus * term.energy(displacement) for term, modulus in moduli.items())


def _divide(bounds: FloatArray, fractions: FloatArray) -> FloatArray:
    pieces = [start + (end - start) * fractions[1:] for start, end in pairwise(bounds)]
    return np.concatenate([bounds[:1], *pieces])


def _held(basis: Any, supports: FloatArray, ends: str) -> list[int]:
    axial, lateral = basis.split_indices()
    x = basis.doflocs[0, axial]
    first, last = ends.split("-")
    held = [axial[np.argmin(x)]]
    kinds = [first, *["pinned"] * (len(supports) - 2), last]
    for position, kind in zip(supports, kinds, strict=True):
        section = np.abs(x - position) < 1e-9 * supports[-1]
        if kind != "free":
            held.extend(lateral[section])
        if kind == "fixed":
            held.extend(axial[section])
    return held


def _first_mode(stiffness: Any, geometric: Any) -> FloatArray:
    # The matrix is positive definite, so it needs no pivoting, which would only add fill.
    factors = splu(stiffness, "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
    inverse = LinearOperator(stiffness.shape, factors.solve, dtype=float)
    start = np.random.default_rng(0).random(stiffness.shape[0])
    _, modes = eigsh(stiffness, 1, geometric, sigma=0.0, OPinv=inverse, v0=start, ncv=8, tol=1e-8)
    return np.asarray(modes[:, 0])
