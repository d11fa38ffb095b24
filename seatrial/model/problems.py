"""What is wrong with the input, and what the user should know about the result."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches

_STEERING = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


@dataclass(frozen=True)
class Problem:
    """One fault in the input: where it is, and what is wrong."""

    place: str
    cause: str

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.cause}")


class InputError(ValueError):
    """The input cannot be used. `problems` holds every fault found, one to a line of the text."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(place: str, cause: str) -> InputError:
    """The error for one fault that stops all further reading."""
    return InputError([Problem(place, cause)])


@dataclass
class Findings:
    """Collects faults, so that all are told at once, and words that must reach the report.

    A warning needs the reader's attention. An assumption is a default that was used.
    """

    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    faulty: set[tuple[str, str | None]] = field(default_factory=set)

    def problem(self, place: str, cause: str, key: str | None = None, at: str = "") -> None:
        """Note a fault. A `key` that is at fault already is not reported again.

        `at` narrows the place to a key or a column.
        """
        if key is not None and self.is_faulty(place, key):
            return
        if key is not None:
            self.faulty.add((place, key))
        problem = Problem(f"{place}, {at}" if at else place, cause)
        if problem not in self.problems:
            self.problems.append(problem)

    def is_faulty(self, place: str, key: str) -> bool:
        """Whether a fault has been noted for this key, or for its whole table."""
        return (place, key) in self.faulty or (place, None) in self.faulty

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def assume(self, text: str) -> None:
        if text not in self.assumptions:
            self.assumptions.append(text)

    def stop_on_problems(self) -> None:
        if self.problems:
            raise self.error_of(self.problems)

    def error_of(self, problems: Sequence[Problem]) -> InputError:
        """Where a column is missed, the error also lists those ignored in that file."""
        files = {problem.place for problem in problems if "column" in problem.cause}
        said = (text.rstrip(".").partition(": ") for text in self.warnings if " ignored: " in text)
        ignored = [Problem(file, text) for file, _, text in said if file in files]
        return InputError(dict.fromkeys([*problems, *ignored]))

    def absorb(self, other: "Findings") -> None:
        """Take over another's findings."""
        self.problems += [problem for problem in other.problems if problem not in self.problems]
        self.warnings += [text for text in other.warnings if text not in self.warnings]
        self.assumptions += [text for text in other.assumptions if text not in self.assumptions]
        self.faulty |= other.faulty

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note the problems of a step that stops at them, and go on with the next."""
        try:
            yield
        except InputError as error:
            self.absorb(Findings(problems=list(error.problems)))


def closest(word: str, known: Iterable[str]) -> str | None:
    """The known name that `word` most likely means."""
    by_lower = {name.lower(): name for name in known}
    word = word.strip().lower()
    longer = [name for name in by_lower if name.startswith((f"{word}_", f"{word}/"))]
    near = get_close_matches(word, list(by_lower), n=1, cutoff=0.7)
    if word not in by_lower and len(longer) == 1:
        near = longer
    matches = near or longer
    return by_lower[matches[0]] if matches else None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A suggestion to end a message with, or nothing."""
    match = closest(word, known)
    return f'; did you mean "{match}"?' if match else ""


def listed(words: Iterable[object], last: str = "and") -> str:
    """Words joined as in a sentence: "1, 2 and 3"."""
    *first, final = [str(word) for word in words] or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def counted(count: int, noun: str) -> str:
    """A number with its noun: "1 run", "2 runs"."""
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def named_runs(labels: Sequence[str]) -> str:
    """Runs by their labels: "run 1", "runs 1 and 2"."""
    return f"run {labels[0]}" if len(labels) == 1 else f"runs {listed(labels)}"


def printable(text: str, keep: str = "") -> str:
    """The text with a space for each character that steers a terminal or the writing direction."""
    return _STEERING.sub(lambda found: found[0] if found[0] in keep else " ", text)


def quoted(text: object) -> str:
    return f'"{text}"'
