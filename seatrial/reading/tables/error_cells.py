"""A workbook's error cells and formulas without values, which its reader gives as empty.

They are turned into the text that a CSV file would hold, and are then refused or counted as there.
"""

import io
import re
import struct
from functools import partial
from zipfile import ZIP_DEFLATED, ZipFile

NO_VALUE = "#FORMULA!"
# As Excel shows them in English and in other languages, and as LibreOffice does.
_ERROR = re.compile(r"#(?:[^\W\d][\w/¡¿]*[!?]|[¡¿][\w/]+[!?]|N/[ABD]|NV)|Err:\d{3}")

_XLSX_ERROR = re.compile(rb"""(\st=["'])e(?=["'][^<>]*>)""")
_XLSX_TYPE = re.compile(rb"""\st=["'](\w+)["']""")
_XLSX_FORMULA = re.compile(
    rb"<(?P<ns>(?:\w+:)?)c(?P<attributes>\s[^<>]*+)?>\s*"
    rb"<(?P=ns)f\b[^<>]*+>(?:[^<]*+</(?P=ns)f>)?\s*"
    rb"(?:<(?P=ns)v\s*/>|<(?P=ns)v>(?P<zero>0)?</(?P=ns)v>)?\s*</(?P=ns)c>"
)
_NOT_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_ODS_CELL = re.compile(
    rb"<table:table-cell(?P<attributes>\s[^<>]*?(?:table:formula=|value-type=.error)[^<>]*?)"
    rb"(?:/>|>(?P<content>.*?)</table:table-cell>)",
    re.DOTALL,
)
_ODS_VALUE = re.compile(rb'\s(?:office|calcext):[\w-]*value[\w-]*="[^"]*"')
_XLS_NAMES = {
    0x00: "#NULL!",
    0x07: "#DIV/0!",
    0x0F: "#VALUE!",
    0x17: "#REF!",
    0x1D: "#NAME?",
    0x24: "#NUM!",
    0x2A: "#N/A",
}
# The records BOOLERR and FORMULA. In each, the byte `kind` tells an error from true or false.
_XLS_RECORDS = (
    (rb"\x05\x02\x08\x00(?P<cell>.{4})..(?P<code>.)(?P<kind>\x01)", 0),
    (rb"\x06\x00..(?P<cell>.{4})..(?P<kind>\x02).(?P<code>.)...\xff\xff", 1),
)


def is_error(cell: object) -> bool:
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def advice_on(cell: object) -> str:
    """What to do about a cell, if it is an error."""
    if cell == NO_VALUE:
        return "; the formula has no stored value, so calculate and save the workbook in Excel"
    return "; correct the spreadsheet's formula, or empty the cell" * is_error(cell)


def with_errors_as_text(data: bytes) -> bytes:
    """An xlsx or ods workbook, with text in each cell that has an error or lacks its value."""
    with ZipFile(io.BytesIO(data)) as archive:
        names, changed = archive.namelist(), {}
        books = (archive.read(name) for name in names if name.endswith("workbook.xml"))
        # A program that cannot calculate stores 0, and asks Excel to calculate on opening.
        formula = partial(_xlsx_formula, zero_is_none=any(map(_NOT_CALCULATED.search, books)))
        for name in names:
            if "worksheets/" in name and name.endswith(".xml"):
                xml = new = archive.read(name)
                if b'"e"' in xml or b"'e'" in xml:
                    new = _XLSX_ERROR.sub(rb"\1str", new)
                if b"f>" in xml:
                    new = _XLSX_FORMULA.sub(formula, new)
            elif name == "content.xml":
                new = _ODS_CELL.sub(_ods_cell, xml := archive.read(name))
            else:
                continue
            if new != xml:
                changed[name] = new
        if not changed:
            return data
        with ZipFile(copy := io.BytesIO(), "w", ZIP_DEFLATED, compresslevel=1) as written:
            for name in dict.fromkeys(names):
                written.writestr(name, changed.get(name) or archive.read(name))
    return copy.getvalue()


def _xlsx_formula(cell: re.Match[bytes], zero_is_none: bool) -> bytes:
    attributes, ns = cell["attributes"] or b"", cell["ns"]
    kind = b"".join(_XLSX_TYPE.findall(attributes))
    # An empty text is a value, as is false.
    if kind in (b"str", b"b") or (cell["zero"] and not zero_is_none):
        return cell[0]
    value = b"<%sv>%s</%sv>" % (ns, NO_VALUE.encode(), ns)
    return b'<%sc%s t="str">%s</%sc>' % (ns, _XLSX_TYPE.sub(b"", attributes), value, ns)


def _ods_cell(cell: re.Match[bytes]) -> bytes:
    attributes = cell["attributes"]
    shown = b"".join(re.findall(rb"<text:p>([^<]*)", cell["content"] or b""))
    if b'value-type="error"' not in attributes and not is_error(shown.decode(errors="replace")):
        # LibreOffice gives an empty text no type, but an empty paragraph.
        if _ODS_VALUE.search(attributes) or b"<text:p" in (cell["content"] or b""):
            return cell[0]
        shown = NO_VALUE.encode()
    start = b'<table:table-cell%s office:value-type="string">' % _ODS_VALUE.sub(b"", attributes)
    return start + b"<text:p>%s</text:p></table:table-cell>" % (shown or b"#N/A")


def xls_errors(data: bytes) -> tuple[bytes, dict[tuple[int, int], str]]:
    """An xls workbook with true or false for each error, and the errors by row and column.

    The bytes do not tell the sheet. A cell is an error where it is empty in the workbook itself
    and true or false in this copy.
    """
    copy, names = bytearray(data), {}
    for pattern, boolean in _XLS_RECORDS:
        for record in re.finditer(pattern, data, re.DOTALL):
            if name := _XLS_NAMES.get(record["code"][0]):
                copy[record.start("kind")] = boolean
                row, column = struct.unpack("<HH", record["cell"])
                names[row, column] = name
    return bytes(copy), names
