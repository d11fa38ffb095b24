"""Published formulas as pure array functions, in SI units with angles in radians.

An argument that is typed `Real` or `Array` may be a number, a list, a tuple, a pandas Series or an
array. They broadcast as in NumPy, by position: the index of a Series is ignored.

Where a formula has no answer, that element is NaN, and a RuntimeWarning names the function and the
reason. This includes sizes that cannot exist, such as a negative height or a depth of 0. There is
no warning for input that is NaN, or under `np.errstate(invalid="ignore")`. The range of validity
that each function states is not checked.
"""

from seatrial.physics import (
    base,
    current,
    depth,
    energy_index,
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
    "energy_index",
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
