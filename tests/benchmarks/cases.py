"""Each case yields rows of what was measured, the figure, and the goal."""

import resource
import sys
import time

import seatrial
from tests.support import Example

CASES = {}


def case(function):
    CASES[function.__name__] = function
    return function


def seconds(work, repeats=5):
    """The best of several runs, after one to warm up."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times[1:] or times)


def megabytes(who=resource.RUSAGE_SELF):
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


@case
def voyages(scratch):
    ferry = Example("ferry-rotor", scratch / "ferry")
    ferry.set("routes.0", waypoints=[[50, -10], [45, -55]], leg_length_nmi=92)
    trial = seatrial.load(ferry.path)
    legs = len(seatrial.savings(trial).routes[0].legs)
    taken = seconds(lambda: seatrial.savings(trial))
    what = (
        f"`savings`: 100,000 voyages of {legs} legs each way, with the trial's analysis and the "
        "saving table"
    )
    yield what, f"{taken:.2f} s, {megabytes():.0f} MB", "1 s, 300 MB"


@case
def draws(scratch):
    trial = seatrial.load(
        Example("tanker-speed", scratch / "tanker").set("uncertainty", draws=10_000).path
    )
    yield (
        "`analyse` of tanker-speed with 10,000 draws",
        f"{seconds(lambda: seatrial.analyse(trial)):.2f} s",
        "1 s",
    )
