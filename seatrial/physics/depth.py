"""Shallow water: Lackenby's correction to speed and Raven's to power."""

import numpy as np

from seatrial.physics._formula import _formula
from seatrial.physics.base import Array, G, Real, as_array
from seatrial.physics.water import STANDARD_ROUGHNESS, ittc57_friction, roughness_allowance

LACKENBY_LEAST_BLOCKAGE = 0.05


@_formula()
def lackenby(speed: Real, depth: Real, midship_area: Real) -> Array:
    """Speed lost in shallow water at constant power, as a share of the speed [-].

    Args:
        speed: Speed through water [m/s].
        depth: Water depth, from the surface to the bed [m].
        midship_area: Immersed area A_M of the midship section [m²].

    Valid for A_M/h² of 0.05 and more; in deeper water the blockage term is taken as 0. The depth
    must be at least the first one that `lackenby_depths` gives.
    Source: Lackenby, as given in ISO 15016:2015.
    """
    blockage = np.maximum(midship_area / depth**2 - LACKENBY_LEAST_BLOCKAGE, 0)
    return as_array(0.1242 * blockage + 1 - np.sqrt(np.tanh(G * depth / speed**2)))


@_formula()
def lackenby_depths(speed: Real, beam: Real, draught: Real) -> tuple[Array, Array]:
    """The least depth [m] for Lackenby's correction, and the depth [m] that needs none.

    Args:
        speed: Speed through water [m/s].
        beam: Breadth on the waterline [m].
        draught: Mean draught [m].

    Valid as limits for `lackenby`.
    Source: ISO 15016:2015; both limits are unconfirmed.
    """
    section, head = np.sqrt(beam * draught), speed**2 / G
    return as_array(2 * np.maximum(section, head)), as_array(np.maximum(3 * section, 2.75 * head))


@_formula()
def raven_least_depth(speed: Real, draught: Real) -> Array:
    """The least depth [m] for Raven's correction.

    Args:
        speed: Speed through water [m/s].
        draught: Mean draught [m].

    Valid as the limit for `raven`.
    Source: Raven, as given in ITTC 7.5-04-01-01.1.
    """
    return as_array(np.maximum(2.5 * draught, 2.4 * speed**2 / G))


@_formula("the breadth is 0")
def form_factor(length: Real, beam: Real, draught: Real, block_coefficient: Real) -> Array:
    """The form factor 1 + k [-], as Raven's correction estimates it.

    Args:
        length: Length between perpendiculars [m].
        beam: Breadth on the waterline [m].
        draught: Mean draught [m].
        block_coefficient: Block coefficient C_B [-].

    Valid as a part of that correction; no range of hull forms is known.
    Source: Raven, as given in ITTC 7.5-04-01-01.1.
    """
    return as_array(1.017 + 20 * block_coefficient * (beam / length) ** 2 * np.sqrt(draught / beam))


@_formula("the speed is negative, or too low for the friction line")
def viscous_resistance(
    speed: Real,
    length: Real,
    wetted_surface: Real,
    form: Real,
    density: Real,
    viscosity: Real,
    roughness: Real = STANDARD_ROUGHNESS,
    least_allowance: float = -np.inf,
) -> Array:
    """Viscous resistance R_V [N] in deep water.

    Args:
        speed: Speed through water [m/s].
        length: Length between perpendiculars [m].
        wetted_surface: Wetted surface [m²].
        form: Form factor 1 + k, from `form_factor` [-].
        density: Density of the water [kg/m³].
        viscosity: Kinematic viscosity of the water [m²/s].
        roughness: Roughness k_s of the hull [m].
        least_allowance: Floor of the roughness allowance; 0 in ISO 15016:2025 [-].

    Valid for turbulent flow. The result is 0 for a ship at rest.
    Source: Raven, as given in ITTC 7.5-04-01-01.1.
    """
    # At rest any Reynolds number gives the limit, which is 0.
    reynolds = (speed + (speed == 0)) * length / viscosity
    allowance = np.maximum(roughness_allowance(reynolds, length, roughness), least_allowance)
    coefficient = 1.06 * ittc57_friction(reynolds) * form + allowance
    return as_array(0.5 * density * speed**2 * wetted_surface * coefficient)


