"""Every limit that a trial is held against. Each has a key of [limits] that overrides it."""

from typing import Any, Literal, NamedTuple

from pydantic import create_model

from seatrial.model import units
from seatrial.model.record import Record, key

Group = Literal["conduct", "programme", "method", "data"]
Basis = Literal["published", "unconfirmed", "own"]


class Rule(NamedTuple):
    """A limit in the unit of `ending`. A bound given as text is worked out for each trial."""

    group: Group
    title: str
    ending: str
    low: float | str | None
    high: float | str | None
    basis: Basis
    advice: str = ""


def _ranges(method: str, title: str, *ranges: tuple[float | str, float]) -> dict[str, Rule]:
    advice = f"{title} is used outside its range: the wave correction is uncertain."
    particulars = {
        "length": "length",
        "length_beam": "L/B",
        "beam_draught": "B/T",
        "block_coefficient": "block coefficient",
        "froude_number": "Froude number",
    }
    return {
        f"{method}_{name}": Rule(
            "method",
            f"{title} range: {label}",
            "m" if name == "length" else "",
            low,
            high,
            "published",
            advice,
        )
        for (name, label), (low, high) in zip(particulars.items(), ranges, strict=True)
    }


# In an advice, {runs} stands for the runs to repeat.
RULES: dict[str, Rule] = {
    "true_wind": Rule(
        "conduct",
        "True wind at 10 m",
        "ms",
        None,
        "13.8 over 100 m length, else 10.7",
        "unconfirmed",
        "Wait for less wind, and repeat {runs}.",
    ),
    "wave_height": Rule(
        "conduct",
        "Total wave height",
        "m",
        None,
        "1.5 √(L/100) by eye, 2.25 √(L/100) measured",
        "published",
        "Wait for the sea to fall, and repeat {runs}.",
    ),
    "water_depth": Rule(
        "conduct",
        "Water depth",
        "m",
        "the shallow-water method's, or that which needs none",
        None,
        "unconfirmed",
    ),
    "current_change": Rule(
        "conduct",
        "Change of current within a double run",
        "kn",
        None,
        0.5,
        "unconfirmed",
        "Repeat {runs} when the tide changes less, or with a shorter turn.",
    ),
    "displacement": Rule(
        "conduct",
        "Displacement off the model test's",
        "percent",
        None,
        2,
        "unconfirmed",
        "The Admiralty formula does not hold this far: ballast to the tested condition.",
    ),
    "trim": Rule(
        "conduct",
        "Trim, for a condition on even keel",
        "m",
        None,
        "0.1 % of L",
        "unconfirmed",
        "Trim her to even keel, and repeat the runs.",
    ),
    "draught_fore": Rule(
        "conduct",
        "Forward draught off the model test's",
        "m",
        None,
        0.1,
        "unconfirmed",
        "Ballast to the tested forward draught, and repeat the runs.",
    ),
    "run_duration": Rule(
        "conduct", "Length of a run", "s", 600, None, "unconfirmed", "Repeat {runs} at full length."
    ),
    "equal_duration": Rule(
        "conduct",
        "Run's length off the usual one",
        "percent",
        None,
        10,
        "own",
        "Runs are to be equally long: repeat {runs}.",
    ),
    "rudder": Rule(
        "conduct",
        "Mean rudder angle",
        "deg",
        None,
        5,
        "unconfirmed",
        "Ease the autopilot's gain, and repeat {runs}.",
    ),
    "rudder_peak": Rule(
        "conduct",
        "Rudder movement to either side",
        "deg",
        None,
        5,
        "unconfirmed",
        "Ease the autopilot's gain, and repeat {runs}.",
    ),
    "engine_setting": Rule(
        "conduct",
        "Change of rpm at one engine setting",
        "percent",
        None,
        2,
        "own",
        "Leave the engine setting untouched, and repeat {runs}.",
    ),
    "reciprocal_heading": Rule("conduct", "Double run off reciprocal", "deg", None, 10, "own"),
    "wave_heading": Rule(
        "conduct",
        "Track off the dominant waves, or the wind",
        "deg",
        None,
        "45; 60 with waves from any direction",
        "own",
        "Head into and with the waves, and repeat {runs}.",
    ),
    "same_ground": Rule(
        "conduct",
        "Distance between the middles of a double run",
        "nmi",
        None,
        1.5,
        "own",
        "Repeat {runs} over the same ground.",
    ),
    "approach": Rule(
        "conduct",
        "Approach: change of speed through a run",
        "percent",
        None,
        1.5,
        "own",
        "She had not settled: take a longer approach, and repeat {runs}.",
    ),
    "steady_rpm": Rule(
        "conduct",
        "Approach: change of rpm through a run",
        "percent",
        None,
        1,
        "own",
        "The engine had not settled: repeat {runs}.",
    ),
    "settings": Rule(
        "programme",
        "Power settings",
        "count",
        3,
        None,
        "published",
        "Add a double run at another power.",
    ),
    "setting_load": Rule(
        "programme",
        "Settings as shares of MCR, 65 to 100 % give or take 5",
        "percent",
        60,
        105,
        "unconfirmed",
        "Repeat {runs} between 65 and 100 % MCR.",
    ),
    "contract_span": Rule(
        "programme",
        "Contract or EEDI power beyond the settings",
        "percent",
        None,
        5,
        "unconfirmed",
    ),
    "missing_double_runs": Rule(
        "programme", "Double runs short of the edition's", "count", None, 0, "unconfirmed"
    ),
    "wind_angles": Rule(
        "programme",
        "Wind angles tested; the paper has about five",
        "count",
        4,
        None,
        "published",
        "Add an off and an on run at another angle.",
    ),
    "trial_wind": Rule(
        "conduct",
        "True wind in the on runs",
        "ms",
        6,
        14,
        "published",
        "Repeat {runs} in a wind within the range.",
    ),
    "on_off_duration": Rule(
        "conduct",
        "Length of a run",
        "s",
        600,
        900,
        "published",
        "Repeat {runs} at 10 to 15 minutes.",
    ),
    "trial_time": Rule(
        "conduct",
        "Length of the trial; published ones took 5 to 6 h",
        "h",
        None,
        8,
        "own",
        "Weather and loading change over so long a time: check that off and on runs are alike.",
    ),
    "same_heading": Rule(
        "conduct",
        "Change of heading between off and on",
        "deg",
        None,
        5,
        "own",
        "Repeat the off run on the heading of {runs}.",
    ),
    "off_on_time": Rule(
        "conduct",
        "Time from an on run to its nearest off run",
        "min",
        None,
        120,
        "own",
        "Repeat {runs} straight after an off run.",
    ),
    "edition_length": Rule(
        "method",
        "Ship's length for the edition",
        "m",
        50,
        500,
        "published",
        "The edition does not cover a ship of this length.",
    ),
    "bow_acceleration": Rule(
        "method",
        "STAWAVE-1: vertical acceleration at the bow",
        "g",
        None,
        0.05,
        "published",
        "The ship pitches too much for STAWAVE-1: use another wave method.",
    ),
    **_ranges(
        "stawave2",
        "STAWAVE-2",
        ("50; 75 in ISO 2015", 400),
        (4, 9),
        (2.2, 9),
        (0.5, 0.9),
        (0.1, 0.3),
    ),
    **_ranges("snnm", "SNNM", (75, 400), (5, 8), (2, 8), (0.52, 0.88), (0.09, 0.3)),
    "transfer_function_waves": Rule(
        "method",
        "Wave energy beyond the transfer functions",
        "percent",
        None,
        10,
        "own",
        "The table is held level in shorter waves, and zero in longer ones and further aft.",
    ),
    "transfer_function_speed": Rule(
        "method",
        "Speed within the transfer functions'",
        "kn",
        "the table's",
        "the table's",
        "own",
        "The transfer functions of the nearest speed are used.",
    ),
    "baseline_speeds": Rule(
        "method",
        "Run speeds within the baseline",
        "kn",
        "the baseline's",
        "the baseline's",
        "own",
        "The baseline is extrapolated as a power law, with its last efficiency.",
    ),
    "target_speed": Rule(
        "method",
        "Target speeds beyond their curve",
        "kn",
        None,
        0,
        "own",
        "The curve is extrapolated to reach them.",
    ),
    "run_spacing": Rule(
        "method",
        "Mean of means: uneven time between runs",
        "percent",
        None,
        25,
        "own",
        "Mean of means needs equally spaced runs; the iterative method does not.",
    ),
    "method_1_wind": Rule(
        "method",
        "Method 1: wind off the nominal",
        "percent",
        None,
        20,
        "own",
        "Method 1 can be 10 to 20 % wrong, or more, this far from the nominal wind.",
    ),
    "method_1_share": Rule(
        "method",
        "Method 1: saving as a share of the power",
        "percent",
        None,
        25,
        "own",
        "Method 1 ignores the change in propeller efficiency, which so large a share brings.",
    ),
    "wind_flip": Rule(
        "data",
        "True wind that flips with the heading, as a share of the ship's speed",
        "percent",
        None,
        12,
        "own",
    ),
    "wind_change": Rule(
        "data",
        "Change of the true wind vector between paired runs",
        "ms",
        None,
        "4; 2.5 between off and on",
        "own",
        "The wind shifted, or a reading is wrong: check it, or repeat {runs}.",
    ),
    "logged": Rule(
        "data",
        "Share of a run that the logs cover",
        "percent",
        70,
        None,
        "own",
        "A log has a gap, or does not reach these times: check or repeat {runs}.",
    ),
    "frozen_sensor": Rule("data", "Share of a run with a frozen sensor", "percent", None, 0, "own"),
    "power_torque": Rule(
        "data",
        "Power off 2π × torque × rpm",
        "percent",
        None,
        1,
        "own",
        "Check the torque meter's constants, and the units of {runs}.",
    ),
    "propeller_line": Rule(
        "data",
        "Run off the P/n³ line of the others",
        "percent",
        None,
        4,
        "own",
        "Check power and rpm, and the torque meter's zero; or repeat {runs}.",
    ),
    "current_residual": Rule(
        "data",
        "Run's speed off the iterative current fit",
        "kn",
        None,
        0.1,
        "own",
        "The current does not follow a tide, or a run is wrong: check or repeat {runs}.",
    ),
    "curve_residual": Rule(
        "data",
        "Setting's power off the faired curve",
        "percent",
        None,
        4,
        "own",
        "The point does not follow the baseline's shape: check or repeat {runs}.",
    ),
    "power_factor": Rule(
        "data",
        "Trial's power over the baseline's",
        "",
        0.85,
        1.2,
        "own",
        "Check that the baseline is this condition's, and the units of speed and power.",
    ),
    "on_off_current": Rule(
        "data",
        "By GPS: change of current between off and on, by the log",
        "kn",
        None,
        0.2,
        "own",
        "Put an off run on each side of {runs}, or use the log.",
    ),
    "gross_saving": Rule(
        "data",
        "Gross saving in the day's wind",
        "percent",
        -2,
        None,
        "own",
        "The ship did worse with the propulsor on: check the states and speeds of {runs}.",
    ),
    "method_2_force": Rule(
        "data",
        "Method 2: measured force over the polar's",
        "",
        0.25,
        1.5,
        "own",
        "Check the propulsor's size, and its state and the speeds in {runs}.",
    ),
    **{
        f"anemometer_{name}": Rule(
            "data",
            f"Anemometer's error in {name}, up and down wind",
            ending,
            None,
            most,
            "own",
            "Check its unit, mounting and calibration, unless the wind changed between the runs.",
        )
        for name, ending, most in (("speed", "percent", 15), ("angle", "deg", 10))
    },
}


