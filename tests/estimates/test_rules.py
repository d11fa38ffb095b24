"""The estimating rules against published values."""

from pytest import approx

from seatrial.physics import particulars


def test_windage_of_the_papers_bulk_carrier():
    found = particulars.windage("bulk-carrier", 178, 27.7)
    areas = [found[f"{side}_area"] for side in ("transverse", "lateral", "superstructure")]
    assert areas == approx([515.5, 1921.4, 583.4], abs=0.05)


def test_windage_of_a_container_ship_scales_by_breadth_and_length():
    found = particulars.windage("container", 300, 40)
    assert found["transverse_area"] == approx(40 * (0.32188 + 24.177 + 10.31))
    assert found["lateral_area"] == approx(300 * (23.24 + 4.794 - 2.138))


def test_thrust_deduction_and_rotative_efficiency_of_the_papers_tanker():
    fullness = particulars.stern_fullness(170.5, 27.7, 10, 0.795, 0.995, 0.75)
    assert fullness == approx(0.0708, abs=5e-5)
    assert 1 - particulars.thrust_deduction(fullness, 0.03, 5.8 / 10) == approx(0.806, abs=5e-4)
    assert particulars.rotative_efficiency(fullness) == approx(1.025, abs=5e-4)


def test_rpm_factors_of_the_published_tanker():
    assert particulars.rpm_factor_by_scale(46, in_ballast=True) == approx(1.041, abs=5e-4)
    assert particulars.rpm_factor_by_wake(0.6 - 0.45) == approx(1.05)


def test_a_box_has_a_full_waterplane_and_midship_section():
    assert particulars.waterplane_coefficient(1) == 1
    assert particulars.midship_coefficient(1) == 1
