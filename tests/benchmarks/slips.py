"""Each number and column of each example, slipped. Which slips move the answer with no warning?"""

import tomllib
from contextlib import suppress

import numpy as np
import pandas as pd

import seatrial
from seatrial.model import units
from tests.support import ROOT, values

EXAMPLES = ("tanker-speed", "container-speed", "bulker-speed", "ferry-rotor", "coaster-wings")
# The unit that is most often typed in the place of each.
OTHER_UNIT = {
    "kn": "ms",
    "ms": "kn",
    "kw": "hp",
    "m": "ft",
    "m2": "ft2",
    "m3": "ft3",
    "deg": "rad",
    "c": "f",
    "s": "min",
    "hpa": "kpa",
    "kg_m3": "t_m3",
}


def slips_of(key):
    yield from {"× 10": lambda x: x * 10, "/ 10": lambda x: x / 10, "sign": lambda x: -x}.items()
    stem, ending = units.split(key)
    if other := OTHER_UNIT.get(ending):
        yield f"in {other}", lambda x: units.from_si(f"{stem}_{other}", units.to_si(key, x))


def numbers(value, path=()):
    if isinstance(value, dict | list):
        for part, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from numbers(each, (*path, part))
    elif (
        type(value) in (int, float)
        and isinstance(path[-1], str)
        and path[0] not in ("format", "plan")
    ):
        yield path, value


def slipped(name):
    """Each slip of one example: what it is, and the changes to its trial."""
    folder = ROOT / "trials" / name
    for path, value in numbers(tomllib.loads((folder / "trial.toml").read_text("utf-8"))):
        for kind, slip in slips_of(path[-1]):
            change = slip(value)
            for part in path[::-1]:
                change = {part: change}
            yield f"{'.'.join(map(str, path))} {kind}", change, None
    for file in sorted(folder.glob("*.csv")):
        table = pd.read_csv(file)
        for column in table.select_dtypes("number").columns.difference(["run", "setting"]):
            for kind, slip in slips_of(column):
                yield (
                    f"{file.name}, {column} {kind}",
                    None,
                    {file.name: table.assign(**{column: slip(table[column])})},
                )


def outcome(trial):
    result = seatrial.analyse(trial, uncertainty=False)
    warned = {
        (each.code, each.data.get("check")) for each in result.findings if each.level != "note"
    }
    if result.kind == "speed":
        return values(result.targets, "speed_kn"), 0.1, warned
    savings = values(
        [each.method_2 or each.method_1 for each in result.comparisons], "net_saving_kw"
    )
    return savings, 0.1 * np.nanmax(savings), warned


def silent_slips(name):
    """The number of slips tried, and each that moves the answer unseen, with how far."""
    trial = seatrial.load(ROOT / "trials" / name)
    right, allowed, usual = outcome(trial)
    count, silent = 0, {}
    for what, spec, tables in slipped(name):
        count += 1
        with suppress(seatrial.InputError):
            found, _, warned = outcome(trial.replace(spec, tables))
            if warned <= usual and not (moved := np.abs(found - right).max()) <= allowed:
                silent[what] = moved
    return count, silent
