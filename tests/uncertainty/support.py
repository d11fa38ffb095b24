"""Trials with chosen errors and no others."""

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


def with_only(trial, random=None, bias=None, **more):
    trial.set("uncertainty", **dict.fromkeys(METHODS, 0) | more)
    trial.set("uncertainty.random", **dict.fromkeys(RANDOM, 0) | (random or {}))
    return trial.set("uncertainty.bias", **dict.fromkeys(BIAS, 0) | (bias or {}))
