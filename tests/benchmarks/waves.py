"""The wave methods beside ship-model-lib's: `pip install --no-deps ship-model-lib`."""

import logging

import numpy as np

from seatrial.physics import spectra, waves
from tests.benchmarks.cases import case, seconds
from tests.support import KNOT

HULL = waves.Hull(174.0, 32.2, 11.0, 11.0, 0.79, 0.25, 35.0, 42.0)
HEIGHT, PERIOD = np.full(8, 2.0), np.linspace(5, 11, 8)
SPEED, ANGLE = np.linspace(12, 16, 8) * KNOT, np.radians(np.linspace(0, 175, 8))


def finely_summed(method):
    """The same integral by the midpoint rule, on a grid far finer than the package's."""
    edges = np.geomspace(0.15, 12, 2001)
    frequency, totals = np.sqrt(edges[1:] * edges[:-1]), []
    offsets = (np.arange(720)[:, None] + 0.5) * np.pi / 720 - np.pi / 2
    for height, period, speed, angle in zip(HEIGHT, PERIOD, SPEED, ANGLE, strict=True):
        energy = 2 * spectra.pierson_moskowitz(frequency, height, period) * np.diff(edges)
        if method == "SNNM":
            regular = np.add(*waves.snnm_regular(frequency, angle + offsets, speed, HULL, 1025.0))
            share = spectra.cosine_spreading(offsets, spectra.WIND_SEA.spreading) * np.pi / 720
        else:
            regular, share = np.add(*waves.stawave2_regular(frequency, speed, HULL, 1025.0)), 1
        totals.append(np.sum(regular * share * energy))
    return np.array(totals)


def theirs(method):
    from ship_model_lib import added_resistance as other
    from ship_model_lib.operation_profile_structure import Weather
    from ship_model_lib.ship_dimensions import ShipDimensionsAddedResistance

    logging.disable(logging.WARNING)
    ship = ShipDimensionsAddedResistance(
        b_beam_m=32.2,
        lpp_length_between_perpendiculars_m=174.0,
        cb_block_coefficient=0.79,
        ta_draft_aft_m=11.0,
        tf_draft_forward_m=11.0,
    )
    if method == "SNNM":
        model = other.AddedResistanceBySNNM(
            ship_dimension=ship, length_of_entrance=35.0, length_of_run=42.0
        )
    else:
        model = other.AddedResistanceByStaWave2(ship_dimension=ship)
    weather = Weather(HEIGHT, PERIOD, np.degrees(ANGLE))
    heading = np.zeros(8) if method == "SNNM" else None
    return lambda: model.get_added_resistance_newton(SPEED / KNOT, weather, heading)


@case
def wave_methods(scratch):
    for method, ours in (
        ("STAWAVE-2", lambda: waves.stawave2(HEIGHT, PERIOD, SPEED, HULL, 1025.0)),
        ("SNNM", lambda: waves.snnm(HEIGHT, PERIOD, ANGLE, SPEED, HULL, 1025.0)),
    ):
        taken, error = seconds(ours, 20), np.abs(ours() / finely_summed(method) - 1).max()
        try:
            ratio = f"{seconds(theirs(method), 2) / taken:.0f} times as fast"
        except ImportError:
            ratio = "ship-model-lib is not installed"
        yield (
            f"{method} in eight seas, against ship-model-lib and a fine sum",
            f"{1e3 * taken:.2f} ms, {ratio}, within {100 * error:.2f} %",
            "10 times, 0.2 %",
        )
