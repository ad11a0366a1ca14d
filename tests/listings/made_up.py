"""Made-up records in the layouts of the FCC and the FAA, placed in feet from an airport's reference point."""

import io
import zipfile

from sites.base.geometry import to_position
from sites.importing import services
from tests.helpers import run_jobs

MILE = 5280
NASR_HEADER = (
    "EFF_DATE,FACILITY,FACILITY_TYPE,ARTCC_OR_FSS_ID,SERVICED_FACILITY,SERVICED_SITE_TYPE,LAT_DECIMAL,LONG_DECIMAL,"
    "FREQ,FREQ_USE\n"
)


def import_list(user, data, airport="EX1", apply=True):
    job = services.start_import(user, "list", data if isinstance(data, bytes) else data.encode(), {"airport": airport})
    if apply:
        run_jobs()
        job.refresh_from_db()
        assert job.stage == "preview", job.error
        services.apply(job)
    run_jobs()
    job.refresh_from_db()
    return job


def said(job, kind):
    return " ".join(remark["message"] for remark in job.entries[kind])


def tasks(airport):
    return {str(listing): listing.task for listing in airport.listings.to_check()}


def _dms(airport, east_ft, north_ft):
    for degrees, signs in zip(to_position(airport.origin, east_ft, north_ft), ("NS", "EW"), strict=True):
        minutes, seconds = divmod(abs(degrees) * 3600, 60)
        yield [str(int(minutes // 60)), str(int(minutes % 60)), f"{seconds:.2f}", signs[degrees < 0]]


def fm_row(airport, call, mhz, miles, *, facility=None, service="FM", status="LIC", state="IL", **given):
    """A broadcaster so many miles to the east."""
    row = {"kw": ("50.", "50."), "sea_m": "400.", "ground_m": "150.", "filed": "20150101"} | given
    latitude, longitude = _dms(airport, miles * MILE, 0)
    cells = [
        *("", call, f"{mhz} MHz", service, "201", "ND", "-", "C", "-", status, "TOWN", state, "US"),
        *(f"BLH    -{row['filed']}AA", *(f"{kw} kW" for kw in row["kw"]), "77.0", "77.0", facility or call),
        *(latitude[3], *latitude[:3], longitude[3], *longitude[:3], "MADE-UP RADIO, INC.", "0.00 km", "0.00 mi"),
        *("0.00 deg", f"{row['sea_m']} m", f"{row['sea_m']} m", "-", "-", "-", f"{row['ground_m']} m", "1", "\n"),
    ]
    return "|".join(cells)


def _record(kind, width, identifier, call, fields):
    """`fields` are by their number in the FCC's layout, which counts from 1."""
    cells = {1: kind, 2: identifier, 5: call} | fields
    return "|".join(str(cells.get(number, "")) for number in range(1, width + 1)) + "\r\n"


def licence(airport, identifier, mhz, at=(2000, 0), *, call=None, status="A", service="AF", **fields):
    """The records of a licence with one antenna, number 2, at location 1. `fr={16: ""}` blanks a field of FR."""
    call = call or f"WQ{identifier}"
    place = dict(enumerate([part for axis in _dms(airport, *at) for part in axis], 20)) if at else {}

    def record(kind, width, usual):
        return _record(kind, width, identifier, call, usual | fields.get(kind.lower(), {}))

    return {
        "HD": record("HD", 59, {6: status, 7: service, 9: "06/30/2031", 44: "01/15/2026"}),
        "EN": record("EN", 30, {6: "L", 8: "ZEPHYR AIR INC"})
        + _record("EN", 30, identifier, call, {6: "CL", 8: "LAW"}),
        "LO": record("LO", 51, {7: "F", 9: 1} | place),
        "AN": record("AN", 38, {7: 2, 8: 1, 11: 12.192}),
        "FR": "".join(record("FR", 30, {7: 1, 8: 2, 9: "FA", 10: "LL", 11: one, 16: 20}) for one in mhz.split()),
    }


def uls_zip(*licences):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for kind in ("HD", "EN", "LO", "AN", "FR"):
            archive.writestr(f"{kind}.dat", "".join(one[kind] for one in licences).encode("cp1252"))
    return packed.getvalue()


def nasr_row(airport, facility, facility_type, serves, site_type, at, frequency, use, centre=""):
    position = ",".join(map(str, to_position(airport.origin, *at)))
    return f"2026/10/01,{facility},{facility_type},{centre},{serves},{site_type},{position},{frequency},{use}\n"
