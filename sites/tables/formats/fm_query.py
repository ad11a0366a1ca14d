"""The FCC's FM Query, saved as pipe-delimited text: the licensed broadcasters within 40 miles of an airport."""

import codecs
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, Any, NamedTuple

from sites.base.geometry import MAX_BROADCAST_MILES, Position
from sites.base.radio import FM_BAND_HZ
from sites.base.values.patterns import regex
from sites.base.values.text import tidy
from sites.errors import InputError
from sites.tables import limits
from sites.tables.formats.list_entries import (
    Entry,
    Gone,
    ListedAirport,
    Nearby,
    Reading,
    feet,
    figure,
    miles_between,
    position_of,
    text_lines,
)
from sites.tables.table import Remark

HEAD_BYTES = 8192
LEAST_HEIGHT_FT, MOST_HEIGHT_FT = 100.0, 2000.0  # of an antenna whose height above the ground is not given
# A standby is worth a look if it gives the airport as much as 100 kW at 10 miles, and 6 dB more than its main.
STRONG_W_PER_SQUARE_MILE = 1000
STANDBY_RATIO = 4

_ROW = regex(r"\|[^|\n]*\| *[0-9.]+ +MHz *\| *F[A-Z] *\|")
_UTF_16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
_FIELDS_NEEDED = 37
_MAIN, _STANDBY = "FM", "FS"
_USES = {_MAIN: "FM station", "FX": "FM translator", "FL": "Low-power FM", "FB": "FM booster", _STANDBY: "FM standby"}
_ERP = "The list gives only the radiated power (ERP). It stands for the transmitter's, with a dipole and no cable."
_UNLICENSED = ("CP", "CP MOD", "APP")
_UNREAD = "unread/"  # begins the key of a row of which only the call sign and the channel are known


class _Unread(NamedTuple):
    number: int
    cells: list[str]
    why: str


class _Row(NamedTuple):
    number: int
    call_sign: str
    mhz: float
    service: str
    licensed: bool
    state: str
    file_number: str
    erp_w: float
    facility: str
    position: Position
    holder: str
    above_sea_m: float | None
    above_ground_m: float | None

    @property
    def key(self) -> str:
        """A facility has one main licence and may have several standbys."""
        return f"{self.facility}/{self.service}" + f"/{self.file_number}" * (self.service == _STANDBY)

    @property
    def filed_on(self) -> str:
        """As YYYYMMDD. Later file numbers, such as 0000123456, hold no date, and count as after every date."""
        if found := re.search(r"-((?:19|20)[0-9]{6})", self.file_number):
            return found[1]
        return "99999999" if re.search("[0-9]{10}", self.file_number) else ""

    @property
    def age_order(self) -> tuple[str, str]:
        return self.filed_on, self.file_number

    def strength_at(self, origin: Position) -> float:
        return self.erp_w / max(miles_between(origin, self.position), 0.1) ** 2


def is_fm_query(head: bytes) -> bool:
    return bool(_ROW.search(head[:HEAD_BYTES].decode("utf-16" if head.startswith(_UTF_16) else "latin-1", "replace")))


def read_fm_query(file: IO[bytes], airports: Sequence[ListedAirport]) -> Reading:
    """Each airport's broadcasters, and which of its earlier ones the file shows to be gone."""
    reading, nearby = Reading(), Nearby(airports, MAX_BROADCAST_MILES)
    unread: list[_Unread] = []
    rows = list(_rows(file, unread))
    licences = {row.key: row for row in sorted(rows, key=lambda row: row.age_order) if row.licensed}
    for row in rows:
        if not (near := nearby(row.position)):
            reading.rows_elsewhere += 1
        elif why := _why_set_aside(row, licences):
            reading.set_aside.append(Remark(row.number, "", why))
        else:
            wanted = [one for one in near if row.service != _STANDBY or _outdoes_its_main(row, licences, one.origin)]
            for airport in wanted:
                reading.entries[airport.code].append(_entry(row, airport))
            if not wanted:
                reading.set_aside.append(
                    Remark(row.number, "", "It is a standby, which sends only while its main is off.")
                )
    _report_unread(reading, unread, airports, rows)
    for airport in airports:
        _find_gone(reading, airport, rows, licences)
    if any(reading.entries.values()):
        reading.notices.append(Remark(None, "", _ERP))
    return reading


