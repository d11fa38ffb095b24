"""Settling what a table's columns hold. What could be read two ways is asked, not guessed."""

import re
from collections.abc import Mapping, Sequence
from datetime import UTC, tzinfo

from seatrial.files.tables.headings import Meaning, doubt_about, same_heading
from seatrial.files.tables.layout import Header
from seatrial.files.tables.numbers import decimal_evidence, split_number
from seatrial.files.tables.vocabulary import unit_ending
from seatrial.files.times import zone_named
from seatrial.model import units
from seatrial.model.problems import Findings, InputError, did_you_mean, listed, refusal
from seatrial.model.record import FileOptions, Record, TableFile
from seatrial.model.runs import SHAFTS
from seatrial.model.shapes import shapes, spellings

_USUAL_UNITS = {"ms": ("kn", "ms"), "kw": ("kw", "hp"), "s": ("s", "min"), "knm": ("knm", "nm")}


def how_to_set(options: FileOptions, setting: str) -> str:
    """Where in trial.toml a setting for this file goes."""
    if isinstance(options, TableFile):
        return f'name the file as {{ table = "{options.table}", {setting} }}'
    return f"add {setting} to {options.place.partition(', ')[2]}"


def choose_columns(
    header: Header,
    cells: Mapping[int, Sequence[object]],
    name: str,
    options: FileOptions,
    record: type[Record],
    findings: Findings,
) -> dict[int, Meaning]:
    """One column for each quantity, with its unit.

    `cells` has some or all of each column's cells.
    """
    own = Findings()
    for ours, theirs in options.columns.items():
        if ours not in spellings(record):
            own.problem(
                name,
                f'columns has the unknown name "{ours}"{did_you_mean(ours, spellings(record))}',
            )
        elif not any(same_heading(heading, theirs) for heading in header.headings):
            own.problem(
                name, f'no column is headed "{theirs}"{did_you_mean(theirs, header.headings)}'
            )
    rivals: dict[str, list[int]] = {}
    for index, meaning in header.columns.items():
        rivals.setdefault(meaning.shape.name, []).append(index)
    chosen = {}
    for standard, indices in rivals.items():
        rank = {
            i: (
                header.columns[i].sure,
                header.columns[i].name is not None,
                any(c != "" for c in cells[i]),
            )
            for i in indices
        }
        index, *equals = [i for i in indices if rank[i] == max(rank.values())]
        heading, meaning = header.headings[index], _with_unit(header.columns[index], cells[index])
        if equals and meaning.part:
            parts = {header.headings[i]: header.columns[i] for i in (index, *equals)}
            own.problem(name, _parts_of_a_whole(parts, options, record), standard)
        elif equals:
            setting = how_to_set(
                options, f'columns = {{ {meaning.name or standard} = "{heading}" }}'
            )
            own.problem(
                name,
                f'"{heading}" and "{header.headings[equals[0]]}" both give {standard}; to choose, '
                f"{setting}",
                standard,
            )
        elif meaning.name is None and rank[index][2]:
            stem, ending = units.split(standard)
            first, *others = (f"{stem}_{each}" for each in _USUAL_UNITS.get(ending, (ending,)))
            setting = how_to_set(options, f'columns = {{ {first} = "{heading}" }}')
            own.problem(
                name,
                f'the column "{heading}" has no unit; put it in the heading, or {setting}'
                + "".join(f" (or {other})" for other in others),
                standard,
            )
        elif meaning.name:
            chosen[index] = meaning
            if not meaning.sure and float in meaning.shape.types:
                findings.warn(
                    f'{name}: the column "{heading}" is taken for {meaning.name} '
                    f"({meaning.shape.meaning.lower()})."
                )
            elif not meaning.unit_given and units.split(standard)[1] not in ("deg", "rpm"):
                findings.assume(
                    f'{name}: the column "{heading}" names no unit, and is taken for '
                    f"{meaning.name}."
                )
    if own.problems:
        raise InputError(own.problems)
    ignored = [
        heading for index, heading in enumerate(header.headings) if heading and index not in chosen
    ]
    lacking = [key for key in shapes(record) if key not in rivals]
    _say_ignored(ignored, lacking, name, options, record, findings)
    return chosen


