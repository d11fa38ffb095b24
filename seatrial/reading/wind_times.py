"""What the times of a series of winds show: its period, and whether the winds are means.

A saving grows faster than the wind, and opposite winds cancel in a mean of components.
Means therefore give too small a saving.
"""

from collections.abc import Iterable
from datetime import date, datetime

import numpy as np
from numpy.typing import NDArray

from seatrial.model.findings import Findings, input_error
from seatrial.model.units import DAY, HOUR

Times = NDArray[np.datetime64]
# A daily mean is stamped at midnight, or at 11:00 or 11:30 as the middle of the day's hours.
_NO_MEANS_AT = (6, 12, 18)


def as_times(moments: Iterable[date]) -> Times:
    naive = [m.replace(tzinfo=None) if isinstance(m, datetime) else m for m in moments]
    return np.array(naive, dtype="datetime64[s]")


def check_times(times: Times, name: str, findings: Findings, instant: bool = False) -> None:
    """Refuse monthly means and warn of daily ones. `instant` is what the file says of itself.

    Programs that average a file leave that word in it, so it only settles what is in doubt.
    """
    times = np.unique(times[~np.isnat(times)].astype("datetime64[s]"))
    if not len(times):
        return
    days = times.astype("datetime64[D]")
    months, counts = np.unique(times.astype("datetime64[M]"), return_counts=True)
    # Means by the hour of the day have the same hours on one day of each month.
    one_day_each = len(np.unique(days)) == len(months) > 1 and len(set(counts)) == 1
    monthly = one_day_each and np.diff(np.unique(days)).min() >= np.timedelta64(28, "D")
    if monthly and (counts[0] == 1 or not instant):
        raise input_error("monthly_means", name)
    hours = np.unique(times - days).astype(np.int64) / HOUR
    if len(times) > 1 and len(hours) == 1 and not (instant and hours[0] in _NO_MEANS_AT):
        findings.add("daily_means", file=name)
    findings.add("era5_period", file=name, count=len(times), first=str(days[0]), last=str(days[-1]))
    seen = len(np.unique(months.astype(int) % 12))
    if seen < 12 or np.ptp(times.astype(np.int64)) < 330 * DAY:
        findings.add("era5_part_of_year", file=name, months=seen)
