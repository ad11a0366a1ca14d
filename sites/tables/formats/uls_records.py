"""Streams the records of a zip from the FCC's Universal Licensing System, and joins those of the wanted licences.

Each member is read once, and only what is wanted is kept, so memory follows the airports and not the file.
Fields are counted from 1 in the FCC's layouts and from 0 here.
"""

import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO, NamedTuple

from sites.base.geometry import Position
from sites.base.values.patterns import regex
from sites.base.values.text import tidy
from sites.errors import InputError
from sites.tables.formats.list_entries import MAX_LINE_BYTES, figure, position_of, text_lines

MAX_KEPT_FREQUENCIES = 300_000
_NEEDED = ("HD", "LO", "FR")
_READ = (*_NEEDED, "EN", "AN")
_WIDEST = 60  # a record of an earlier year has fewer fields, and is padded to this
_LATITUDE = 19
_DATE = regex(r"([0-9]{2})/([0-9]{2})/([0-9]{4})")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, OSError, ValueError)


class Location(NamedTuple):
    position: Position | None
    airport_id: str
    is_fixed: bool
    ground_m: float | None
    structure_m: float | None


class Antenna(NamedTuple):
    height_m: float | None = None
    gain_db: float | None = None


class Frequency(NamedTuple):
    row: int  # the line of FR.dat
    location: str
    antenna: str
    station_class: str
    coverage: str
    mhz: float | None
    is_band: bool
    output_w: float | None
    erp_w: float | None


@dataclass(slots=True)
class Licence:
    """A licence, with those of its locations that were wanted and what stands there."""

    call_sign: str = ""
    status: str = ""  # empty if the file has no HD record for it
    service: str = ""
    expires: str = ""  # YYYY-MM-DD
    last_action: str = ""  # YYYYMMDD
    holder: str = ""
    locations: dict[str, Location] = field(default_factory=dict)
    antennas: dict[tuple[str, str], Antenna] = field(default_factory=dict)  # by location and antenna number
    frequencies: list[Frequency] = field(default_factory=list)
    has_frequencies: bool = False  # at any location


class Records(NamedTuple):
    licences: dict[str, Licence]  # by unique system identifier
    frequencies_elsewhere: int
    unplaced_locations: int  # fixed ones with neither coordinates nor an airport


