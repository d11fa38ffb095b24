"""Published formulas as pure array functions, in SI units with angles in radians.

An argument that is typed `Real` is a number or an array; they broadcast as in NumPy.
"""

from seatrial.physics import (
    base,
    current,
    depth,
    particulars,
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
    "particulars",
    "power",
    "propeller",
    "propulsor",
    "spectra",
    "steering",
    "water",
    "waves",
    "wind",
]
