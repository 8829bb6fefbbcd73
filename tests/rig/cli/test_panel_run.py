"""A panel as the specimen of `run`, `replay` and `fit`."""

import pytest

from rig.examples import CONFIGS

PANEL = (CONFIGS / "tests/panel.toml").read_text(encoding="utf-8").replace("0.02 mm/", "0.2 mm/")
# Two half-waves, and a laser half-way between a crest and the edge: it reads 71 % of the crest.
OFF_CREST = (
    PANEL.replace('length = "500 mm"', 'length = "1000 mm"')
    .replace("# half_waves = 1", "half_waves = 2")
    .replace('# laser_position = "250 mm"', 'laser_position = "125 mm"')
)


def test_a_panel_goes_through_buckling_until_its_stress_limit(glassrig, tmp_path):
    (tmp_path / "panel.toml").write_text(OFF_CREST, encoding="utf-8")
    (tmp_path / "rig.toml").write_text('[simulation]\nimperfection = "0.2 mm"\n', encoding="utf-8")
    arguments = "--rig", "rig.toml", "--speed", "max", "--yes", "--out", "run", "--json"
    run = glassrig("run", "panel.toml", *arguments).json
    assert run["stop"]["reason"] == "stress"
    assert run["stop"]["force_N"] > 1.1 * run["n_crit_N"]
    assert 2.7 < run["stop"]["deflection_mm"] / 0.5**0.5 < 3.1

    replay = glassrig("replay", "run", "--json").json
    assert replay["stop"] == run["stop"]

    fit = glassrig("fit", "run", "--json").json
    assert fit["imperfection_mm"] == pytest.approx(0.2, rel=0.03)
    assert fit["p_crit_N"] == pytest.approx(fit["p_crit_predicted_N"], rel=0.01)
