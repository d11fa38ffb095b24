"""What is wrong with the input, and what the user should know about the result.

Each has a code, under which `seatrial/messages` holds its level and its words.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from seatrial.model.wording import messages, printable, worded

_COLUMN_IS_MISSING = {"missing_column", "table_lacks_column"}
_COLUMN_IS_IGNORED = {"columns_ignored", "column_in_doubt"}
_OF_ZONES = {"mixed_zones", "zones_differ"}


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, what is wrong, and the key or column at fault."""

    place: str
    cause: str
    code: str = field(default="", compare=False)
    key: str = field(default="", compare=False)
    data: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.cause}")


class InputError(ValueError):
    """The input cannot be used. `problems` holds every fault found, one to a line of the text."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def problem(code: str, place: str, /, *, key: str = "", at: str = "", **data: Any) -> Problem:
    """`at` narrows the place to a key or a column, which is then the `key` unless that is given."""
    key = key or at
    cause = worded(code, {"key": key, **data})
    return Problem(f"{place}, {at}" if at else place, cause, code, key, data)


def input_error(code: str, place: str, /, **details: Any) -> InputError:
    """The error for one `problem` that stops all further reading."""
    return InputError([problem(code, place, **details)])


class Entry(NamedTuple):
    """A finding as it is noted, with its data in SI. `source` is a file, or another analysis."""

    code: str
    data: Mapping[str, Any]
    source: str = ""

    @property
    def level(self) -> str:
        return messages()[self.code].level

    @property
    def message(self) -> str:
        return f"{self.source}: " * bool(self.source) + worded(self.code, self.data)

    def within(self, source: str) -> "Entry":
        return self._replace(source=source + f": {self.source}" * bool(self.source))


class Found(NamedTuple):
    """Findings that can no longer change. In `faulty`, a key of None stands for its whole table."""

    entries: Sequence[Entry] = ()
    problems: Sequence[Problem] = ()
    faulty: frozenset[tuple[str, str | None]] = frozenset()


class Findings:
    """Collects problems, so that all are told at once, and findings that must reach the report."""

    def __init__(self, *earlier: "Findings | Found") -> None:
        self.entries: list[Entry] = []
        self.problems: list[Problem] = []
        self.faulty: set[tuple[str, str | None]] = set()
        for each in earlier:
            self.absorb(each)

    def add(self, code: str, /, *, source: str = "", **data: Any) -> None:
        """Note a finding. The name of a number ends in the unit that it is to be shown in."""
        if (entry := Entry(code, data, source)) not in self.entries:
            self.entries.append(entry)

    def problem(
        self, code: str, place: str, /, *, key: str = "", at: str = "", **data: Any
    ) -> None:
        """Note a `problem`. A key that is at fault already is not reported again."""
        if key := key or at:
            if self.is_faulty(place, key):
                return
            self.faulty.add((place, key))
        self.absorb(Found(problems=[problem(code, place, key=key, at=at, **data)]))

    def is_faulty(self, place: str, key: str) -> bool:
        """Whether a problem has been noted for this key, or for its whole table."""
        return (place, key) in self.faulty or (place, None) in self.faulty

    def absorb(self, other: "Findings | Found") -> None:
        """Take over another's problems and findings."""
        self.entries += [each for each in other.entries if each not in self.entries]
        self.problems = list(dict.fromkeys([*self.problems, *other.problems]))
        self.faulty |= other.faulty

    def frozen(self) -> Found:
        return Found(tuple(self.entries), tuple(self.problems), frozenset(self.faulty))

    def stop_on_problems(self) -> None:
        if self.problems:
            raise self.error()

    def error(self) -> InputError:
        """The problems so far, with what is likely to cause them: ignored columns, mixed zones."""
        files = {each.place for each in self.problems if each.code in _COLUMN_IS_MISSING}
        ignored = [
            Problem(source, worded(code, data).rstrip("."), code, data=data)
            for code, data, source in self.entries
            if (code in _COLUMN_IS_IGNORED and source in files) or code in _OF_ZONES
        ]
        return InputError(dict.fromkeys([*self.problems, *ignored]))

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note the problems of a step that stops at them, and go on with the next."""
        try:
            yield
        except InputError as error:
            self.absorb(Found(problems=error.problems))

    def take_over(self, other: "Findings", source: str) -> None:
        """Pass on what another analysis found, as coming from `source`."""
        self.absorb(Found([each.within(source) for each in other.entries]))
