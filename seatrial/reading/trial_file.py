"""Reading a company's logo and templates, which then count among the trial's inputs."""

import io
import re
import tomllib
from collections.abc import Callable
from dataclasses import replace
from datetime import tzinfo
from typing import Any, Literal, TypeVar

from seatrial.data import wind_data_sets
from seatrial.estimates.filling import with_estimates
from seatrial.model.consistency import check_alternatives, check_consistency
from seatrial.model.findings import Findings, refusal
from seatrial.model.methods import Methods
from seatrial.model.provenance import RUN_MEANS
from seatrial.model.record import FORMAT, TableFile, file_name, table_file
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.model.trial import ReportOptions, Spec, Trial
from seatrial.model.wording import did_you_mean
from seatrial.reading import curves
from seatrial.reading.earlier import is_result, read_earlier
from seatrial.reading.folder import AttachedFolder, Folder
from seatrial.reading.keys import RecordReader
from seatrial.reading.run_table import NO_RUNS, read_runs
from seatrial.reading.text import decode
from seatrial.reading.times import zone_named

_LARGEST_LOGO = 5_000_000


def read_house_style(folder: Folder, report_options: ReportOptions) -> None:
    if name := file_name(report_options.logo):
        content = folder.read(name)
        if len(content) > _LARGEST_LOGO or not _is_picture(content):
            raise refusal(name, "a logo must be a whole PNG, JPEG or SVG file of at most 5 MB")
    if report_options.templates:
        names = [
            name
            for name in folder.listing(report_options.templates)
            if name.endswith((".html", ".css"))
        ]
        if not names:
            raise refusal(report_options.templates, "the folder holds no .html or .css file")
        for name in names:
            try:
                folder.read(name).decode()
            except UnicodeDecodeError:
                raise refusal(name, "a template must be saved as UTF-8") from None


def _is_picture(content: bytes) -> bool:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            image.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return b"<svg" in content[:4096] and b"</svg>" in content
    return True


T = TypeVar("T")


def read_trial(
    folder: Folder,
    runs: Literal["given", "none", "found"] = "given",
    run_means: bytes | None = None,
) -> Trial:
    """The trial, as far as it can be read. What cannot be is among its findings.

    `runs` says whether to read the runs as trial.toml gives them, not at all, or from the logs
    alone; an estimated baseline takes its level from them in any case.
    `run_means` is a run table that takes the place of the trial's own and of its logs.
    """
    findings = Findings()
    written = _parse(folder, findings)
    zone = _zone(written, folder.spec_name, findings)
    spec = RecordReader(folder.spec_name, findings, zone).build(Spec, written, folder.spec_name)
    if spec.format is None:
        findings.complain(spec.place, f"the file must begin with format = {FORMAT}", "format")
    check_consistency(spec, findings)
    trial = replace(
        _with_tables(folder, spec, zone, findings), run_file=file_name(spec.trial.runs), zone=zone
    )
    own_runs = trial.run_file
    if run_means is not None:
        trial = _with_runs(
            replace(trial, run_file=RUN_MEANS),
            AttachedFolder({RUN_MEANS: run_means}),
            RUN_MEANS,
            False,
        )
    elif runs != "none" or any("baseline" in each.asked for each in spec.conditions.values()):
        trial = _with_runs(
            trial, folder, None if runs == "found" else spec.trial.runs, bool(spec.logs)
        )
    names = [*folder.contents, *folder.digests, own_runs]
    names += [log.file or "" for log in (*spec.logs, *spec.service.logs)]
    return replace(
        with_estimates(trial),
        sources=dict(folder.contents),
        digests=dict(folder.digests),
        input_paths=folder.input_paths(names),
    )