def is_uls_zip(file: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return bool(_members(archive))
    except _ZIP_FAULTS:
        return False


def read_records(
    file: IO[bytes],
    is_wanted: Callable[[Location], bool],
    followed: Collection[str] = (),
    most_bytes: int | None = None,
    progress: Callable[[float], None] = lambda _: None,
) -> Records:
    """The licences with a wanted location, and the `followed` ones wherever they are."""
    try:
        with zipfile.ZipFile(file) as archive:
            members = _members(archive)
            needed = _NEEDED[:1] if followed else _NEEDED  # headers alone can end a licence
            if missing := [f"{kind}.dat" for kind in needed if kind not in members]:
                raise InputError(f"This ULS zip has no {' or '.join(missing)}, so it places no transmitter.")
            if any(PurePosixPath(name).name.upper() == "AD.DAT" for name in archive.namelist()):
                raise InputError("This ULS zip holds applications. Take the licences, whose file name begins with l_.")
            if most_bytes and sum(member.file_size for member in members.values()) > most_bytes:
                raise InputError(f"It unpacks to over {most_bytes // 2**20:,} MB. Import it with the afc command.")

            def records(kind: str) -> Iterator[tuple[int, str]]:
                if kind in members:
                    with archive.open(members[kind]) as member:
                        yield from _records(member, kind)

            return _join(records, is_wanted, followed, progress)
    except InputError:
        raise
    except _ZIP_FAULTS:
        raise InputError("The zip is damaged or encrypted. Download it again.") from None


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    named = {PurePosixPath(member.filename).name.upper(): member for member in archive.infolist()}
    return {kind: named[f"{kind}.DAT"] for kind in _READ if f"{kind}.DAT" in named}


def _records(file: IO[bytes], kind: str) -> Iterator[tuple[int, str]]:
    """Each record with its first line's number. A line end in free text carries a record over to the next line."""
    begins, first, record = re.compile(rf"{kind}\|[0-9]+\|").match, 0, ""
    for number, line in enumerate(text_lines(file), 1):
        if begins(line):
            if record:
                yield first, record
            first, record = number, line
        elif record and line and len(record) < MAX_LINE_BYTES:
            record += f" {line}"
    if record:
        yield first, record


def _join(
    records: Callable[[str], Iterator[tuple[int, str]]],
    is_wanted: Callable[[Location], bool],
    followed: Collection[str],
    progress: Callable[[float], None],
) -> Records:
    licences = {identifier: Licence() for identifier in followed}
    unplaced = elsewhere = kept = 0

    def of_licences(kind: str) -> Iterator[tuple[Licence, list[str]]]:
        for _, record in records(kind):
            if licence := licences.get(_identifier(record)):
                yield licence, _fields(record)

    for _, record in records("LO"):
        fields = _fields(record)
        location = _location(fields)
        unplaced += location.is_fixed and not (location.position or location.airport_id)
        if is_wanted(location):
            licences.setdefault(fields[1], Licence()).locations[_number(fields[8])] = location
            _check_count(len(licences))
    progress(0.3)
    for licence, fields in of_licences("HD"):
        _read_header(licence, fields)
    for licence, fields in of_licences("EN"):
        if fields[5] == "L":  # the others are contacts and owners
            licence.holder = _holder(fields)
    progress(0.5)
    for licence, fields in of_licences("AN"):
        if _number(fields[7]) in licence.locations:
            licence.antennas[_number(fields[7]), _number(fields[6])] = _antenna(fields)
    for number, record in records("FR"):
        if owner := licences.get(_identifier(record)):
            owner.has_frequencies, frequency = True, _frequency(number, _fields(record))
            if frequency.location in owner.locations:
                owner.frequencies.append(frequency)
                _check_count(kept := kept + 1)
                continue
        elsewhere += 1
    return Records(licences, elsewhere, unplaced)


def _check_count(count: int) -> None:
    if count > MAX_KEPT_FREQUENCIES:
        raise InputError(
            f"Over {MAX_KEPT_FREQUENCIES:,} records are near these airports. Import one airport at a time."
        )


def _identifier(record: str) -> str:
    return record[3 : record.index("|", 3)]


def _fields(record: str) -> list[str]:
    fields = record.split("|")
    return fields + [""] * (_WIDEST - len(fields))


def _number(text: str) -> str:
    return text.strip().lstrip("0")


def _read_header(licence: Licence, fields: list[str]) -> None:
    licence.call_sign, licence.status, licence.service = (text.strip() for text in fields[4:7])
    if date := _DATE.match(fields[8]):
        licence.expires = f"{date[3]}-{date[1]}-{date[2]}"
    # The last action's date follows free text, which a pipe may have split. No date after that text is later.
    dates = (date for text in fields[42:] if (date := _DATE.match(text)))
    licence.last_action = max((f"{date[3]}{date[1]}{date[2]}" for date in dates), default="")


def _holder(fields: list[str]) -> str:
    name, first_name, initial, last_name = fields[7:11]
    if name and first_name and not last_name:  # no person, so a pipe has split the name
        return tidy(f"{name} {first_name} {initial}")
    return tidy(name or f"{first_name} {last_name}")


def _location(fields: list[str]) -> Location:
    """A pipe in the address shifts all that follows, so the coordinates are found by their hemispheres."""
    shift = next((by for by in range(8) if fields[22 + by] in ("N", "S") and fields[26 + by] in ("E", "W")), 0)
    at = _LATITUDE + shift
    return Location(
        position_of(fields[at : at + 4], fields[at + 4 : at + 8]),
        fields[41 + shift].strip().upper(),
        fields[6] in ("F", ""),
        figure(fields[18 + shift]),
        figure(fields[39 + shift]) or figure(fields[38 + shift]),
    )


def _antenna(fields: list[str]) -> Antenna:
    """The centre's height, or else the tip's. Words in the tilt's place are the rest of a model with a pipe in it."""
    shift = next((by for by in range(8) if not fields[14 + by] or figure(fields[14 + by]) is not None), 0)
    return Antenna(figure(fields[11]) or figure(fields[10]), figure(fields[17 + shift]))


def _frequency(number: int, fields: list[str]) -> Frequency:
    mhz, upper_mhz = figure(fields[10]), figure(fields[11])
    return Frequency(
        row=number,
        location=_number(fields[6]),
        antenna=_number(fields[7]),
        station_class=fields[8].strip().upper(),
        coverage=fields[9].strip().upper(),
        mhz=mhz,
        is_band=bool(upper_mhz) and upper_mhz != mhz,
        output_w=figure(fields[15]) or None,
        erp_w=figure(fields[16]) or None,
    )
