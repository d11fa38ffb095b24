"""The package's functions. Each imports its own work, so that no command waits for another's."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeAlias, TypeVar

import seatrial
from seatrial.estimates.filling import with_estimates
from seatrial.estimates.usage import before_usage, outside_their_range, with_usage
from seatrial.model.findings import Findings, Found, InputError
from seatrial.model.on_demand import Solved
from seatrial.model.output import Document
from seatrial.model.record import Reads, noting_reads
from seatrial.model.require import Require, require_condition
from seatrial.model.routes import CarriedWind
from seatrial.model.trial import Trial
from seatrial.model.unused import unused_inputs
from seatrial.reading.folder import Folder, folder_of
from seatrial.reading.trial_file import read_trial
from seatrial.writing.provenance import savings_with_provenance, with_provenance

Location: TypeAlias = str | os.PathLike[str]
Result: TypeAlias = "seatrial.SpeedResult | seatrial.WindPropulsionResult"
D = TypeVar("D", bound=Document)


def _finished(
    result: D,
    command: str,
    trial: Trial,
    read: set[tuple[str, str]],
    paths: frozenset[Path] = frozenset(),
) -> D:
    every = trial.read | read
    return result.noting(unused_inputs(trial, every, command)).carrying(
        trial.sources, trial.input_paths | paths, every
    )


def load(path: Location) -> Trial:
    """Read a trial from its folder, or from its .toml file.

    Raises InputError, listing every fault, if the files cannot be read. A run table
    that does not exist yet, or has no runs, is no fault: planning does not need it.
    """
    return _without_faults(_read(path))


def from_tables(spec: Mapping[str, Any], tables: Mapping[str, Any] | None = None) -> Trial:
    """A trial from trial.toml as a dictionary, and DataFrames by the file names that it uses.

    Nothing is read from disk. Raises InputError as `load` does.
    """
    from seatrial.reading.in_memory import held_files

    return _without_faults(
        with_estimates(read_trial(Folder(None, held_files(spec, tables or {}, {}))))
    )


def replaced(trial: Trial, spec: Mapping[str, Any], tables: Mapping[str, Any]) -> Trial:
    """The work of `Trial.replace`."""
    from seatrial.reading.in_memory import held_files

    return _without_faults(
        with_estimates(read_trial(Folder(trial.path, held_files(spec, tables, trial.files))))
    )


def analyse(
    trial: Trial | Location, *, uncertainty: bool = True
) -> seatrial.SpeedResult | seatrial.WindPropulsionResult:
    """Analyse a trial, or the one at a path. Raises InputError with every problem that it has.

    `uncertainty=False` skips the intervals and the results by other methods. The parts of the
    result are then built when they are first read.
    """
    given = _read(trial)
    given = before_usage(given) if given.estimates else given
    with noting_reads() as read:
        solved = _solved(given, uncertainty)
    finished = cache(partial(_finished_analysis, given, solved, read, uncertainty))
    # The draws show their progress, and an index may still refuse the input.
    if at_once := uncertainty or given.spec.energy_index:
        finished()
    alone = {} if at_once else solved.alone
    result: Result = with_provenance(solved.kind, alone, finished, given)
    return result


def _solved(trial: Trial, uncertainty: bool) -> Solved[Any]:
    findings = _begin(trial, trial.found_in_runs)
    if trial.is_on_off:
        from seatrial.wind_propulsion.analysis import analyse_wind_propulsion

        return analyse_wind_propulsion(trial, findings, uncertainty)
    from seatrial.speed.analysis import analyse_speed

    return analyse_speed(trial, findings, uncertainty)


def _built(trial: Trial, solved: Solved[Any]) -> Result:
    result: Result = solved.result()
    if trial.spec.energy_index:
        from seatrial.energy_index.analysis import with_index

        result = with_index(trial, result)
    return result


def _finished_analysis(
    trial: Trial, solved: Solved[Any], read_in_solving: set[tuple[str, str]], uncertainty: bool
) -> tuple[Result, Reads]:
    """The result with a word on what it has not used, and the inputs that it has."""
    with noting_reads() as read:
        result = _built(trial, solved)
    read |= read_in_solving
    if trial.estimates:
        # The intervals and the other methods read every estimate, so they must be left out of this.
        with noting_reads() as plainly:
            _built(trial, _solved(trial, False)) if uncertainty else plainly.update(read)
        curves = {
            trial.condition_name,
            *(each.condition for each in getattr(result, "targets", ())),
        }
        estimates = with_usage(trial, frozenset(plainly), curves)
        result = result.model_copy(update={"estimates": estimates})
        result = result.noting(outside_their_range(each for each in estimates if each.used))
    every, shown = trial.read | read, type(result.runs[0]).model_fields
    return result.noting(unused_inputs(trial, every, "analyse", shown, uncertainty)), every


def compare(results: Sequence[seatrial.SpeedResult]) -> seatrial.Sisters:
    """The speed trials of sister ships side by side, with their scatter."""
    from seatrial.speed.sisters import compare_sisters

    return compare_sisters(results)


def retrofit(
    before: Trial | Location, after: Trial | Location, *, uncertainty: bool = True
) -> seatrial.Retrofit:
    """What a retrofit saved, from the speed trials of one ship before it and after it."""
    from seatrial.speed.retrofit import Analysed, compare_trials
    from seatrial.writing.provenance import with_code

    sides, findings = [], Findings()
    for name, given in (("before", before), ("after", after)):
        try:
            trial = _read(given)
            sides.append(Analysed.of(trial, analyse(trial, uncertainty=uncertainty)))
        except InputError as error:
            findings.absorb(
                Found(
                    problems=[
                        replace(each, place=f"the trial {name}: {each.place}")
                        for each in error.problems
                    ]
                )
            )
    findings.stop_on_problems()
    return with_code(compare_trials(sides[0], sides[1], uncertainty))


def plan(trial: Trial | Location) -> seatrial.Plan:
    """Make the programme of a trial. It needs no measured data; with some, it plans the rest."""
    from seatrial.planning.programme import make_plan

    trial = _read(trial)
    with noting_reads() as read:
        result = make_plan(trial, _begin(trial))
    return _finished(result, "plan", trial, read)


def status(trial: Trial | Location) -> seatrial.Status:
    """How a trial stands while it goes on: each run's verdict, the next order, the result so far.

    A trial that is already loaded has no live part, which needs the logs' files.
    """
    from seatrial.bridge.follower import Follower, status_of

    if isinstance(trial, Trial):
        return status_of(trial, {})
    follower = Follower(trial)
    follower.read()
    return follower.status().model_copy(update={"age_s": None})


def find_runs(trial: Trial | Location) -> seatrial.FoundRuns:
    """The steady runs in the trial's logs, whatever its run table says."""
    from seatrial.reading.logs.found import found_runs

    folder = folder_of(trial) if isinstance(trial, Trial) else Folder(trial)
    return found_runs(read_trial(folder, "found"))


