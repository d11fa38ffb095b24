"""A simulated trial as an ordinary trial folder, with a run table or with raw logs."""

import hashlib
import json
import math
import time
from collections.abc import Mapping
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

import tomlkit

from seatrial.model import units
from seatrial.model.logs import Sample
from seatrial.model.runs import blank_run
from seatrial.model.trial import Trial
from seatrial.physics.base import Array
from seatrial.reading.folder import SPEC_NAME, folder_of
from seatrial.reading.logs.sentences import checksum_of
from seatrial.reading.run_table import runs_csv
from seatrial.reading.spec_text import editable, file_keys
from seatrial.simulation.raw_logs import STEP
from seatrial.simulation.trial import SimulatedTrial
from seatrial.spreadsheets import csv_text
from seatrial.writing.new_folder import write_new
from seatrial.writing.output import OutputFolder

RUNS, TRUTH = "runs.csv", "truth.json"
_LEDGER = ".simulated"
_BRIDGE, _ENGINE = "bridge.nmea", "engine.csv"
# Each log's lines of headings, and its lines for one sample.
_LINES = {_BRIDGE: (0, 4), _ENGINE: (1, 1)}
_PAUSE = 0.25


def simulated_files(trial: Trial, simulated: SimulatedTrial) -> dict[str, bytes]:
    """The user's trial.toml with the day's values added, its tables, the runs and the truth."""
    folder = folder_of(trial)
    document = editable(folder.read(folder.spec_name))
    title = trial.spec.trial.title or "Trial"
    header = {
        "title": title if "simulated" in title.lower() else f"{title} (simulated)",
        "simulated": True,
        "runs": RUNS,
    }
    for heading, values in {"trial": header, **simulated.added}.items():
        if values:
            document.setdefault(heading, tomlkit.table()).update(values)
    for real in ("logs", "service"):
        document.pop(real, None)
    document.get("report", {}).pop("templates", None)
    files = {RUNS: runs_csv(simulated.runs).encode(), TRUTH: simulated.truth.to_json().encode()}
    if simulated.samples:
        logs = {
            _BRIDGE: bridge_nmea(simulated.samples),
            _ENGINE: engine_csv(simulated.samples),
        }
        if trial.spec.device:
            # No log holds the device's state, so the run table stays, without what they do hold.
            kept = ("run", "start", "duration", "setting", "device", "device_power")
            files[RUNS] = runs_csv(
                [
                    blank_run(run.place, **{name: getattr(run, name) for name in kept})
                    for run in simulated.runs
                ]
            ).encode()
        else:
            del document["trial"]["runs"], files[RUNS]
        document["logs"] = [{"file": name} for name in logs]
        files |= {name: text.encode() for name, text in logs.items()}
    copies: dict[str, str] = {RUNS: RUNS}
    for table, key in list(file_keys(document)):
        source = str(table[key])
        if source not in copies and folder.exists(source):
            name = PurePosixPath(source.replace("\\", "/")).name
            while name in files or name == SPEC_NAME:
                name = f"_{name}"
            copies[source], files[name] = name, folder.read(source)
        table[key] = copies.get(source, source)
    return {SPEC_NAME: tomlkit.dumps(document).encode(), **files}


def write_simulated(
    path: Path, files: dict[str, bytes], trial: Trial, speed_up: float | None = None
) -> list[Path]:
    """Write the folder. Only an earlier simulation that nobody has edited is written over.

    With `speed_up`, the logs are written as the day goes by.
    """
    try:
        earlier = json.loads((path / _LEDGER).read_text("utf-8"))
        ours = {
            name
            for name in files
            if (path / name).is_file()
            and hashlib.sha256((path / name).read_bytes()).hexdigest() == earlier[name]
        }
    except (OSError, ValueError, KeyError, TypeError):
        ours = set()
    at_first = files | dict.fromkeys(_LINES if speed_up else (), b"")
    written = write_new(path, at_first, replaceable=ours, inputs=trial.input_paths)
    try:
        if speed_up:
            _let_logs_grow(path, files, speed_up)
    finally:
        sums = {name: hashlib.sha256((path / name).read_bytes()).hexdigest() for name in files}
        OutputFolder(path).write(_LEDGER, json.dumps(sums))
    return written


def _let_logs_grow(path: Path, files: Mapping[str, bytes], speed_up: float) -> None:
    lines = {name: files[name].splitlines(keepends=True) for name in _LINES}
    done, began = dict.fromkeys(lines, 0), time.monotonic()
    while any(done[name] < len(each) for name, each in lines.items()):
        time.sleep(_PAUSE)
        samples = int((time.monotonic() - began) * speed_up / STEP)
        for name, (head, per_sample) in _LINES.items():
            with open(path / name, "ab") as file:
                file.writelines(lines[name][done[name] : (due := head + samples * per_sample)])
            done[name] = due


def sentence(body: str) -> str:
    return f"${body}*{checksum_of(body.encode()):02X}\r\n"


def _coordinate(angle: float, digits: int, sides: str) -> str:
    degrees, minutes = divmod(round(abs(math.degrees(angle)) * 60, 4), 60)
    return f"{degrees:0{digits}.0f}{minutes:07.4f},{sides[angle < 0]}"


def bridge_nmea(day: Mapping[str, Array]) -> str:
    lines = []
    for values in zip(*(column.tolist() for column in day.values()), strict=True):
        at = dict(zip(day, values, strict=True))
        moment = datetime.fromtimestamp(at["time"], UTC)
        heading = round(math.degrees(at["heading"]), 1) % 360
        position = f"{_coordinate(at['latitude'], 2, 'NS')},{_coordinate(at['longitude'], 3, 'EW')}"
        sog, wind = at["sog"] / units.KNOT, at["apparent_wind"] / units.KNOT
        angle = round(math.degrees(at["apparent_wind_angle"]), 1) % 360
        lines += [
            f"GPRMC,{moment:%H%M%S}.00,A,{position},{sog:.2f},{heading:.1f},{moment:%d%m%y},,,D",
            f"HEHDT,{heading:.1f},T",
            f"WIMWV,{angle:.1f},R,{wind:.1f},N,A",
            f"VDVHW,,T,,M,{at['stw'] / units.KNOT:.2f},N,,K",
        ]
    return "".join(map(sentence, lines))


def engine_csv(day: Mapping[str, Array]) -> str:
    names = {
        name: Sample.keys()[name]
        for name in ("power", "rpm", "propulsor", "propulsor_power", "propulsor_rpm")
        if name in day
    }
    columns = [units.from_si(key, day[name]).round(2).tolist() for name, key in names.items()]
    times = (
        f"{datetime.fromtimestamp(each, UTC):%Y-%m-%dT%H:%M:%SZ}" for each in day["time"].tolist()
    )
    return csv_text(["time", *names.values()], zip(times, *columns, strict=True))
