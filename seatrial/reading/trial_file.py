"""Reading trial.toml, and the files that it names."""

import re
import tomllib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import tzinfo
from functools import partial
from typing import Any, Literal, TypeVar

from seatrial.data import wind_data_sets
from seatrial.model.consistency import check_alternatives, check_consistency
from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.methods import Methods
from seatrial.model.provenance import RUN_MEANS
from seatrial.model.record import FORMAT, TableFile, file_name, noting_reads, table_file
from seatrial.model.runs import Run
from seatrial.model.ship import Condition
from seatrial.model.spec import ReportOptions, Spec
from seatrial.model.trial import Trial
from seatrial.model.wording import did_you_mean
from seatrial.reading import curves, sizes
from seatrial.reading.earlier import is_result, read_earlier
from seatrial.reading.folder import Folder
from seatrial.reading.keys import RecordReader
from seatrial.reading.run_table import read_runs
from seatrial.reading.text import decode
from seatrial.reading.times import zone_named

_LARGEST_LOGO = 5_000_000


def _read_house_style(folder: Folder, report_options: ReportOptions) -> None:
    if name := file_name(report_options.logo):
        content = folder.read(name)
        if len(content) > _LARGEST_LOGO or not _is_picture(content, name):
            raise input_error("bad_logo", name)
    if report_options.templates:
        names = [
            name
            for name in folder.listing(report_options.templates)
            if name.endswith((".html", ".css"))
        ]
        if not names:
            raise input_error("no_templates", report_options.templates)
        for name in names:
            try:
                folder.read(name).decode()
            except UnicodeDecodeError:
                raise input_error("template_not_utf8", name) from None


def _is_picture(content: bytes, name: str) -> bool:
    from seatrial.reading.pictures import read_picture

    is_svg = b"<svg" in content[:4096] and b"</svg>" in content
    return read_picture(content, name) is not None or is_svg


T = TypeVar("T")
# tomllib's memory grows with the square of a key's parts.
_KEY_PART = r"""[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+'"""
_DEEP_KEY = re.compile(rf"(?:\.[ \t\xa0]*+(?:{_KEY_PART})[ \t\xa0]*+){{{sizes.MOST_KEY_PARTS}}}")
_SLIPS = {
    "toml_curly_quotes": r"[“”„‘’]",
    "toml_decimal_comma": r"=\s*-?\d+,\d",
    "toml_backslash": r'=\s*"[^"]*\\',
    "toml_no_value": r"=\s*(#|$)",
    "toml_unit_in_value": r"=\s*-?[\d.]+\s*[A-Za-z%°]",
    "toml_leading_zero": r"=\s*-?0\d",
    "toml_unquoted_text": r"=\s*(?!true|false)[^\W\d]",
}


def read_trial(
    folder: Folder,
    runs: Literal["given", "none", "found"] = "given",
    run_means: bytes | None = None,
) -> Trial:
    """The trial, as far as it can be read. What cannot be is among its problems.

    `runs` says whether to read the runs as trial.toml gives them, not at all, or from the logs
    alone; an estimated baseline takes its level from them in any case.
    `run_means` is a run table that takes the place of the trial's own and of its logs.
    """
    findings, name = Findings(), folder.spec_name
    written = parse_spec(folder, findings)
    zone = _zone(written, name, findings)
    spec = RecordReader(name, findings, zone).build(Spec, written, name)
    if spec.format is None:
        findings.problem("no_format", spec.place, key="format", format=FORMAT)
    check_consistency(spec, findings)
    with noting_reads() as read:
        trial = _with_tables(folder, spec, zone, findings)
        if run_means is not None:
            means = Folder(None, {RUN_MEANS: run_means})
            trial = _with_runs(replace(trial, run_file=RUN_MEANS), means, RUN_MEANS, False)
        elif runs != "none" or any("baseline" in each.asked for each in spec.conditions.values()):
            file = None if runs == "found" else spec.trial.runs
            trial = _with_runs(trial, folder, file, bool(spec.logs))
    names = [*folder.contents, *folder.digests, file_name(spec.trial.runs)]
    names += [log.file or "" for log in (*spec.logs, *spec.service.logs)]
    return replace(
        trial,
        path=folder.spec,
        files={**folder.contents, **folder.held},
        sources=folder.contents,
        digests=folder.digests,
        input_paths=folder.input_paths(names),
        read=frozenset(read),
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
        _read_house_style(folder, spec.report)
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
        run_file=file_name(spec.trial.runs),
        zone=zone,
        found=findings.frozen(),
    )


