import pytest
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from analysis.materials.builtin import BUILT_IN, PVB_BUTACITE, PVB_OVIEDO
from analysis.materials.interlayer import Coverage, Interlayer
from analysis.materials.shift import Wlf
from rig.config.material_file import material_text, read_material, save_material
from rig.examples import CONFIGS

EXAMPLE = CONFIGS / "materials" / "my-interlayer.toml"


def read_back(material, folder):
    (folder / "m.toml").write_bytes(material_text(material).encode())
    return read_material(folder / "m.toml")


@pytest.mark.parametrize("material", [*BUILT_IN.values(), *map(Interlayer.constant, (0.0, 0.1))])
def test_the_round_trip_is_exact(material, tmp_path):
    assert read_back(material, tmp_path) == material


@given(
    name=st.text(min_size=1),
    terms=st.lists(st.tuples(st.floats(0, 1e4), st.floats(1e-30, 1e30)), max_size=5),
    shift=st.none() | st.builds(Wlf, st.floats(0, 500), st.floats(1, 900), st.floats(-50, 90)),
    covered=st.sampled_from([None, Coverage(), Coverage((-5.5, 1 / 3), (0.0, 1e30))]),
)
def test_any_words_and_numbers_come_back(tmp_path_factory, name, terms, shift, covered):
    moduli, times = tuple(zip(*terms, strict=True)) or ((), ())
    material = Interlayer(name, 1 / 7, moduli, times, shift, source=name, covered=covered)
    assert read_back(material, tmp_path_factory.getbasetemp()) == material


def test_the_example_is_read_in_the_programs_units():
    material = read_material(EXAMPLE)
    assert material.times[-2:] == (1200, 86_400)
    assert material.shift == Wlf(12.6, 74.5, 20)
    assert material.covered == Coverage((10, 40), (0.001, 604_800))


def changed_example(folder, old, new):
    text = EXAMPLE.read_text(encoding="utf-8")
    assert old in text
    (folder / "m.toml").write_text(text.replace(old, new), encoding="utf-8")
    return folder / "m.toml"


def test_c2_is_a_difference_of_temperature(tmp_path):
    assert read_material(changed_example(tmp_path, "74.5 K", "74,5 °C")).shift.c2 == 74.5


WLF = 'c1 = 12.6                     # log10 a_T = -c1 (T - reference) / (c2 + T - reference)\nc2 = "74.5 K"'  # noqa: E501


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 2", "format: Format 2 is newer"),
        ('"0.2 MPa"\n', "0.2\n", "long_term: 0.2 has no unit"),
        ('"4 MPa", "2 s"', '"2 s", "4 MPa"', "terms.3.1: .* not a unit that fits"),
        ('"4 MPa", "2 s"', '"-4 MPa", "2 s"', "terms.3.1: .* outside the possible range"),
        ('"4 MPa", "2 s"', '"4 MPa"', "terms.3: This must be a pair"),
        ("long_term =", "longterm =", 'Did you mean "long_term"'),
        ("# table", "table", "shift: Give either"),
        (WLF, 'table = [["20 degC", 0], ["30 degC", 1]]', "shift.table: .* must fall"),
        (WLF, 'table = [["10 degC", 0], ["30 degC", -2]]', "shift.reference: .* -1.00"),
        ('["10 degC", "40 degC"]', '["40 degC", "10 degC"]', "covered.temperatures: Put the lower"),
    ],
)
def test_a_mistake_is_named_with_its_key(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read_material(changed_example(tmp_path, old, new))


def test_saving_never_changes_a_file(tmp_path):
    path = tmp_path / "new" / "batch.toml"
    save_material(PVB_OVIEDO, path)
    save_material(PVB_OVIEDO, path)
    with pytest.raises(InputError, match="exists"):
        save_material(PVB_BUTACITE, path)
    assert read_material(path) == PVB_OVIEDO
