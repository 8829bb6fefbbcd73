"""Fits the specimen to the history so far: Gauss-Newton steps in each slice of the posterior."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from analysis.arrays import FloatArray
from analysis.landmarks.onset import reference_load
from analysis.live import unknowns as unknown
from analysis.live.channels import Channels, Sensors
from analysis.live.history import History, steps_through
from analysis.live.jumps import Jumps, find_jumps
from analysis.live.likelihood import Likelihood, Quality, qualities_of
from analysis.live.load_cell import judge_load_cell
from analysis.live.posterior import Posterior, Slices
from analysis.live.priors import LOOSEST, Priors
from analysis.live.response import Response, at
from analysis.live.unknowns import Family
from analysis.measurement.friction import locked_shapes
from analysis.specimen import Specimen

# log(P_crit / the highest force) between the slices: close where the deflection changes fast.
_EDGES = np.array([-0.02, 0.04, 0.1, 0.19, 0.32, 0.55, 0.95])
_FAR = 10.0  # the outermost edges
_INSIDE = 0.3  # of a slice's width: its point keeps so far from the edges, unless the mode is there
_WORTH_KEEPING = -10.0  # the log weight of a slice
_SEATED, _CLEAR_BOW = 0.22, 1 / 1500  # of the reference load, and of the length
_ITERATIONS, _RETREATS = 5, 8
_SETTLED = 15.0  # a gain in χ² so small that the points lie inside the posterior
_LONGEST_STRIDE = 0.7  # in the logarithm of a factor
_RUNAWAY = 0.2  # in the plies' log thickness, gained or still to go: no specimen reads like that
_WILD, _WILD_BOW = 2.0, 1 / 1000  # a run that bows so many times too far, and this of the length


@dataclass(frozen=True, eq=False)
class Fit:
    response: Response
    likelihood: Likelihood
    posterior: Posterior

    @property
    def point(self) -> FloatArray:
        """The likeliest specimen's unknowns."""
        return np.asarray(self.posterior.means[self.posterior.best])

    @property
    def deflections(self) -> FloatArray:
        """That specimen's, at mid-span in each block."""
        return at(self.response.affine(self.response.deflection)[self.posterior.best], self.point)

    def log_critical_loads(self, ages: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Their means and standard deviations."""
        return self.posterior.moments(self.response.log_critical_loads(ages))


class Inference:
    def __init__(
        self, specimen: Specimen, sensors: Sensors, qualities: Sequence[Quality] = ()
    ) -> None:
        self._specimen, self._sensors = specimen, sensors
        self._qualities = qualities or qualities_of(specimen.mounting, sensors.supports)
        self._reference = reference_load(specimen)
        self.family, self.priors = Family(specimen), Priors.about(specimen)
        self.history = History(self._reference)
        self.matches = True  # whether the model explains the readings, but for a passing glitch
        self.locked = 0.0  # the chance that the hinges are locked, so that the fit says nothing
        self._fit: Fit | None = None

    @property
    def has_bowed(self) -> bool:
        """Whether the reading has moved by more than sway and seating could move it."""
        gauge = abs(self._sensors.gauge(self._specimen))
        moved = np.ptp(self.history.columns.deflection) / gauge
        return bool(moved > _CLEAR_BOW * self._specimen.length)

    @property
    def is_seating(self) -> bool:
        """At so low a force the reading shows the ends, and a fit would only mislead the next."""
        return self.history.columns.force.max() < _SEATED * self._reference and not self.has_bowed

    def update(self, age: float) -> Fit:
        """With all that has been added to `history`. `age` is that of its last block."""
        fit, channels, jumps = self._refit(age)
        if jumps.covariance.any() or not jumps.matches:  # the old tangent may have been to blame
            fit, channels, jumps = self._refit(age)
        self.matches = jumps.matches and not _has_run_away(fit)
        shapes, chances = locked_shapes(channels.loading, self._specimen.mounting)
        squares, log_factors = fit.likelihood.without_bowing(shapes)
        locked = fit.posterior.evidence_of(squares, log_factors + np.log(chances))
        free = fit.posterior.log_evidence + math.log1p(-chances.sum())
        self.locked = math.exp(locked - np.logaddexp(locked, free))
        return fit

    def _refit(self, age: float) -> tuple[Fit, Channels, Jumps]:
        cell = judge_load_cell(self.history.columns, self._reference)
        blocks = self.history.columns._replace(force=cell.force)
        steps = steps_through(blocks)
        response, slices, main = self._run(steps, age)
        channels = Channels(self._specimen, blocks, cell, response, main)
        bowing = channels.bowing(self._sensors)
        residuals, loosest = bowing.residuals(response)[main], self.priors.covariances[LOOSEST]
        jumps = find_jumps(bowing, residuals, loosest, self._specimen.length)
        bowing = replace(bowing, parts=bowing.parts | {"jumps": jumps.covariance})
        likelihood = Likelihood(bowing, channels.travel(), self._qualities)
        for left in reversed(range(_ITERATIONS)):
            equations = likelihood.normal_equations(response)
            posterior = Posterior(
                equations, likelihood.log_odds, likelihood.rows, self.priors, slices
            )
            fit = self._fit = Fit(response, likelihood, posterior)
            if not left or _is_settled(fit):
                break
            response, slices, _ = self._run(steps, age)
        return fit, channels, jumps

    def _run(
        self, steps: tuple[FloatArray, FloatArray], age: float
    ) -> tuple[Response, Slices, int]:
        """The model at the next points, and which of them is the likeliest.

        The real specimen has carried the force, so points that collapse under it are left out. If
        the likeliest does, the stride is shortened and the plies are made thicker.
        """
        blocks = self.history.columns
        gauge = abs(self._sensors.gauge(self._specimen))
        reach = _WILD * np.ptp(blocks.deflection) / gauge + _WILD_BOW * self._specimen.length
        edges = math.log(max(blocks.force.max(), 1e-3 * self._reference)) + _EDGES
        for retreat in range(_RETREATS):
            points, cuts, main = self._next_points(edges, age, 0.4**retreat)
            points[:, unknown.PLIES] += 0.0005 * (3**retreat - 1)
            response = Response(self.family, points, *steps)
            largest = np.abs(response.deflection).max(axis=0).reshape(len(points), -1).max(axis=1)
            if (tame := largest < reach)[main]:
                response.keep(tame)
                levels = response.log_critical_loads(np.array([age]))[:, 0]
                shifts = response.points[:, unknown.TIME_SHIFT]
                slices = Slices(levels, cuts[:-1][tame], cuts[1:][tame], shifts)
                return response, slices, int(tame[:main].sum())
        raise ArithmeticError("no specimen like the test file's could carry this force")

    def _next_points(
        self, edges: FloatArray, age: float, share: float
    ) -> tuple[FloatArray, FloatArray, int]:
        """A point for each slice that matters, the edges of these slices, and the likeliest."""
        if self._fit is None:
            return np.zeros((1, unknown.COUNT)), np.array([-_FAR, _FAR]) + edges[0], 0
        posterior, origins = self._fit.posterior, self._fit.response.points
        tangents = self._fit.response.log_critical_loads(np.array([age]))[:, 0]
        levels = posterior.values(tangents)
        mode, alive = levels[posterior.best], levels[posterior.log_weights > _WORTH_KEEPING]
        first = max(int(np.searchsorted(edges, alive.min())) - 1, 0)
        last = min(int(np.searchsorted(edges, alive.max())) + 1, len(edges))
        bounds = np.concatenate([[2 * edges[0] - edges[1]], edges, [2 * edges[-1] - edges[-2]]])
        low, high = bounds[first : last + 1], bounds[first + 1 : last + 2]
        goals = np.clip(mode, low + _INSIDE * (high - low), high - _INSIDE * (high - low))
        main = int(np.searchsorted(edges, mode)) - first
        goals[main] = mode
        points = []
        for goal in goals:
            source, target = posterior.given(tangents, goal)
            stride = target - origins[source]
            stride /= max(np.abs(stride[1:]).max() / _LONGEST_STRIDE, 1.0)
            points.append(origins[source] + share * stride)
        return np.array(points), np.concatenate([[mode - _FAR], low[1:], [mode + _FAR]]), main


def _has_run_away(fit: Fit) -> bool:
    """A laser that goes flat under a rising force asks for an ever stiffer specimen."""
    plies = fit.point[unknown.PLIES]
    stride = plies - fit.response.points[fit.posterior.best, unknown.PLIES]
    return bool(max(plies, abs(stride)) > _RUNAWAY)


def _is_settled(fit: Fit) -> bool:
    posterior = fit.posterior
    gain = 0.0
    for index, stride in enumerate(posterior.means - fit.response.points):
        member = posterior.likeliest(index)
        own = stride @ posterior.precisions[member] @ stride / posterior.widening[member[0]]
        gain += math.exp(posterior.log_weights[index] / 2) * own  # the tails decide the stop
    return gain < _SETTLED and len(fit.response.points) > 1
