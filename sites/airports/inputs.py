"""An airport's code and particulars, as they are typed in."""

import re
from collections.abc import Callable

from sites.base.inputs import NEEDED, Input, number, text, yes_no
from sites.base.values import format_number, parse_latitude, parse_length_ft, parse_longitude, parse_text
from sites.base.values.text import quoted
from sites.errors import InputError


def _code(shortest: int, longest: int) -> Callable[[object], str]:
    def read(value: object) -> str:
        code = parse_text(value, 80).upper()
        if not re.fullmatch(f"[A-Z0-9][A-Z0-9-]{{{shortest - 1},{longest - 1}}}", code):
            count = shortest if shortest == longest else f"{shortest} to {longest}"
            raise InputError(f"{quoted(value)} is no airport code, which has {count} letters or digits.")
        return code

    return read


CODE = Input("code", "Code", _code(2, 10), "Its ICAO, IATA or FAA code, like KORD or ORD.")
SHOWS_NEARBY = yes_no(
    "shows_nearby_antennas",
    "Show applicants the antennas near their spot",
    "With yes, a licensee sees where the standing antennas within the co-location distance of any spot are, and their "
    "tags. Equipment and pending proposals stay private either way.",
    blank=NEEDED,
)
STRICT_CONCURRENCE = yes_no(
    "strict_concurrence",
    "Hold the API to the pages' rules of concurrence",
    "With no, a proposal from the API or an import asks its neighbours at once, and the API can approve work on a "
    "neighbour's station with neither its agreement nor a reason, as in release 1.0.0. Nor does it need a reason to "
    "approve over an assumed power, height or antenna.",
    blank=NEEDED,
)
SETTINGS = (SHOWS_NEARBY, STRICT_CONCURRENCE)
PARTICULARS = (
    text("name", "Name", 200),
    text("city", "City", 100, blank=""),
    Input("iata", "IATA code", _code(3, 3), blank=""),
    Input("faa", "FAA code", _code(3, 5), blank=""),
    Input("latitude", "Latitude", parse_latitude, "Of its reference point, like 41.978611 or 41°58'43\"N.",
          show=format_number, kind="number"),
    Input("longitude", "Longitude", parse_longitude, "Like -87.904722 or 87°54'17\"W. West is negative.",
          show=format_number, kind="number"),
    number("elevation_ft", "Elevation", "ft", (-1500, 20_000), "Above sea level.", parse_length_ft, blank=None),
    *SETTINGS,
)  # fmt: skip
