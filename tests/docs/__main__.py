"""Rewrites the generated parts of the manual."""

from tests.docs import findings, physics, reference, schemas


def generated():
    return {each.PAGE: each.page() for each in (reference, findings, physics)} | schemas.files()


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
