"""How a trial stands, from any state of its runs: which are good, and what they add up to."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from seatrial.estimates.filling import estimated_anew
from seatrial.model.findings import Findings, InputError, Problem
from seatrial.model.runs import Run
from seatrial.model.trial import Trial
from seatrial.physics.base import as_array, fold
from seatrial.planning.result import RunVerdict
from seatrial.planning.single_runs import Fault, Measured, fault, faults_of_checks, measure
from seatrial.reading.spare_cells import MEASUREMENTS
from seatrial.speed.analysis import analyse_speed
from seatrial.speed.result import SpeedResult
from seatrial.wind_propulsion.analysis import analyse_wind_propulsion
from seatrial.wind_propulsion.result import WindPropulsionResult

Result = SpeedResult | WindPropulsionResult
# Problems of the runs which only say that there are none yet.
NOT_YET = {
    "empty_file", "log_has_no_rows", "log_just_begun", "no_file_matches", "no_runs",
    "no_steady_run", "no_such_file", "only_swerving_runs", "run_sheet_not_named",
}  # fmt: skip
# A run is not called complete while it only just keeps its limits, but within this share of them.
_WELL_SETTLED = 0.5
# A run that is found this near the end of the logs is still being sailed.
_STILL_ON_IT = timedelta(seconds=90)
# Runs with no setting are at another one if their rpm, or their power, is this far apart.
_OTHER_RPM, _OTHER_POWER = 0.06, 0.2


@dataclass(frozen=True, eq=False)
class Progress:
    """The runs so far, in order of time. `own` has what each shows by itself."""

    trial: Trial
    runs: list[Run]
    own: Measured
    # Steady stretches in the logs that are no runs.
    stretches: list[Run]

    @property
    def were_found(self) -> bool:
        """Whether the runs were found in the logs, and not given."""
        return bool(self.trial.logs and self.trial.logs.runs_found)

    @property
    def goes_on(self) -> bool:
        """Whether to expect more runs: the logs may grow, or the run sheet has more rows."""
        return bool(self.trial.logs) or any(
            each.code == "runs_not_sailed" for each in self.trial.found_in_runs.entries
        )

    @property
    def has_fixed_pitch(self) -> bool:
        return not self.trial.spec.propeller.controllable_pitch

    @property
    def end(self) -> datetime | None:
        return max(filter(None, (_end(self.trial, run) for run in self.runs)), default=None)

    @cached_property
    def spoiled_alone(self) -> set[str]:
        return {each.run for each in self.own.faults if each.spoils}

    @cached_property
    def _pairing(self) -> tuple[list[tuple[Run, Run]], Run | None]:
        return ([], None) if self.trial.is_on_off else _double_runs(self)

    @property
    def double_runs(self) -> list[tuple[Run, Run]]:
        """Those of a speed trial, spoiled or not."""
        return self._pairing[0]

    @property
    def half(self) -> Run | None:
        """The last run, if it is the first of a double run."""
        return self._pairing[1]

    @cached_property
    def _usable(self) -> set[str]:
        """The runs that an analysis can compare with one another."""
        if not self.trial.is_on_off:
            pairs = [{run.run for run in pair} for pair in self.double_runs]
            lost = self.spoiled_alone | self.own.incomplete | {each.run for each in self._crooked}
            return {run for pair in pairs if not pair & lost for run in pair}
        return _with_off_runs(self, self.spoiled_alone | self.own.incomplete)

    @cached_property
    def _crooked(self) -> list[Fault]:
        most = self.trial.spec.limits.most("reciprocal_heading") + 1e-9
        return [
            fault(run.run, "run_off_reciprocal", True, off_deg=off, most_deg=most)
            for pair in self.double_runs
            if (off := np.pi - _turn(*pair)) > most
            for run in pair[1:]
        ]

    @cached_property
    def _of_all_usable(self) -> tuple[Result | None, Sequence[Problem]]:
        return self._analyse(self._usable, False)

    @cached_property
    def _stray(self) -> list[Fault]:
        result = self._of_all_usable[0]
        return [
            Fault(each.data["run"], each.code, each.message, True)
            for each in (result.findings if result else ())
            if each.code == "run_stands_apart"
        ]

    @cached_property
    def _analysed(self) -> tuple[Result | None, Sequence[Problem]]:
        """A stray run bends the fit of the current, which would lay its fault on other runs."""
        stray = {each.run for each in self._stray}
        lost = {run.run for a, b in self.double_runs if {a.run, b.run} & stray for run in (a, b)}
        return self._analyse(self._usable - lost, False) if lost else self._of_all_usable

    @property
    def analysed(self) -> Result | None:
        """Of the runs that are sound by themselves, with no intervals."""
        return self._analysed[0]

    @property
    def problems(self) -> Sequence[Problem]:
        """Why those runs cannot be analysed."""
        return self._analysed[1]

    @cached_property
    def faults(self) -> list[Fault]:
        faults, result = [*self.own.faults, *self._crooked, *self._stray], self.analysed
        faults += faults_of_checks(result.checks if result else ())
        for each in result.findings if result else ():
            if each.code == "double_run_split":
                faults += [Fault(run, each.code, each.message, True) for run in each.data["runs"]]
            elif each.level != "note" and isinstance(run := each.data.get("run"), str):
                faults.append(Fault(run, each.code, each.message, False))
        faults = [each for each in faults if each.code != "run_excluded"]
        faults += self._without_partner({each.run for each in faults if each.spoils})
        for entry in self.trial.found_in_runs.entries:
            if entry.code == "run_swerves":
                faults.append(Fault(entry.data["run"], entry.code, entry.message, False))
        return list({(each.run, each.code): each for each in reversed(faults)}.values())[::-1]

    def _without_partner(self, spoiled: Collection[str]) -> Iterator[Fault]:
        if self.trial.is_on_off:
            return
        partners = {a.run: b.run for pair in self.double_runs for a, b in (pair, pair[::-1])}
        for run in self.runs:
            if run.run in spoiled or run is self.half:
                continue
            if run.run not in partners:
                yield fault(run.run, "run_has_no_partner", True)
            elif partners[run.run] in spoiled:
                yield fault(run.run, "partner_is_spoiled", True, partner=partners[run.run])

    @cached_property
    def spoiled(self) -> set[str]:
        return {each.run for each in self.faults if each.spoils}

    @property
    def verdicts(self) -> tuple[RunVerdict, ...]:
        return tuple(
            RunVerdict(
                run=run.run,
                verdict="repeat" if run.run in self.spoiled else "doubtful" if own else "good",
                reasons=tuple(each.text for each in own),
                codes=tuple(each.code for each in own),
            )
            for run in self.runs
            for own in [
                sorted(
                    (each for each in self.faults if each.run == run.run),
                    key=lambda each: not each.spoils,
                )
            ]
        )

    def advice(self, to_repeat: Collection[str]) -> Findings:
        """What to do about each run that is not good. `to_repeat` are those not yet made good."""
        findings = Findings()
        for each in self.verdicts:
            if each.verdict == "doubtful" or (each.verdict == "repeat" and each.run in to_repeat):
                code = "run_is_doubtful" if each.verdict == "doubtful" else "run_to_repeat"
                findings.add(code, run=each.run, codes=each.codes, text=" ".join(each.reasons))
        kept = [run.run for run in self.runs if run.run in self.spoiled and not run.exclude]
        if to_exclude := [run for run in kept if run not in to_repeat]:
            findings.add(
                "found_runs_to_exclude" if self.were_found else "runs_to_exclude", runs=to_exclude
            )
        if self.stretches:
            times = [f"{run.start:%H:%M}" for run in self.stretches]
            findings.add("stretches_left_out", times=times)
        if self.problems:
            first = self.problems[0]
            findings.add("no_result_so_far", problem=first.code, text=str(first))
        return findings

    def result_so_far(self) -> Result | None:
        """Of the runs that need no repeating, with intervals."""
        lost = self.spoiled | self.own.incomplete
        good = _with_off_runs(self, lost) if self.trial.is_on_off else self._usable - lost
        return self._analyse(good, True)[0]

    def _analyse(
        self, used: set[str], uncertainty: bool
    ) -> tuple[Result | None, Sequence[Problem]]:
        runs = [
            run if run.run in used else run.model_copy(update={"exclude": run.exclude or "-"})
            for run in self.runs
        ]
        if not any(
            run.run in used and (run.propulsor == "on") == self.trial.is_on_off for run in runs
        ):
            return None, ()
        trial = _with_runs(self.trial, runs)
        analyse = analyse_wind_propulsion if trial.is_on_off else analyse_speed
        try:
            return analyse(trial, Findings(trial.found), uncertainty).result(), ()
        except InputError as error:
            return None, error.problems


def _with_runs(trial: Trial, runs: Sequence[Run]) -> Trial:
    """Until a device has been in both states, the runs are those of a plain speed trial."""
    used = [run for run in runs if not run.exclude]
    if not all(run.setting for run in used):
        runs = [run.model_copy(update={"setting": None}) for run in runs]
    so_far = replace(trial, runs=tuple(runs))
    so_far = estimated_anew(so_far) if trial.before_estimates else so_far
    one_state = {run.device for run in used} in ({"on"}, {"off"})
    return so_far.with_records(device=None) if one_state else so_far


def _turn(first: Run, second: Run) -> float:
    """NaN where the headings are not known."""
    return float(fold(as_array(first.heading) - as_array(second.heading)))


def _double_runs(progress: Progress) -> tuple[list[tuple[Run, Run]], Run | None]:
    """As the bridge sails them: a spoiled second run may be tried again at once."""
    runs, readings, bad = progress.runs, progress.own.readings, progress.spoiled_alone
    by_rpm = progress.has_fixed_pitch and not np.isnan(readings.rpm).any()
    level = np.log(np.maximum(readings.rpm if by_rpm else readings.power, 1e-9))[0]

    def belong(first: int, second: int) -> bool:
        if second >= len(runs):
            return False
        one, other = runs[first], runs[second]
        if one.setting and other.setting:
            same = one.setting == other.setting
        else:
            apart = abs(level[first] - level[second]) > (_OTHER_RPM if by_rpm else _OTHER_POWER)
            same = not apart or other.run in bad
        return same and one.device == other.device and not _turn(one, other) < np.pi / 2

    pairs, first = [], None
    for index, run in enumerate(runs):
        if first is None or not belong(first, index):
            first = index
        elif not (
            run.run in bad
            and run.heading is not None
            and runs[first].run not in bad
            and belong(first, index + 1)
        ):
            pairs.append((runs[first], run))
            first = None
    return pairs, None if first is None else runs[first]


def _with_off_runs(progress: Progress, lost: set[str]) -> set[str]:
    """Less the `lost` runs, and the on runs that then have no off run on their heading."""
    runs = [run for run in progress.runs if run.run not in lost]
    off = [run for run in runs if run.propulsor == "off"]
    most = 2 * progress.trial.spec.limits.most("same_heading")
    return {run.run for run in runs if any(not _turn(run, other) > most for other in off)}


def _end(trial: Trial, run: Run) -> datetime | None:
    return run.start and run.start + timedelta(seconds=run.duration or trial.spec.run_duration)


def end_of_logs(trial: Trial) -> datetime | None:
    return max((each.last for each in trial.logs.files), default=None) if trial.logs else None


def progress_of(trial: Trial) -> Progress | None:
    """None before any run is done. Raises InputError where the runs cannot be read."""
    now, found = end_of_logs(trial), bool(trial.logs and trial.logs.runs_found)
    # A run sheet beside the logs also has the runs that are yet to come.
    ahead = {
        run.place
        for run in trial.runs
        if now and not found and (end := _end(trial, run)) and end > now + timedelta(seconds=10)
    }
    problems = [each for each in trial.found_in_runs.problems if each.place not in ahead]
    if faults := [each for each in problems if each.code not in NOT_YET]:
        raise InputError(faults)
    runs = [run for run in trial.runs if run.place not in ahead and _was_sailed(run)]
    if all(run.start for run in runs):
        runs.sort(key=lambda run: run.start or datetime.min)
    stretches = list[Run]()
    if found and runs and now:
        runs = runs[:-1] if _is_being_sailed(trial, runs[-1], now) else runs
        stretches = [run for run in runs[:-1] if run.exclude]
        runs = [run for run in runs[:-1] if not run.exclude] + runs[-1:]
        # The logs' reader leaves out a run that has no partner, but the last one's may yet come.
        runs[-1:] = [
            run.model_copy(update={"exclude": None, "run": str(len(runs))}) for run in runs[-1:]
        ]
    return Progress(trial, runs, measure(trial, runs), stretches) if runs else None


def _is_being_sailed(trial: Trial, run: Run, now: datetime) -> bool:
    """Whether the ship is still on this run of the logs, which is too short or unsettled so far."""
    limits, end = trial.spec.limits, _end(trial, run) or now
    trends = (
        abs(run.sog_trend or 0) / (run.sog or 1) / limits.most("approach"),
        abs(run.rpm_trend or 0) / (run.rpm or np.inf) / limits.most("steady_rpm"),
    )
    unfinished = (run.duration or 0) < trial.spec.run_duration or max(trends) > _WELL_SETTLED
    return unfinished and now - end < _STILL_ON_IT


def _was_sailed(run: Run) -> bool:
    return bool(run.exclude) or any(
        run.given(name) and vars(run)[name] is not None for name in MEASUREMENTS
    )
