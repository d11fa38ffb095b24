"""The PDF by PlutoPrint, which comes whole in its wheel, for computers without Pango."""

import base64
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping
from html import unescape
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote_to_bytes
from xml.etree import ElementTree

import matplotlib
import plutoprint
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ArrayObject, Fit, NameObject

from seatrial.model.findings import InputError
from seatrial.reading.pictures import read_picture
from seatrial.report import fonts
from seatrial.report.archival import make_archival
from seatrial.report.glyphs import with_own_glyphs
from seatrial.report.paged_css import Bookmark, PagedDocument
from seatrial.report.pictures import as_rgb_png

# Links inside the document need an address to be relative to. It leads nowhere.
_ADDRESS = "report://self/"
_FONTS = {f"{_ADDRESS}font-{weight}": weight for weight in fonts.WEIGHTS}
# Matplotlib's own typeface has the symbols that the report's lacks, such as ∇. A system may not.
_SYMBOLS = {f"{_ADDRESS}DejaVuSans.ttf": 400, f"{_ADDRESS}DejaVuSans-Bold.ttf": 600}
_SYMBOL_FACES = "".join(
    f"@font-face {{ font-family: symbols; font-weight: {weight}; src: url({url}); }}"
    for url, weight in _SYMBOLS.items()
)
_FAMILY = re.compile(rf"""({fonts.FAMILY}["'])(?=,)""")
# PlutoPrint records no letters for a ligature, so "Shaft" could not be searched for or verified.
_STYLE = "html { font-variant-ligatures: none; }"
_PICTURE = re.compile(r"""(?<=["'(])data:image/[\w.+-]+;base64,((?:[A-Za-z0-9+/=%\s]|&#\w+;)*)""")
_EMPTY = b'<svg xmlns="http://www.w3.org/2000/svg" width="0" height="0"/>'
_INSIDE = re.compile("#|data:")
_OUTSIDE = re.compile(r"""url\(\s*+(?:["']|&quot;)?+(?!#|data:)|@import""")


class Printed(NamedTuple):
    """With what could not be drawn, and the addresses outside the document that were not opened."""

    pdf: bytes
    letters: set[str]
    pictures: set[str]
    outside: list[str]


class _Fetcher(plutoprint.ResourceFetcher):
    """Stands in for PlutoPrint's own, which would open files and connections."""

    def __init__(self, letters: set[str]) -> None:
        super().__init__()
        self.fonts = {
            url: with_own_glyphs(fonts.font_file(weight), letters) for url, weight in _FONTS.items()
        }
        folder = Path(matplotlib.get_data_path(), "fonts", "ttf")
        self.fonts |= {url: (folder / url.removeprefix(_ADDRESS)).read_bytes() for url in _SYMBOLS}
        self.refused: list[str] = []

    def fetch_url(self, url: str) -> plutoprint.ResourceData:
        if url in self.fonts:
            return plutoprint.ResourceData(self.fonts[url], "font/ttf")
        self.refused.append(url)
        return plutoprint.ResourceData(b"")


def printed(html: str, attachments: Mapping[str, bytes], if_overflowing: str) -> Printed:
    """`if_overflowing` is added to the head if page one pushes the contents beyond page two."""
    for name, weight in _FONTS.items():
        html = html.replace(fonts.font_url(weight), name)
    html = _FAMILY.sub(r"\1, symbols", html)
    failed = set[str]()
    html = _with_plain_pictures(html, failed)
    document = PagedDocument(html)
    fetcher = _Fetcher(document.letters())
    pages = _anchor_pages(_laid_out(document.html({}), fetcher))
    # The contents begin with their heading, which is a bookmark.
    if pages.get(document.first_anchor_in("contents"), 0) > 2:
        document = PagedDocument(html.replace("</head>", f"{if_overflowing}</head>", 1))
        pages = _anchor_pages(_laid_out(document.html({}), fetcher))
    # The contents keep a column free for the numbers, so these move nothing.
    plain = _laid_out(document.html(pages), fetcher)
    pdf = PdfWriter(clone_from=plain)
    _add_bookmarks(pdf, plain, document.bookmarks)
    producer = f"PlutoPrint {plutoprint.__version__}"
    make_archival(
        pdf, attachments, title=document.title, creator=document.creator, producer=producer
    )
    pdf.write(content := io.BytesIO())
    lacking = _without_a_font(document.letters(), fetcher)
    return Printed(content.getvalue(), lacking, failed, fetcher.refused)


