"""A font in which each letter of a text can be told from the glyph that draws it."""

import io
from collections.abc import Collection
from copy import deepcopy
from pathlib import Path
from unicodedata import normalize

from fontTools.ttLib import TTFont


def with_own_glyphs(file: Path, letters: Collection[str]) -> bytes:
    """The font, with a copy of each glyph that one of these letters shares with another.

    PlutoPrint records a glyph as the first letter that uses it. A non-breaking hyphen would be
    read back as a plain one, and the report would not verify.
    """
    content = file.read_bytes()
    font = TTFont(io.BytesIO(content))
    glyphs = font.getBestCmap()
    first = {glyph: chr(code) for code, glyph in sorted(glyphs.items(), reverse=True)}
    shared = {
        ord(each): glyph
        for each in letters
        if (glyph := glyphs.get(ord(each)))
        and normalize("NFKD", each) != normalize("NFKD", first[glyph])
    }
    if not shared:
        return content
    outlines, widths = font["glyf"], font["hmtx"]
    for code, glyph in shared.items():
        name = f"own{code:X}"
        outlines[name], widths[name] = deepcopy(outlines[glyph]), widths[glyph]
        for table in font["cmap"].tables:
            if table.isUnicode() and code in table.cmap:
                table.cmap[code] = name
    font.setGlyphOrder(outlines.glyphOrder)
    font.save(changed := io.BytesIO())
    return changed.getvalue()
