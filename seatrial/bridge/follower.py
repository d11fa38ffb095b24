"""Following a trial's folder: it is read again when a file changes, and is never written to."""

import os
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from seatrial.bridge.charts import track_chart
from seatrial.bridge.live import live_state
from seatrial.bridge.standing import standing
from seatrial.estimates.filling import with_estimates
from seatrial.model.findings import Findings, InputError, input_error
from seatrial.model.logs import Log, Series
from seatrial.model.output import reported
from seatrial.model.trial import Trial
from seatrial.planning.progress import Progress, progress_of
from seatrial.planning.status import LogStatus, Status
from seatrial.reading.folder import Folder, spec_path
from seatrial.reading.logs.growing import GrowingLogs
from seatrial.reading.logs.joining import merged
from seatrial.reading.logs.series import interval
from seatrial.reading.logs.source import utc
from seatrial.reading.trial_file import read_trial

# A log has stopped if its file has not changed for this long, and for three of its intervals [s].
_STOPPED = 15.0
# A file that another program holds is tried again this often, though nothing has changed [s].
_RETRY = 1.0
_USUAL_UNDER_WAY = {"pairing_in_doubt", "runs_not_sailed"}
_WORTH_A_WORD = {"no_such_file", "no_file_matches", "run_sheet_not_named"}


def status_of(
    trial: Trial, series: Mapping[str, Series], parts: dict[str, Any] | None = None
) -> Status:
    """`series` are those of its logs, and `parts` what `_parts` gives, if that is at hand."""
    progress = progress_of(trial)
    parts = parts or _parts(trial, progress)
    header, findings = (
        trial.spec.trial,
        Findings(parts["findings"], trial.found_in_runs._replace(problems=())),
    )
    if parts["next"]:
        findings.entries = [each for each in findings.entries if each.code not in _USUAL_UNDER_WAY]
    for each in trial.found_in_runs.problems:
        if each.code in _WORTH_A_WORD:
            findings.add("runs_not_there_yet", problem=each.code, text=str(each))
    parts = {name: value for name, value in parts.items() if name != "findings"}
    live = live_state(trial, series, parts["runs"], parts["next"]) if series else None
    moment = live.time if live else parts["next"].start if parts["next"] else datetime.now(UTC)
    offset = moment.astimezone(trial.zone).utcoffset() if trial.zone else None
    return Status.from_si(
        title=": ".join(filter(None, (trial.spec.ship.name, header.title))),
        simulated=header.simulated,
        utc_offset=None if offset is None else offset.total_seconds(),
        live=live,
        track=track_chart(progress.runs if progress else (), series),
        inputs=trial.spec.as_written(),
        **parts,
        **reported(findings),
    ).carrying({}, trial.input_paths)


def _parts(trial: Trial, progress: Progress | None) -> dict[str, Any]:
    findings = Findings(trial.found)
    return standing(trial, progress, findings) | {"findings": findings.frozen()}


class Follower:
    """`update` looks at the folder, and `status` may be asked for from any thread."""

    def __init__(self, location: str | os.PathLike[str]) -> None:
        self.spec, self.logs = Path(os.path.abspath(spec_path(location))), GrowingLogs()
        self._paths: frozenset[Path] = frozenset([self.spec])
        self._stamps: object = None
        self._known: tuple[object, dict[str, Any]] | None = None
        self._good, self._good_at, self._tried_at = Status(), 0.0, 0.0
        self._changed: dict[str, tuple[Log, float]] = {}
        self._problems: tuple[str, ...] = ()

    def read(self) -> None:
        """Read the folder now. Raises InputError, and then keeps the last good state."""
        self.logs.begin()
        folder = Folder(self.spec, growing=self.logs)
        try:
            trial = with_estimates(read_trial(folder))
        finally:
            self._paths |= folder.input_paths(folder.contents)
        self._paths |= trial.input_paths
        Findings(trial.found).stop_on_problems()
        progress = progress_of(trial)
        if progress is None and self._good.runs and (gone := trial.found_in_runs.problems):
            # A spreadsheet program removes or empties a file for a moment while it saves it.
            raise InputError(gone)
        key = dict(trial.sources), [vars(run) for run in progress.runs] if progress else None
        if self._known is None or self._known[0] != key:
            self._known = key, _parts(trial, progress)
        logs = self.logs.latest
        status = status_of(trial, merged(list(logs.values()), Findings()), self._known[1])
        self._changed = {name: (log, _changed_at(folder.path(name))) for name, log in logs.items()}
        self._good, self._good_at, self._problems = status, time.monotonic(), ()

    def update(self) -> None:
        """Read the folder if it has changed. A fault goes into the status."""
        now, stamps = time.monotonic(), list(self._stamps_now())
        if stamps == self._stamps and not (self._problems and now - self._tried_at > _RETRY):
            self._good_at = self._good_at if self._problems else now
            return
        self._stamps, self._tried_at = stamps, now
        try:
            self.read()
        except InputError as error:
            self._problems = tuple(map(str, error.problems))
        except Exception as error:  # The page must outlive whatever a half-written file brings.
            self._problems = (str(input_error("status_failed", self.spec.name, text=repr(error))),)

    def _stamps_now(self) -> Iterator[object]:
        """A folder's own time shows a new file, such as the next log."""
        for path in sorted({*self._paths, *(each.parent for each in self._paths)}):
            with suppress(OSError):
                status = path.stat()
                yield path, status.st_size, status.st_mtime_ns

    def status(self) -> Status:
        age = round(time.monotonic() - self._good_at, 1) if self._good_at else None
        more = {"logs": self._log_states(), "problems": self._problems, "age_s": age}
        return self._good.model_copy(update=more)

    def _log_states(self) -> tuple[LogStatus, ...]:
        """Less the files that a logger has closed, and whose quantities go on in a later one."""
        states, newer = [], list[set[str]]()
        for name, (log, changed) in sorted(
            self._changed.items(), key=lambda item: -item[1][0].span[0]
        ):
            if {*log.series} not in newer:
                usual = min(
                    interval(Series(*(part[-50:] for part in each))) for each in log.series.values()
                )
                age = max(time.time() - changed, 0.0)
                states.append(
                    LogStatus(
                        file=name,
                        last=utc(log.span[1]),
                        age_s=round(age, 1),
                        stopped=age > max(_STOPPED, 3 * usual),
                    )
                )
            newer.append({*log.series})
        return tuple(states)


def _changed_at(path: Path) -> float:
    with suppress(OSError):
        return path.stat().st_mtime
    return 0.0
