"""A simulated trial as the files of an ordinary trial folder."""

import hashlib
import json
from pathlib import Path, PurePosixPath

import tomlkit

from seatrial.model.trial import Trial
from seatrial.reading.folder import SPEC_NAME, folder_of
from seatrial.reading.run_table import runs_csv
from seatrial.reading.spec_text import editable, file_keys
from seatrial.simulation.trial import SimulatedTrial
from seatrial.writing.new_folder import write_new
from seatrial.writing.output import OutputFolder

RUNS, TRUTH = "runs.csv", "truth.json"
_LEDGER = ".simulated"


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
        from seatrial.writing.simulated_logs import bridge_nmea, engine_csv

        logs = {
            "bridge.nmea": bridge_nmea(simulated.samples),
            "engine.csv": engine_csv(simulated.samples),
        }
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


def write_simulated(path: Path, files: dict[str, bytes], trial: Trial) -> list[Path]:
    """Write the folder. Only an earlier simulation that nobody has edited is written over."""
    sums = {name: hashlib.sha256(content).hexdigest() for name, content in files.items()}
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
    written = write_new(path, files, replaceable=ours, inputs=trial.input_paths)
    OutputFolder(path).write(_LEDGER, json.dumps(sums))
    return written
