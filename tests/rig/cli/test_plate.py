import pytest

from rig.examples import CONFIGS

LUIBLE = """
[plate]
length = "1 m"
width = "1 m"
layers = ["8 mm", "1.52 mm", "8 mm"]
poisson = 0.23
interlayer = "0.81 MPa"
"""


@pytest.fixture
def plate(glassrig, tmp_path):
    def run(text, *arguments):
        (tmp_path / "plate.toml").write_text(text, encoding="utf-8")
        return glassrig("plate", "plate.toml", *arguments)

    return run


@pytest.mark.parametrize("loading", ["uniaxial", "biaxial", "shear"])
def test_each_example_prints_its_tables(glassrig, loading):
    outcome = glassrig("plate", CONFIGS / "plates" / f"{loading}.toml", "--at", "1 h")
    assert outcome.status == 0
    assert f"{loading} load for 60 min at 20 °C" in outcome.out and "50 years" in outcome.out
    assert ("Through buckling" in outcome.out) == (loading == "uniaxial")


def test_the_figure_is_saved_and_json_stays_alone_on_the_output(glassrig, tmp_path):
    outcome = glassrig("plate", CONFIGS / "plates/uniaxial.toml", "--json", "--figure", "p.svg")
    assert [change["half_waves"] for change in outcome.json["half_wave_changes"]] == [
        [3, 1],
        [2, 1],
    ]
    assert "1 to 1.41 widths" in outcome.json["warnings"][0]
    assert "3 × 1" in (tmp_path / "p.svg").read_text(encoding="utf-8")


def test_luibles_panel(plate):
    result = plate(LUIBLE + 'glass = "annealed"\n', "--json").json
    assert result["n_crit_N_per_mm"] == pytest.approx(337.5, abs=0.05)
    assert result["n_zenkert_N_per_mm"] == pytest.approx(337.5, abs=0.05)
    assert result["p_crit_N"] == pytest.approx(337_500, abs=50)
    assert result["equivalent_thickness_mm"] == pytest.approx(11.151, abs=5e-4)
    assert result["warnings"] == []
    for point in result["path"]:
        assert (point["stress_MPa"] > 45) == (
            point["load_N_per_mm"] > result["n_strength_N_per_mm"]
        )


def test_a_monolithic_plate_has_bryans_load_and_no_laminate_values(plate):
    result = plate('[plate]\nlength = "3 m"\nwidth = "1 m"\nlayers = ["10 mm"]', "--json").json
    assert result["n_crit_N_per_mm"] == pytest.approx(4 * 9.8696 * 70e6 / 11.4192 / 1e6, rel=1e-5)
    assert (result["half_waves"], result["effective_thickness_mm"]) == ([3, 1], pytest.approx(10))
    assert result["shear_modulus_MPa"] is result["n_zenkert_N_per_mm"] is None


def test_in_shear_the_papers_estimate_is_flagged(plate):
    result = plate(LUIBLE.replace("0.81", "5") + 'loading = "shear"\n', "--json").json
    assert result["n_one_rigidity_N_per_mm"] > 1.02 * result["n_crit_N_per_mm"]
    assert "unsafe side" in result["warnings"][0] and result["path"] == []


def test_a_test_file_serves_if_its_specimen_is_a_panel(glassrig):
    file = CONFIGS / "tests/panel.toml"
    predicted = glassrig("predict", file, "--json").json["p_crit_N"]
    assert glassrig("plate", file, "--json").json["p_crit_N"] == pytest.approx(predicted)
    column = glassrig("plate", CONFIGS / "tests/protected.toml")
    assert column.status == 2 and "glassrig predict" in column.err


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (LUIBLE + 'loading = "biaxial"', "plate.ratio: This is missing"),
        (LUIBLE + "ratio = 0.5", 'loading = "biaxial"'),
        (LUIBLE + 'loading = "biaxial"\nratio = 50', "plate.ratio"),
        (LUIBLE + 'loading = "sheer"', 'Did you mean "shear"'),
        (LUIBLE + 'loading = "shear"\nimperfection = "1 mm"', "only uniaxial"),
        (LUIBLE.replace('length = "1 m"', 'length = "11 m"'), "1 to 10"),
        (LUIBLE.replace('width = "1 m"', 'width = "0.3 m"'), "20 times the thickness"),
        (LUIBLE.replace("0.81 MPa", "pvb-oviedo"), "plate.temperature"),
        ("", "plate: This is missing"),
    ],
)
def test_a_refusal_names_the_file_and_the_remedy(plate, text, words):
    outcome = plate(text)
    assert (outcome.status, outcome.out) == (2, "")
    assert "plate.toml" in outcome.err and words in outcome.err
