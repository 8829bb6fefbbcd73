"""What a run needs of the PC: the rig to itself, no sleep, and a quick interpreter."""

import ctypes
import gc
import hashlib
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from drivers.protocols import InstrumentError

_STAY_AWAKE, _MAY_SLEEP = 0x80000003, 0x80000000  # ES_CONTINUOUS, with SYSTEM and DISPLAY or not
_INHIBITORS = (
    ("systemd-inhibit", "--what=sleep:idle", "--who=glassrig", "--why=A test is running", "cat"),
    ("caffeinate", "-di", "cat"),
)


@contextmanager
def exclusive_use(resources: Iterable[str]) -> Iterator[None]:
    """The system frees these locks when a program dies, so none is ever left behind."""
    from filelock import FileLock, Timeout

    with ExitStack() as locks:
        for resource in sorted({resource.lower() for resource in resources}):
            name = hashlib.sha256(resource.encode()).hexdigest()[:16]
            path = Path(tempfile.gettempdir()) / f"glassrig-{name}.lock"
            try:
                locks.enter_context(FileLock(path, timeout=0, mode=0o666))
            except (Timeout, PermissionError):
                raise InstrumentError(
                    f"Another glassrig is using this rig ({resource}). End that one first."
                ) from None
        yield


@contextmanager
def staying_awake() -> Iterator[bool]:
    """Gives False where the system offers no way to ask for it."""
    if sys.platform == "win32":
        request = ctypes.windll.kernel32.SetThreadExecutionState
        try:
            yield bool(request(ctypes.c_uint(_STAY_AWAKE)))
        finally:
            request(ctypes.c_uint(_MAY_SLEEP))
    elif command := next((c for c in _INHIBITORS if shutil.which(c[0])), None):
        # `cat` ends when its input closes, so the inhibition cannot outlive this program.
        with subprocess.Popen(
            command, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL, start_new_session=True
        ) as inhibitor:
            with suppress(subprocess.TimeoutExpired):
                inhibitor.wait(0.1)
            yield inhibitor.poll() is None
    else:
        yield False


@contextmanager
def low_latency() -> Iterator[None]:
    """Keep other threads and the garbage collector from holding up the guard for long."""
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    gc.freeze()
    try:
        yield
    finally:
        gc.unfreeze()
        sys.setswitchinterval(usual)
