from functools import cache
from io import BytesIO

from pypdf import PdfReader


@cache
def pages_of(pdf):
    """The text of each page, with every run of white space as one space."""
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(pdf)).pages]


def text_of(pdf):
    return " ".join(pages_of(pdf))
