"""How well things are measured and known, and the simulated ship's own settings."""

from datetime import datetime

from seatrial.model.record import Record, key
from seatrial.model.runs import direction


class RandomErrors(Record):
    """Standard uncertainties, drawn anew for each run's mean."""

    sog: float = key("sog_kn", "Speed over ground", 0.02, ge=0, le=2)
    stw: float = key("stw_kn", "Speed by the log", 0.04, ge=0, le=2)
    power: float = key("power_percent", "Shaft power", 0.3, ge=0, le=20)
    wind_speed: float = key("wind_speed_percent", "Apparent wind speed", 2.0, ge=0, le=30)
    wind_angle: float = key("wind_angle_deg", "Apparent wind angle", 2.0, ge=0, le=45)
    wave_height: float = key("wave_height_percent", "Wave and swell height", 10.0, ge=0, le=100)


class BiasErrors(Record):
    """Standard uncertainties, drawn once for the trial."""

    sog: float = key("sog_kn", "Speed over ground", 0.0, ge=0, le=2)
    stw: float = key("stw_kn", "Speed by the log", 0.1, ge=0, le=2)
    power: float = key("power_percent", "Shaft power", 1.0, ge=0, le=20)
    wind_speed: float = key("wind_speed_percent", "Apparent wind speed", 3.0, ge=0, le=30)
    wind_angle: float = key("wind_angle_deg", "Apparent wind angle", 2.0, ge=0, le=45)
    wave_height: float = key("wave_height_percent", "Wave and swell height", 10.0, ge=0, le=100)
    wind_resistance: float = key(
        "wind_resistance_percent", "Wind resistance, as the method gives it", 10.0, ge=0, le=100
    )
    wave_resistance: float = key(
        "wave_resistance_percent", "Wave resistance, as the method gives it", 25.0, ge=0, le=100
    )


class Uncertainty(Record):
    """The errors behind every interval, and those that `seatrial simulate` adds."""

    draws: int = key("draws", "Monte Carlo draws", 2000, ge=200, le=200_000)
    seed: int = key("seed", "Their seed", 0, ge=0, le=2**53)
    method_speed: float = key(
        "method_speed_percent", "The speed analysis's own error", 0.1, ge=0, le=10
    )
    draught_conversion: float | None = key(
        "draught_conversion_percent",
        "Of the power, in converting to another draught; else not in the interval",
        ge=0,
        le=30,
    )
    method_1: float | None = key(
        "method_1_percent",
        "Method 1's own error, of the largest saving; else by the wind",
        ge=0,
        le=100,
    )
    method_2: float | None = key("method_2_percent", "Method 2's, likewise", ge=0, le=100)
    polar: float = key("polar_percent", "The polar's force, before any trial", 25.0, ge=0, le=100)
    random: RandomErrors = key("random", "Standard uncertainties of each run's mean", {})
    bias: BiasErrors = key("bias", "Standard uncertainties common to all runs", {})


class Simulation(Record):
    """The day and the ship of `seatrial simulate`. The sea is that of [environment]."""

    wind: float | None = key("wind_ms", "True wind at 10 m; the forecast unless given", ge=0, le=50)
    wind_from: float | None = direction("wind_from_deg", "It comes from; the forecast unless given")
    tide: float | None = key(
        "tide_kn", "Tidal stream at its strongest; the plan's unless given", ge=0, le=8
    )
    tide_to: float | None = direction("tide_to_deg", "It then sets towards")
    tide_peak: datetime | None = key("tide_peak", "A time when it is strongest")
    current: float = key("current_kn", "A steady current", 0.0, ge=0, le=8)
    current_to: float = key("current_to_deg", "It sets towards", 0.0, ge=-180, le=360)
    extra_resistance: float = key(
        "extra_resistance_percent", "Hull resistance above the baseline's", 0.0, ge=-50, le=100
    )
    thrust: float = key(
        "thrust_percent", "The propulsor's force against its polar", 100.0, gt=0, le=300
    )
    device_effect: float = key(
        "device_effect_percent", "Hull resistance that the device takes off", 5.0, ge=-30, le=50
    )
    ship_seed: int | None = key(
        "ship_seed",
        "Seed of the as-built ship and its sensors' biases, to sail it twice",
        ge=0,
        le=2**53,
    )
    as_built: bool = key(
        "as_built", "The ship, the sensors and the day differ from what is given", False
    )
    sensor_errors: bool = key("sensor_errors", "Add the errors of [uncertainty]", True)