def _parts_of_a_whole(
    parts: Mapping[str, Meaning], options: FileOptions, record: type[Record]
) -> str:
    standard = next(iter(parts.values())).shape.name
    cause = listed(f'"{heading}"' for heading in parts) + " are each of one engine or shaft; "
    whole = f"add a column {standard} for the whole ship"
    if f"port_{standard}" not in shapes(record) or len(parts) > len(SHAFTS):
        return cause + whole
    keys = ", ".join(
        f'{shaft}_{meaning.name or standard} = "{heading}"'
        for shaft, (heading, meaning) in zip(SHAFTS, parts.items(), strict=False)
    )
    return f"{cause}{whole}, or if each has its own propeller, " + how_to_set(
        options, f"columns = {{ {keys} }}"
    )


def _say_ignored(
    ignored: Sequence[str],
    lacking: Sequence[str],
    name: str,
    options: FileOptions,
    record: type[Record],
    findings: Findings,
) -> None:
    hints = []
    for heading in ignored:
        doubt = doubt_about(heading, record)
        if doubt and spellings(record)[doubt[1]].name in lacking:
            qualifier, key = doubt
            advice = how_to_set(options, f'columns = {{ {key} = "{heading}" }}')
            findings.warn(
                f'{name}: the column "{heading}" was ignored: "{qualifier}" may make it other '
                f"than {key} ({spellings(record)[key].meaning.lower()}); convert it, or if it is "
                f"the same, {advice}."
            )
        else:
            hint = did_you_mean(heading, lacking).replace("; did you mean ", " (")
            hints.append(f'"{heading}"' + hint.replace("?", "?)"))
    if hints:
        findings.warn(f"{name}: these columns were ignored: {listed(hints)}.")


def _with_unit(meaning: Meaning, cells: Sequence[object]) -> Meaning:
    """A heading with no unit takes the one that its cells give."""
    if meaning.unit_given:
        return meaning
    stem, own = units.split(meaning.shape.name)
    for cell in cells:
        if own == "s" and (not isinstance(cell, str | float | int) or ":" in str(cell)):
            return meaning._replace(name=meaning.shape.name, unit_given=True)
        parts = split_number(cell) if isinstance(cell, str) else None
        ending = parts and unit_ending(parts[2])
        if ending and stem and units.UNITS[ending].dimension == units.UNITS[own].dimension:
            return meaning._replace(name=f"{stem}_{ending}", unit_given=True)
    return meaning


def choose_decimals(
    cells: Mapping[int, Sequence[object]],
    headings: Sequence[str],
    separator: str | None,
    name: str,
    options: FileOptions,
) -> dict[int, str]:
    """Each column's decimal mark: by its own cells, or else by those of the rest of the file."""
    if options.decimal:
        return dict.fromkeys(cells, options.decimal)
    evidence = {index: decimal_evidence(column) for index, column in cells.items()}
    overall = set().union(*(marks for marks, _ in evidence.values()))
    chosen = {}
    for index, (marks, doubtful) in evidence.items():
        known = marks or overall
        # One cell typed the other way must not turn its column's decimals into thousands.
        known = overall & set(doubtful) if doubtful and len(overall) > 1 else known
        # In a comma-separated file a point is a decimal point, as nothing says otherwise.
        plain = doubtful is None or (not known and "," not in doubtful and separator != ";")
        if len(known) != 1 and not plain:
            both = 'decimal = "," (or decimal = ".")'
            advice = how_to_set(options, both.partition(" (")[0]) + ' (or decimal = ".")'
            raise refusal(
                f"{name}, {headings[index]}",
                f'"{doubtful}" could have a decimal mark or a thousands separator; to say which, '
                f"{advice}",
            )
        chosen[index] = next(iter(known)) if len(known) == 1 else "."
    return chosen


def choose_zone(
    heading: str, name: str, options: FileOptions, general: tzinfo | None
) -> tzinfo | None:
    """The zone of a time column: the file's own setting, the heading's, or else the trial's."""
    if options.time_zone:
        try:
            return zone_named(options.time_zone)
        except ValueError as error:
            raise refusal(name, f'time_zone = "{options.time_zone}" {error}') from None
    if found := re.search(
        r"(?<![a-z])(?:utc|gmt)\s*([+-]\d{1,2}(?::?\d\d)?)?", heading, re.IGNORECASE
    ):
        return zone_named(found[1]) if found[1] and int(found[1][1:3].rstrip(":")) <= 14 else UTC
    if general is None and re.search(
        r"(?<![a-z])(lt|local|ship|smt)(?![a-z])", heading, re.IGNORECASE
    ):
        advice = how_to_set(options, 'time_zone = "+09:00"')
        raise refusal(f"{name}, {heading}", f"the times are local; to say in which zone, {advice}")
    return general
