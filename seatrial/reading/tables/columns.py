"""Settling what a table's columns hold. What could be read two ways is asked, not guessed."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from seatrial.model import units
from seatrial.model.findings import Findings
from seatrial.model.logs import Sample
from seatrial.model.runs import SHAFTS
from seatrial.model.shapes import Shape, shapes, spellings
from seatrial.model.wording import closest, did_you_mean, listed, quoted
from seatrial.reading.tables.finding import Table
from seatrial.reading.tables.headings import Meaning, clash, doubt_about, same_heading, summands
from seatrial.reading.tables.layout import text_of
from seatrial.reading.tables.numbers import decimal_evidence, is_blank, parse_number, split_number
from seatrial.reading.tables.reserves import without_reserves
from seatrial.reading.tables.source import Source
from seatrial.reading.tables.vocabulary import SIDES, in_unit

_USUAL_UNITS = {"ms": ("kn", "ms"), "kw": ("kw", "hp"), "s": ("s", "min"), "knm": ("knm", "nm")}


class Column(NamedTuple):
    """A column that is used. `key` ends in its unit, and `scale` is as in `Meaning`.

    In a log, `others` are those of the further shafts, engines or fuels.
    """

    position: int
    heading: str
    shape: Shape
    key: str
    scale: float
    decimal: str
    others: tuple["Column", ...] = ()


def settle_columns(table: Table, source: Source) -> dict[str, Column]:
    """One column for each attribute that the table gives. A sample of its rows is enough."""
    header, own = table.header._replace(columns=without_reserves(table, source)), Findings()
    table = table._replace(header=header)
    _check_mapping(table, source, own)
    rivals: dict[str, list[int]] = {}
    for index, meaning in header.columns.items():
        rivals.setdefault(meaning.shape.name, []).append(index)
    chosen = {}
    for indices in rivals.values():
        with own.collecting():
            best = _best_of(indices, table, source)
            for index in best:
                if settled := _with_unit(index, table, source, alone=len(best) == 1):
                    chosen[index] = settled
    own.stop_on_problems()
    _refuse_side_apart(table, chosen, source)
    ignored = [text for index, text in enumerate(header.headings) if text and index not in chosen]
    lacking = [key for key in shapes(source.record) if key not in {*rivals, *source.undeclared}]
    _say_ignored(ignored, lacking, source)
    numeric = [index for index, meaning in chosen.items() if float in meaning.shape.types]
    marks = decimal_marks(table, numeric, source)
    columns: dict[str, Column] = {}
    for i, each in chosen.items():
        column = Column(i, header.headings[i], each.shape, each.key, each.scale, marks.get(i, "."))
        if first := columns.get(each.shape.attribute):
            column = first._replace(others=(*first.others, column))
        columns[each.shape.attribute] = column
    return columns


def _check_mapping(table: Table, source: Source, own: Findings) -> None:
    header, known = table.header, spellings(source.record)
    for ours, theirs in source.options.columns.items():
        if ours not in known:
            own.problem("unknown_mapping", source.name, key=ours, hint=did_you_mean(ours, known))
            continue
        for text in summands(ours, theirs, header.headings, source.record):
            if heading := next((h for h in header.headings if same_heading(h, text)), None):
                cells = table.cells(header.headings.index(heading))
                filled = [cell for cell in cells if not is_blank(cell)]
                if not filled or not all(map(_has_own_unit, filled)):
                    with own.collecting():
                        _check_unit(heading, ours, source)
            else:
                hint = did_you_mean(text, header.headings)
                own.problem("no_such_heading", source.name, column=text, hint=hint)


def _has_own_unit(cell: object) -> bool:
    """Whether a cell is read alike under any unit, as "10:00" and "14 kn" are."""
    parts = split_number(text_of(cell))
    return ":" in str(cell) or bool(parts and parts[2])


def check_mapped_units(headings: Sequence[str], source: Source) -> None:
    """For a table whose columns are not settled here."""
    for ours, theirs in source.options.columns.items():
        for heading in headings:
            if same_heading(heading, theirs):
                _check_unit(heading, ours, source)


def _check_unit(heading: str, key: str, source: Source) -> None:
    if unit := clash(heading, key):
        right = in_unit(key, unit)
        advice = f"write {right} in columns" if right else "map another column, convert this one"
        raise source.error("units_disagree", key=key, column=heading, unit=unit, advice=advice)


def _best_of(indices: Sequence[int], table: Table, source: Source) -> list[int]:
    """Of the columns for one quantity: the surest, then one with a unit, then one with values.

    Where that is one of a group, the whole group.
    """
    headings, columns, _ = table.header
    rank = {
        i: (each.sure, bool(each.name), table.is_filled(i), each.group != "engines")
        for i in indices
        for each in [columns[i]]
    }
    best, *equals = [i for i in indices if rank[i] == max(rank.values())]
    group = [i for i in indices if columns[i].group and columns[i].group == columns[best].group]
    numbers = sorted(columns[i].part for i in group)
    is_whole = numbers == list(range(1, len(group) + 1))
    is_whole |= not any(numbers) and columns[best].sure
    if group and is_whole and len({headings[i] for i in group}) == len(group):
        equals = [i for i in equals if i not in group and table.is_filled(i)]
        if not equals:
            return group
    elif group[1:] and any(numbers):
        best, *equals = group
    if not equals:
        return [best]
    meaning = _in_unit_of_cells(columns[best], table.cells(best))
    key, first, second = meaning.shape.name, headings[best], headings[equals[0]]
    if meaning.part:
        parts, advice = {headings[i]: columns[i].key for i in (best, *equals)}, ""
        if f"port_{key}" in shapes(source.record) and len(parts) <= len(SHAFTS):
            each = zip(SHAFTS, parts, strict=False)
            keys = ", ".join(f'{shaft}_{parts[text]} = "{text}"' for shaft, text in each)
            advice = ", or if each has its own propeller, "
            advice += source.how_to_set(f"columns = {{ {keys} }}")
        if source.record is Sample:
            how = "average" if key == "rpm" else "add"
            advice += f", or to {how} them, {source.how_to_map(meaning.key, ' + '.join(parts))}"
        text = listed(map(quoted, parts))
        raise source.error("parts_of_whole", key=key, columns=[*parts], text=text, advice=advice)
    advice = f"to choose, {source.how_to_map(meaning.key, first)}"
    if first == second:
        advice = "take one out, or give it another heading"
    raise source.error("rival_columns", key=key, first=first, second=second, advice=advice)


def _with_unit(index: int, table: Table, source: Source, alone: bool) -> Meaning | None:
    """The column's meaning with its unit, or None for an empty column that names none."""
    meaning = _in_unit_of_cells(table.header.columns[index], table.cells(index))
    heading, shape = table.header.headings[index], meaning.shape
    stem, ending = units.split(shape.name)
    if meaning.scale != 1 and _are_fractions(table.cells(index)):
        meaning = meaning._replace(scale=1.0)
    if meaning.name is None:
        if not table.is_filled(index):
            return None
        first, *others = (f"{stem}_{each}" for each in _USUAL_UNITS.get(ending, (ending,)))
        advice = source.how_to_map(first, heading) + "".join(f" (or {key})" for key in others)
        raise source.error("no_unit", key=shape.name, column=heading, advice=advice)
    if not meaning.sure and float in shape.types and alone:
        source.add("column_guessed", column=heading, key=meaning.name, text=shape.meaning.lower())
    elif not meaning.unit_given and ending not in ("deg", "rpm"):
        source.add("unit_assumed", column=heading, key=meaning.name)
    return meaning


