"""The runs folder as the page sees it: past runs, and logs that were dropped on the page."""

import json
import shutil
import tempfile
import tomllib
from asyncio import to_thread
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from analysis.errors import InputError
from rig.console.messages import Json
from rig.console.server.folders import Folder, safe_file_name
from rig.store import layout

DROPPED = ".dropped"  # hidden, so that `glassrig fit runs` takes only the runs

_DEPTH = 2  # a demo, or a user, may group runs in folders


class RunFiles:
    def __init__(self, path: Path) -> None:
        self._folder = Folder(path, "runs folder")

    def name_of(self, path: Path) -> str:
        return self._folder.name_of(path)

    def find(self, name: str) -> Path:
        path = self._folder.inside(name)
        dropped = path.parent.parent == self._folder.path / DROPPED and path.is_file()
        if not dropped and not (path / layout.RECORD).is_file():
            raise InputError(f'There is no run "{name}". It may have been moved or deleted.')
        return path

    def listing(self) -> list[Json]:
        """The newest first."""
        folder = self._folder
        copies = (f for d in folder.entries(folder.path / DROPPED) for f in folder.entries(d))
        found = [*map(self._describe_run, self._runs(folder.path, _DEPTH))]
        found += map(self._describe_dropped, copies)
        return sorted(found, key=lambda entry: entry["started"], reverse=True)

    async def take(self, name: str, content: AsyncIterator[bytes]) -> str:
        """Keep a copy of a dropped log, whole or not at all."""
        name = safe_file_name(name)
        home = layout.new_run_folder(Path(name).stem, self._folder.inside(DROPPED))
        home.mkdir(parents=True)
        try:
            with (home / ".partial").open("wb") as file:
                async for chunk in content:
                    await to_thread(file.write, chunk)
            (home / ".partial").rename(home / name)
        except BaseException:
            shutil.rmtree(home, ignore_errors=True)
            raise
        return self.name_of(home / name)

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        parent = self._folder.path
        parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(
            prefix=".", dir=parent, ignore_cleanup_errors=True
        ) as name:
            yield Path(name)

    def _runs(self, folder: Path, depth: int) -> Iterator[Path]:
        for path in self._folder.entries(folder):
            with suppress(OSError):
                if (path / layout.RECORD).is_file():
                    yield path
                elif depth > 1:
                    yield from self._runs(path, depth - 1)

    def _describe_run(self, path: Path) -> Json:
        """A damaged run is listed too. Opening it says what is wrong."""
        record, result, fit = (_table(path / n) for n in (layout.RECORD, layout.RESULT, "fit.json"))
        specimen = _table(path / layout.TEST).get("specimen", {})
        sizes = " × ".join(str(specimen[key]) for key in ("length", "width") if key in specimen)
        more = (str(specimen[key]) for key in ("interlayer", "temperature") if key in specimen)
        return {
            "id": self.name_of(path),
            "name": str(record.get("name", path.name)),
            "started": str(record.get("started", "")),
            "specimen": ", ".join([sizes, *more]).replace("degC", "°C"),
            "simulated": record.get("simulated"),
            "ended": (result.get("stop") or {}).get("reason", "interrupted"),
            "p_max_N": result.get("p_max_N"),
            "t_crit_s": result.get("t_crit_s"),
            "imperfection_mm": fit.get("imperfection_mm"),
        }

    def _describe_dropped(self, path: Path) -> Json:
        started = datetime.fromtimestamp(path.stat().st_mtime).astimezone().isoformat()
        return {"id": self.name_of(path), "name": path.name, "started": started, "ended": "dropped"}


def _table(path: Path) -> Json:
    with suppress(OSError, ValueError):
        text = path.read_text("utf-8")
        content = tomllib.loads(text) if path.suffix == ".toml" else json.loads(text)
        return content if isinstance(content, dict) else {}
    return {}
