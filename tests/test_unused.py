"""Every key and column changes something, or is said to be unused."""

import pandas as pd
import pytest

import seatrial
from seatrial.model.runs import Run
from seatrial.model.shapes import shapes
from seatrial.model.spec import Spec
from tests.support import ROOT

# These are printed as they are, or say how a file is read.
ONLY_TEXT = ("format", "trial", "instruments", "report", "logs")
ENTRIES = {"targets": 0, "conditions": None}


def keys_of(record, path=()):
    for key, shape in shapes(record).items():
        if shape.is_table and (path or key not in ONLY_TEXT):
            if not shape.container or key in ENTRIES:
                yield from keys_of(shape.record, (*path, key))
        elif path and {float, int, bool} & {*shape.types} and not shape.container:
            yield path, shape


def nested(path, value):
    return {path[0]: nested(path[1:], value)} if path else value


def tries(shape, given):
    """Values that the key may be able to have, in pairs."""
    if shape.types == (bool,):
        return [(False, True)]
    low, high = shape.limits.get("ge", shape.limits.get("gt", 0)), shape.limits.get("le", 1000)
    usual = given or shape.default
    near = [(usual, usual * factor) for factor in (1.02, 2, 0.5)] if usual else []
    spread = [
        (low + (high - low) * share, low + (high - low) * share * 1.1)
        for share in (0.5, 0.2, 0.05, 0.01)
    ]
    level = [(usual, 5.0)] if shape.name == "draught_aft_m" and usual else []
    return [
        tuple(round(x) if int in shape.types else x for x in pair)
        for pair in near + spread + level + [(usual or 100.0, 1.0), (usual or 1.0, 170.0)]
    ]


def seen(trial, spec=None, tables=None):
    result = seatrial.analyse(trial.replace(spec, tables), uncertainty=False)
    listed = {key for each in result.findings if "unused" in each.code for key in each.data["keys"]}
    return result.model_dump(exclude={"inputs", "sources", "code", "run_means_sha256"}), listed


def is_silent(key, pairs, outcome):
    """Whether the key takes some values, none of which changes anything, and is not listed.

    A key that makes the runs impossible, as a limit or a rating can, has an effect.
    """
    taken = False
    for pair in pairs:
        try:
            (first, listed), (second, _) = map(outcome, pair)
        except seatrial.InputError as error:
            if taken and key.startswith(("mcr", "double_run_gap")):
                return not any(each.place.startswith("runs.csv") for each in error.problems)
            continue
        if first != second or key in listed:
            return False
        taken = True
    return taken


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_no_key_is_ignored_in_silence(name):
    trial, silent = seatrial.load(ROOT / "trials" / name), []
    written = trial.spec.as_written()
    for path, shape in keys_of(Spec):
        if path[0] in ("targets", "wind_propulsion") and path[0] not in written:
            continue
        entries = {"targets": [0], "conditions": list(written["conditions"])}.get(path[0])
        for place in [(path[0], entry) for entry in entries] if entries else [path]:
            table = written
            for part in place:
                table = table[part] if isinstance(table, list) else table.get(part, {})

            def outcome(value, place=place, key=shape.name):
                return seen(trial, nested((*place, key), value))

            if is_silent(shape.name, tries(shape, table.get(shape.name)), outcome):
                silent.append((*place, shape.name))
    assert not silent, str(silent)


@pytest.mark.parametrize("name", ["tanker-speed", "ferry-rotor"])
def test_no_column_is_ignored_in_silence(name):
    trial, runs = (
        seatrial.load(ROOT / "trials" / name),
        pd.read_csv(ROOT / "trials" / name / "runs.csv"),
    )
    silent = [
        key
        for key, shape in shapes(Run).items()
        if float in shape.types
        and key not in runs
        and is_silent(
            key,
            tries(shape, None),
            lambda value, key=key: seen(trial, None, {"runs.csv": runs.assign(**{key: value})}),
        )
    ]
    assert not silent, str(silent)