def _report_unread(
    reading: Reading, unread: Sequence[_Unread], airports: Sequence[ListedAirport], rows: Sequence[_Row]
) -> None:
    """A row that cannot be read may be anywhere, so it is held for each airport that the file serves."""
    reading.set_aside += [Remark(number, "", why) for number, _, why in unread]
    licensed = {row.call_sign for row in rows if row.licensed}
    for number, cells, why in unread:
        call_sign, status = cells[1].strip("-")[:50], "".join(cells[9:10])
        if call_sign in licensed or status in _UNLICENSED:
            continue
        message = "This row cannot be read. If it is a broadcaster near by, no study counts it until you add it."
        reading.notices.append(Remark(number, "", message, weighty=True))
        mhz = figure("".join(cells[2:3])) or 0
        if not call_sign or not FM_BAND_HZ[0] <= mhz * 1e6 < FM_BAND_HZ[1]:
            continue
        values = {"name": call_sign, "call_sign": call_sign, "frequency_mhz": f"{mhz:.3f}"}
        values |= {"service": "broadcast", "role": "transmitter"}
        entry = Entry(number, f"{_UNREAD}{call_sign}", values, {}, held_back=why)
        for airport in (one for one in airports if reading.entries.get(one.code)):
            known = (one for one in airport.earlier if not one.key.startswith(_UNREAD))
            if all(one.values.get("call_sign") != call_sign for one in (*known, *reading.entries[airport.code])):
                reading.entries[airport.code].append(entry)


