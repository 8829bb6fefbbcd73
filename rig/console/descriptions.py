"""A test, its events and its outcome as the page takes them."""

from dataclasses import asdict

from rig.buckling_test import BucklingTest
from rig.console.messages import Json
from rig.records import Event
from rig.session.summary import describe_test


def describe(test: BucklingTest, rig: str, simulated: bool) -> Json:
    facts = describe_test(test, between_steps="\n", within_limit="\N{NO-BREAK SPACE}")
    return {
        "name": test.specimen.name,
        "facts": [*facts, ("Rig", rig)],
        "limits": asdict(test.limits),
        "gauge": abs(test.specimen.mode.gauge),
        "temperature": test.specimen.temperature if test.specimen.laminate.interlayer else None,
        "simulated": simulated,
    }


def shown(events: list[Event]) -> list[Json]:
    return [
        {"time_s": event.time, "kind": event.kind, "message": event.message, "data": event.data}
        for event in events
        if event.kind != "estimate"
    ]
