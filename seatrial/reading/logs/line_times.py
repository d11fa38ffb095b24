"""The time of each line of an NMEA log: its logger's stamp, or else the last time told."""

from datetime import UTC, datetime

import numpy as np
import pandas as pd

from seatrial.model.logs import LATEST, Series
from seatrial.model.units import DAY
from seatrial.physics.base import Array
from seatrial.reading.logs.clock import ColumnClock, seconds_of
from seatrial.reading.logs.gps_clock import GpsClock, Heard, Ticks
from seatrial.reading.logs.rollover import ROLLOVER
from seatrial.reading.logs.scanning import Scan
from seatrial.reading.logs.series import interval, longest_gap
from seatrial.reading.logs.source import LogSource

_MOST_CLOCK_DISAGREEMENT = 30.0


def line_times(scan: Scan, heard: Heard, source: LogSource) -> Array:
    """By the line's number; NaN for a line that no clock times."""
    gps = GpsClock(heard, source.options.talkers) if "clock" in heard else None
    ticks = _by_stamps(scan, gps.ticks if gps and gps.has_date else None, source)
    return _spread(ticks or _by_gps(scan, gps, source), scan.log.lines)


def _by_gps(scan: Scan, gps: GpsClock | None, source: LogSource) -> Ticks:
    if gps is None:
        raise source.error("nmea_untimed")
    for other, ahead in gps.others.items():
        source.add("clocks_disagree", used=gps.used, other=other, ahead_s=ahead)
    if gps.rolled_over:
        source.add("rollover_corrected")
    if gps.has_date:
        return gps.ticks
    if source.first_day is None:
        advice = source.how_to_set("date = 2026-05-12")
        if gps.first_year is not None:
            raise source.error("gps_date_wrong", year=gps.first_year, advice=advice)
        raise source.error("nmea_undated", advice=advice)
    scan.log.assumed_day = source.first_day
    return Ticks(gps.ticks.lines, gps.ticks.times + seconds_of(source.first_day))


def _by_stamps(scan: Scan, gps: Ticks | None, source: LogSource) -> Ticks | None:
    """By the logger's stamps, if it has any."""
    clock, zone = ColumnClock(source), source.zone()
    if len(scan.stamps) <= scan.sentence_lines / 4:
        return None
    if gps is not None and source.options.day is None:
        clock.day = datetime.fromtimestamp(np.clip(gps.times[0], 0, LATEST), zone or UTC).date()
    seconds = clock.seconds(zone, pd.Series(list(scan.stamps.values()), dtype=object))
    if not (read := ~np.isnan(seconds)).any():
        return None
    scan.log.faults["unreadable time stamps"] += int(np.sum(~read))
    stamps = Ticks(np.fromiter(scan.stamps, int)[read], seconds[read])
    if gps is None or source.options.day:
        scan.log.assumed_day = clock.assumed_day
    if gps is None:
        return stamps
    ahead = float(np.median(stamps.times[np.maximum(stamps.before(gps.lines), 0)] - gps.times))
    # Where the day is the GPS's, the two clocks may be on either side of midnight.
    slip = DAY * round(ahead / DAY) if clock.assumed_day and not source.options.day else 0
    ahead += source.options.clock_offset - slip
    if (rollovers := round(ahead / ROLLOVER)) > 0 and abs(ahead - rollovers * ROLLOVER) < DAY:
        source.add("rollover_behind_stamps")
        ahead -= rollovers * ROLLOVER
    if abs(ahead) > _MOST_CLOCK_DISAGREEMENT:
        source.findings.add("stamps_off_gps", file=source.name, ahead_s=ahead)
    return Ticks(stamps.lines, stamps.times - slip)


def _spread(ticks: Ticks, count: int) -> Array:
    """Each line gets the last time told, unless the lines go on while the clock is silent or still.

    Their number tells such an outage from a pause of the whole logger.
    """
    moved = np.diff(ticks.times, prepend=np.nan) != 0
    lines, times = ticks = Ticks(ticks.lines[moved], ticks.times[moved])
    every = np.arange(count + 1)
    last = np.maximum(ticks.before(every), 0)
    if len(lines) < 3:
        return times[last]
    clock = Series(np.sort(times), times)
    gap, held = longest_gap(clock), np.diff(lines, append=count + 1)
    broken = np.abs(np.diff(times, append=np.inf)) > gap
    usual = held[~broken].mean() if not broken.all() else held.mean()
    most = usual * gap / interval(clock)
    since = every - lines[last]
    lost = (broken & (held > most))[last] & (since >= usual)
    lost |= (lines[0] > most) & (since < -usual)
    return np.where(lost, np.nan, times[last])