def _rows(file: IO[bytes], unread: list[_Unread]) -> Iterator[_Row]:
    if file.read(2) in _UTF_16:  # as Notepad and PowerShell may save it
        data = file.read(2 * limits.MAX_BYTES + 1)
        limits.check_size(len(data) // 2)
        file.seek(0)
        file = io.BytesIO((file.read(2) + data).decode("utf-16", "replace").encode())
    file.seek(0)
    for number, line in enumerate(text_lines(file), 1):
        if number > 2 * limits.MAX_ROWS:
            raise InputError(f"The file has over {2 * limits.MAX_ROWS:,} lines, which is more than FM Query gives.")
        if "|" in line:  # a browser may save the text inside a few lines of HTML
            cells = [tidy(cell) for cell in line.split("|")]
            try:
                yield _row(number, cells)
            except InputError as error:
                unread.append(_Unread(number, cells, str(error)))


def _row(number: int, cells: list[str]) -> _Row:
    if len(cells) <= _FIELDS_NEEDED or not cells[28].endswith("km"):
        raise InputError("It is cut short, or its fields are out of place, so it cannot be read.")
    mhz, position = figure(cells[2]), position_of([*cells[20:23], cells[19]], [*cells[24:27], cells[23]])
    if mhz is None or position is None:
        raise InputError("Its position cannot be read." if mhz else "Its frequency cannot be read.")
    # Power and height are given for each polarisation, and are zero or a dash for one that is not sent.
    erp_kw = max(figure(cell) or 0 for cell in cells[14:16])
    above_sea_m = max(filter(None, map(figure, cells[31:33])), default=None)
    return _Row(
        number=number,
        call_sign=cells[1].strip("-"),
        mhz=mhz,
        service=cells[3],
        licensed=cells[9] == "LIC",
        state=cells[11],
        file_number=cells[13].replace(" ", "").strip("-"),
        erp_w=round(erp_kw * 1000, 3),
        facility=cells[18].strip("-") or cells[1],
        position=position,
        holder=cells[27].strip("-"),
        above_sea_m=above_sea_m,
        above_ground_m=figure(cells[36]) or None,
    )


def _why_set_aside(row: _Row, licences: Mapping[str, _Row]) -> str:
    if not row.licensed or row.service not in _USES:
        return "It is an application, a construction permit or an allotment, and not a licence."
    if licences[row.key] is not row:
        return f"Row {licences[row.key].number} has the station's latest licence."
    return ""


def _outdoes_its_main(standby: _Row, licences: Mapping[str, _Row], origin: Position) -> bool:
    main = licences.get(f"{standby.facility}/{_MAIN}")
    usual = main.strength_at(origin) if main else 0
    return standby.strength_at(origin) >= max(STRONG_W_PER_SQUARE_MILE, STANDBY_RATIO * usual)


def _entry(row: _Row, airport: ListedAirport) -> Entry:
    is_standby = row.service == _STANDBY
    heights, how = _heights(row, airport.elevation_ft)
    values = {
        "name": (row.call_sign or f"FM {row.mhz:g}") + " standby" * is_standby,
        "call_sign": row.call_sign,
        "use": _USES[row.service],
        "frequency_mhz": f"{row.mhz:.3f}",
        "role": "transmitter",
        "service": "broadcast",
        "power_w": row.erp_w or None,
        "licence": row.file_number,
        **row.position._asdict(),
        **heights,
    }
    held_back = "It is a standby, which sends only while its main is off, but is far stronger here." * is_standby
    assumed = {"power_w": _ERP} | ({"height_ft": how} if how else {})
    return Entry(
        row.number, row.key, values, assumed, row.holder, f"{row.state}/{row.service}", row.filed_on, held_back
    )


def _heights(row: _Row, airport_ft: float | None) -> tuple[dict[str, Any], str]:
    """The antenna's height and its ground's elevation, and how they were assumed if they were."""
    above_sea_ft = None if row.above_sea_m is None else feet(row.above_sea_m)
    if row.above_ground_m:
        height_ft, how = feet(row.above_ground_m), ""
    elif above_sea_ft is None:
        height_ft, how = LEAST_HEIGHT_FT, f"The list gives no height, so {LEAST_HEIGHT_FT:g} ft is assumed."
    else:
        # Most antennas on file have no ground elevation. Only this keeps the rise from them to the mast right.
        rise_ft = 0 if airport_ft is None else above_sea_ft - airport_ft
        height_ft = round(min(max(rise_ft, LEAST_HEIGHT_FT), MOST_HEIGHT_FT), 1)
        how = "The list gives the height only above sea level, so that above the ground is assumed."
    ground = {} if above_sea_ft is None else {"ground_elevation_ft": round(above_sea_ft - height_ft, 1)}
    return {"height_ft": height_ft} | ground, how


def _find_gone(reading: Reading, airport: ListedAirport, rows: Sequence[_Row], licences: Mapping[str, _Row]) -> None:
    """A query can be narrowed by state, service, frequency and distance, so absence alone shows nothing."""
    present = {entry.key for entry in reading.entries[airport.code]}
    for old in airport.earlier:
        if old.key in present:
            continue
        if old.key.startswith(_UNREAD):
            if any(row.call_sign == old.values["call_sign"] for row in licences.values()):
                reading.gone[airport.code, old.key] = Gone("Only its unreadable row is: this file has a sound one.")
        elif moved := licences.get(old.key):
            if miles_between(airport.origin, moved.position) > MAX_BROADCAST_MILES:
                why = f"Its licence has moved to over {MAX_BROADCAST_MILES} miles away."
                reading.gone[airport.code, old.key] = Gone(why, moved.filed_on)
        elif _would_hold(old, airport, rows, present, licences):
            reading.gone[airport.code, old.key] = Gone("A file that lists its neighbours has no licence for it.")


def _would_hold(
    old: Entry, airport: ListedAirport, rows: Sequence[_Row], present: set[str], licences: Mapping[str, _Row]
) -> bool:
    """Whether the file has most of the state's other stations here, and reaches this one's channel and distance."""
    state, service = old.region.split("/")
    peers = [other.key for other in airport.earlier if other.region.startswith(f"{state}/") and other is not old]
    if 2 * sum(key in present for key in peers) < len(peers) or not licences or old.position is None:
        return False
    if all(row.filed_on < old.as_of for row in rows):  # the file is older than the licence
        return False
    if any(row.key == old.key for row in rows):  # as a permit or an application only
        return True
    mhz, miles = float(old.values["frequency_mhz"]), miles_between(airport.origin, old.position)
    return (
        any(row.state == state for row in licences.values())
        and any(row.service == service for row in licences.values())
        and min(row.mhz for row in rows) <= mhz <= max(row.mhz for row in rows)
        and any(miles_between(airport.origin, row.position) >= miles for row in rows)
    )
