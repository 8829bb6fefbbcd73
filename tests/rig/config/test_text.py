"""Configuration files as Notepad saves them and as people type them."""

import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from analysis.errors import InputError
from rig.config.tables import parse_toml
from rig.config.text import read_text


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *(
            ("Prüfung 5 µm", code)
            for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")
        ),
        ("Größe “à” – ñ", "cp1252"),
        ("Próbka szkła, długość", "cp1250"),
        ("Образец из стекла", "cp1251"),
        ("境壕郊沪", "gbk"),
        ("접합 유리 기둥 시험", "cp949"),
        ("夹层玻璃试件的压缩试验", "gbk"),
    ],
)
def test_encodings_and_line_ends(tmp_path, name, encoding, ending):
    text = f'name = "{name}"\ntemperature = "24 °C"\n'
    (tmp_path / "a.toml").write_bytes(text.replace("\n", ending).encode(encoding))
    assert read_text(tmp_path / "a.toml") == text


def test_one_stray_byte_in_utf_8(tmp_path):
    (tmp_path / "a.toml").write_bytes("# Größe\n".encode() + b"# 24 \xb0C")
    assert read_text(tmp_path / "a.toml") == "# Größe\n# 24 °C"


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.toml.txt", b"", r"saved it as a\.toml\.txt"),
        ("a.toml", b"PK\x03\x04\x01\x02\x05", "not plain text"),
        ("a.toml", b"{\\rtf1 a = 1}", "not plain text"),
        ("a.toml", b"#" * 1_000_001, "1 MB at most"),
    ],
    ids=range(4),
)
def test_what_is_no_configuration_file(tmp_path, name, content, message):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "a.toml")


@pytest.mark.parametrize(
    "path",
    [
        r"C:\temp\new.toml", r"C:\Users\lab\pvb.toml", r"materials\new.toml", r"..\tests\b",
        r"\\server\runs\new.toml", "D:\\runs\\", r"data\pvb é.toml",
    ],
)  # fmt: skip
def test_backslashes_in_a_path_are_meant(path):
    assert parse_toml(f'a = "{path}"  # a "path"\nb = ["{path}"]', "f") == {"a": path, "b": [path]}


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        (r'"C:\\temp\\new.toml"', r"C:\temp\new.toml"),
        (r"'C:\temp'", r"C:\temp"),
        (r'"*IDN?\r\n"', "*IDN?\r\n"),
        (r'"a \"b\", c"', 'a "b", c'),
        ("“700 mm”", "700 mm"),
        ("„700 mm“", "700 mm"),
        ("[‘3 mm’, “1 mm”]", ["3 mm", "1 mm"]),
        ('"the “long” one"', "the “long” one"),
        ("700 mm  # long", "700 mm"),
        ("[2,9 mm, 0.38 mm,2.9 mm]", ["2,9 mm", "0.38 mm", "2.9 mm"]),
        ("[1,2]", [1, 2]),
        ("0,95", 0.95),
        ("1,500", "1,500"),
        ("off", "off"),
        ("True", True),
        ("\u00a01", 1),
        ('"""\nb = 0,5\n"""', "b = 0,5\n"),
    ],
)
def test_values_as_people_type_them(typed, value):
    assert parse_toml(f"a = {typed}\n", "f") == {"a": value}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('a = 1\nb = "700 mm\n', r"f, line 2 \('b = \"700 mm'\)"),
        ("a = 1\na = 2\n", "line 2.*given twice"),
        ("a: 1", "line 1.*key = "),
        ("a = " + "[" * 5000, "f: "),
    ],
    ids=range(4),
)
def test_what_cannot_be_mended_names_its_line(text, message):
    with pytest.raises(InputError, match=message):
        parse_toml(text, "f")


@given(st.lists(st.text("ab \\\"'#=,[]“”\n\u00a0", max_size=12), max_size=3))
def test_what_a_program_wrote_is_not_changed(texts):
    data = {"list": texts, "table": {f"key{index}": text for index, text in enumerate(texts)}}
    assert parse_toml(tomli_w.dumps(data), "f") == data
