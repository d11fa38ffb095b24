"""From an HTML document to a PDF."""

import contextlib
import io
import platform
import sys
from types import ModuleType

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


class PdfError(Exception):
    """The PDF could not be made. The text says why, and what to do."""


def pango_advice() -> str:
    """How to install Pango on this system."""
    if sys.platform == "darwin":
        return "brew install pango"
    if sys.platform == "win32":
        return (
            "install MSYS2 (msys2.org), run `pacman -S mingw-w64-x86_64-pango` in its shell, "
            r"and set WEASYPRINT_DLL_DIRECTORIES=C:\msys64\mingw64\bin"
        )
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    families = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    known = [_LINUX[family] for family in families if family in _LINUX]
    return known[0] if known else f"install your system's pango package (on Debian: {_DEBIAN})"


def _weasyprint() -> ModuleType:
    try:
        # Without Pango the import prints its own advice before it fails.
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            import weasyprint
    except (OSError, ImportError):
        raise PdfError(f"it needs the Pango library. To get that: {pango_advice()}") from None
    module: ModuleType = weasyprint
    return module


def to_pdf(html: str) -> bytes:
    """The document as a PDF. Nothing is fetched: all that it shows is inside it."""
    weasyprint = _weasyprint()
    from weasyprint.text.fonts import FontConfiguration
    from weasyprint.urls import FatalURLFetchingError, URLFetcher

    fetcher = URLFetcher(allowed_protocols={"data"}, fail_on_errors=True)
    try:
        document = weasyprint.HTML(string=html, url_fetcher=fetcher)
        pdf: bytes = document.write_pdf(font_config=FontConfiguration())
    except FatalURLFetchingError as error:
        raise PdfError(f"the page refers to something outside itself: {error}") from None
    return pdf
