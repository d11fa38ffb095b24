"""Reading [[service.logs]] for `monitor`."""

from seatrial.files.logs.reading import read_logs
from seatrial.files.run_table import runs_csv
from seatrial.logs.joining import merged
from seatrial.model.needs import Needs
from seatrial.model.trial import Trial
from seatrial.service.monitor import follow
from seatrial.service.result import ServiceResult


def monitor_logs(trial: Trial) -> ServiceResult:
    needs, service, folder = Needs(trial, with_runs=False), trial.spec.service, trial.folder
    if not service.logs:
        needs.findings.problem(trial.spec.place, "`monitor` needs [[service.logs]], with a file")
    logs = read_logs(folder, service.logs, trial.zone, None, needs.findings)
    needs.findings.stop_on_problems()
    result = follow(needs, merged(logs, needs.findings), runs_csv)
    return result.carrying(trial.sources, trial.input_paths | folder.input_paths(folder.digests))
