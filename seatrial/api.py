"""The package's functions. Each imports its own work, so that no command waits for another's."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import seatrial
from seatrial.model.needs import Needs
from seatrial.model.output import Document
from seatrial.model.trial import Trial
from seatrial.reading.folder import Folder
from seatrial.reading.run_table import runs_csv
from seatrial.reading.trial_file import read_trial
from seatrial.writing.provenance import with_provenance

Location: TypeAlias = str | os.PathLike[str]


def load(path: Location) -> Trial:
    """Read a trial from its folder, or from its .toml file.

    Raises InputError, listing every fault, if the files cannot be read. A run table
    that does not exist yet, or has no runs, is no fault: planning does not need it.
    """
    trial = _read(path)
    Needs(trial, with_runs=trial.runs_unreadable).findings.stop_on_problems()
    return trial


def analyse(
    trial: Trial | Location, *, uncertainty: bool = True
) -> seatrial.SpeedResult | seatrial.WindPropulsionResult:
    """Analyse a trial, or the one at a path. Raises InputError with every problem that it has.

    `uncertainty=False` skips the intervals and the results by other methods.
    """
    needs = _needs(trial, with_runs=True)
    if needs.spec.trial.kind == "speed":
        from seatrial.speed.analysis import analyse_speed

        return with_provenance(analyse_speed(needs, uncertainty), needs.trial)
    from seatrial.wind_propulsion.analysis import analyse_wind_propulsion

    return with_provenance(analyse_wind_propulsion(needs, uncertainty), needs.trial)


def compare(results: Sequence[seatrial.SpeedResult]) -> seatrial.Sisters:
    """The speed trials of sister ships side by side, with their scatter."""
    from seatrial.speed.sisters import compare_sisters

    return compare_sisters(results)


def plan(trial: Trial | Location) -> seatrial.Plan:
    """Make the programme of a trial. It needs no measured data; with some, it plans the rest."""
    from seatrial.planning.programme import make_plan

    needs = _needs(trial, with_runs=False)
    return make_plan(needs).carrying(needs.trial.sources, needs.trial.input_paths)


def find_runs(trial: Trial | Location) -> seatrial.FoundRuns:
    """The steady runs in the trial's logs, whatever its run table says."""
    from seatrial.reading.logs.found import found_runs

    folder = trial.folder if isinstance(trial, Trial) else Folder(trial)
    return found_runs(read_trial(folder, "found"))


def savings(trial: Trial | Location) -> seatrial.Savings:
    """The savings on the trial's routes and the EEDI credit: a prediction, before it is sailed."""
    from seatrial.reading.routes import read_passages
    from seatrial.wind_propulsion.savings.analysis import route_savings

    needs = _needs(trial, with_runs=False)
    result = route_savings(needs, read_passages(needs))
    folder = needs.trial.folder
    return result.carrying(
        needs.trial.sources, needs.trial.input_paths | folder.input_paths(folder.contents)
    )


def monitor(trial: Trial | Location) -> seatrial.ServiceResult:
    """Follow the ship's service logs against her trial, her baselines or a reference period."""
    from seatrial.reading.logs.files import read_logs
    from seatrial.reading.logs.joining import merged
    from seatrial.service.monitor import follow

    trial = _read(trial)
    needs, service, folder = Needs(trial, with_runs=False), trial.spec.service, trial.folder
    if not service.logs:
        needs.findings.complain(trial.spec.place, "`monitor` needs [[service.logs]], with a file")
    logs = read_logs(folder, service.logs, trial.zone, None, needs.findings)
    needs.findings.stop_on_problems()
    result = follow(needs, merged(logs, needs.findings), runs_csv)
    return result.carrying(trial.sources, trial.input_paths | folder.input_paths(folder.digests))


def simulate(
    trial: Trial | Location, folder: Location, *, seed: int = 0, logs: bool = False
) -> list[Path]:
    """Sail the trial's plan with a simulated ship, and write it as a new trial with truth.json.

    `logs` writes raw instrument logs in the place of the run table.
    """
    from seatrial.simulation.trial import simulate_trial
    from seatrial.writing.simulated_folder import simulated_files, write_simulated

    trial = trial if isinstance(trial, Trial) else read_trial(Folder(trial), "none")
    needs = _needs(trial, with_runs=False)
    simulated = simulate_trial(needs, seed, logs)
    return write_simulated(Path(folder), simulated_files(needs.trial, simulated), needs.trial)


def verify(report: Location, *, extract: Location | None = None) -> seatrial.Verification:
    """Repeat the analysis from the inputs inside a report, and compare it with the report's own.

    `extract` is a folder to give the trial back in.
    """
    from seatrial.verification import verify_report

    return verify_report(Path(report), None if extract is None else Path(extract), analyse)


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
    return trial if isinstance(trial, Trial) else read_trial(Folder(trial))


def _needs(trial: Trial | Location, with_runs: bool) -> Needs:
    needs = Needs(_read(trial), with_runs)
    if not needs.value(needs.spec.trial, "kind", "every command", ': "speed" or "wind-propulsion"'):
        needs.findings.stop_on_problems()
    return needs
