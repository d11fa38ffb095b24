"""What holds for every public function, and the edges of each."""

import inspect
import pickle
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from seatrial import physics
from seatrial.physics import (
    depth,
    particulars,
    power,
    propeller,
    propulsor,
    spectra,
    steering,
    water,
    waves,
    wind,
)

PUBLIC = {
    name: member
    for module in (getattr(physics, each) for each in physics.__all__)
    for name, member in vars(module).items()
    if name[0] != "_" and callable(member) and getattr(member, "__module__", "") == module.__name__
}
FUNCTIONS = [name for name, member in PUBLIC.items() if inspect.isfunction(member)]
HULL = waves.Hull(194, 32.266, 12.64, 12.64, 0.79, 0.25, 38.51, 32.31)
# Arguments that are one value for the whole call.
SINGLE = {
    "along_wind": False, "count": 4, "eta_d": 0.7, "hull": HULL, "kind": spectra.SWELL,
    "response": lambda frequency, angle, speed: frequency + np.cos(angle) + speed,
    "ship_type": "container", "sinkage_last": False, "spreading": 1.0,
    "windage": wind.Windage(200, 32, 600, 1200, 800, 10, 25, 15),
}  # fmt: skip
# Any other argument is 0.7.
TYPICAL = {
    "beam": 32, "density": 1025, "depth": 40, "draught": 11, "length": 180, "period": 7,
    "power": 5e6, "reference_viscosity": 1.2e-6, "reynolds": 1e9, "speed": 7, "viscosity": 1e-6,
    "wanted_at": 10,
}  # fmt: skip


def arguments(name):
    """The arguments that are one value, and those that are arrays of three."""
    names = inspect.signature(PUBLIC[name]).parameters
    fixed = SINGLE | ({"speed": 7.0} if name.startswith("circ") else {})
    single = {each: fixed[each] for each in names if each in fixed}
    spread = np.array([1, 1.1, 1.2])
    return single, {each: TYPICAL.get(each, 0.7) * spread for each in names if each not in single}


def flat(result):
    result = tuple(result.values()) if isinstance(result, dict) else result
    parts = result if isinstance(result, tuple) else [result]
    assert all(isinstance(each, np.ndarray | float) for each in parts)
    return np.concatenate([np.ravel(each) for each in parts])


def own_index(values):
    return pd.Series(values, index=[object() for _ in values])


@pytest.mark.parametrize("container", [list, tuple, own_index])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_lists_tuples_and_series_give_what_arrays_give(name, container):
    function, (single, arrays) = PUBLIC[name], arguments(name)
    expected = flat(function(**single, **arrays))
    assert np.isfinite(expected).all()
    given = single | {key: container(each.tolist()) for key, each in arrays.items()}
    in_order = [given[key] for key in inspect.signature(function).parameters]
    assert np.array_equal(flat(function(**given)), expected)
    assert np.array_equal(flat(function(*in_order)), expected)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_nan_gives_nan_and_no_warning(name):
    single, arrays = arguments(name)
    for key in arrays.keys() - {"screws", "in_ballast", "angles", "jumps"}:
        given = arrays | {key: arrays[key] * [np.nan, 1, 1]}
        assert np.isnan(flat(PUBLIC[name](**single, **given))).any(), key


@pytest.mark.parametrize("bad", [0.0, -1.0])
@pytest.mark.parametrize("name", FUNCTIONS)
def test_zero_and_negative_input_gives_a_number_or_nan_with_one_warning(name, bad):
    single, arrays = arguments(name)
    parameters = inspect.signature(PUBLIC[name]).parameters
    real = [key for key in arrays if parameters[key].annotation == physics.base.Real]
    numbers = arrays | {key: float(arrays[key][0]) for key in real}
    cases = [numbers | {key: bad} for key in real]
    for given in cases + [arrays | {key: arrays[key] * [bad, 1, 1]} for key in arrays]:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = flat(PUBLIC[name](**single, **given))
        assert not np.isinf(result).any(), given
        told = [(str(each.message).split()[0], each.filename) for each in caught]
        assert told == [(name, __file__)] * int(np.isnan(result).any()), given
        with np.errstate(invalid="ignore"):
            assert np.array_equal(flat(PUBLIC[name](**single, **given)), result, equal_nan=True)


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_is_documented_with_its_unit(name):
    text, parameters = inspect.getdoc(PUBLIC[name]), inspect.signature(PUBLIC[name]).parameters
    block = text.split("Args:\n")[1].split("\n\n")[0].replace("\n        ", " ")
    described = dict(re.findall(r"^    (\w+): (.+)", block, re.MULTILINE))
    assert list(described) == list(parameters)
    for key in described.keys() - SINGLE.keys() - {"in_ballast", "value"}:
        assert re.search(r"\[.+\]", described[key]), key
    if name in FUNCTIONS and name != "as_array":
        assert "\nValid " in text and "\nSource: " in text


def test_the_functions_are_still_plain_functions():
    assert pickle.loads(pickle.dumps(spectra.SWELL)) == spectra.SWELL
    assert type(particulars.taylor_wake(0.8)) is float
    with pytest.raises(TypeError, match="stawave1"):
        waves.stawave1(2, 32, 40, 1025, 0)


