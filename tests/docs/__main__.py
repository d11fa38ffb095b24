"""Rewrites the generated parts of the manual."""

from tests.docs import reference, schemas

for path, text in {reference.PAGE: reference.page(), **schemas.files()}.items():
    path.write_text(text, "utf-8")
