"""Reading a report back: its attachments, and the text of its pages."""

import logging
from pathlib import Path
from typing import NamedTuple

from seatrial.model.findings import InputError, input_error
from seatrial.model.provenance import is_plain_name
from seatrial.verification.annotations import Annotation, annotations
from seatrial.verification.printed import Drawn, drawn_pages

LARGEST_REPORT = 100_000_000
LARGEST_ATTACHED = 70_000_000
MOST_ATTACHMENTS = 200
MOST_PAGES = 1000


class Page(NamedTuple):
    """`number` is its place in the file."""

    number: int
    text: str
    drawn: Drawn
    annotations: list[Annotation]


class ReportFile(NamedTuple):
    attachments: dict[str, bytes]
    pages: list[Page]


def read_report(path: Path) -> ReportFile:
    """Attachments are input like any other, with limits on their names and sizes."""
    from pypdf import PdfReader

    place = str(path)
    if not path.is_file():
        raise input_error("no_such_report", place)
    if path.suffix.lower() in (".html", ".json"):
        raise input_error("report_is_no_pdf", place)
    if path.stat().st_size > LARGEST_REPORT:
        raise input_error("report_too_large", place, most=LARGEST_REPORT // 10**6)
    for library in ("pypdf", "pdfminer"):
        logging.getLogger(library).setLevel(logging.CRITICAL)
    attachments: dict[str, bytes] = {}
    try:
        reader = PdfReader(path)
        # A PDF that is only locked against editing opens with an empty password.
        if reader.is_encrypted and not reader.decrypt(""):
            raise input_error("report_encrypted", place)
        for attached in reader.attachment_list:
            name = attached.alternative_name or attached.name
            if not is_plain_name(name):
                raise input_error("attachment_name_unsafe", place, name=name[:80])
            if name in attachments:
                raise input_error("attachment_named_twice", place, name=name)
            attachments[name] = attached.content
            if (
                len(attachments) > MOST_ATTACHMENTS
                or sum(map(len, attachments.values())) > LARGEST_ATTACHED
            ):
                most = LARGEST_ATTACHED // 10**6
                raise input_error("attachments_too_large", place, count=MOST_ATTACHMENTS, most=most)
        if len(reader.pages) > MOST_PAGES:
            raise input_error("report_too_long", place, most=MOST_PAGES)
        # pypdf goes first, as it limits what a stream may unpack to. pdfminer places the letters.
        read = [(page.extract_text(), list(annotations(page))) for page in reader.pages]
        both = enumerate(zip(read, drawn_pages(path), strict=True), 1)
        return ReportFile(
            attachments, [Page(n, text, drawn, marks) for n, ((text, marks), drawn) in both]
        )
    except InputError:
        raise
    except Exception as error:  # A damaged PDF can raise almost anything inside the parser.
        raise input_error("report_unreadable", place, text=str(error)) from None
