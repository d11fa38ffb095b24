"""A simulated trial as its instruments would log it, turns and all."""

from collections.abc import Sequence

import numpy as np

from seatrial.model.geodesy import Position
from seatrial.model.runs import Run, optional_column
from seatrial.physics import wind
from seatrial.physics.base import Array, as_array, signed, wrap
from seatrial.simulation.ship import SPEED_LOST_IN_A_HALF_TURN

STEP = 2.0
_LEAD_IN = 600.0
_EARTH_RADIUS = 6.371e6
# The noise of one sample, and below as a share of its value.
_NOISE = {
    "sog": 0.03,
    "stw": 0.04,
    "heading": 0.005,
    "apparent_wind": 0.4,
    "apparent_wind_angle": 0.04,
    "rudder": 0.01,
}
_RELATIVE_NOISE = {"power": 0.01, "rpm": 0.001, "propulsor_power": 0.02}
_SPIKE_CHANCE = 0.002


def sample_day(
    runs: Sequence[Run], origin: Position, random: np.random.Generator
) -> dict[str, Array]:
    """Each quantity every two seconds, in SI. In each run its level is the run's own mean."""
    starts = as_array([run.start.timestamp() for run in runs if run.start])
    ends = starts + optional_column(runs, "duration") + 30
    time = np.arange(starts[0] - _LEAD_IN, ends[-1] + STEP, STEP)
    # Each sample belongs to the run that the ship is on or is making for.
    index = np.minimum(np.searchsorted(ends, time), len(runs) - 1)
    before = np.maximum(index - 1, 0)
    progress = np.where(
        index > 0,
        np.clip((time - ends[before]) / np.maximum(starts[index] - ends[before], STEP), 0, 1),
        1.0,
    )
    turned, settled = np.minimum(progress / 0.35, 1), 1 - (1 - progress) ** 4

    def level(values: Array, share: Array) -> Array:
        return as_array(values[before] + share * (values[index] - values[before]))

    means = {
        name: optional_column(runs, name) for name in (*_NOISE, *_RELATIVE_NOISE, "propulsor_rpm")
    }
    turn = signed(means["heading"][index] - means["heading"][before] - 1e-9)
    recovery = ((1 - np.maximum(progress, 0.35)) / 0.65) ** 4
    dip = 1 - SPEED_LOST_IN_A_HALF_TURN * np.abs(turn) / np.pi * turned * recovery
    day = {name: level(values, np.minimum(progress / 0.1, 1)) for name, values in means.items()}
    day |= {name: level(means[name], settled) * dip for name in ("sog", "stw")}
    day |= {
        "heading": wrap(means["heading"][before] + turned * turn),
        "power": level(means["power"], settled) / dip**0.5,
    }
    speed, direction = wind.true_wind(
        *(means[name] for name in ("apparent_wind", "apparent_wind_angle", "sog", "heading"))
    )
    felt = wind.apparent_wind(
        level(speed, turned), level(np.unwrap(direction), turned) - day["heading"], day["sog"]
    )
    day["apparent_wind"], day["apparent_wind_angle"] = felt
    day["latitude"] = (
        origin.latitude + np.cumsum(day["sog"] * np.cos(day["heading"])) * STEP / _EARTH_RADIUS
    )
    east = (
        np.cumsum(day["sog"] * np.sin(day["heading"]) / np.cos(day["latitude"]))
        * STEP
        / _EARTH_RADIUS
    )
    day["longitude"] = signed(origin.longitude + east)
    if runs[0].latitude is not None:
        # The turns here are plain ones, so each gap also takes up what puts the next run in its
        # place.
        at_start = np.searchsorted(time, starts)
        for name in ("latitude", "longitude"):
            day[name] = signed(
                day[name]
                + level(signed(optional_column(runs, name) - day[name][at_start]), progress)
            )
    for name, size in _NOISE.items():
        day[name] = day[name] + random.normal(0, size, len(time))
    for name, size in _RELATIVE_NOISE.items():
        day[name] = day[name] * random.normal(1, size, len(time))
    day["power"] = day["power"] * np.where(
        random.random(len(time)) < _SPIKE_CHANCE, random.choice([0, 2.5], len(time)), 1
    )
    day["apparent_wind"] = np.abs(day["apparent_wind"])
    if runs[0].propulsor:
        day["propulsor"] = as_array([run.propulsor == "on" for run in runs])[index]
    return {"time": time} | {
        name: values for name, values in day.items() if not np.isnan(values).any()
    }
