"""The source that both programs read, and the notebook in which it keeps its times.

The notebook is a mapped file, so it survives a kill. perf_counter is one clock for all processes.
"""

import time

import numpy as np

LIMIT = 700.0  # N
BEGAN, LAST_SAMPLE, DECIDED, STOPPED, PRODUCED, OVERFLOWED = range(6)
_BLOCK_TIME, _BUFFER_TIME = 0.01, 1.0  # s, of the streaming device


def notebook(folder, mode="r+"):
    return np.memmap(folder / "notebook", dtype=float, mode=mode, shape=6)


class Stimulus:
    """Noise around 100 N. After `event_after` seconds it does what `case` says."""

    def __init__(self, folder, case, event_after):
        self.notes, self.case, self.event_after = notebook(folder), case, event_after
        self.random = np.random.default_rng(0)
        self.over = 0

    def begin(self):
        self.notes[BEGAN] = time.perf_counter()

    def sample(self, needed):
        """(time, force), or None. The `needed`-th sample over the limit is the deciding one."""
        now, force = time.perf_counter(), self.random.normal(0, 1)
        running = now - self.notes[BEGAN] if self.notes[BEGAN] else 0.0
        force += 100.0 * min(running, 1.0)
        if self.case == "ramp":
            force += 600.0 * running
        elif running > self.event_after:
            if self.case == "silent":
                return None
            force = {"step": LIMIT + 100, "nan": np.nan}.get(self.case, force)
            self.over += 1
        if (self.case == "ramp" and not self.notes[STOPPED]) or self.over == needed:
            self.notes[DECIDED] = now
        self.notes[LAST_SAMPLE] = now
        return now, force

    def stop_output(self):
        self.notes[STOPPED] = self.notes[STOPPED] or time.perf_counter()


class Stream:
    """Four channels from a device that buffers one second, read in blocks of 10 ms."""

    def __init__(self, folder, samples_a_second):
        self.notes, self.rate = notebook(folder), samples_a_second / 4
        self.size, self.count, self.origin = round(self.rate * _BLOCK_TIME), 0, None
        self.noise = np.random.default_rng(0).normal(0, 1, (4, 2 * self.size)) * [
            [1],
            [2e-4],
            [2e-3],
            [1],
        ]

    def block(self):
        self.origin = self.origin or time.perf_counter()
        times = self.origin + np.arange(self.count, self.count + self.size) / self.rate
        wait = times[-1] - time.perf_counter()
        self.notes[OVERFLOWED] += wait < -_BUFFER_TIME
        time.sleep(max(wait, 0))
        self.count += self.size
        self.notes[PRODUCED], self.notes[LAST_SAMPLE] = self.count, times[-1]
        first = self.count // self.size * 37 % self.size
        return times, self.noise[:, first : first + self.size].copy()
