"""Whether a receiver is measuring, for its older sentences that have no mode to say so."""

from seatrial.reading.logs.sentences import FIXES, Fields, UnmeasuredError, VoidError

# One receiver may send its fixes as GN and its speed as GP.
_SATELLITES = (b"GP", b"GN", b"GL", b"GA", b"GB", b"GQ", b"GI", b"BD")


class Receivers:
    """A receiver is a talker, behind its source's name if it has one."""

    def __init__(self) -> None:
        # Those whose last GGA was no measurement.
        self._unmeasured: set[tuple[str, bytes]] = set()
        # For each that sends fixes, the kinds of which the last one was void.
        self._void: dict[tuple[str, bytes], set[bytes]] = {}

    def check(self, name: str, address: bytes, fields: Fields) -> None:
        """Raises VoidError if other sentences show that this one, of FIXES, is no measurement."""
        receiver, kind = (name, address[:2]), address[2:]
        if FIXES[kind] is not None:
            self._void.setdefault(receiver, set()).discard(kind)
        if receiver in self._unmeasured:
            if kind != b"GGA":
                raise VoidError
            self._unmeasured.remove(receiver)
        if kind == b"VTG" and not fields[8] and self._has_no_fix(*receiver):
            raise VoidError

    def note_void(self, name: str, address: bytes, error: VoidError) -> None:
        receiver, kind = (name, address[:2]), address[2:]
        if isinstance(error, UnmeasuredError):
            self._unmeasured.add(receiver)
        self._void.setdefault(receiver, set()).add(kind)

    def _has_no_fix(self, name: str, talker: bytes) -> bool:
        if (name, talker) in self._void or talker not in _SATELLITES:
            return bool(self._void.get((name, talker)))
        others = [self._void[name, each] for each in _SATELLITES if (name, each) in self._void]
        return bool(others) and all(others)
