"""Making PDF/A-3b, with its attachments, of a plain PDF."""

import mimetypes
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from typing import Any
from xml.sax.saxutils import escape

from PIL import ImageCms
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    NameObject,
    NumberObject,
    PdfObject,
    StreamObject,
    TextStringObject,
)

from seatrial.model.provenance import relationship

_XMP = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:pdf="http://ns.adobe.com/pdf/1.3/"
 xmlns:xmp="http://ns.adobe.com/xap/1.0/" pdfaid:part="3" pdfaid:conformance="B">
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{Title}</rdf:li></rdf:Alt></dc:title>
<xmp:CreatorTool>{Creator}</xmp:CreatorTool>
<pdf:Producer>{Producer}</pdf:Producer>
</rdf:Description>
</rdf:RDF>
<?xpacket end="r"?>"""
_PRINTED = 4


def make_archival(
    pdf: PdfWriter, attachments: Mapping[str, bytes], *, title: str, creator: str, producer: str
) -> None:
    """The PDF must have its fonts inside it, and no colours but RGB and grey."""
    about = {"Title": title, "Creator": creator, "Producer": producer}
    pdf.pdf_header = "%PDF-1.7"
    pdf.metadata = {f"/{key}": text for key, text in about.items()}
    xmp = _XMP.format_map({key: escape(text) for key, text in about.items()})
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    intent = _entries(
        Type=NameObject("/OutputIntent"),
        S=NameObject("/GTS_PDFA1"),
        OutputConditionIdentifier=TextStringObject("sRGB"),
        DestOutputProfile=_stream(pdf, profile, N=NumberObject(3)),
    )
    metadata = _stream(
        pdf, xmp.encode(), packed=False, Type=NameObject("/Metadata"), Subtype=NameObject("/XML")
    )
    pdf.root_object.update(_entries(Metadata=metadata, OutputIntents=ArrayObject([intent])))
    _attach(pdf, attachments)
    for each in _dictionaries(pdf.root_object["/Pages"]):
        each.pop("/Interpolate", None)
        if each.get("/Subtype") == "/CIDFontType2":
            each.setdefault(NameObject("/CIDToGIDMap"), NameObject("/Identity"))
        elif each.get("/Subtype") == "/Link":
            each[NameObject("/F")] = NumberObject(_PRINTED)
    pdf.generate_file_identifiers()


def _entries(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def _stream(pdf: PdfWriter, content: bytes, packed: bool = True, **entries: PdfObject) -> PdfObject:
    stream = StreamObject()
    stream.set_data(content)
    stream.update(_entries(**entries))
    return pdf._add_object(stream.flate_encode() if packed else stream)


def _attach(pdf: PdfWriter, attachments: Mapping[str, bytes]) -> None:
    now = TextStringObject(f"{datetime.now(UTC):D:%Y%m%d%H%M%SZ}")
    # Python's own table: that of Windows calls a CSV file an Excel workbook.
    kinds = mimetypes.MimeTypes().types_map[True]
    files = {}
    for name, content in attachments.items():
        kind = kinds.get(f".{name.rpartition('.')[2].lower()}", "application/octet-stream")
        stream = _stream(
            pdf,
            content,
            Type=NameObject("/EmbeddedFile"),
            Subtype=NameObject(f"/{kind}"),
            Params=_entries(Size=NumberObject(len(content)), ModDate=now),
        )
        text = TextStringObject(name)
        file = _entries(
            Type=NameObject("/Filespec"),
            F=text,
            UF=text,
            Desc=text,
            AFRelationship=NameObject(f"/{relationship(name)}"),
            EF=_entries(F=stream),
        )
        files[text] = pdf._add_object(file)
    if files:
        in_order = sorted(files.items(), key=lambda item: item[0].get_encoded_bytes())
        tree = _entries(Names=ArrayObject(part for item in in_order for part in item))
        names = pdf.root_object.setdefault(NameObject("/Names"), DictionaryObject())
        names.get_object().update(_entries(EmbeddedFiles=tree))
        pdf.root_object.update(_entries(AF=ArrayObject(files.values())))


def _dictionaries(start: Any) -> Iterator[DictionaryObject]:
    """All that can be reached from one. A loop, as links chain the pages too deep for recursion."""
    waiting, seen = [start], set()
    while waiting:
        each = waiting.pop().get_object()
        if isinstance(each, dict | list) and id(each) not in seen:
            seen.add(id(each))
            if isinstance(each, DictionaryObject):
                yield each
            waiting.extend(each.values() if isinstance(each, dict) else each)
