"""A simulated day whose logs a test writes as far as it likes."""

import json
from datetime import datetime
from pathlib import Path

import numpy as np

import seatrial
from tests.support import ROOT, Example


class LoggedDay(Example):
    """`starts` are those of the simulated runs, in Unix time."""

    def __init__(self, folder, name, changes=None):
        super().__init__(None, Path(folder) / "day")
        trial = seatrial.load(ROOT / "trials" / name).replace(changes)
        seatrial.simulate(trial, self.path, logs=True)
        self.truth = json.loads((self.path / "truth.json").read_text("utf-8"))
        planned = seatrial.plan(trial.replace({"plan": {"under_way": False}})).runs
        self.starts = [run.start.timestamp() for run in planned]
        self.bridge, self.engine = (
            (self.path / file).read_bytes().splitlines(keepends=True)
            for file in ("bridge.nmea", "engine.csv")
        )
        self.time = np.array(
            [datetime.fromisoformat(line[:20].decode()).timestamp() for line in self.engine[1:]]
        )
        self.begin, self.end, self.written = self.time[0], self.time[-1], 0
        (self.path / "bridge.nmea").write_bytes(b"")
        (self.path / "engine.csv").write_bytes(b"")

    def swing_the_rudder(self, run):
        """By 8° to each side in that run and its approach, and else by 1°."""
        wild = np.abs(self.time - self.starts[run - 1]) < 700
        angles = np.sin(self.time / 7) * np.where(wild, 8, 1)
        cells = [b"rudder_deg", *(b"%.1f" % each for each in angles)]
        self.engine = [
            line[:-1] + b"," + cell + b"\n" for line, cell in zip(self.engine, cells, strict=True)
        ]

    def write_until(self, moment):
        due = int(np.searchsorted(self.time, moment, "right"))
        with open(self.path / "bridge.nmea", "ab") as file:
            file.writelines(self.bridge[4 * self.written : 4 * due])
        with open(self.path / "engine.csv", "ab") as file:
            file.writelines(self.engine[self.written + bool(self.written) : due + 1])
        self.written = due

    def write_past(self, run):
        """Until the ship turns for the next run."""
        self.write_until(self.starts[run - 1] + 600 + 150)
