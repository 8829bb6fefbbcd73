"""How well the fit finds the imperfection and the critical load, on seeded simulated specimens.

Each is loaded to a true load ratio of 0.95 and unloaded, with 1 N and 2 µm of noise at 10 Hz.
The populations are those of tests/populations.py. Usage: python benchmarks/fit_study.py [COUNT]
"""

import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

import numpy as np
from figures import heading, show

from analysis import fit_imperfection
from tests.fit_logs import log_of, true_critical_load, true_imperfection
from tests.populations import population_a, population_b


def errors_of(population, seed):
    """For e and then P_crit: the error, and the interval's ends, as shares of the truth."""
    case = population(seed)
    fit = fit_imperfection(log_of(case), case.test.specimen)
    found = (
        (fit.imperfection, fit.imperfection_interval, true_imperfection(case)),
        (fit.critical_load, fit.critical_load_interval, true_critical_load(case.specimen, fit)),
    )
    return [
        np.array([value, *interval]) / truth - 1 if interval else np.full(3, np.nan)
        for value, interval, truth in found
    ]


def figures(errors):
    """(words, value, the lowest and highest that the target for population A allows)."""
    for name, tolerance, share, (error, low, high) in zip(
        ("e", "P_crit"), (0.02, 0.01), (0.9, 1.0), errors.transpose(1, 2, 0), strict=True
    ):
        given = np.isfinite(error)
        covered = (low <= 0) & (high >= 0)
        yield f"{name} within {tolerance:.0%}", np.mean(np.abs(error) <= tolerance), (share, 1.0)
        yield f"{name}, worst error of the {given.sum()} given", np.abs(error[given]).max(), None
        yield f"{name}, intervals that cover the truth", np.mean(covered[given]), (0.9, 0.99)
        yield f"{name}, median width of the interval", np.median((high - low)[given]), (0.0, 0.05)


def main():
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
    with ProcessPoolExecutor() as pool:
        for name, population in (("A", population_a), ("B", population_b)):
            errors = np.array(list(pool.map(errors_of, [population] * count, range(count))))
            heading(f"The fit on {count} specimens of population {name}")
            for words, value, target in figures(errors):
                if target and name == "A":
                    low, high = target
                    show(words, f"{value:.1%}", f"{low:.0%} to {high:.0%}", low <= value <= high)
                else:
                    show(words, f"{value:.1%}")


if __name__ == "__main__":
    main()
