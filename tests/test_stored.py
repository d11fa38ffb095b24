"""What a release has stored must open in every later one. Never regenerate these files."""

import json
import shutil

import pytest
from pytest import approx

import seatrial
from seatrial.wind_propulsion.whole_trial import least_squares, priors
from tests.interface import interface
from tests.support import ROOT, Example, has, values

STORED = ROOT / "tests" / "stored" / "format-1"
KINDS = {
    "speed": seatrial.SpeedResult,
    "wind-propulsion": seatrial.WindPropulsionResult,
    "energy-index": seatrial.SpeedResult,
    "device": seatrial.SpeedResult,
    "device-trend": seatrial.SpeedResult,
    "whole-trial": seatrial.WindPropulsionResult,
    "whole-trial-revision-4": seatrial.WindPropulsionResult,
}


@pytest.fixture
def fit_of_revision_3(monkeypatch):
    """Takes back what method revision 4 changed in the fit, which must explain all that moved."""

    def take_back():
        monkeypatch.setattr(least_squares, "_TRUST", 4.0)
        monkeypatch.setattr(least_squares, "_NARROWEST", 1.0)
        monkeypatch.setattr(priors, "force_found", lambda *_: 1.0)

    return take_back


def headline(result):
    if result.kind == "speed":
        figures = [each.speed_kn for each in result.targets]
        figures += [result.energy_index.attained] if result.energy_index else []
        return figures + ([result.device.net_saving_percent] if result.device else [])
    if result.by_whole_trial:
        return values(result.whole_trial.saving_curves, "net_saving_kw")
    return by_method_2(result)


def by_method_2(result):
    return values([each.method_2 for each in result.comparisons], "net_saving_kw")


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_folder_gives_its_stored_results(kind, fit_of_revision_3):
    stored = KINDS[kind].model_validate_json((STORED / kind / "results.json").read_bytes())
    if kind == "whole-trial":
        fit_of_revision_3()
    again = seatrial.analyse(STORED / kind, uncertainty=False)
    assert headline(again) == approx(headline(stored), rel=1e-4)
    assert again.inputs == stored.inputs
    if getattr(stored, "by_whole_trial", False):
        assert by_method_2(again) == approx(by_method_2(stored), rel=1e-4)


def test_the_revised_fit_of_the_whole_trial_stays_well_within_its_stored_interval():
    path = STORED / "whole-trial"
    stored = KINDS["whole-trial"].model_validate_json((path / "results.json").read_bytes())
    then, now = stored.headline, seatrial.analyse(path, uncertainty=False).headline
    assert abs(now.saving_kw - then.saving_kw) < 0.2 * then.saving_u95_kw
    assert has(seatrial.verify(path / "report.pdf"), "fit_learns_its_errors")


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_report_verifies_and_gives_its_folder_back(kind, tmp_path):
    assert seatrial.verify(STORED / kind / "report.pdf", extract=tmp_path / "back").agrees
    for name in ("trial.toml", "runs.csv"):
        assert (tmp_path / "back" / name).read_bytes() == (STORED / kind / name).read_bytes()


def test_a_stored_retrofit_opens():
    folder = STORED / "retrofit"
    stored = seatrial.Retrofit.model_validate_json((folder / "retrofit.json").read_bytes())
    again = seatrial.retrofit(folder / "before", folder / "after", uncertainty=False)
    assert again.power_saving_percent == approx(stored.power_saving_percent, rel=1e-4)
    assert seatrial.verify(folder / "retrofit.pdf").agrees


def test_stored_savings_open(fit_of_revision_3):
    folder = STORED / "savings"
    stored = seatrial.Savings.model_validate_json((folder / "savings.json").read_bytes())
    (then,), (now,) = stored.routes, seatrial.savings(folder).routes
    # They rest on the fit of the whole trial, which method revision 4 moves.
    moved = abs(now.exact_net_saving_kw - then.exact_net_saving_kw)
    assert moved < 0.2 * then.mean_net_saving_u95_kw
    verified = seatrial.verify(folder / "savings.pdf")
    assert verified.agrees and has(verified, "fit_learns_its_errors")
    fit_of_revision_3()
    (again,) = seatrial.savings(folder).routes
    assert again.exact_net_saving_kw == approx(then.exact_net_saving_kw, rel=1e-4)


def test_stored_results_serve_as_a_baseline(tmp_path):
    shutil.copytree(STORED / "speed", tmp_path / "trial")
    trial = Example(None, tmp_path / "trial").set("conditions.design", baseline="results.json")
    stored = json.loads((trial.path / "results.json").read_text("utf-8"))
    assert trial.analyse().baselines["design"].power_kw == approx(
        stored["curves"]["design"]["power_kw"]
    )


def words(lines):
    parts = (line.partition(":") for line in lines)
    return {(where, word) for where, _, what in parts for word in ["", *what.split()]}


def test_no_released_name_key_or_argument_is_gone():
    released = (STORED / "interface.txt").read_text("utf-8").splitlines()
    assert words(released) - words(interface()) == set()
