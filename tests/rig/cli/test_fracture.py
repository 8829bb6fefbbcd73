import pytest

from rig.examples import CONFIGS

EXAMPLE = CONFIGS / "fracture/beam.toml"
BEAM = """
[beam]
span = "200 mm"
width = "55 mm"
layers = ["6 mm", "1.52 mm", "6 mm"]
glass = "annealed"
"""
BOND = '[bond]\nshear_stress = "5 MPa"\nfracture_energy = "1 N/mm"\n'


@pytest.fixture
def fracture(glassrig, tmp_path):
    def run(text, *arguments):
        (tmp_path / "beam.toml").write_text(text, encoding="utf-8")
        return glassrig("fracture", "beam.toml", *arguments)

    return run


def test_the_example_prints_its_tables_and_saves_its_figure(glassrig, tmp_path):
    outcome = glassrig("fracture", EXAMPLE, "--figure", "stages.svg")
    assert outcome.status == 0 and "133.9 N m" in outcome.out and "17.61 mm" in outcome.out
    assert "Curvature (1/m)" in (tmp_path / "stages.svg").read_text(encoding="utf-8")


def test_the_examples_comments_state_the_real_defaults(glassrig, fracture):
    text = EXAMPLE.read_text(encoding="utf-8")
    text = text[text.index("[beam]") : text.index("# In place of")].replace("\n# ", "\n")
    assert fracture(text, "--json").json == glassrig("fracture", EXAMPLE, "--json").json


def test_the_short_beam_of_the_paper(fracture):
    result = fracture(BEAM, "--json").json
    moments = [stage["moment_Nmm"] for stage in result["stages"]]
    assert moments == pytest.approx([133_857, 26_706, 8299, 9532, 29_700, 14_850], rel=1e-4)
    assert result["deflection_with_shear_mm"] == pytest.approx(0.94, abs=0.005)
    assert result["stages"][2]["restrained"] is None
    assert result["stages"][3]["restrained"]["tension_N"] == pytest.approx(17 * 1.52 * 55)


def test_toughened_glass_is_stronger_at_both_rates(fracture):
    stages = fracture(BEAM.replace("annealed", "toughened"), "--json").json["stages"]
    assert stages[0]["moment_Nmm"] == pytest.approx(133_857 * 180 / 80, rel=1e-4)
    assert stages[4]["moment_Nmm"] == pytest.approx(29_700 * 120 / 45)


def test_a_bond_sets_the_delamination(fracture):
    result = fracture(BEAM.replace("200 mm", "1 m") + BOND, "--json").json
    opening = 2 * result["stages"][3]["restrained"]["deflection_mm"] ** 2 / 1000
    loose, pull = result["delamination_mm"], 17 * 1.52
    assert (pull - 5 * loose / 2) ** 2 == pytest.approx(2 * pull * loose / opening)  # Eq. 6


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (BEAM.replace('"1.52 mm", "6 mm"', ""), "two plies"),
        (BEAM.replace("200 mm", "100 mm"), "10 times the thickness"),
        (BEAM + 'fragment = "150 mm"', "at most 100 mm"),
        (BEAM + 'delamination = "12 mm"', "at most 10 mm"),
        (BEAM + 'delamination = "5 mm"\n' + BOND, "one of the two"),
        (BEAM + '[high_rate]\nstrain_rate = "500 1/s"', "1e-05 to 100 1/s"),
        (BEAM + "[high_rate]\nfailure_strain = 0.2", "has no unit"),
        (BEAM + '[high_rate]\nfailure_strain = "1 %"', "before it yields"),
        (BEAM + '[high_rate]\ncracked_modulus = "90 MPa"', "four stages do not apply"),
    ],
)
def test_a_refusal_names_the_file_and_the_range(fracture, text, words):
    outcome = fracture(text)
    assert (outcome.status, outcome.out) == (2, "")
    assert "beam.toml" in outcome.err and words in outcome.err
