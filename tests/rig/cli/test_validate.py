from pathlib import Path

import pytest

from analysis.validation.checks import Check, Departure, Evidence, Subject

GOOD = Check("P_crit", "A paper", Evidence.MEASURED, 1000, 1005, 0.01, "N")
BAD = Check("t_crit", "A program", Evidence.INDEPENDENT, 100, 110, 0.02, "s")
OPEN = Check("Gain", "A paper", Evidence.PUBLISHED, 1.4, 2.1, 0.05, open_difference="A slip?")


@pytest.fixture
def validate(glassrig, monkeypatch):
    def run(checks, *arguments):
        subject = Subject("Columns", checks, (Departure("Eq. 5", "It is wrong.", "Eq. 6"),))
        monkeypatch.setattr("analysis.validation.catalogue.recompute", lambda: [subject])
        return glassrig("validate", *arguments)

    return run


def test_it_prints_each_value_and_an_open_difference_does_not_fail(validate):
    outcome = validate((GOOD, OPEN), "--page", "out/page.md")
    assert outcome.status == 0
    for text in (outcome.out, Path("out/page.md").read_text(encoding="utf-8")):
        assert all(part in text for part in ("1000 N", "1005 N", "+0.50 %", "A slip?", "Eq. 6"))


def test_a_value_outside_its_tolerance_fails_and_is_named(validate):
    outcome = validate((GOOD, BAD), "--json")
    assert (outcome.status, outcome.json["passed"]) == (1, False)
    assert [check["status"] for check in outcome.json["checks"]] == ["pass", "fail"]
    assert "t_crit" in outcome.err


def test_the_page_cannot_replace_a_test_file(validate):
    assert validate((GOOD,), "--page", "test.toml").status == 2
