"""Opening a PNG or JPEG picture, within the limit on its pixels."""

import io
import warnings

from PIL import Image

from seatrial.reading import sizes


def read_picture(content: bytes, name: str) -> Image.Image | None:
    """The picture, or None if this is no whole PNG or JPEG file."""
    too_large = sizes.over_limit(name, "the picture has", sizes.MOST_PIXELS, "pixels")
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            image = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
        if image.width * image.height <= sizes.MOST_PIXELS:
            image.load()
            return image
    except Image.DecompressionBombError:
        pass
    except (OSError, ValueError, SyntaxError):
        return None
    raise too_large
