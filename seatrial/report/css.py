"""Users' text in a style sheet."""

import re


def css_string(text: str) -> str:
    """Text as a CSS string, in which nothing can end the string or the style sheet."""
    escaped = re.sub(r"[^A-Za-z0-9 ]", lambda found: f"\\{ord(found[0]):06x} ", text)
    return f'"{escaped}"'
