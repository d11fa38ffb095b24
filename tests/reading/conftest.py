import pytest

from seatrial.model.findings import Findings
from seatrial.model.logs import LogFile
from seatrial.reading.folder import Folder
from seatrial.reading.logs.files import read_logs
from seatrial.reading.logs.joining import merged


@pytest.fixture
def read(tmp_path):
    """Reads these contents as the files of one [[logs]]: series, faults and findings."""

    def read(*contents, **options):
        (tmp_path / "trial.toml").write_text("")
        for number, content in enumerate(contents):
            (tmp_path / f"log{number}").write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
        findings = Findings()
        named = LogFile.model_validate(
            {"file": "log*", "place": "trial.toml, [[logs]] 1", **options}
        )
        logs = read_logs(Folder(tmp_path), [named], None, None, findings)
        series = merged(logs, findings)
        return series, logs[0].faults if logs else {}, [*findings.problems, *findings.entries]

    return read