def _with_tables(folder: Folder, spec: Spec, zone: tzinfo | None, findings: Findings) -> Trial:
    def read(reader: Callable[..., T], file: str | TableFile | None, *more: object) -> T | None:
        with findings.collecting():
            return reader(folder, table_file(file), *more, findings) if file else None
        return None

    owners: list[Methods | Condition] = [spec.methods, *spec.conditions.values()]
    for owner in owners:
        if isinstance(owner.wind, str):
            _check_wind_name(owner.wind, owner.place, findings)
    files = {name: each.baseline for name, each in spec.conditions.items()}
    earlier = {
        name: read(read_earlier, file, spec.ship)
        for name, file in files.items()
        if is_result(file_name(file))
    }
    baselines = {
        name: read(curves.read_baseline, file, spec.ship)
        for name, file in files.items()
        if name not in earlier
    }
    winds = {
        o.wind.table: read(curves.read_wind_table, o.wind)
        for o in owners
        if isinstance(o.wind, TableFile)
    }
    units = spec.wind_propulsion.all_units() if spec.wind_propulsion else []
    polars = {file_name(unit.polar): read(curves.read_polar, unit.polar) for unit in units}
    waves = spec.methods.waves if isinstance(spec.methods.waves, TableFile) else None
    with findings.collecting():
        read_house_style(folder, spec.report)
    return Trial(
        spec,
        baselines={name: table for name, table in baselines.items() if table},
        earlier={name: curves for name, curves in earlier.items() if curves},
        wind_tables={name: table for name, table in winds.items() if table},
        transfer_table=read(curves.read_transfer_table, waves, spec.ship),
        open_water=read(curves.read_open_water, spec.propeller.open_water),
        polars={name: table for name, table in polars.items() if table},
        consumption=read(curves.read_consumption, spec.engine.consumption),
        forecast=read(curves.read_forecast, spec.plan.forecast, zone) or (),
        folder=folder,
        findings=findings,
    )


def _with_runs(
    trial: Trial, folder: Folder, file: str | TableFile | None, with_logs: bool
) -> Trial:
    findings, spec, runs, logs = Findings(), trial.spec, list[Run](), None
    with findings.collecting():
        runs = (
            read_runs(folder, table_file(file), trial.zone, spec.trial.day, findings, with_logs)
            if file
            else []
        )
    for run in runs:
        check_alternatives(run, findings)
    # The empty table of a new folder leaves the runs to be found.
    to_find = not file or _is_blank(findings)
    if with_logs:
        from seatrial.reading.logs.files import read_logs
        from seatrial.reading.logs.joining import merged
        from seatrial.reading.logs.runs import runs_from_logs

        findings = Findings() if to_find else findings
        read = read_logs(folder, spec.logs, trial.zone, spec.trial.day, findings)
        if not findings.problems and not any(
            ", [[logs]]" in problem.place for problem in trial.findings.problems
        ):
            with findings.collecting():
                runs, logs = runs_from_logs(
                    spec, read, merged(read, findings), None if to_find else runs, findings
                )
        runs = runs if logs else []
    run_file = "the logs" if with_logs and to_find else trial.run_file
    there = folder.digests or (file and folder.exists(file_name(file)))
    unreadable = bool(findings.problems and there) and not _is_blank(findings)
    return replace(
        trial,
        runs=tuple(runs),
        run_file=run_file,
        logs=logs,
        run_findings=findings,
        runs_unreadable=unreadable,
    )


def _is_blank(run_findings: Findings) -> bool:
    return [problem.cause for problem in run_findings.problems] == [NO_RUNS]


def _parse(folder: Folder, findings: Findings) -> dict[str, Any]:
    name = folder.spec_name
    text = decode(folder.read(name), name, findings)
    try:
        written = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise _syntax_error(name, text, str(error)) from None
    version = written.get("format", FORMAT)
    version = int(version) if isinstance(version, str) and version.isdecimal() else version
    if isinstance(version, int | float) and version != FORMAT:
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
        findings.complain(f"{file}, [trial]", f'"{name}" {error}', "time_zone", at="time_zone")
        return None


def _check_wind_name(name: str, place: str, findings: Findings) -> None:
    known = ["fujiwara", "none", *wind_data_sets()]
    if name.lower() in known:
        return
    advice = did_you_mean(name, known) or f"; the names are {', '.join(known)}"
    if "." in name:
        advice = f'; a file is written {{ table = "{name}" }}'
    findings.complain(place, f'"{name}" is not a wind data set{advice}', "wind", at="wind")