def savings(trial: Trial | Location) -> seatrial.Savings:
    """The savings on the trial's routes and the EEDI credit: a prediction, before it is sailed."""
    return _savings(_read(trial), {})


def _savings(trial: Trial, carried: Mapping[str, CarriedWind]) -> seatrial.Savings:
    from seatrial.energy_index.wind_credit import index_point
    from seatrial.reading.routes import read_passages
    from seatrial.wind_propulsion.savings.analysis import route_savings

    with noting_reads() as read:
        findings, folder = _begin(trial), folder_of(trial)
        passages = read_passages(trial, folder, findings, carried)
        result = route_savings(trial, passages, index_point(trial, findings), findings)
    paths = folder.input_paths([*folder.contents, *folder.digests])
    result = _finished(result, "savings", trial, read, paths)
    return savings_with_provenance(result, trial, folder, passages)


def monitor(trial: Trial | Location) -> seatrial.ServiceResult:
    """Follow the ship's service logs against its trial, its baselines or a reference period."""
    from seatrial.reading.logs.files import read_logs
    from seatrial.reading.logs.joining import merged
    from seatrial.service.monitor import follow

    trial = _read(trial)
    with noting_reads() as read:
        findings, folder = Findings(trial.found), folder_of(trial)
        if not trial.spec.service.logs:
            findings.problem("no_service_logs", trial.spec.place)
        logs = read_logs(folder, trial.spec.service.logs, trial.zone, None, findings)
        findings.stop_on_problems()
        result = follow(trial, merged(logs, findings), findings)
    return _finished(result, "monitor", trial, read, folder.input_paths(folder.digests))


def simulate(
    trial: Trial | Location,
    folder: Location,
    *,
    seed: int = 0,
    logs: bool = False,
    as_built: bool = False,
    speed_up: float | None = None,
) -> list[Path]:
    """Sail the trial's plan with a simulated ship, and write it as a new trial with truth.json.

    `logs` writes raw instrument logs in the place of the run table. With `as_built`, the ship, its
    sensors and the day differ from their papers. With `speed_up`, the logs grow as the day goes by,
    that many times faster than the clock, and the call returns when the day is over.
    """
    from seatrial.planning.programme import course_to_sail
    from seatrial.simulation.trial import simulate_trial
    from seatrial.writing.simulated_folder import simulated_files, write_simulated

    trial = trial if isinstance(trial, Trial) else with_estimates(read_trial(Folder(trial), "none"))
    trial = trial.with_spec("simulation", as_built=True) if as_built else trial
    if speed_up is not None and not speed_up > 0:
        raise ValueError("speed_up must be above 0")
    simulated = simulate_trial(trial, _begin(trial), course_to_sail, seed, logs or bool(speed_up))
    return write_simulated(Path(folder), simulated_files(trial, simulated), trial, speed_up)


def verify(report: Location, *, extract: Location | None = None) -> seatrial.Verification:
    """Repeat the analysis from the inputs inside a report, and compare it with the report's own.

    `report` is the PDF, or the trial's folder. `extract` is a folder to give the trial back in.
    """
    from seatrial.verification import verify_report

    return verify_report(
        Path(report), None if extract is None else Path(extract), analyse, retrofit, _savings
    )


def save(result: Document, folder: Location, *, report: bool = True) -> list[Path]:
    """Write a result's files into a folder, as the command does, and give their paths.

    Raises OSError if a file, the PDF included, cannot be made; the others are written first.
    """
    from seatrial.writing.output import OutputFolder
    from seatrial.writing.publish import publish

    if not isinstance(result, Document):
        raise TypeError(f"{type(result).__name__} is not a result that can be saved")
    output = OutputFolder(folder, result.carried.input_paths)
    publish(result, output, report)
    return output.written


def _read(trial: Trial | Location) -> Trial:
    return trial if isinstance(trial, Trial) else with_estimates(read_trial(Folder(trial)))


def _without_faults(trial: Trial) -> Trial:
    Findings(
        trial.found, trial.found_in_runs if trial.runs_unreadable else Found()
    ).stop_on_problems()
    return trial


def _begin(trial: Trial, *more: Found) -> Findings:
    """What reading found, and whether the trial says what every command must know."""
    findings = Findings(trial.found, *more)
    if not Require(trial, findings, "every command").value(
        trial.spec.trial, "kind", ': "speed" or "wind-propulsion"'
    ):
        findings.stop_on_problems()
    require_condition(trial, findings)
    return findings