@_formula()
def raven_viscous_increase(draught: Real, depth: Real) -> Array:
    """Viscous resistance that shallow water adds, as a share of R_V [-].

    Args:
        draught: Mean draught [m].
        depth: Water depth, from the surface to the bed [m].

    Valid from the depth that `raven_least_depth` gives.
    Source: Raven, as given in ITTC 7.5-04-01-01.1.
    """
    return as_array(0.57 * (draught / depth) ** 1.79)


@_formula("the speed is critical or above, in this depth or in one of 0.3 L")
def raven_sinkage(speed: Real, depth: Real, length: Real, volume: Real) -> Array:
    """Sinkage [m] that shallow water adds to the sinkage in deep water.

    Args:
        speed: Speed through water [m/s].
        depth: Water depth, from the surface to the bed [m].
        length: Length between perpendiculars [m].
        volume: Displaced volume [m³].

    There is no answer from the critical speed √(g h) upwards.
    Valid from the depth that `raven_least_depth` gives.
    Source: Raven, as given in ITTC 7.5-04-01-01.1.
    """

    def squat(in_depth: Real) -> Array:
        froude_squared = as_array(speed**2 / (G * in_depth))
        return froude_squared / np.sqrt(np.where(froude_squared < 1, 1 - froude_squared, np.nan))

    return as_array(np.maximum(1.46 * volume / length**2 * (squat(depth) - squat(0.3 * length)), 0))


@_formula()
def raven_sinkage_factor(sinkage: Real, waterplane_area: Real, volume: Real) -> Array:
    """The factor r_sink [-] by which the added sinkage raises the power.

    Args:
        sinkage: Added sinkage, from `raven_sinkage` [m].
        waterplane_area: Area of the waterplane [m²].
        volume: Displaced volume [m³].

    The added displacement counts up to 5 % only.
    Valid from the depth that `raven_least_depth` gives.
    Source: Raven, as given in ITTC 7.5-04-01-01.1.
    """
    return as_array((1 + np.minimum(sinkage * waterplane_area / volume, 0.05)) ** (2 / 3))


@_formula("the speed and the power are both 0, or the sinkage factor is 0")
def raven(
    power: Real,
    speed: Real,
    efficiency: Real,
    viscous: Real,
    viscous_increase: Real,
    sinkage_factor: Real,
    sinkage_last: bool = False,
) -> tuple[Array, Array]:
    """Delivered power [W] in deep water at the same speed, and the resistance ΔR_V [N] removed.

    Args:
        power: Delivered power in shallow water [W].
        speed: Speed through water [m/s].
        efficiency: Propulsive efficiency η_D in ideal conditions [-].
        viscous: Viscous resistance R_V, from `viscous_resistance` [N].
        viscous_increase: Share of R_V that is added, from `raven_viscous_increase` [-].
        sinkage_factor: Factor r_sink, from `raven_sinkage_factor` [-].
        sinkage_last: True takes the two effects in the order of ISO 15016:2025, not that of ITTC.

    R_V is limited to the total resistance that results.
    Valid from the depth that `raven_least_depth` gives.
    Source: Raven, as given in ITTC 7.5-04-01-01.1 and ISO 15016:2025.
    """
    share = viscous_increase / sinkage_factor if sinkage_last else viscous_increase
    # The cap's iteration has this fixed point, at which R_V is the whole resistance.
    cap = power / sinkage_factor * efficiency / speed / (1 + share)
    capped = np.minimum(viscous, cap)
    deep = power / sinkage_factor - share * capped * speed / efficiency
    return as_array(deep), as_array(capped * viscous_increase)
