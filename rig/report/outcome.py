"""What happened in one test, and what the fit made of it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from analysis.fitting.result import METHOD_NAMES
from analysis.specimen import Specimen
from rig.guard.records import FAULTS, Event
from rig.report.content import Facts, Headline, Table
from rig.store.saved_run import SavedRun

Results = Mapping[str, Any]  # the keys of `glassrig fit --json`

NONE = "–"
MOST_ROUTINE_EVENTS = 12
_EVENT_NAMES = {"t_crit": "t_crit", "side": "Bowing"}
_ALWAYS_SHOWN = ("start", "onset", "t_crit", "stop", "fracture", "unloaded", "note")


def shown(value: float | None, form: str, unit: str = "") -> str:
    return NONE if value is None else f"{value:{form}} {unit}".strip()


def span(interval: Sequence[float | None] | None, form: str, unit: str = "") -> str:
    """An end that does not exist is open."""
    if interval is None:
        return NONE
    low, high = interval
    if high is None:
        return f"{shown(low, form, unit)} or more"
    return f"{shown(low, form)} to {shown(high, form, unit)}"


def load_form(results: Results) -> str:
    """Whole newtons, but for a small specimen."""
    return ".0f" if (results.get("p_max_N") or 0) >= 100 else ".2f"


def how_it_ended(run: SavedRun) -> str:
    if run.result is None:
        return (
            "The run has no end on record: it was interrupted, or is still going on. "
            "This report covers what was recorded."
        )
    stop = run.result["stop"]
    if stop is None:
        return "The run ended without a stop."
    state = [
        shown(stop["force_N"], ".0f", "N"),
        shown(stop["deflection_mm"], ".2f", "mm of deflection"),
    ]
    at = " and ".join(part for part in state if part != NONE)
    opening = "A fault stopped the test" if stop["reason"] in FAULTS else "The test stopped"
    sentences = f"{opening} at {stop['time_s']:.1f} s{at and ', at ' + at}. {stop['message']}"
    if run.result["unloaded"] and stop["reason"] != "fracture":
        return f"{sentences} The specimen was unloaded."
    return sentences


def headlines(results: Results, specimen: Specimen | None) -> tuple[Headline, ...]:
    if results.get("p_max_N") is None:
        return ()
    form, t_crit = load_form(results), results.get("t_crit_s")

    def interval(key: str, form: str) -> str:
        return f"95 %: {span(results[key], form)}" if results.get(key) else "not shown by the data"

    never = "no test file" if specimen is None else "the force never met the prediction"
    if specimen is not None and results.get("onset_s") is None:
        never = "no onset of load in time"
    uncertainty = f"± {shown(results.get('t_crit_uncertainty_s'), '.1f', 's')}, from the onset"
    return (
        Headline("Highest force", "P_max", shown(results["p_max_N"], form, "N")),
        Headline(
            "Critical load",
            "P_crit",
            shown(results.get("p_crit_N"), form, "N"),
            interval("p_crit_interval_N", form),
        ),
        Headline(
            "Imperfection",
            "e",
            shown(results.get("imperfection_mm"), ".3f", "mm"),
            interval("imperfection_interval_mm", ".3f"),
        ),
        Headline(
            "Critical time",
            "t_crit",
            shown(t_crit, ".1f", "s"),
            never if t_crit is None else uncertainty,
        ),
        Headline("Force then", "N_crit", shown(results.get("n_crit_N"), form, "N")),
    )


def method_table(results: Results) -> Iterator[Table]:
    form, fits = load_form(results), results.get("fits", {})
    rows = tuple(
        (
            f"{name} (reported)" if method == results["method"] else name,
            shown(fit["imperfection_mm"], ".3f"),
            span(fit["imperfection_interval_mm"], ".3f"),
            shown(fit["p_crit_N"], form),
            span(fit["p_crit_interval_N"], form),
        )
        for method, name in METHOD_NAMES.items()
        if (fit := fits.get(method))
    )
    if rows:
        header = ("Method", "e (mm)", "95 % interval", "Critical load (N)", "95 % interval")
        note = ["The critical load is this specimen's, at the time of the highest force."]
        note += results["notes"]
        yield Table("Fit", header, rows, (2.2, 0.8, 1.3, 1.2, 1.3), (1, 2, 3, 4), " ".join(note))


def result_facts(results: Results, specimen: Specimen | None) -> Iterator[Facts]:
    rows = []
    if (onset := results.get("onset_s")) is not None:
        rows.append(("Onset of load", f"{onset:.1f} s on the log's clock"))
    if results.get("range_s"):
        rows.append(("Fitted range", span(results["range_s"], ".1f", "s")))
    if specimen and (bow := results.get("imperfection_mm")):
        rows.append(("Imperfection", f"L / {specimen.length / bow:.0f}"))
    if predicted := results.get("p_crit_predicted_N"):
        words = f"{predicted:{load_form(results)}} N at the highest force"
        if measured := results["p_crit_N"]:
            words += f"; measured over predicted {measured / predicted:.3f}"
        rows.append(("Predicted load", words))
    if ratio := results.get("interlayer_ratio"):
        rows.append(("Interlayer", f"{ratio:.2f} times as stiff as in the test file"))
    if ratio := results.get("ply_ratio"):
        rows.append(("Plies", f"{ratio:.3f} times as thick as in the test file"))
    if stiffness := results.get("frame_stiffness_N_per_mm"):
        rows.append(("Frame stiffness", f"{stiffness / 1000:.4g} kN/mm"))
    if rows:
        yield Facts("Further results", tuple(rows))


def event_table(events: Sequence[Event]) -> Iterator[Table]:
    """Every note and turning point. A flood of other events is cut short, and said to be."""
    told = [event for event in events if event.kind != "estimate"]
    routine = [event for event in told if event.kind not in _ALWAYS_SHOWN]
    routine.sort(key=lambda event: event.kind != "alarm")
    left_out = {id(event) for event in routine[MOST_ROUTINE_EVENTS:]}
    rows = tuple(
        (f"{event.time:.1f}", _EVENT_NAMES.get(event.kind, event.kind.capitalize()), event.message)
        for event in sorted(told, key=lambda event: event.time)
        if id(event) not in left_out
    )
    note = f"Further events, in the run's events.jsonl: {len(left_out)}." if left_out else ""
    if rows:
        yield Table("Events and notes", ("Time (s)", "Event", ""), rows, (0.8, 1.2, 8), (0,), note)
