"""Matplotlib's SVG, made fit to stand inside a page."""

from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from markupsafe import Markup


def inline(document: str) -> Markup:
    """The same picture with fewer than half the elements, and no CSS for the PDF writer to
    parse.
    """
    root = ElementTree.fromstring(document)
    for element in root.iter():
        # Inside HTML, the parser knows the namespaces by itself.
        element.tag = _local(element.tag)
        element.attrib = {_local(name): value for name, value in element.items()}
        for declaration in filter(None, element.attrib.pop("style", "").split(";")):
            name, _, value = declaration.partition(":")
            element.set(name.strip(), value.strip())
        element.tail = None
        if element.tag != "text":
            element.text = None
    root[:] = list(_ungrouped(root))
    return Markup(ElementTree.tostring(root, encoding="unicode"))


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _ungrouped(parent: Element) -> Iterator[Element]:
    """The children, less groups that only name their contents.

    The style sheet goes too, as it would apply to the whole page.
    """
    for child in parent:
        child[:] = list(_ungrouped(child))
        if child.tag == "g" and set(child.keys()) <= {"id"}:
            yield from child
        elif child.tag != "style":
            yield child
