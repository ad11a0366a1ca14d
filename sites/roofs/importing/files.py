"""Tells a map file's format by its content, unpacks and decodes it, and hands it to its reader."""

import io
import json
import re
import zipfile
import zlib

from sites.errors import InputError
from sites.roofs.importing.contents import MAX_BYTES, MAX_MEGABYTES, TOO_LARGE, Contents, check_count
from sites.roofs.importing.geojson import read_geojson
from sites.roofs.importing.kml import read_kml
from sites.roofs.importing.overpass import read_overpass

FORMATS = "Overpass JSON, GeoJSON, KML or KMZ"
HEAD_BYTES = 65_536
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError)
_KML = re.compile(r"<(?:\w+:)?(?:kml|Placemark)\b")
_MAP_JSON = re.compile(r'"(?:elements|features|coordinates|osm3s)"\s*:|"Feature(?:Collection)?"')
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']((?:iso-8859|windows)-[0-9]+)""", re.I)


def is_map_file(data: bytes) -> bool:
    """Whether this is a map rather than a table. It looks only at the start, or at a zip's list of names."""
    if data.startswith(b"PK\x03\x04"):
        try:
            return bool(_kml_members(zipfile.ZipFile(io.BytesIO(data))))
        except _ZIP_FAULTS:
            return False
    head = data[:HEAD_BYTES].decode(json.detect_encoding(data), "replace").lstrip("\ufeff \t\r\n")
    if head.startswith("<"):
        return bool(_KML.search(head)) or "<osm" in head
    return head.startswith(("{", "[")) and bool(_MAP_JSON.search(head))


def read_map_file(data: bytes) -> Contents:
    if len(data) > MAX_BYTES:
        raise InputError(TOO_LARGE)
    first, *others = [_read(one) for one in (_unzipped(data) if data.startswith(b"PK\x03\x04") else [data])]
    for other in others:
        first.items += other.items
        first.notices += other.notices
        first.names_openstreetmap |= other.names_openstreetmap
    check_count(len(first.items))
    return first


def _read(data: bytes) -> Contents:
    text, notices = _decoded(data)
    if text.startswith("<") and _KML.search(text[:HEAD_BYTES]):
        contents = read_kml(text)
    elif text.startswith("<") and "<osm" in text[:HEAD_BYTES]:
        raise InputError("This is OpenStreetMap's XML. Begin the Overpass query with [out:json]; and save it again.")
    elif text.startswith(("{", "[")):
        contents = _read_json(text)
    else:
        raise InputError(f"This is not a map file. Use {FORMATS}." if text else "The file is empty.")
    contents.notices += notices
    return contents


def _read_json(text: str) -> Contents:
    try:
        document = json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise InputError(f"The JSON is damaged or cut short at line {error.lineno}, column {error.colno}.") from None
    except (RecursionError, ValueError):
        raise InputError("The JSON is nested too deeply, or holds a number that is too long.") from None
    return read_overpass(document) if isinstance(document, dict) and "elements" in document else read_geojson(document)


def _decoded(data: bytes) -> tuple[str, list[str]]:
    encoding, notices = json.detect_encoding(data), []  # by the byte-order mark, or by where the zeros fall
    try:
        text = data.decode(encoding)
    except UnicodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"The file begins as {encoding.upper()} but is damaged or cut short.") from None
        declared = _DECLARED.match(data[:200])
        try:
            text = data.decode(declared[1].decode() if declared else encoding)
        except (LookupError, UnicodeError):
            text = data.removeprefix(b"\xef\xbb\xbf").decode("cp1252", "replace")
            notices.append("The file is not UTF-8, and was read as Windows-1252. Check the accents.")
    return text.strip("\ufeff \t\r\n\x00\x1a"), notices


def _kml_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    members = archive.infolist()
    return [one for one in members if one.filename.lower().endswith(".kml") and "__MACOSX/" not in one.filename]


def _unzipped(data: bytes) -> list[bytes]:
    """Every KML file of a KMZ. No more is unpacked than the sizes that the archive declares."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
        members = _kml_members(archive)
        fits = sum(member.file_size for member in members) <= MAX_BYTES
        usual = all(member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members)
        files = [archive.open(member).read(member.file_size) for member in members] if fits and usual else []
    except _ZIP_FAULTS:
        raise InputError("The KMZ is damaged, cut short or locked with a password.") from None
    if not fits:
        raise InputError(f"The KMZ unpacks to more than the limit of {MAX_MEGABYTES} MB.")
    if not usual:
        raise InputError("The KMZ is packed in an unusual way. Unpack it, and import its KML file.")
    if not files:
        raise InputError(f"This zip holds no KML file. Use {FORMATS}.")
    return files
