"""`glassrig validate`: does this installation reproduce the values that it rests on?"""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from analysis.errors import InputError
from rig.cli.options import JsonOption
from rig.cli.output import print_json, print_table, say

if TYPE_CHECKING:
    from analysis.validation.checks import Subject


def command(
    page: Annotated[Path | None, typer.Option(help="Save it all as a page (.md).")] = None,
    as_json: JsonOption = False,
) -> None:
    """Recompute the published and finite-element values, and print the differences."""
    from analysis.validation.catalogue import recompute
    from analysis.validation.page import markdown

    if page and page.suffix.lower() != ".md":
        raise InputError(f"{page}: the page's name must end in .md.")
    subjects = recompute()
    failed = [check for subject in subjects for check in subject.checks if check.status == "FAIL"]
    if as_json:
        print_json({"passed": not failed} | _as_json(subjects))
    else:
        _print_subjects(subjects)
    if page:
        page.parent.mkdir(parents=True, exist_ok=True)
        page.write_text(markdown(subjects), encoding="utf-8", newline="\n")
        say(f"Page: {page}")
    for check in failed:
        say(f"Outside its tolerance: {check.name} ({check.source})")
    if failed:
        raise typer.Exit(1)


def _as_json(subjects: list["Subject"]) -> dict[str, object]:
    checks = [
        {"subject": subject.title, **asdict(check)}
        | {
            "evidence": check.evidence.value,
            "open_difference": check.open_difference or None,
            "difference": check.difference,
            "status": check.status.lower(),
        }
        for subject in subjects
        for check in subject.checks
    ]
    departures = [asdict(departure) for subject in subjects for departure in subject.departures]
    return {"checks": checks, "departures": departures}


def _print_subjects(subjects: list["Subject"]) -> None:
    from analysis.validation import page

    for subject in subjects:
        for kind, checks in page.by_evidence(subject):
            print_table(
                f"{subject.title}: {kind}", map(page.check_cells, checks), page.CHECK_HEADER
            )
        for remark in page.remarks(subject):
            print(remark, end="\n\n")
    print_table("Departures from the papers", page.departures(subjects), page.DEPARTURE_HEADER)
    print_table("In all", page.tally(subjects), page.TALLY_HEADER)
