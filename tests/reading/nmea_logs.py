"""NMEA sentences and logs for the tests."""

from datetime import UTC, datetime

from seatrial.writing.simulated_folder import sentence

NOON = datetime(2026, 5, 12, 12, tzinfo=UTC).timestamp()
ROLLOVER = 619_315_200


def at(second):
    return datetime.fromtimestamp(NOON + second, UTC)


def rmc(second, status="A", mode="A", sog=14.0, talker="GP"):
    return f"{talker}RMC,{at(second):%H%M%S},{status},,,,,{sog},,{at(second):%d%m%y},,,{mode}"


def gga(second, quality=1):
    return f"GPGGA,{at(second):%H%M%S},5700.0,N,00600.0,E,{quality},9,1,0,M,0,M,,"


def zda(second):
    return f"ZAZDA,{at(second):%H%M%S,%d,%m,%Y},,"


def log(bodies, seconds=range(60)):
    """Each second's sentences. What stands before a `$` in one of them is kept in front of it."""
    parts = (body.rpartition("$") for second in seconds for body in bodies(second))
    return "".join(before + sentence(body) for before, _, body in parts)


def counter(second):
    """A sentence whose value tells the second in which it was sent."""
    return f"SDDBS,,f,{1000 + second % 5000},M,,F"
