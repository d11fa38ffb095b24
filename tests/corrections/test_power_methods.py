"""From the added resistance to power and rpm, worked by hand for each run."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from seatrial.physics.propeller import wageningen_b
from tests.support import KNOT, values

DENSITY, DIAMETER, DEDUCTION, ETA_R, ETA_S = 1024.2, 6.4, 0.2, 1.01, 0.96


def open_water(advance):
    return wageningen_b(advance, 0.75, 0.5, 4)


def extended_by_hand(run):
    """Shaft power, rpm and η_D in ideal conditions, with wake, t and η_R held."""
    turns, speed, delivered = run.rpm / 60, run.stw_kn * KNOT, run.power_kw * 1e3 * ETA_S
    torque = delivered * ETA_R / (2 * np.pi * DENSITY * turns**3 * DIAMETER**5)
    advance = brentq(lambda j: open_water(j)[1] - torque, 0.1, 0.8)
    inflow = advance * turns * DIAMETER
    scale = (1 - DEDUCTION) * DENSITY * inflow**2 * DIAMETER**2
    resistance = open_water(advance)[0] / advance**2 * scale - run.added_resistance_n
    ideal = brentq(lambda j: open_water(j)[0] - resistance / scale * j**2, 0.1, 0.8)
    thrust, torque = open_water(ideal)
    eta_d = ideal * thrust / (2 * np.pi * torque) * ETA_R * (1 - DEDUCTION) * speed / inflow
    return resistance * speed / eta_d / ETA_S / 1e3, 60 * inflow / (ideal * DIAMETER), eta_d


@pytest.fixture
def trial(tanker):
    return tanker.set("ship", shaft_efficiency=ETA_S).set("environment", wave_height_m=1.8)


def test_the_extended_method_gives_what_the_open_water_curves_give_by_hand(trial):
    for run in trial.set("methods", power="extended").analyse().runs[:4]:
        found = run.corrected_power_kw, run.corrected_rpm, run.eta_d
        assert found == approx(extended_by_hand(run), rel=1e-4)
        assert run.added_power_kw == approx(
            run.added_resistance_n * run.stw_kn * KNOT / run.eta_d / 1e3, rel=1e-4
        )


def test_after_lackenby_the_extended_method_turns_the_screw_in_a_faster_inflow(trial):
    """At one power, K_Q n³ is the same in deep water, where the inflow is faster by ΔV/V."""
    trial.set("methods", power="extended", shallow_water="lackenby", displacement="none")
    run = trial.set("environment", water_depth_m=32).analyse().runs[0]
    work = run.corrected_power_kw * 1e3 * ETA_S * ETA_R / (2 * np.pi * DENSITY * DIAMETER**5)

    def inflow(rpm):
        return rpm * brentq(lambda j: open_water(j)[1] - work / (rpm / 60) ** 3, 0.1, 0.8)

    assert inflow(run.final_rpm) / inflow(run.corrected_rpm) == approx(
        run.final_speed_kn / run.stw_kn, rel=1e-4
    )


def test_two_screws_at_twice_the_power_and_resistance_turn_as_one_does(trial):
    trial.set("methods", power="extended", current="none", waves="none", water="none")
    trial.set("methods", shallow_water="none").set("", targets=None)
    one = trial.analyse().runs
    trial.set("propeller", count=2).set("ship", mcr_kw=17000)
    trial.set("conditions.ballast", transverse_area_m2=1440)
    two = trial.columns(power_kw=lambda row: 2 * row["power_kw"]).analyse().runs
    assert values(two, "corrected_power_kw") == approx(2 * values(one, "corrected_power_kw"))
    assert values(two, "corrected_rpm") == approx(values(one, "corrected_rpm"))


def test_the_direct_method_works_on_delivered_power_with_every_resistance(trial):
    table = trial.rows("ballast.csv")
    for run in trial.analyse().runs:
        added = run.wind_resistance_n + run.wind_sea_resistance_n + run.swell_resistance_n
        added += run.water_resistance_n
        eta_d = np.interp(run.stw_kn, values(table, "speed_kn"), values(table, "eta_d"))
        delivered, x = run.power_kw * ETA_S, added * run.stw_kn * KNOT / eta_d / 1e3
        ideal = (delivered - x + np.sqrt((delivered - x) ** 2 - 4 * delivered * x * 0.187)) / 2
        assert (run.delivered_power_kw, run.added_power_kw) == approx((delivered, x), rel=1e-4)
        assert run.corrected_power_kw == approx(ideal / ETA_S, rel=1e-5)
        assert run.corrected_rpm == approx(run.rpm / (1 + 0.245 * (delivered / ideal - 1)), 1e-5)
        assert run.wave_resistance_n == approx(run.wind_sea_resistance_n + run.swell_resistance_n)
        assert run.calm_resistance_n == approx(
            run.calm_power_kw * 1e3 * ETA_S * eta_d / (run.stw_kn * KNOT), rel=1e-5
        )
