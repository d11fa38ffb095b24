"""A logo of each kind that people have."""

import base64
import io

from PIL import Image


def _raster(mode, colour, kind):
    content = io.BytesIO()
    Image.new(mode, (60, 20), colour).save(content, kind)
    return content.getvalue()


def _svg(body):
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="60" height="20">{body}</svg>'.encode()


_CMYK = _raster("CMYK", (0, 255, 255, 0), "JPEG")
_INSIDE = f"data:image/jpeg;base64,{base64.b64encode(_CMYK).decode()}"
LOGOS = {
    "clear.png": _raster("RGBA", (255, 0, 0, 128), "PNG"),
    "palette.png": _raster("P", (255, 0, 0), "PNG"),
    "grey.png": _raster("I;16", 128 * 256, "PNG"),
    "rgb.jpg": _raster("RGB", (255, 0, 0), "JPEG"),
    "cmyk.jpg": _CMYK,
    "drawn.svg": _svg('<circle r="9" opacity="0.5" fill="red"/><text y="15">Yard</text>'),
    "raster.svg": _svg(f'<image width="60" height="20" href="{_INSIDE}"/>'),
    "outside.svg": _svg('<image width="60" height="20" href="file:///no/such/logo.png"/>'),
    "broken.svg": _svg("<g>"),
}
