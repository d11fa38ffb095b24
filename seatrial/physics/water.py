"""Friction, and the resistance due to the water's temperature and density."""

import numpy as np

from seatrial.physics._formula import _bare, _formula
from seatrial.physics.base import Array, Real, as_array

REFERENCE_WATER_TEMPERATURE = 15.0
REFERENCE_WATER_DENSITY = 1026.0
STANDARD_ROUGHNESS = 150e-6


@_formula()
def seawater_density(salinity: Real, temperature: Real) -> Array:
    """Density of seawater [kg/m³].

    Args:
        salinity: Practical salinity [psu].
        temperature: Temperature of the water [°C].

    Valid at the surface. The pressure is 10.1325 dbar, which reproduces the ITTC table of 2011.
    Source: the function `rho_t_exact` of GSW-Python.
    """
    import gsw

    return as_array(gsw.rho_t_exact(gsw.SR_from_SP(salinity), temperature, 10.1325))


@_formula("the temperature is -20 °C or less")
def kinematic_viscosity(density: Real, temperature: Real) -> Array:
    """Kinematic viscosity of seawater [m²/s].

    Args:
        density: Density of the water [kg/m³].
        temperature: Temperature of the water [°C].

    Valid from 1 to 30 °C.
    Source: a fit that is within 0.46 % of the ITTC seawater table of 2011.
    """
    ratio = density / 1000
    thermal = (43.4233 - 31.38 * ratio) * (temperature + 20) ** (1.72 * ratio - 2.202)
    return as_array(1e-6 * (thermal + 4.7478 - 5.779 * ratio))


@_formula()
def ittc57_friction(reynolds: Real) -> Array:
    """Frictional resistance coefficient C_F [-].

    Args:
        reynolds: Reynolds number [-].

    Valid for turbulent flow. There is no answer for a Reynolds number of 100 or less.
    Source: the ITTC 1957 line.
    """
    return as_array(0.075 / (np.log10(reynolds) - 2) ** 2)


@_formula()
def roughness_allowance(
    reynolds: Real, length: Real, roughness: Real = STANDARD_ROUGHNESS
) -> Array:
    """Roughness allowance ΔC_F [-].

    Args:
        reynolds: Reynolds number [-].
        length: Length between perpendiculars [m].
        roughness: Roughness k_s of the hull [m].

    Valid for the Reynolds numbers of ships. A very smooth hull gives a negative result.
    Source: ITTC 7.5-04-01-01.1.
    """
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
    least_allowance: float = -np.inf,
) -> Array:
    """Correction R_AS [N] for water temperature and density.

    Args:
        speed: Speed through water [m/s].
        reference_resistance: Total resistance R_T0 in water of 15 °C and 1026 kg/m³ [N].
        length: Length between perpendiculars [m].
        wetted_surface: Wetted surface [m²].
        density: Density of the water [kg/m³].
        viscosity: Kinematic viscosity of the water [m²/s].
        reference_viscosity: Kinematic viscosity of that reference water [m²/s].
        roughness: Roughness k_s of the hull; None omits it, as ISO 15016:2015 does [m].
        least_allowance: Floor of the roughness allowance; 0 in ISO 15016:2025 [-].

    The result is the resistance in this water less that in the reference water.
    Valid for turbulent flow. At rest the frictional part is 0.
    Source: ISO 15016 and ITTC 7.5-04-01-01.1.
    """
    # At rest any Reynolds number gives the limit, which is no friction.
    flow = (speed + (speed == 0)) * length

    def friction(in_viscosity: Real) -> Array:
        reynolds = flow / in_viscosity
        allowance = (
            0.0 if roughness is None else _bare(roughness_allowance)(reynolds, length, roughness)
        )
        return ittc57_friction(reynolds) + np.maximum(allowance, least_allowance)

    change = friction(viscosity) - friction(reference_viscosity)
    return as_array(
        reference_resistance * (density / REFERENCE_WATER_DENSITY - 1)
        + 0.5 * density * wetted_surface * speed**2 * change
    )
