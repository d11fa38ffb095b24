"""Each case yields rows of what was measured, the figure, and the goal."""

import compileall
import resource
import subprocess
import sys
import time
import tracemalloc
from datetime import datetime
from functools import partial
from unittest.mock import patch

import numpy as np
import pandas as pd

import seatrial
from tests.support import ROOT, Example, values

CASES = {}


LIBRARIES = {"numpy", "scipy", "pydantic", "typer", "rich", "xlsxwriter", "charset_normalizer"}


def case(function):
    CASES[function.__name__] = function
    return function


def seconds(work, repeats=5):
    """The best of several runs, after one to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times[1:] or times)


def python(*arguments):
    subprocess.run([sys.executable, *arguments], check=True, capture_output=True)


def in_megabytes(usage):
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def megabytes(who=resource.RUSAGE_SELF):
    return in_megabytes(resource.getrusage(who))


@case
def whole_trial_fit(scratch):
    for name in ("ferry-rotor", "coaster-wings"):
        trial = seatrial.load(ROOT / "trials" / name)
        taken = seconds(lambda own=trial: seatrial.analyse(own, uncertainty=False).whole_trial)
        what = f"Analysis of {name}, with the fit of the whole trial and its bands"
        yield what, f"{taken:.2f} s", "1 s"


@case
def bridge(scratch):
    from seatrial.bridge.follower import Follower
    from tests.bridge.logged_day import LoggedDay

    with patch("seatrial.simulation.raw_logs.STEP", 1.0):
        day = LoggedDay(scratch, "tanker-speed", {"plan": {"double_runs": [3, 4, 3]}})
    follower = Follower(day.path)
    for hours in (1, 10):
        now = day.begin + 3600 * hours
        day.write_until(now)
        follower.read()
        taken = []
        for step in range(1, 200):
            day.write_until(now + 20 * step)
            taken.append(seconds(follower.read, 0))
        what = f"An update of the bridge page after {hours} h of 1 Hz logs: usual, and slowest"
        yield what, f"{np.median(taken):.2f} s, {max(taken):.2f} s", "1 s"


@case
def voyages(scratch):
    ferry = Example("ferry-rotor", scratch / "ferry")
    ferry.set("routes.0", waypoints=[[50, -10], [45, -55]], leg_length_nmi=92)
    trial = seatrial.load(ferry.path)
    legs = len(seatrial.savings(trial).routes[0].legs)
    taken = seconds(lambda: seatrial.savings(trial))
    what = (
        f"`savings`: 100,000 voyages of {legs} legs each way, with the trial's analysis and the "
        "saving table"
    )
    yield what, f"{taken:.2f} s, {megabytes():.0f} MB", "1 s, 300 MB"


@case
def draws(scratch):
    trial = seatrial.load(
        Example("tanker-speed", scratch / "tanker").set("uncertainty", draws=10_000).path
    )
    yield (
        "`analyse` of tanker-speed with 10,000 draws",
        f"{seconds(lambda: seatrial.analyse(trial)):.2f} s",
        "1 s",
    )


def logged_trial(folder, rows):
    """The tanker with eight runs' times, and a CSV log of 15 columns at 10 Hz or less."""
    trial, random = Example("tanker-speed", folder), np.random.default_rng(0)
    runs = trial.rows()
    starts = np.array([datetime.fromisoformat(run["start"]).timestamp() for run in runs])
    at = starts[0] + np.arange(rows) * max(21_000 / rows, 0.1)
    index = np.minimum(np.searchsorted(starts + 700, at), 7)
    levels = {key: values(runs, key)[index] for key in list(runs[0])[4:]}
    levels |= {
        "stw_kn": levels["sog_kn"],
        "rudder_deg": 1,
        "water_depth_m": 51,
        "water_temperature_c": 21,
    }
    levels |= {
        "air_temperature_c": 17,
        "air_pressure_hpa": 1008,
        "latitude_deg": 57,
        "longitude_deg": 6,
    }
    frame = pd.DataFrame(
        {"time": np.char.add(np.datetime_as_string((at * 1e3).astype("datetime64[ms]")), "Z")}
    )
    for key, level in levels.items():
        frame[key] = np.round(level * random.normal(1, 0.002, rows), 3)
    frame.to_csv(folder / "log.csv", index=False)
    return trial.set("trial", runs=None).set("", logs=[{"file": "log.csv"}])


