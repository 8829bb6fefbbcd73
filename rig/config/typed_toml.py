"""TOML as people type it, mended line for line where its meaning is plain."""

import json
import re
import tomllib
import unicodedata

_CURLY = "“”„‟«»″"
_KEY = r"^[^\S\n]*[\w.-]+[^\S\n]*=[^\S\n]*"
_VALUE_ENDS = r"(?=[^\S\n]*(?:[,\]}#]|$))"
_TOKEN = re.compile(
    "|".join(
        [
            r'''(?P<kept>#.*|"""(?:\\[\s\S]|[^\\])*?"{3,5}|\'\'\'[\s\S]*?'{3,5}|'[^'\n]*')''',
            rf"""(?P<key>{_KEY})(?P<bare>[^\s"'{_CURLY}‘’\[{{#].*|\[[^"'{_CURLY}‘’\[\]\n]*\])""",
            rf'(?P<quotes>"(?:\\[^"\n]|[^"\\\n])*\\"(?:\\.|[^"\\\n])*"){_VALUE_ENDS}',
            rf'"(?P<plain>[^"\n]*)"{_VALUE_ENDS}',
            r'(?P<escaped>"(?:\\.|[^"\\\n])*")',
            rf'["{_CURLY}‘’](?P<curly>[^"{_CURLY}\n]*?)["{_CURLY}‘’]{_VALUE_ENDS}',
            r"(?P<space>[\u00a0\u2000-\u200b\u202f\u3000])",
        ]
    ),
    re.MULTILINE,
)
_ESCAPE = re.compile(r'\\(?:["\\bfnrt]|u[0-9A-Fa-f]{4}|U[0-9A-Fa-f]{8})')
_PATH_START = re.compile(r"(?:[A-Za-z]:|\.\.?|~|\\\\[^\\]+)\\(?!\\)")
_PATH_KEY = re.compile(r"(?:file|path|folder|dir|directory|interlayer|library)\s*=\s*$")


def mend(text: str) -> str:
    """Put right curly quotes, missing quotes, decimal commas and the backslashes of a path."""
    return _TOKEN.sub(_mended, text)


def _mended(token: re.Match[str]) -> str:
    if token["bare"] is not None:
        return unicodedata.normalize("NFKC", token["key"]) + _bare_value(token["bare"])
    content = token["plain"] if token["curly"] is None else token["curly"]
    if content is not None:
        before = token.string[max(0, token.start() - 40) : token.start()]
        return _quoted(content) if _is_path(content, before) else f'"{content}"'
    return " " if token["space"] else token[0]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def _is_path(content: str, before: str) -> bool:
    r"""Whether backslashes are meant as they stand, as in "C:\temp\new.toml" but not "*IDN?\n"."""
    if "\\" in _ESCAPE.sub("", content) or _PATH_START.match(content):
        return True
    if "\\\\" in content or not re.search(r"\\[bfnrt]", content):
        return False
    return bool(_PATH_KEY.search(before) or re.fullmatch(r"[^:*?]+\.[A-Za-z]{2,7}", content))


def _is_toml(value: str) -> bool:
    try:
        tomllib.loads(f"key = {value}")
    except ValueError:
        return False
    return True


def _bare_value(text: str) -> str:
    if _is_toml(text):
        return text
    value = re.split(r"\s#", text)[0].strip()
    if value.startswith("["):
        items = re.split(r";|,(?!\d)|(?<!\d),", value[1:-1])
        return f"[{', '.join(_bare_value(item.strip()) for item in items if item.strip())}]"
    # 1,500 stays text, so that whoever reads it can say that it means two things.
    if re.fullmatch(r"[-+]?(?![1-9]\d{0,2},\d{3}$)\d+,\d+(?:[eE][-+]?\d+)?", value):
        return value.replace(",", ".")
    if _is_toml(plain := unicodedata.normalize("NFKC", value).lower()):  # True, or wide digits
        return plain
    return text if '"' in value else _quoted(value)
