"""The XML parts of a zipped workbook, as streams of elements."""

from collections.abc import Iterator
from typing import Literal
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from defusedxml import ElementTree as defused


def events(archive: ZipFile, name: str, *kinds: Literal["start", "end"]) -> Iterator[tuple[str, Element]]:
    """Refuse a DTD, where entities would be declared, and then parse with the standard parser, which is faster."""
    with archive.open(name) as part:
        next(defused.iterparse(part, ("start",), forbid_dtd=True))
    with archive.open(name) as part:
        yield from iterparse(part, kinds)
