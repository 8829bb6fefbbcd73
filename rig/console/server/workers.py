"""Worker processes, which keep the server free to pass a STOP on."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from multiprocessing import active_children
from typing import Any

from analysis.errors import InputError
from rig.console.processes import SPAWN, become_worker


class Worker:
    """One process, which starts with its first job and again after a crash."""

    def __init__(self) -> None:
        self._pool: ProcessPoolExecutor | None = None

    async def run(self, job: str, *arguments: object) -> Any:
        """`job` is "module.function" in `rig.console.jobs`, which the server need not import."""
        pool = self._pool = self._pool or ProcessPoolExecutor(1, SPAWN, become_worker)
        try:
            return await asyncio.wrap_future(pool.submit(_run, job, *arguments))
        except BrokenProcessPool:
            self._pool = None
            raise InputError(
                "The calculation ended abruptly, perhaps for lack of memory. Try it again."
            ) from None


def end_workers() -> None:
    """Nobody is left to read their results, and a pool would wait for a long job."""
    for child in active_children():
        if child.name != "station":
            child.kill()


def _run(job: str, *arguments: object) -> object:
    module, name = job.split(".")
    function: Callable[..., object] = getattr(import_module(f"rig.console.jobs.{module}"), name)
    return function(*arguments)