def _are_fractions(cells: Sequence[object]) -> bool:
    """A spreadsheet stores 72 % as 0.72, whatever the heading says."""
    numbers = (parse_number(text_of(cell), ".") for cell in cells)
    return all(each[0] <= 1 for each in numbers if each)


def _in_unit_of_cells(meaning: Meaning, cells: Sequence[object]) -> Meaning:
    """A heading with no unit takes the one that its cells give."""
    standard = meaning.shape.name
    for cell in () if meaning.unit_given else cells:
        like_a_clock = not isinstance(cell, str | float | int) or ":" in str(cell)
        if like_a_clock and units.split(standard)[1] in ("s", "h"):
            return meaning._replace(name=standard, unit_given=True)
        parts = split_number(cell) if isinstance(cell, str) else None
        if parts and (key := in_unit(standard, parts[2])):
            return meaning._replace(name=key, unit_given=True)
    return meaning


def _refuse_side_apart(table: Table, chosen: Mapping[int, Meaning], source: Source) -> None:
    """Without the P or S in the column beside it, every wind would come from starboard."""
    for index, meaning in chosen.items():
        if meaning.shape.attribute != "apparent_wind_angle":
            continue
        for beside in {max(index - 1, 0), index + 1} - chosen.keys():
            words = {text_of(cell).lower() for cell in table.cells(beside)} - {"", "-"}
            if words <= SIDES.keys() and any(SIDES[word] < 0 for word in words):
                raise source.error("side_apart", at=table.header.headings[index])


def _say_ignored(headings: Sequence[str], lacking: Sequence[str], source: Source) -> None:
    named, known = [], spellings(source.record)
    for heading in headings:
        qualifier, key = doubt_about(heading, source.record) or ("", "")
        if key and known[key].name in lacking:
            words = {"text": known[key].meaning.lower(), "advice": source.how_to_map(key, heading)}
            source.add("column_in_doubt", column=heading, qualifier=qualifier, key=key, **words)
        else:
            # The ship's propulsion is spelt much like the wind propulsor.
            of_ship = "propulsion" in heading.lower() and "wind" not in heading.lower()
            meant = closest(heading, [k for k in lacking if not (of_ship and "propulsor" in k)])
            named.append(f'"{heading}" ("{meant}"?)' if meant else f'"{heading}"')
    if named:
        source.add("columns_ignored", columns=named)


def decimal_marks(table: Table, indices: Sequence[int], source: Source) -> dict[int, str]:
    """Each column's decimal mark: by its own cells, or else by those of the other columns."""
    if source.options.decimal:
        return dict.fromkeys(indices, source.options.decimal)
    evidence = {index: decimal_evidence(dict.fromkeys(table.cells(index))) for index in indices}
    overall = set().union(*(marks for marks, _ in evidence.values()))
    chosen = {}
    for index, (marks, doubtful) in evidence.items():
        # One cell typed the other way must not turn its column's decimals into thousands.
        known = overall & set(doubtful) if doubtful and len(overall) > 1 else marks or overall
        # In a comma-separated file a point is a decimal point, as nothing says otherwise.
        plain = doubtful is None or (not known and "," not in doubtful and table.separator != ";")
        if len(known) != 1 and not plain:
            at, advice = table.header.headings[index], source.how_to_set('decimal = ","')
            raise source.error("decimal_in_doubt", at=at, value=doubtful, advice=advice)
        chosen[index] = next(iter(known)) if len(known) == 1 else "."
    return chosen
