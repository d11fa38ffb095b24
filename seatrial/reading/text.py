"""From a text file's bytes to its characters."""

import codecs
import re
import unicodedata

from seatrial.model.findings import Findings, input_error

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1251", "cp1253", "cp932", "cp949", "gb18030", "big5"]
_CYRILLIC_WORD = re.compile("[А-ЯЁІЄЇҐ]?[а-яёієїґ]*|[А-ЯЁІЄЇҐ]+|[кМ]Вт|кНм?|[гк]Па")


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


STRAY_BYTES = "seatrial-western"
codecs.register_error(STRAY_BYTES, _as_western)


def encoding_of(data: bytes, name: str, findings: Findings, given: str | None = None) -> str:
    """The encoding that the file marks, or that the user gives; a guess comes with a warning."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if given:
        try:
            b"a".decode(given, errors="ignore")
        except (LookupError, ValueError):
            raise input_error("unknown_encoding", name, encoding=given) from None
        return given
    top = data[:400]
    for encoding, high_bytes in (("utf-16-le", top[1::2]), ("utf-16-be", top[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) > 2 and top.count(0) < 0.6 * len(top):
            return encoding
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(data)
    if "\ufffd" not in text:
        return "utf-8"
    mostly_utf8 = len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > text.count("\ufffd")
    encoding = "utf-8" if mostly_utf8 else _code_page(data)
    # Signs such as the degree's change no name, and the words of units are checked anyway.
    if re.search(r"[^\x00-\x7f°²³µ\xa0]", data.decode(encoding, STRAY_BYTES)):
        advice = "" if name.lower().endswith(".toml") else ", or give its encoding"
        findings.add("encoding_guessed", file=name, encoding=encoding, advice=advice)
    return encoding


def _is_cyrillic(data: bytes) -> bool:
    """Whether the special letters make words in cp1251, however few. Statistics need more text."""
    words = re.findall(r"[^\W\d_]+", data[:200_000].decode("cp1251", "replace"))
    special = [word for word in words if not word.isascii() and word != "µ"]
    sound = "".join(word for word in special if _CYRILLIC_WORD.fullmatch(word)).lower()
    # Greek, Korean and Chinese read as Cyrillic have capitals within words, or too few vowels.
    vowels = sum(letter in "аеёиоуыэюяієї" for letter in sound)
    return (
        any(len(word) > 1 for word in special)
        and len(sound) >= 0.85 * len("".join(special))
        and vowels >= 0.25 * len(re.sub("квт|мвт|мин", "", sound))
    )


def _code_page(data: bytes) -> str:
    if _is_cyrillic(data):
        return "cp1251"
    # Western text has its special letters one or two at a time; other scripts come in words.
    foreign = b"\n".join(re.findall(rb"(?:[\x80-\xff][\x40-\xff]?[ ]?){3,}", data)[:200])
    if re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][\x40-\xff]){2}", foreign):
        from charset_normalizer import from_bytes

        if best := from_bytes(foreign, cp_isolation=_CODE_PAGES).best():
            return best.encoding
    return "cp1252"


def decode(data: bytes, name: str, findings: Findings, encoding: str | None = None) -> str:
    """The text, with every line ending in a line feed."""
    text = data.decode(encoding_of(data, name, findings, encoding), STRAY_BYTES).rstrip("\0\x1a")
    if "\0" in text:
        raise input_error("not_text", name)
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))
