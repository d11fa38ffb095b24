"""Reading a trial folder."""

import re
import tomllib
from datetime import tzinfo
from typing import Any

from seatrial.data import wind_data_sets
from seatrial.files.curves import (
    read_baseline,
    read_open_water,
    read_polar,
    read_transfer_table,
    read_wind_table,
)
from seatrial.files.dress import read_dress
from seatrial.files.folder import AttachedFolder, Folder
from seatrial.files.keys import RecordReader
from seatrial.files.run_table import NO_RUNS, read_runs
from seatrial.files.text import decode
from seatrial.files.times import zone_named
from seatrial.model.consistency import check_alternatives, check_consistency
from seatrial.model.methods import Methods
from seatrial.model.problems import Findings, did_you_mean, refusal
from seatrial.model.provenance import RUN_MEANS
from seatrial.model.record import FORMAT, TableFile, file_name
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.model.tables import Baseline, OpenWaterTable, PolarTable, TransferTable, WindTable
from seatrial.model.trial import Spec, Trial


def read_trial(folder: Folder, run_means: bytes | None = None) -> Trial:
    """The trial, as far as it can be read. What cannot be is among its findings.

    `run_means` is a run table that takes the place of the trial's own and of its logs.
    """
    findings, run_findings = Findings(), Findings()
    written = _parse(folder, findings)
    zone = _zone(written, folder.spec_name, findings)
    spec = RecordReader(folder.spec_name, findings, zone).build(Spec, written, folder.spec_name)
    if spec.format is None:
        findings.problem(spec.place, f"the file must begin with format = {FORMAT}", "format")
    check_consistency(spec, findings)

    baselines: dict[str, Baseline] = {}
    for name, condition in spec.conditions.items():
        if condition.baseline:
            with findings.collecting():
                file = file_name(condition.baseline)
                baselines[name] = read_baseline(folder, file, spec.ship, findings)
    wind_tables: dict[str, WindTable] = {}
    owners: list[Methods | Condition] = [spec.methods, *spec.conditions.values()]
    for owner in owners:
        if isinstance(owner.wind, TableFile):
            with findings.collecting():
                wind_tables[owner.wind.table] = read_wind_table(folder, owner.wind.table, findings)
        elif owner.wind is not None:
            _check_wind_name(owner.wind, owner.place, findings)
    transfer_table: TransferTable | None = None
    if isinstance(spec.methods.waves, TableFile):
        with findings.collecting():
            file = spec.methods.waves.table
            transfer_table = read_transfer_table(folder, file, spec.ship, findings)
    open_water: OpenWaterTable | None = None
    if file := file_name(spec.propeller.open_water):
        with findings.collecting():
            open_water = read_open_water(folder, file, findings)
    polars: dict[str, PolarTable] = {}
    for unit in spec.wind_propulsion.all_units() if spec.wind_propulsion else []:
        if file := file_name(unit.polar):
            with findings.collecting():
                polars[file] = read_polar(folder, file, findings)
    with findings.collecting():
        read_dress(folder, spec.report)

    runs: list[Run] = []
    run_file = file_name(spec.trial.runs)
    with run_findings.collecting():
        if run_means is not None:
            run_file = RUN_MEANS
            runs = read_runs(AttachedFolder({run_file: run_means}), run_file, zone, run_findings)
        elif run_file:
            runs = read_runs(folder, run_file, zone, run_findings)
    for run in runs:
        check_alternatives(run, run_findings)
    return Trial(
        spec,
        tuple(runs),
        run_file,
        baselines,
        wind_tables,
        transfer_table,
        open_water,
        polars,
        folder,
        sources=dict(folder.contents),
        input_paths=folder.input_paths([*folder.contents, run_file]),
        findings=findings,
        run_findings=run_findings,
        runs_unreadable=bool(run_findings.problems)
        and folder.exists(run_file)
        and not _is_blank(run_findings),
    )


def _is_blank(run_findings: Findings) -> bool:
    return [problem.cause for problem in run_findings.problems] == [NO_RUNS]


def _parse(folder: Folder, findings: Findings) -> dict[str, Any]:
    name = folder.spec_name
    text = decode(folder.read(name), name, findings)
    try:
        written = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise _syntax_error(name, text, str(error)) from None
    version = written.get("format", FORMAT)
    if isinstance(version, int) and version != FORMAT:
        cause = f"format = {version} is not known to this seatrial, which reads format {FORMAT}"
        raise refusal(name, cause + ("; install a newer one" if version > FORMAT else ""))
    return written


def _syntax_error(name: str, text: str, message: str) -> ValueError:
    where = re.search(r" \(at line (\d+), column \d+\)", message)
    if not where:
        return refusal(name, f"this is not valid TOML: {message}")
    line = text.split("\n")[int(where[1]) - 1].strip()
    cause = message[: where.start()].lower()
    for pattern, advice in (
        (r"[“”„‘’]", 'use straight quotes, "like these"'),
        (r"=\s*-?\d+,\d", "write numbers with a decimal point and no commas"),
        (r'=\s*"[^"]*\\', "write paths with / instead of \\"),
        (r"=\s*(#|$)", "the value is missing"),
        (r"=\s*-?[\d.]+\s*[A-Za-z%°]", "write the number alone: its unit is in the key"),
        (r"=\s*-?0\d", "write the number without leading zeros"),
        (r"=\s*(?!true|false)[^\W\d]", "put text in quotes"),
    ):
        if re.search(pattern, line):
            cause = advice
            break
    if "overwrite" in message or "twice" in message:
        cause = "this is given twice"
    return refusal(f"{name}, line {where[1]}", f"{cause}: {line[:80]}")


def _zone(written: dict[str, Any], file: str, findings: Findings) -> tzinfo | None:
    header = written.get("trial")
    name = header.get("time_zone") if isinstance(header, dict) else None
    try:
        return None if name is None else zone_named(str(name))
    except ValueError as error:
        findings.problem(f"{file}, [trial]", f'"{name}" {error}', "time_zone", at="time_zone")
        return None


def _check_wind_name(name: str, place: str, findings: Findings) -> None:
    known = ["fujiwara", "none", *wind_data_sets()]
    if name.lower() in known:
        return
    advice = did_you_mean(name, known) or f"; the names are {', '.join(known)}"
    if "." in name:
        advice = f'; a file is written {{ table = "{name}" }}'
    findings.problem(place, f'"{name}" is not a wind data set{advice}', "wind", at="wind")
