"""Reports whose inputs the first release misread. Each is made from what it took them for."""

import hashlib
import json

import pytest

import seatrial
from seatrial.model.provenance import METHOD_REVISION, report_code
from seatrial.verification import steps
from tests.support import codes, has


@pytest.fixture
def verified(tanker, tmp_path, monkeypatch):
    def verified(edit, revision=1, file="runs.csv"):
        """The report of the trial as it is now, with the file attached that `edit` leaves."""
        result = tanker.analyse()
        edit()
        content, written = (tanker.path / file).read_bytes(), json.loads(result.to_json())
        for source in written["sources"]:
            if source["file"] == file:
                source["sha256"] = hashlib.sha256(content).hexdigest()
        written["method_revision"] = revision
        changed = type(result).model_validate(written | {"code": report_code(written)})
        seatrial.save(changed.carrying(*result.carried), tmp_path / "old")
        report = steps.read_report(tmp_path / "old" / "report.pdf")
        report.attachments[file] = content
        monkeypatch.setattr(steps, "read_report", lambda path: report)
        return seatrial.verify(tmp_path / "old" / "report.pdf")

    return verified


@pytest.mark.parametrize("revision", [1, METHOD_REVISION])
def test_an_error_that_was_taken_as_empty(tanker, verified, revision):
    found = verified(lambda: tanker.columns(water_depth_m="#DIV/0!"), revision)
    assert not found
    assert has(found, "error_cell_misread") == (revision == 1)


def test_seconds_that_were_taken_as_days(tanker, verified):
    seconds = {"start": None, "Start [s]": lambda row: 21_600 + 2500 * row["run"]}
    assert has(verified(lambda: tanker.columns(**seconds)), "count_misread")


def test_a_position_that_lacked_its_sign(tanker, verified):
    tanker.columns(latitude_deg=34.5)
    found = verified(lambda: tanker.columns(**{"N/S": "S"}))
    assert found
    assert has(found, "value_corrected", correction="position_signed", today="-34.5")


def test_a_name_in_cp1251(tanker, verified):
    tanker.set("ship", name="Îêà")

    def as_saved():
        file = tanker.path / "trial.toml"
        file.write_bytes(file.read_text("utf-8").replace("Îêà", "Ока").encode("cp1251"))

    found = verified(as_saved, file="trial.toml")
    assert found
    assert "cyrillic_read" in codes(found)
