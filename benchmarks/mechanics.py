"""CPU time of a million P_crit(t, T), and of one finite-element case with its three meshes.

python benchmarks/mechanics.py
"""

import os
import time
from collections.abc import Callable
from functools import partial

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import numpy as np
from figures import heading, show

from analysis.column.column import Column
from analysis.column.supports import FIXED_PINNED
from analysis.finite_elements.column import FiniteElementColumn
from analysis.laminate import Laminate
from analysis.materials.builtin import BUILT_IN, PVB_OVIEDO

LAY_UPS = {"2 plies": (2.9, 0.38, 2.9), "4 plies": (4, 0.76, 10, 1.52, 6, 0.38, 8)}


def report(name: str, work: Callable[[], object], target: float) -> None:
    seconds = []
    for _ in range(3):
        start = time.process_time()
        work()
        seconds.append(time.process_time() - start)
    median = np.median(seconds)
    show(name, f"{median:.3f} s", f"under {target} s", median < target)


def finite_elements(column: Column) -> None:
    FiniteElementColumn.of(column).convergence(600.0)


def main() -> None:
    heading("Mechanics, in CPU time")
    random = np.random.default_rng(0)
    times, temperatures = 10 ** random.uniform(-2, 8, 10**6), random.uniform(0, 50, 10**6)
    for name, layers in LAY_UPS.items():
        for interlayer in BUILT_IN.values():
            column = Column(laminate=Laminate(layers, 72_000, interlayer), length=2000, width=100)
            work = partial(column.critical_load, times, temperatures)
            report(f"A million P_crit(t, T), {name}, {interlayer.name}", work, 0.5)
        laminate = Laminate(layers, 72_000, PVB_OVIEDO)
        column = Column(laminate=laminate, length=2000, width=100, supports=FIXED_PINNED)
        report(f"Finite elements, {name}", partial(finite_elements, column), 2)


if __name__ == "__main__":
    main()
