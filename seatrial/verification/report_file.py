"""Reading a report back: its attachments, and the text of its pages."""

import logging
from pathlib import Path
from typing import NamedTuple

from seatrial.model.findings import InputError, refusal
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
        raise refusal(place, "there is no such file; give the report's PDF")
    if path.stat().st_size > LARGEST_REPORT:
        raise refusal(place, f"the file is larger than the limit of {LARGEST_REPORT // 10**6} MB")
    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    attachments: dict[str, bytes] = {}
    try:
        reader = PdfReader(path)
        if reader.is_encrypted:
            raise refusal(place, "the PDF is encrypted, which a report as it was made is not")
        for attached in reader.attachment_list:
            name = attached.alternative_name or attached.name
            if not is_plain_name(name):
                raise refusal(
                    place, f'the attachment "{name[:80]}" has a name that could leave its folder'
                )
            if name in attachments:
                raise refusal(place, f'two attachments are named "{name}"')
            attachments[name] = attached.content
            if (
                len(attachments) > MOST_ATTACHMENTS
                or sum(map(len, attachments.values())) > LARGEST_ATTACHED
            ):
                raise refusal(
                    place,
                    f"the attachments exceed the limit of {MOST_ATTACHMENTS} files or "
                    f"{LARGEST_ATTACHED // 10**6} MB",
                )
        if len(reader.pages) > MOST_PAGES:
            raise refusal(place, f"the PDF has more than the limit of {MOST_PAGES} pages")
        return ReportFile(attachments, [page.extract_text() for page in reader.pages])
    except InputError:
        raise
    except Exception as error:  # A damaged PDF can raise almost anything inside the parser.
        raise refusal(
            place, f"this is not a PDF that can be read within the limits ({error})"
        ) from None
