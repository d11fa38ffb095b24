"""Pictures as PDF/A allows them beside an sRGB output intent."""

import io
from contextlib import suppress

import numpy as np
from PIL import Image, ImageOps

# Over 300 dots an inch across a whole page.
_LONGEST_SIDE = 2400


def as_rgb_png(image: Image.Image) -> bytes:
    """The picture upright and in RGB, with its transparency, and no finer than print needs."""
    image = ImageOps.exif_transpose(image) or image
    if image.mode.startswith("I"):
        # Pillow would clip 16 bits of grey to white.
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.mode == "CMYK" and (profile := image.info.get("icc_profile")):
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError):
            screen = ImageCms.createProfile("sRGB")
            converted = ImageCms.profileToProfile(
                image, io.BytesIO(profile), screen, outputMode="RGB"
            )
            image = converted or image
    clear = image.mode.endswith("A") or "transparency" in image.info
    image = image.convert("RGBA" if clear else "RGB")
    image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    content = io.BytesIO()
    image.save(content, "PNG", icc_profile=None)
    return content.getvalue()
