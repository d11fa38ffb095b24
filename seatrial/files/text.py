"""From a text file's bytes to its characters."""

import codecs

from seatrial.model.problems import Findings, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, name: str, findings: Findings) -> str:
    """The text, with every line ending in a line feed."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
        findings.warn(
            f"{name} is not UTF-8 and was read as Windows-1252: check its special letters."
        )
    if "\0" in text:
        raise refusal(name, "this is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")
