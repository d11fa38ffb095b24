"""Reports of method revision 1. Each is today's report, with the values that the release gave."""

import json
import math
import shutil

import pytest

import seatrial
from seatrial.model.provenance import METHOD_REVISION, report_code
from seatrial.model.wording import messages
from seatrial.verification.revisions import CORRECTIONS
from tests.support import ROOT, Example, codes, finding, has


def report_with(trial, folder, change, revision=1):
    result = seatrial.analyse(trial.path)
    written = json.loads(result.to_json()) | {"method_revision": revision}
    change(written)
    changed = type(result).model_validate(written | {"code": report_code(written)})
    seatrial.save(changed.carrying(*result.carried), folder)
    return folder / "report.pdf"


def wider(written):
    written["targets"][2]["speed_u95_kn"] = 0.27


@pytest.fixture
def with_fuel(tanker):
    """The release took this trial's power from the torque, and its error from the fuel."""
    torque = lambda row: row["power_kw"] / (2 * math.pi * row["rpm"] / 60)  # noqa: E731
    return tanker.columns(torque_knm=torque, power_kw=None, fuel_flow_kg_h=1200)


def test_an_honest_report_verifies_with_its_value_todays_and_the_reason(with_fuel, tmp_path):
    found = seatrial.verify(report_with(with_fuel, tmp_path / "old", wider))
    assert found
    assert codes(found) == ["fuel_error_on_measured_power", "value_corrected"]
    told = finding(found, "value_corrected").data
    today = seatrial.analyse(with_fuel.path).targets[2].speed_u95_kn
    assert (told["path"], told["reported"]) == ("targets[contract].speed_u95_kn", "0.27")
    assert float(told["today"]) == pytest.approx(today)


def test_a_correction_excuses_nothing_in_a_trial_that_it_does_not_touch(tanker, tmp_path):
    assert codes(seatrial.verify(report_with(tanker, tmp_path / "old", wider))) == ["value_differs"]


def test_a_correction_excuses_no_other_value(with_fuel, tmp_path):
    def faster(written):
        wider(written)
        written["targets"][2]["speed_kn"] += 0.01

    found = seatrial.verify(report_with(with_fuel, tmp_path / "old", faster))
    assert not found
    assert finding(found, "value_differs").data["path"] == "targets[contract].speed_kn"


def test_a_correction_excuses_nothing_in_a_report_that_already_has_it(with_fuel, tmp_path):
    report = report_with(with_fuel, tmp_path / "new", wider, METHOD_REVISION)
    assert codes(seatrial.verify(report)) == ["value_differs"]


def test_every_revision_says_what_it_corrected():
    assert {each.revision for each in CORRECTIONS} == set(range(2, METHOD_REVISION + 1))
    assert all(messages()[each.code].level == "note" for each in CORRECTIONS)


def test_a_released_interval_is_excused_only_as_the_release_gave_it(tmp_path):
    stored = ROOT / "tests" / "stored" / "format-1" / "speed"
    found = seatrial.verify(stored / "report.pdf")
    assert found
    assert has(
        found,
        "value_corrected",
        correction="intervals_widened",
        path="targets[contract].speed_u95_kn",
    )

    def narrower(written):
        written["targets"][2]["speed_u95_kn"] = 0.05

    shutil.copytree(stored, tmp_path / "trial")
    forged = report_with(Example(None, tmp_path / "trial"), tmp_path / "old", narrower)
    assert codes(seatrial.verify(forged)) == ["value_differs"]