def _with_runs(
    trial: Trial, folder: Folder, file: str | TableFile | None, with_logs: bool
) -> Trial:
    findings, spec, runs, logs = Findings(), trial.spec, list[Run](), None
    with findings.collecting():
        if file:
            # A speed trial only compares the speed log with its result.
            day, unused = spec.trial.day, ["stw"] * (spec.trial.kind == "speed")
            table, switched = table_file(file), spec.device is not None
            runs = read_runs(folder, table, trial.zone, day, findings, with_logs, unused, switched)
    for run in runs:
        check_alternatives(run, findings)
    # The empty table of a new folder leaves the runs to be found.
    to_find = not file or _is_blank(findings)
    if with_logs:
        from seatrial.reading.logs.dating import dated_by_runs
        from seatrial.reading.logs.files import read_logs
        from seatrial.reading.logs.joining import merged
        from seatrial.reading.logs.reserves import without_reserve_power
        from seatrial.reading.logs.runs import runs_from_logs, with_device_states

        findings = Findings() if to_find else findings
        reader = partial(read_logs, folder, spec.logs, trial.zone)
        read = dated_by_runs(reader, spec.trial.day, partial(_listed, trial, folder), findings)
        read, runs = without_reserve_power(read, runs, file_name(file), findings)
        faulty = (each.place.startswith(f"{spec.place}, [[logs]]") for each in trial.found.problems)
        if not findings.problems and not any(faulty):
            with findings.collecting():
                runs, logs = runs_from_logs(
                    spec, read, merged(read, findings), None if to_find else runs, findings
                )
        runs = runs if logs else []
        if to_find and spec.device:
            runs = with_device_states(runs, _listed(trial, folder), spec.run_duration, findings)
    run_file = "the logs" if with_logs and to_find else trial.run_file
    there = folder.digests or (file and folder.exists(file_name(file)))
    unreadable = bool(findings.problems and there) and not _is_blank(findings)
    return replace(
        trial,
        runs=tuple(runs),
        run_file=run_file,
        logs=logs,
        found_in_runs=findings.frozen(),
        runs_unreadable=unreadable,
    )


def _listed(trial: Trial, folder: Folder) -> list[Run]:
    """The rows of the trial's run table, as far as they can be read."""
    if file := trial.spec.trial.runs:
        with suppress(InputError):
            table, day = table_file(file), trial.spec.trial.day
            switched = trial.spec.device is not None
            return read_runs(folder, table, trial.zone, day, Findings(), True, with_device=switched)
    return []


def _is_blank(run_findings: Findings) -> bool:
    return [each.code for each in run_findings.problems] == ["no_runs"]


def parse_spec(folder: Folder, findings: Findings) -> dict[str, Any]:
    name = folder.spec_name
    text = decode(folder.read(name), name, findings)
    if deep := _DEEP_KEY.search(text):
        line = text.count("\n", 0, deep.start()) + 1
        raise input_error("key_too_deep", f"{name}, line {line}", limit=sizes.MOST_KEY_PARTS)
    try:
        written = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        raise _syntax_error(name, text, str(error)) from None
    version = written.get("format", FORMAT)
    version = int(version) if isinstance(version, str) and version.isdecimal() else version
    if isinstance(version, int | float) and version != FORMAT:
        hint = "; install a newer one" * (version > FORMAT)
        raise input_error("unknown_format", name, version=version, format=FORMAT, hint=hint)
    return written


def _syntax_error(name: str, text: str, message: str) -> InputError:
    where = re.search(r" \(at line (\d+), column \d+\)", message)
    if not where:
        return input_error("not_toml", name, text=message)
    line = text.split("\n")[int(where[1]) - 1].strip()
    slips = (code for code, pattern in _SLIPS.items() if re.search(pattern, line))
    twice = "overwrite" in message or "twice" in message
    code = "toml_given_twice" if twice else next(slips, "toml_syntax")
    cause = message[: where.start()].lower()
    return input_error(code, f"{name}, line {where[1]}", line=line[:80], text=cause)


def _zone(written: dict[str, Any], file: str, findings: Findings) -> tzinfo | None:
    header = written.get("trial")
    name = header.get("time_zone") if isinstance(header, dict) else None
    try:
        return None if name is None else zone_named(str(name))
    except ValueError as error:
        findings.problem(
            "unknown_trial_zone", f"{file}, [trial]", at="time_zone", name=name, text=str(error)
        )
        return None


def _check_wind_name(name: str, place: str, findings: Findings) -> None:
    known = ["fujiwara", "none", *wind_data_sets()]
    if name.lower() in known:
        return
    advice = did_you_mean(name, known) or f"; the names are {', '.join(known)}"
    if "." in name:
        advice = f'; a file is written {{ table = "{name}" }}'
    findings.problem("unknown_wind_data_set", place, at="wind", name=name, advice=advice)