def test_a_missing_value_of_pandas_is_nan():
    found = waves.stawave1(pd.Series([2, None], dtype="Int64"), 32, 40, 1025)
    assert found == approx([71949.5, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("function", "given", "limit"),
    [
        (spectra.pierson_moskowitz, (0, 2, 7), 0),
        (spectra.pierson_moskowitz, (0.8, 2, 0), 0),
        (spectra.jonswap, (0, 2, 7), 0),
        (spectra.jonswap, (0, 0, 0), 0),
        (spectra.cosine_spreading, ([0, 3], 0), [1 / np.pi, 0]),
        (waves.stawave2_regular, (0, 7, HULL, 1025), (0, 0)),
        (waves.snnm_regular, (0, 3, 7, HULL, 1025), (0, 0)),
        (waves.stawave2, (0, [0, 7], 7, HULL, 1025), [0, 0]),
        (waves.snnm, (0, [0, 7], 1, 7, HULL, 1025), [0, 0]),
        (depth.lackenby, (0, 20, 100), 0.1242 * 0.2),
        (depth.viscous_resistance, (0, 180, 7000, 1.3, 1026, 1e-6), 0),
        (depth.raven_sinkage, (0, 30, 180, 5e4), 0),
        (water.water_resistance, (0, 0, 180, 5500, 1025, 1e-6, 1.2e-6), 0),
        (wind.true_wind, (0, 0, 0, 0), (0, 0)),
        (wind.wind_at_height, (10, 10, 0, 1 / 7), 0),
        (steering.heel, ([1e12, -1e12], 6000, 0.5, 1025), [np.pi / 2, -np.pi / 2]),
    ],
)
def test_a_limit_is_returned_without_a_warning(function, given, limit):
    assert function(*given) == approx(limit, abs=1e-12)


def test_the_wave_methods_reach_their_limit_at_rest():
    speeds = [0, 1e-20]
    assert np.ptp(waves.stawave2(2, 7, speeds, HULL, 1025)) < 1e-3
    assert np.ptp(waves.snnm(2, 7, 0, speeds, HULL, 1025)) < 1e-3


@pytest.mark.parametrize(
    ("function", "given", "reason"),
    [
        (depth.raven_sinkage, ([6, 15], 20, 180, 5e4), "critical"),
        (depth.lackenby, (6, [30, 0], 340), "`depth` is 0 or less"),
        (power.direct_power, (30e6, [1e5, 3e6], 8, 0.75, 0), "too large"),
        (power.load_ratio, ([1, 2], 0.5), "is 1"),
        (propeller.open_water_efficiency, (0.5, 0.2, [0.03, 0]), "torque"),
        (propulsor.nominal_wind_factor, ([8, 0], 10, 1.2), "wind speed is 0"),
        (steering.heel, (1e6, 6000, [0.5, -0.1], 1025), "`gm`"),
        (water.ittc57_friction, ([1e9, 100],), "`reynolds`"),
        (waves.stawave1, ([2, -2], 32, 40, 1025), "`height` is negative"),
        (waves.stawave2, (2, [7, 0], 7, HULL, 1025), "period"),
        (waves.stawave2, (2, 7, [7, -7], waves.Hull(*HULL[:5]), 1025), "speed is negative"),
        (waves.snnm, (2, [7, 0.1], 0, 7, HULL, 1025), "period"),
        (wind.anemometer_error, (9, 0, 7.1, [[0, 3, 0], [0.3, 0.3, 0.3]]), "same velocity"),
    ],
)
def test_an_element_without_an_answer_is_nan_and_the_warning_says_why(function, given, reason):
    with pytest.warns(RuntimeWarning, match=f"^{function.__name__} .*{reason}"):
        assert list(np.isnan(flat(function(*given))[:2])) == [False, True]


def test_a_missing_element_does_not_hide_one_without_an_answer():
    with pytest.warns(RuntimeWarning, match="critical"):
        depth.raven_sinkage([np.nan, 15], 20, 180, 5e4)


def test_a_missing_dimension_of_the_hull_gives_nan_and_no_warning():
    assert np.isnan(waves.stawave2(2, 7, 7, HULL._replace(beam=np.nan), 1025))


@pytest.mark.parametrize(
    ("hull", "advice"),
    [
        (waves.Hull(174, 32.2, 11, 11, 0.79), "length_of_entrance and length_of_run"),
        (HULL._replace(length_of_entrance=0), "length_of_entrance and length_of_run"),
        (HULL._replace(draught_fore=1), "trim"),
        (HULL._replace(beam=12), "draught below the beam"),
        (HULL._replace(block_coefficient=-0.8), "above 0"),
    ],
)
def test_snnm_says_what_is_wrong_with_the_hull(hull, advice):
    with pytest.raises(ValueError, match=advice):
        waves.snnm(2, 7, 0, 7.5, hull, 1026)
    with pytest.raises(ValueError, match=advice):
        waves.snnm_regular(0.8, 0, 7.5, hull, 1026)
