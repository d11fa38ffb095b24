"""From an HTML document to a PDF."""

import contextlib
import gc
import io
import logging
import platform
import re
import sys
import threading
import zlib
from collections.abc import Callable, Collection, Mapping
from functools import cache
from html import escape
from itertools import permutations
from types import ModuleType
from typing import Any

from seatrial.model.findings import InputError
from seatrial.model.provenance import relationship
from seatrial.model.wording import worded
from seatrial.reading.pictures import read_picture
from seatrial.report import fonts
from seatrial.report.default_styles import spare_unused_marks
from seatrial.report.direction import figures_in_drawing_order, left_to_right_inside_names
from seatrial.report.number_rows import with_joined_numbers
from seatrial.report.pictures import as_rgb_png

_CONTENTS_FOLLOW_ON = "<style>#contents { break-before: auto; break-inside: avoid; }</style>"
_FONT_NAMES = {f"font:{weight}": weight for weight in fonts.WEIGHTS}
_NUMBERS = re.compile(r"(?:\[U\+[0-9A-F]{4,6}\])+")
# The parser needs no end tag after a cell, and would make a box of the line break that follows.
_END_OF_CELL = re.compile(r"</t[dh]>\s*(?=<t[dh][ >])|</t[dh]>\s*</tr>\s*(?=<tr[ >])")
_OUTSIDE = "the page refers to something outside itself"
_DEBIAN = "sudo apt-get install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0"
_LINUX = {
    "debian": _DEBIAN,
    "ubuntu": _DEBIAN,
    "fedora": "sudo dnf install pango",
    "rhel": "sudo dnf install pango",
    "suse": "sudo zypper install pango",
    "arch": "sudo pacman -S pango",
    "alpine": "apk add pango harfbuzz-subset",
}
# WeasyPrint's log of missing letters and pictures is one for all threads.
_PRINTING = threading.Lock()


class PdfError(Exception):
    """The PDF could not be made. The text says why, and what to do."""


def pango_advice() -> str:
    """How to install Pango on this system."""
    if sys.platform == "darwin":
        homebrew = "/opt/homebrew" if platform.machine() == "arm64" else "/usr/local"
        return f"run `brew install pango`, and set DYLD_FALLBACK_LIBRARY_PATH={homebrew}/lib"
    if sys.platform == "win32":
        return (
            "install MSYS2 (msys2.org), run `pacman -S mingw-w64-ucrt-x86_64-pango` in its "
            r"UCRT64 shell, and set WEASYPRINT_DLL_DIRECTORIES=C:\msys64\ucrt64\bin"
        )
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    families = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    known = [_LINUX[family] for family in families if family in _LINUX]
    return known[0] if known else f"install your system's pango package (on Debian: {_DEBIAN})"


def _weasyprint() -> ModuleType:
    # Without Pango the import prints its own advice before it fails.
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        import weasyprint
    module: ModuleType = weasyprint
    return module


class _Missing(logging.Handler):
    """Gathers the characters for which WeasyPrint finds no font, and the pictures that fail."""

    def __init__(self) -> None:
        super().__init__()
        self.letters: set[str] = set()
        self.pictures: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        failed = str(record.msg).startswith(("Failed to load image", "Failed to render SVG"))
        if failed and isinstance(record.args, tuple):
            self.pictures.add(str(record.args[0]))
        elif ".notdef" in (message := record.getMessage()):
            self.letters |= {
                chr(int(code, 16)) for code in re.findall(r"U\+([0-9A-Fa-f]{4,6})", message)
            }


def to_pdf(html: str, attachments: Mapping[str, bytes]) -> tuple[bytes, str]:
    """The document as PDF/A-3b, and a warning if it has letters or pictures that cannot be drawn.

    Nothing is fetched: all that it shows is inside it.
    """
    missing, logger = _Missing(), logging.getLogger("weasyprint")
    with _PRINTING:
        render = _engine(missing)
        if render is _render:
            html = with_joined_numbers(figures_in_drawing_order(html))
        logger.addHandler(missing)
        try:
            pdf = render(html, attachments)
        finally:
            logger.removeHandler(missing)
    warnings = []
    if missing.letters:
        html = _respelled(html, missing.letters)
        warnings.append(worded("letters_not_shown", {"count": len(missing.letters)}))
    if missing.pictures:
        warnings.append(worded("picture_not_shown", {"count": len(missing.pictures)}))
    if not (warning := " ".join(warnings)):
        return pdf, ""
    html = html.replace("</header>", f'<p class="small">{escape(warning)}</p></header>', 1)
    with _PRINTING:
        # A picture that fails half drawn can displace the rest of its page.
        return render(html, attachments, left_out=missing.pictures), warning


