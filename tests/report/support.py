import re
from xml.etree import ElementTree

from pypdf import PdfReader


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def figures(html):
    return [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", html, re.S)]


def words(figure):
    return [text.text for text in figure.iter("text")]
