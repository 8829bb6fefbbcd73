"""The estimator's own process: a job and then news on standard input, answers on its output."""

import pickle
import sys
from contextlib import suppress

from rig.guard.learning.workers import InStep


def serve() -> None:
    requests, replies = sys.stdin.buffer, sys.stdout.buffer
    with suppress(EOFError, OSError):  # the guard has gone
        worker = InStep(pickle.load(requests))
        while True:
            worker.tell(pickle.load(requests))
            pickle.dump(worker.answers.popleft(), replies)
            replies.flush()


if __name__ == "__main__":
    serve()
