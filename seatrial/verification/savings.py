"""What is particular to verifying the savings on routes."""

import json
import math
import re
from collections.abc import Iterator
from itertools import filterfalse
from typing import Any

from seatrial.model.findings import Findings
from seatrial.model.routes import CarriedWind, part_key
from seatrial.model.units import to_si
from seatrial.verification.comparison import Difference, differences
from seatrial.verification.report_file import ReportFile
from seatrial.wind_propulsion.savings.result import RouteResult, Savings
from seatrial.writing.route_winds import ROUTE_WINDS, unpacked

# What comes from the voyages that were drawn, and not from the exact sums.
_DRAWN_MEAN = re.compile(
    r"routes\.(\w+ward\.)?(mean_(net|gross|power)|range_low|\w+_per_(voyage|year|mile))(?!_u95).*"
)
_DRAWN_SPREAD = re.compile(r"routes\.(\w+ward\.)?(std_|p05_|p95_|histogram).*")
# Four standard errors of the difference between two means.
_STANDARD_ERRORS = 4 * math.sqrt(2)


def carried_winds(report: ReportFile, stored: Savings) -> dict[str, CarriedWind]:
    """What stands for each wind file that is not attached."""
    if stored.route_winds_sha256 is None:
        return {}
    winds = unpacked(report.attachments.get(ROUTE_WINDS, b""))
    return {
        key: CarriedWind(winds[key], not part.course_matters, part.wind)
        for route, each in enumerate({each.name: each for each in stored.routes}.values(), 1)
        for number, part in enumerate(each.parts, 1)
        if part.wind_file in stored.large_wind_files and (key := part_key(route, number)) in winds
    }


def savings_differences(
    written: dict[str, Any], today: Savings, findings: Findings
) -> Iterator[Difference]:
    found = json.loads(today.to_json())
    if len(written["routes"]) != len(today.routes):
        yield Difference("routes", "routes", written["routes"], found["routes"])
        return
    yield from differences({key: each for key, each in written.items() if key != "routes"}, found)
    for own, other, route in zip(written["routes"], found["routes"], today.routes, strict=True):
        path = f"routes[{route.name}, {route.condition}]"
        apart = list(filterfalse(_is_rounding, differences(own, other, path, "routes")))
        # Another release of NumPy may draw other voyages from the same seed. All means then move.
        moved = {each.key for each in apart}
        anew = any(f"routes.{way}.mean_net_saving_kw" in moved for way in ("outward", "homeward"))
        if anew and all(_is_by_chance(each, route, today.voyages) for each in apart):
            findings.add(
                "voyages_drawn_anew",
                route=route.name,
                reported_kw=to_si("saving_kw", float(own["mean_net_saving_kw"])),
                today_kw=to_si("saving_kw", route.mean_net_saving_kw),
            )
        else:
            yield from apart


def _is_rounding(difference: Difference) -> bool:
    """In a steady wind, the spread is nothing but the machine's rounding."""
    both = (difference.reported, difference.today)
    return all(isinstance(each, float) and abs(each) < 1e-9 for each in both)


def _is_by_chance(difference: Difference, route: RouteResult, voyages: int) -> bool:
    if _DRAWN_SPREAD.fullmatch(difference.key):
        return True
    reported, today = difference.reported, difference.today
    if not _DRAWN_MEAN.fullmatch(difference.key) or {type(reported), type(today)} != {float}:
        return False
    ways = {"outward": route.outward, "homeward": route.homeward}
    way = ways.get(difference.key.split(".")[1], route)
    scatter = _STANDARD_ERRORS * way.std_net_saving_kw / math.sqrt(voyages)
    return bool(abs((reported - today) * way.mean_net_saving_kw) <= scatter * abs(today))
