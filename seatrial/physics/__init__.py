"""Published formulas as pure array functions, in SI units with angles in radians.

Every argument that is a number may be an array; they broadcast as in NumPy.
"""

from seatrial.physics import (
    base,
    current,
    depth,
    power,
    propeller,
    propulsor,
    spectra,
    steering,
    water,
    waves,
    wind,
)

__all__ = [
    "base",
    "current",
    "depth",
    "power",
    "propeller",
    "propulsor",
    "spectra",
    "steering",
    "water",
    "waves",
    "wind",
]