def _engine(missing: _Missing) -> Callable[..., bytes]:
    """WeasyPrint where Pango loads, and otherwise PlutoPrint."""
    try:
        _weasyprint()
    # A Pango that is too old loads, and then lacks a function.
    except (OSError, ImportError, AttributeError) as error:
        why_not = str(error)
    else:
        return _render
    try:
        from seatrial.report import fallback
    except (OSError, ImportError) as error:
        text = worded(
            "no_pdf_engine",
            {"weasyprint": why_not, "plutoprint": str(error), "advice": pango_advice()},
        )
        raise PdfError(text) from None

    # It leaves out by itself the pictures that it cannot draw.
    def render(html: str, attachments: Mapping[str, bytes], left_out: object = ()) -> bytes:
        printed = fallback.printed(html, attachments, _CONTENTS_FOLLOW_ON)
        if printed.outside:
            raise PdfError(f"{_OUTSIDE}: {printed.outside[0]}")
        missing.letters |= printed.letters
        missing.pictures |= printed.pictures
        return printed.pdf

    return render


def _respelled(html: str, letters: set[str]) -> str:
    """The page with these letters as numbers. A figure has room only for a box in their place."""
    numbers = {ord(letter): f"[U+{ord(letter):04X}]" for letter in letters}
    boxes = dict.fromkeys(numbers, "□")
    head, mark, body = html.partition("<body")
    parts = re.split(r"(<svg.*?</svg>)", body, flags=re.S)
    respelled = (part.translate(boxes if n % 2 else numbers) for n, part in enumerate(parts))
    return head + mark + left_to_right_inside_names("".join(respelled), _NUMBERS)


def _fetcher(left_out: Collection[str]) -> Any:
    """What opens a page's URLs: data, the shipped fonts by their short names, and nothing else."""
    from weasyprint.urls import URLFetcher, URLFetcherResponse

    class Fetcher(URLFetcher):  # type: ignore[misc]
        def fetch(self, url: str, headers: Any = None) -> Any:
            if url in _FONT_NAMES:
                return URLFetcherResponse(url, fonts.font_file(_FONT_NAMES[url]).read_bytes())
            if url in left_out:
                return URLFetcherResponse(url, b"")
            response = super().fetch(url, headers)
            with contextlib.closing(response):
                content = response.read()
            try:
                picture = read_picture(content, "")
            except InputError:
                return URLFetcherResponse(url, b"")
            if picture is None:
                return URLFetcherResponse(url, content, response.headers)
            return URLFetcherResponse(url, as_rgb_png(picture))

    return Fetcher(allowed_protocols={"data"}, fail_on_errors=True)


def _finish(_: Any, pdf: Any) -> None:
    for each in pdf.objects:
        # PDF/A forbids it, and no style sheet reaches the pictures inside an SVG file.
        getattr(each, "extra", {}).pop("Interpolate", None)
        if b"endbfchar" in getattr(each, "stream", ())[-5:]:
            each.stream = [_unmirrored().get(line, line) for line in each.stream]
        if getattr(each, "compress", False):
            _pack(each)


@cache
def _unmirrored() -> dict[bytes, bytes]:
    """Corrections to a font's table of glyphs and letters.

    A glyph is recorded as the first letter that it draws. From right to left "(" is drawn as ")",
    which would turn round every other bracket for anyone who copies or checks the text.
    """
    return {
        b"<%04x> <%04x>" % (glyph, ord(mirror)): b"<%04x> <%04x>" % (glyph, ord(letter))
        for pair in ("()", "[]", "{}", "<>", "«»")
        for letter, mirror in permutations(pair)
        for glyph in {fonts.glyph(letter, weight) for weight in fonts.WEIGHTS}
    }


def _pack(stream: Any) -> None:
    """Otherwise it is joined and packed twice, for the file and for its identifier, and slowly."""
    stream.compress = False
    content = stream.data.partition(b"\nstream\n")[2].removesuffix(b"\nendstream")
    stream.stream, stream.extra["Filter"] = [zlib.compress(content)], "/FlateDecode"


def _render(html: str, attachments: Mapping[str, bytes], left_out: Collection[str] = ()) -> bytes:
    weasyprint = _weasyprint()
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError

    # WeasyPrint would go through the fonts' megabyte of URL three times, letter by letter.
    for name, weight in _FONT_NAMES.items():
        html = html.replace(fonts.font_url(weight), name)
    html = _END_OF_CELL.sub("", html)
    fetcher = _fetcher(left_out)
    attached = [
        weasyprint.Attachment(
            file_obj=io.BytesIO(content),
            name=name,
            description=name,
            relationship=relationship(name),
        )
        for name, content in attachments.items()
    ]
    options = {"pdf_variant": "pdf/a-3b", "attachments": attached}

    def laid_out(text: str) -> Any:
        source = weasyprint.HTML(string=text, url_fetcher=fetcher)
        spare_unused_marks(source, text)
        return source.render(font_config=FontConfiguration(), **options)

    try:
        document = laid_out(html)
        # What overflows page one would stand alone on page two, and CSS cannot ask for that.
        if any("contents" in page.anchors for page in document.pages[2:]):
            # The second layout can then use the memory of the first.
            del document
            gc.collect(1)
            document = laid_out(html.replace("</head>", f"{_CONTENTS_FOLLOW_ON}</head>", 1))
        pdf: bytes = document.write_pdf(finisher=_finish, **options)
    except FatalURLFetchingError as error:
        raise PdfError(f"{_OUTSIDE}: {error}") from None
    return pdf
