"""Reading a report back: its attachments, and the text of its pages."""

import logging
from pathlib import Path
from typing import NamedTuple

from seatrial.model.findings import InputError, input_error
from seatrial.model.provenance import is_plain_name

LARGEST_REPORT = 100_000_000
LARGEST_ATTACHED = 70_000_000
MOST_ATTACHMENTS = 200
MOST_PAGES = 1000


class ReportFile(NamedTuple):
    attachments: dict[str, bytes]
    pages: list[str]


def read_report(path: Path) -> ReportFile:
    """Attachments are input like any other, with limits on their names and sizes."""
    from pypdf import PdfReader

    place = str(path)
    if not path.is_file():
        raise input_error("no_such_report", place)
    if path.stat().st_size > LARGEST_REPORT:
        raise input_error("report_too_large", place, most=LARGEST_REPORT // 10**6)
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    attachments: dict[str, bytes] = {}
    try:
        reader = PdfReader(path)
        if reader.is_encrypted:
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
        return ReportFile(attachments, [page.extract_text() for page in reader.pages])
    except InputError:
        raise
    except Exception as error:  # A damaged PDF can raise almost anything inside the parser.
        raise input_error("report_unreadable", place, text=str(error)) from None
