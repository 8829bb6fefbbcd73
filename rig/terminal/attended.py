"""Runs a session for an operator at the keyboard."""

import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from rig.bench.bench import Bench
from rig.config.test_file import BucklingTest
from rig.session.session import RunResult, Session
from rig.session.supervisor import Listener
from rig.terminal.live_view import LiveView

# Ctrl-C, a request to end, a closed terminal and Ctrl-Break, as far as this system has them.
_SIGNALS = [
    getattr(signal, n) for n in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, n)
]


def run_attended(
    test: BucklingTest,
    bench: Bench,
    folder: Path,
    listeners: Sequence[Listener] = (),
    on_session: Callable[[Session], None] | None = None,
) -> RunResult:
    view = LiveView()
    session = Session(test, bench, folder, [view.listen, *listeners])
    if on_session:
        on_session(session)
    with signals_stop(session), view.showing(session):
        return session.run()


@contextmanager
def signals_stop(session: Session) -> Iterator[None]:
    """The first signal stops the test. One after the stop gives up waiting for the unloading."""

    def handle(number: int, frame: object) -> None:
        if session.phase == "stopping":
            session.stop_recording()
        session.request_stop()

    on_main_thread = threading.current_thread() is threading.main_thread()
    usual = {number: signal.signal(number, handle) for number in _SIGNALS if on_main_thread}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