def peak_allocated(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@case
def csv_log(scratch):
    small, large = (logged_trial(scratch / str(rows), rows).path for rows in (100_000, 1_000_000))
    bare = seconds(lambda: pd.read_csv(large / "log.csv", parse_dates=["time"]), 2)
    times = [seconds(partial(seatrial.load, path), 2) for path in (small, large)]
    memory = [peak_allocated(partial(seatrial.load, path)) for path in (small, large)]
    what = "A CSV log of a million rows and 15 columns, from file to run means"
    yield what, f"{times[1]:.1f} s, {times[1] / bare:.1f} times `pandas.read_csv`", "3 times"
    yield (
        "Ten times the rows",
        f"{times[1] / times[0]:.1f} times the time, {memory[1] / memory[0]:.1f} times the memory",
        "12 times",
    )


@case
def nmea(scratch):
    sailed, _ = Example("container-speed", scratch / "ship").simulate(logs=True)
    count = (sailed.path / "bridge.nmea").read_bytes().count(b"$")
    yield (
        "NMEA, from files to run means",
        f"{count / seconds(lambda: seatrial.load(sailed.path), 2):,.0f} sentences a second",
        "30,000",
    )


@case
def planning(scratch):
    for name, goal in (
        ("tanker-speed", {"precision_kn": 0.1}),
        ("bulker-speed", {"precision_kn": 0.1}),
        ("ferry-rotor", {"precision_kw": 300}),
    ):
        trial = (
            Example(name, scratch / name)
            .set("plan", under_way=False, **goal)
            .set("uncertainty.random", sog_kn=0.1)
        )
        trial.set(
            "uncertainty.bias",
            power_percent=0.3,
            wind_speed_percent=1,
            wave_height_percent=2,
            wave_resistance_percent=5,
        )
        yield (
            f"`plan` of {name}, searching to {len(trial.plan().runs)} runs",
            f"{seconds(trial.plan, 1):.1f} s",
            "5 s",
        )


def service_year(folder, rows):
    """The shipped hourly log, with each hour's values repeated every 10 s with noise."""
    import pandas as pd

    trial = Example("tanker-service", folder).set("service.logs.0", file="fast.csv")
    hours, random = pd.read_csv(folder / "service.csv.gz"), np.random.default_rng(0)
    start = np.datetime64(hours.pop("time")[0].removesuffix("Z"))
    for first in range(0, rows, 100_000):
        index = np.arange(first, first + 100_000)
        part = hours.iloc[index // 360].copy()
        for name in ("sog_kn", "stw_kn", "power_kw", "rpm", "apparent_wind_ms"):
            part[name] = (part[name] * random.normal(1, 0.004, len(part))).round(2)
        part.insert(0, "time", np.datetime_as_string(start + 10 * index, timezone="UTC"))
        part.to_csv(folder / "fast.csv", mode="a", header=not first, index=False)
    return trial.path


@case
def service(scratch):
    for rows, goal in ((300_000, ""), (3_000_000, "20 s, 2000 MB")):
        command = ["-m", "seatrial", "monitor", service_year(scratch / str(rows), rows)]
        taken = seconds(lambda command=command: python(*command, "--no-report"), 1)
        used = megabytes(resource.RUSAGE_CHILDREN)
        yield f"`monitor` of {rows:,} rows, 10 s apart", f"{taken:.1f} s, {used:.0f} MB", goal


@case
def commands(scratch):
    compileall.compile_dir(ROOT / "seatrial", quiet=1)
    analyse = ["-m", "seatrial", "analyse", Example("tanker-speed", scratch / "tanker").path]
    yield (
        "`seatrial --help`",
        f"{seconds(lambda: python('-m', 'seatrial', '--help')):.2f} s",
        "0.25 s",
    )
    listed = (
        "import sys, seatrial.__main__ as m; sys.argv[:1] = ['seatrial']\ntry: m.run()\nfinally: "
        "print(*sys.modules, file=sys.stderr)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", listed, *analyse[2:], "--no-report"], capture_output=True, text=True
    ).stderr.split()
    libraries = "import " + ", ".join(
        name for name in loaded if name.split(".")[0] in LIBRARIES and name.count(".") < 2
    )
    bare, whole = (
        seconds(lambda each=each: python(*each))
        for each in (["-c", libraries], [*analyse, "--no-report"])
    )
    yield (
        "`analyse --no-report` of tanker-speed, over the bare import of its libraries",
        f"{whole:.2f} s / {bare:.2f} s = {whole / bare:.2f}",
        "1.5",
    )
    taken = seconds(lambda: python(*analyse), 2)
    used = megabytes(resource.RUSAGE_CHILDREN)
    yield "The same with the PDF", f"{taken:.1f} s, {used:.0f} MB", "6 s, 400 MB"
