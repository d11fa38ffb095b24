"""Friction, and the resistance due to the water's temperature and density."""

import numpy as np

from seatrial.physics._formula import _formula
from seatrial.physics.base import Array, Real, as_array

REFERENCE_WATER_TEMPERATURE = 15.0
REFERENCE_WATER_DENSITY = 1026.0
STANDARD_ROUGHNESS = 150e-6


@_formula()
def seawater_density(salinity: Real, temperature: Real) -> Array:
    """Density [kg/m³] from practical salinity and `temperature` [°C] (TEOS-10).

    Taken at 10.1325 dbar, which reproduces the table of ITTC 7.5-02-01-03 (2011).
    """
    import gsw

    return as_array(gsw.rho_t_exact(gsw.SR_from_SP(salinity), temperature, 10.1325))


@_formula("the temperature is -20 °C or less")
def kinematic_viscosity(density: Real, temperature: Real) -> Array:
    """Viscosity [m²/s] at `temperature` [°C], within 0.46 % of the ITTC 2011 seawater table."""
    ratio = density / 1000
    thermal = (43.4233 - 31.38 * ratio) * (temperature + 20) ** (1.72 * ratio - 2.202)
    return as_array(1e-6 * (thermal + 4.7478 - 5.779 * ratio))


@_formula()
def ittc57_friction(reynolds: Real) -> Array:
    """Frictional resistance coefficient C_F by the ITTC 1957 line."""
    return as_array(0.075 / (np.log10(reynolds) - 2) ** 2)


@_formula()
def roughness_allowance(
    reynolds: Real, length: Real, roughness: Real = STANDARD_ROUGHNESS
) -> Array:
    """Roughness allowance ΔC_F (Townsin), for a hull `roughness` k_s [m]."""
    return as_array(0.044 * (np.cbrt(roughness / length) - 10 / np.cbrt(reynolds)) + 0.000125)


@_formula("the speed is negative, or too low for the friction line")
def water_resistance(
    speed: Real,
    reference_resistance: Real,
    length: Real,
    wetted_surface: Real,
    density: Real,
    viscosity: Real,
    reference_viscosity: Real,
    roughness: Real | None = STANDARD_ROUGHNESS,
) -> Array:
    """Resistance [N] added by water that is not at 15 °C and 1026 kg/m³ (R_AS).

    `reference_resistance` is the total resistance R_T0 [N] in that water.
    A `roughness` of None leaves the allowance out, as ISO 15016:2015 does.
    """

    def friction(in_viscosity: Real) -> Array:
        # At rest any Reynolds number gives the limit, which is no friction.
        reynolds = (speed + (speed == 0)) * length / in_viscosity
        allowance = 0.0 if roughness is None else roughness_allowance(reynolds, length, roughness)
        return ittc57_friction(reynolds) + allowance

    change = friction(viscosity) - friction(reference_viscosity)
    return as_array(
        reference_resistance * (density / REFERENCE_WATER_DENSITY - 1)
        + 0.5 * density * wetted_surface * speed**2 * change
    )
