"""Trials with chosen errors and no others."""

import dataclasses

import seatrial

RANDOM = [
    "sog_kn",
    "stw_kn",
    "power_percent",
    "wind_speed_percent",
    "wind_angle_deg",
    "wave_height_percent",
]
BIAS = [*RANDOM, "wind_resistance_percent", "wave_resistance_percent"]
METHODS = ["method_speed_percent", "method_1_percent", "method_2_percent"]
# Errors that no key sets, because they come from the runs.
OF_THE_RUNS = frozenset({"wave_method", "tide", "scatter"})


def only(trial, random=None, bias=None, **more):
    """The result with no errors but these."""
    loaded = seatrial.load(with_only(trial, random, bias, **more).path)
    return seatrial.analyse(dataclasses.replace(loaded, errors_left_out=OF_THE_RUNS))


def with_only(trial, random=None, bias=None, **more):
    trial.set("uncertainty", **dict.fromkeys(METHODS, 0) | more)
    trial.set("uncertainty.random", **dict.fromkeys(RANDOM, 0) | (random or {}))
    return trial.set("uncertainty.bias", **dict.fromkeys(BIAS, 0) | (bias or {}))
