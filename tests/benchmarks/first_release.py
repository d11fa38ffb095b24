"""Today's code against the first release: in CPU time and by turns, as a machine may be busy."""

import compileall
import io
import os
import subprocess
import sys
import tarfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from datetime import datetime, timedelta
from pathlib import Path
from statistics import median

from seatrial.physics.current import TIDAL_PERIOD
from tests.benchmarks.cases import case, in_megabytes
from tests.support import ROOT, Example

COMMIT = "e4251c9"
# What is timed, its job with the example and the calls in a turn, the turns, and the goal.
TIMED = (
    ("`analyse` of tanker-speed in memory, for its targets", "in_memory tanker-speed 10", 25, 3),
    (
        "`analyse` of ferry-rotor in memory, for its comparisons",
        "comparisons ferry-rotor 10",
        25,
        3,
    ),
    ("`analyse` of tanker-speed in memory, with every part read", "whole tanker-speed 10", 25, 1),
    ("`save` of its result, with the report", "report tanker-speed 1", 9, 1.5),
    ("`load` of tanker-speed", "load tanker-speed 3", 9, 1),
    ("`analyse` of tanker-speed, with uncertainty", "analyse tanker-speed 1", 9, 1),
    ("`analyse` of ferry-rotor, with uncertainty", "analyse ferry-rotor 1", 9, 1),
    ("`analyse` of coaster-wings, with uncertainty", "analyse coaster-wings 1", 9, 1),
    ("`plan` of tanker-speed", "plan tanker-speed 1", 9, 1),
    ("`savings` of ferry-rotor", "savings ferry-rotor 1", 9, 1),
)


def versions(scratch):
    """The folders of the first release, out of git's history, and of today's code."""
    archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, check=True, capture_output=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(scratch / "release", filter="data")
    for folder in (folders := (scratch / "release", ROOT)):
        compileall.compile_dir(folder / "seatrial", quiet=1)
    return folders


def started(version, *arguments, **options):
    # A second thread of BLAS spins while it waits, and that would count as work.
    environment = os.environ | {"PYTHONPATH": str(version), "OMP_NUM_THREADS": "1"}
    command = [sys.executable, *arguments]
    return subprocess.Popen(command, cwd=version, env=environment, text=True, **options)


def asked(worker, job):
    print(job, file=worker.stdin, flush=True)
    return float(worker.stdout.readline())


def compared(turns):
    """From pairs of times. The ratio is taken in each turn, where both had the same machine."""
    then, now = (median(each) for each in zip(*turns, strict=True))
    ratio = median(old / new for old, new in turns)
    return f"{1e3 * now:,.1f} ms against {1e3 * then:,.1f} ms: {ratio:.2f} times as fast"


@case
def first_release(scratch):
    script = Path(__file__).with_name("timed_jobs.py")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with ExitStack() as stack:
        workers = [
            stack.enter_context(started(version, "-P", script, scratch / f"out{index}", **pipes))
            for index, version in enumerate(versions(scratch))
        ]
        for what, job, turns, goal in TIMED:
            # The first turn pays for the imports.
            times = [[asked(worker, job) for worker in workers] for _ in range(turns + 1)]
            yield what, compared(times[1:]), f"{goal} times" if goal > 1 else "No slower"


def long_trial(folder, tides):
    """The tanker's eight runs, sailed again on each tide."""
    trial = Example("tanker-speed", folder)
    runs = trial.rows()
    lines = [",".join(runs[0])]
    for tide in range(tides):
        for run in runs:
            start = datetime.fromisoformat(run["start"]) + timedelta(seconds=tide * TIDAL_PERIOD)
            again = run | {"run": len(lines), "start": start.isoformat(timespec="seconds")}
            lines.append(",".join(map(str, again.values())))
    (folder / "runs.csv").write_text("\n".join(lines), "utf-8")
    return trial.path


def command_cost(version, *arguments):
    """The CPU seconds and the megabytes of one command."""
    with started(version, "-m", "seatrial", *arguments, stdout=subprocess.DEVNULL) as command:
        _, status, used = os.wait4(command.pid, 0)
    if status:
        raise RuntimeError(f"seatrial {arguments[0]} failed in {version}")
    return used.ru_utime + used.ru_stime, in_megabytes(used)


@case
def first_release_command(scratch):
    folders, arguments = versions(scratch), ("trials/tanker-speed", "--out", scratch / "out")
    turns = [[command_cost(each, "analyse", *arguments)[0] for each in folders] for _ in range(9)]
    yield "`seatrial analyse` of tanker-speed, with the report", compared(turns), "No slower"


@case
def many_runs(scratch):
    trials = [long_trial(scratch / name, 60) for name in ("then", "now")]
    with ThreadPoolExecutor() as at_once:
        costs = at_once.map(command_cost, versions(scratch), ["analyse"] * 2, trials)
    (then, had), (now, has) = costs
    figure = f"{has:.0f} MB and {now:.0f} s against {had:.0f} MB and {then:.0f} s"
    yield "`seatrial analyse` of 480 runs, with the report", figure, "600 MB"
