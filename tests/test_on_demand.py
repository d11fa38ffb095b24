"""A result whose parts are built on demand must be as one that was built at once."""

import copy
import json
import pickle
from concurrent.futures import ThreadPoolExecutor

import pytest
from pydantic import TypeAdapter

import seatrial
from seatrial.speed import analysis
from seatrial.writing import provenance
from tests.support import ROOT, Example

FIRST_USES = {
    "pickle": lambda result: pickle.loads(pickle.dumps(result)),
    "copy": copy.copy,
    "deep copy": copy.deepcopy,
    "model copy": lambda result: result.model_copy(),
    "vars": lambda result: type(result)(**vars(result)),
    "iterate": lambda result: type(result)(**dict(result)),
    "dump": lambda result: type(result).model_validate_json(result.model_dump_json()),
    "nested": lambda result: type(result).model_validate(
        json.loads(TypeAdapter(list[type(result)]).dump_json([result]))[0]
    ),
}


def pending(name="tanker-speed"):
    return seatrial.analyse(ROOT / "trials" / name, uncertainty=False)


@pytest.mark.parametrize("use", FIRST_USES)
def test_any_first_use_sees_the_whole_result(use):
    assert FIRST_USES[use](pending()).to_json() == pending().to_json()


@pytest.mark.parametrize("name", ["tanker-speed", "container-air-lubrication", "coaster-wings"])
def test_each_field_that_is_read_alone_is_that_of_the_whole(name):
    result, whole = pending(name), vars(pending(name))
    assert {field: getattr(result, field) for field in whole} == whole
    assert result == pending(name)


def test_a_verdict_is_withheld_also_where_only_the_targets_are_read(tanker):
    assert pending(tanker.path).targets[-1].guarantee_met is not None
    tanker.set("limits", curve_residual_percent=0.001)
    assert pending(tanker.path).targets[-1].guarantee_met is None


def test_only_what_is_read_is_built(monkeypatch):
    built = []

    def counted(module, name):
        function = getattr(module, name)
        monkeypatch.setattr(module, name, lambda *given: built.append(name) or function(*given))

    counted(analysis, "speed_checks")
    counted(provenance, "report_code")
    result = pending()
    assert result.targets and result.settings and result.runs and built == []
    assert result.checks and result.findings and built == ["speed_checks"]
    assert result.code and result.to_json() and built == ["speed_checks", "report_code"]


def test_a_result_keeps_the_files_as_they_were_analysed(tmp_path):
    trial = Example("tanker-speed", tmp_path / "trial")
    code, result = trial.analyse().code, pending(trial.path)
    trial.cells(1, sog_kn=13.0)
    assert result.code == code != trial.analyse().code


def test_threads_may_read_one_result():
    result = pending()
    with ThreadPoolExecutor(4) as threads:
        assert set(threads.map(lambda _: result.to_json(), range(8))) == {pending().to_json()}


def test_it_is_frozen_and_has_no_other_attributes():
    with pytest.raises(ValueError):
        pending().targets = ()
    assert not hasattr(pending(), "comparisons")
