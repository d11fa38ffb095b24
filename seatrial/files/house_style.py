"""Reading a company's logo and templates, which then count among the trial's inputs."""

import io

from seatrial.files.folder import Folder
from seatrial.model.paperwork import Paperwork
from seatrial.model.problems import refusal
from seatrial.model.record import file_name

_LARGEST_LOGO = 5_000_000


def read_house_style(folder: Folder, paperwork: Paperwork) -> None:
    if name := file_name(paperwork.logo):
        content = folder.read(name)
        if len(content) > _LARGEST_LOGO or not _is_picture(content):
            raise refusal(name, "a logo must be a whole PNG, JPEG or SVG file of at most 5 MB")
    if paperwork.templates:
        names = [
            name for name in folder.listing(paperwork.templates) if name.endswith((".html", ".css"))
        ]
        if not names:
            raise refusal(paperwork.templates, "the folder holds no .html or .css file")
        for name in names:
            try:
                folder.read(name).decode()
            except UnicodeDecodeError:
                raise refusal(name, "a template must be saved as UTF-8") from None


def _is_picture(content: bytes) -> bool:
    from PIL import Image

    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            image.load()
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
        return b"<svg" in content[:4096] and b"</svg>" in content
    return True
