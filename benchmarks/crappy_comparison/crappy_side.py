"""One trial of Crappy, with every block at 1000 Hz: FOLDER CASE NUMBER."""

import sys
from pathlib import Path

import crappy
from stimulus import LIMIT, Stimulus, Stream


class BenchmarkDevice(crappy.inout.InOut):
    """The source, and the output that Crappy's exit command switches."""

    def __init__(self, folder, case, number):
        super().__init__()
        self.stimulus = Stimulus(folder, case, number)
        self.stream = Stream(folder, number) if case == "stream" else None
        self.begun = False

    def get_data(self):
        if not self.begun:
            self.begun = True
            self.stimulus.begin()
        sample = self.stimulus.sample(needed=1)
        return sample and [sample[0], sample[1], sample[0]]

    def start_stream(self):
        self.stimulus.begin()

    def get_stream(self):
        times, values = self.stream.block()
        return [times, values.T]

    def stop_stream(self):
        pass

    def set_cmd(self, *command):
        self.stimulus.stop_output()


if __name__ == "__main__":
    folder, case, number = Path(sys.argv[1]), sys.argv[2], float(sys.argv[3])
    device = {"folder": folder, "case": case, "number": number, "freq": 1000, "debug": None}
    if case == "stream":
        source = crappy.blocks.IOBlock("BenchmarkDevice", streamer=True, **device)
        recorder = crappy.blocks.HDFRecorder(folder / "log.h5", atom="float64", debug=None)
        stopper = crappy.blocks.StopBlock(f"t(s) > {sys.argv[4]}", debug=None)
    else:
        labels = ["t(s)", "force", "stamp"]
        source = crappy.blocks.IOBlock(
            "BenchmarkDevice", labels=labels, cmd_labels=["permit"], exit_cmd=[0], **device
        )
        recorder = crappy.blocks.Recorder(folder / "log.csv", debug=None)
        stopper = crappy.blocks.StopBlock(f"force > {LIMIT}", freq=1000, debug=None)
        crappy.link(source, stopper)
    crappy.link(source, recorder)
    crappy.start()