def limit_key(name: str) -> str:
    """The key of [limits] that overrides a rule."""
    ending = RULES[name].ending
    return f"{name}_{ending}" if ending in units.UNITS else name


def _field(name: str, rule: Rule) -> tuple[Any, Any]:
    if rule.low is not None and rule.high is not None:
        return list[float] | None, key(
            limit_key(name), f"{rule.title}: [least, most]", min_length=2, max_length=2
        )
    bound = "least" if rule.high is None else "most"
    return float | None, key(
        limit_key(name), f"{rule.title}: the {bound}", ge=0 if rule.low is None else -100
    )


class Limits(Record):
    """Overrides of the limits."""

    def bounds(self, name: str) -> tuple[float | None, float | None]:
        """A rule's bounds as overridden or as fixed, with None for one to be worked out."""
        rule, given = RULES[name], getattr(self, name)
        if isinstance(given, list):
            return min(given), max(given)
        low, high = (
            None if bound is None or (given is None and isinstance(bound, str))
            else given if given is not None else units.to_si(limit_key(name), float(bound))
            for bound in (rule.low, rule.high)
        )  # fmt: skip
        return low, high

    def most(self, name: str) -> float:
        """The upper bound of a rule that has a fixed one."""
        high = self.bounds(name)[1]
        assert high is not None
        return high


_FIELDS: dict[str, Any] = {name: _field(name, rule) for name, rule in RULES.items()}
LimitKeys = create_model("Limits", __base__=Limits, **_FIELDS)