def _laid_out(html: str, fetcher: _Fetcher) -> PdfReader:
    book = plutoprint.Book()
    book.custom_resource_fetcher = fetcher
    book.load_html(html, user_style=_STYLE + _SYMBOL_FACES, base_url=_ADDRESS)
    book.write_to_pdf_stream(content := io.BytesIO())
    return PdfReader(content)


def _anchor_pages(pdf: PdfReader) -> dict[str, int]:
    places = pdf.named_destinations.items()
    return {name: (pdf.get_destination_page_number(place) or 0) + 1 for name, place in places}


def _add_bookmarks(pdf: PdfWriter, plain: PdfReader, bookmarks: Iterable[Bookmark]) -> None:
    places, pages = plain.named_destinations, _anchor_pages(plain)
    above: list[tuple[int, Any]] = []
    for level, title, anchor in bookmarks:
        if anchor in places:
            above = [each for each in above if each[0] < level]
            fit = Fit.xyz(places[anchor].left, places[anchor].top)
            parent = above[-1][1] if above else None
            index = pages[anchor] - 1
            item = pdf.add_outline_item(title=title, page_number=index, parent=parent, fit=fit)
            above.append((level, item))
    # The empty links that made PlutoPrint record those places have done their work.
    for page in pdf.pages:
        if page.annotations:
            page[NameObject("/Annots")] = ArrayObject(filter(_has_width, page.annotations))


def _has_width(link: Any) -> bool:
    left, _, right, _ = link.get_object()["/Rect"]
    return bool(left != right)


def _without_a_font(letters: set[str], fetcher: _Fetcher) -> set[str]:
    """PlutoPrint does not tell, so each letter is printed on a page of its own and read back."""
    tried = [
        each
        for each in letters - {"\ufffd"}
        if not each.isascii() and unicodedata.category(each) not in ("Cf", "Zs", "Zl", "Zp")
    ]
    style = (
        f"@font-face {{ font-family: own; src: url({next(iter(_FONTS))}); }}"
        "p { font-family: own, symbols, sans-serif; } p + p { break-before: page; }"
    )
    probe = f"<style>{style}</style>" + "".join(f"<p>{each}</p>" for each in tried)
    pages = _laid_out(probe, fetcher).pages
    return {
        each for each, page in zip(tried, pages, strict=False) if "\ufffd" in page.extract_text()
    }


def _with_plain_pictures(text: str, failed: set[str]) -> str:
    """The text with its pictures in RGB. Those that cannot be drawn are left out, and noted."""

    def plain(found: re.Match[str]) -> str:
        try:
            kind, content = _plain_picture(base64.b64decode(unquote_to_bytes(unescape(found[1]))))
        except (InputError, ValueError, ElementTree.ParseError):
            failed.add(found[0])
            kind, content = "svg+xml", _EMPTY
        return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"

    return _PICTURE.sub(plain, text)


def _plain_picture(content: bytes) -> tuple[str, bytes]:
    if picture := read_picture(content, ""):
        return "png", as_rgb_png(picture)
    for element in ElementTree.fromstring(content).iter():
        links = [value for key, value in element.items() if key.endswith("href")]
        if not element.tag.endswith("}a") and not all(map(_INSIDE.match, links)):
            raise ValueError("the drawing refers to another file")
    # Latin-1 gives every byte back as it was, whatever the drawing's own encoding.
    failed = set[str]()
    text = _with_plain_pictures(content.decode("latin-1"), failed)
    if failed or _OUTSIDE.search(text):
        raise ValueError("the drawing is not whole in itself")
    return "svg+xml", text.encode("latin-1")
