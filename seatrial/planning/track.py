"""The track that a programme's runs and turns make."""

import math
from collections.abc import Sequence

import numpy as np

from seatrial.model.findings import Findings
from seatrial.model.geodesy import Position, travel
from seatrial.model.trial import Trial
from seatrial.model.units import NAUTICAL_MILE
from seatrial.physics.base import Array, signed
from seatrial.planning.manoeuvres import Approaches
from seatrial.planning.orders import Order
from seatrial.planning.result import Track
from seatrial.planning.timetable import Timetable

_LONGEST_STEP = 2 * NAUTICAL_MILE


class _Pen:
    """Draws the track by courses and distances, on a plane and on the globe at once."""

    def __init__(self, origin: Position | None) -> None:
        self.plane, self.globe = [0j], [origin] if origin else []

    def go(self, course: float, distance: float) -> None:
        # Short steps on one course follow the rhumb line that an autopilot steers.
        steps = math.ceil(abs(distance) / _LONGEST_STEP)
        for _ in range(steps):
            self.plane.append(
                self.plane[-1] + distance / steps * complex(math.cos(course), math.sin(course))
            )
            self.globe += [
                travel(position, course, distance / steps) for position in self.globe[-1:]
            ]

    def turn(self, course: float, angle: float, radius: float) -> None:
        steps = math.ceil(abs(angle) / math.radians(22.5))
        for step in range(steps):
            self.go(
                course + (step + 0.5) * angle / steps, 2 * radius * math.sin(abs(angle) / steps / 2)
            )


def _lay_track(
    orders: Sequence[Order], lengths: Array, way: Approaches, origin: Position | None
) -> Track:
    """The track from the first run's start, each reciprocal run centred on the run before it."""
    pen, points = _Pen(origin), []
    for index, order in enumerate(orders):
        if index and way.goes_back[index]:
            course = orders[index - 1].heading
            out = way.distance[index] + (lengths[index] - lengths[index - 1]) / 2 - 2 * way.radius
            pen.go(course, max(out, 0))
            pen.turn(course, math.pi / 2, way.radius)
            pen.turn(course + math.pi / 2, -1.5 * math.pi, way.radius)
            pen.go(order.heading, way.distance[index] - min(out, 0))
        elif index:
            pen.turn(orders[index - 1].heading, way.turn[index], way.radius)
            pen.go(order.heading, way.distance[index])
        first = len(pen.plane) - 1
        pen.go(order.heading, lengths[index])
        points.append((first, len(pen.plane) - 1))
    plane = np.array(pen.plane)
    ahead = np.append(plane * np.exp(-1j * orders[0].heading), -way.distance[0])
    return Track.from_si(
        east=plane.imag,
        north=plane.real,
        latitude=[position.latitude for position in pen.globe],
        longitude=[float(signed(position.longitude)) for position in pen.globe],
        run_points=points,
        length=np.ptp(ahead.real) + 2 * way.radius,
        width=np.ptp(ahead.imag) + 2 * way.radius,
    )


def track_of(trial: Trial, timetable: Timetable, findings: Findings) -> Track:
    north, east = trial.spec.plan.latitude, trial.spec.plan.longitude
    origin = None if north is None or east is None else Position(north, east)
    if origin is None:
        findings.add("track_has_no_position")
    return _lay_track(timetable.orders, timetable.pace * timetable.duration, timetable.way, origin)
