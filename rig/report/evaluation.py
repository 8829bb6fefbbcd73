"""One log with its fit and its figure, as a report needs them. A run folder keeps both."""

import hashlib
import json
from dataclasses import dataclass
from io import BytesIO
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError
from analysis.figures.overlay import plot_overlay
from analysis.fitting.fit import fit_imperfection
from analysis.fitting.result import Fit
from rig.logs.inputs import LoadedLog
from rig.store import layout
from rig.store.json_text import json_text
from rig.store.saved_run import SavedRun
from rig.version import VERSION

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIT, OVERLAY = "fit.json", "overlay.png"


@dataclass(frozen=True, eq=False)
class Evaluation:
    results: dict[str, Any]  # the keys of `glassrig fit --json`; only `warnings` if there is no fit
    overlay: bytes | None  # PNG


def evaluate(loaded: LoadedLog, run: SavedRun | None, fit: Fit | None = None) -> Evaluation:
    """A run that cannot be fitted is still a run to report. Any other such log is refused."""
    specimen = loaded.test and loaded.test.specimen
    try:
        fit = fit or fit_imperfection(loaded.log, specimen)
    except InputError as error:
        if run is None:
            raise InputError(f"{loaded.path}: {error}") from None
        return Evaluation({"warnings": [f"There is no fit. {error}"]}, None)
    stop = run and run.result and run.result["stop"]
    figure = plot_overlay(
        loaded.log,
        specimen,
        fit=fit,
        stop_time=stop["time_s"] if stop else None,
        name=specimen.name if specimen else loaded.name,
    )
    return Evaluation(json.loads(json_text(fit.summary())), png_of(figure))


def png_of(figure: "Figure") -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png")
    return buffer.getvalue()


def evaluation_files(run: SavedRun, evaluation: Evaluation) -> dict[str, bytes]:
    """By name, for the run folder."""
    stored = {"format": layout.FORMAT_VERSION, "fingerprint": _fingerprint(run, evaluation)}
    files = {OVERLAY: evaluation.overlay} if evaluation.overlay else {}
    return files | {FIT: (json_text(stored | evaluation.results, indent=2) + "\n").encode()}


def saved_evaluation(run: SavedRun) -> Evaluation | None:
    """What the run folder holds, unless it, the run or the program has changed since."""
    try:
        results = dict(json.loads((run.folder / FIT).read_bytes()))
        evaluation = Evaluation(results, (run.folder / OVERLAY).read_bytes())
        del results["format"]
        return evaluation if results.pop("fingerprint") == _fingerprint(run, evaluation) else None
    except (OSError, ValueError, TypeError, KeyError):
        return None


def _fingerprint(run: SavedRun, evaluation: Evaluation) -> str:
    words = VERSION, run.checksum(), repr(run.test.specimen), json_text(evaluation.results)
    return hashlib.sha256(ascii(words).encode() + (evaluation.overlay or b"")).hexdigest()
