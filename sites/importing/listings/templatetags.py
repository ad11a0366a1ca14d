"""For pages of other subjects: what an import assumed of a station, and where to get a list."""

from urllib.parse import urlencode

from django import template

from sites.airports.lookup import find_airport
from sites.airports.models import Airport
from sites.importing.listings.rows import assumptions_in_force
from sites.stations.models import Transmitter
from sites.stations.rows import to_row

FM_QUERY_KM = 100  # well past 40 miles, so that a station that is missing there is known to be gone

register = template.Library()


@register.simple_tag
def assumed_values(station: Transmitter) -> dict[str, str]:
    """By column, how each value that nobody has corrected since was arrived at."""
    listings = list(station.listings.all())
    row = to_row(station.as_data()) if listings else {}
    return {column: how for listing in listings for column, how in assumptions_in_force(listing, row).items()}


@register.simple_tag
def listed_holder(station: Transmitter) -> str:
    """Whom a public list names as the holder of the station's licence."""
    return (
        ""
        if station.licensee_id
        else next((one.holder for one in station.listings.filter(tentative=False, gone="")), "")
    )


@register.simple_tag
def fm_query_url(code: str | None) -> str:
    """The FCC's query for all that is within reach of this airport. Empty if the code is no airport's."""
    airport = Airport.objects.with_code(code or "") or find_airport(code or "")
    if airport is None:
        return ""
    query: dict[str, object] = {"list": 4, "size": 9, "dist": FM_QUERY_KM}
    for axis, degrees in (("lat", airport.latitude), ("lon", airport.longitude)):
        minutes, seconds = divmod(round(abs(degrees) * 3600), 60)
        query |= {f"d{axis}2": minutes // 60, f"m{axis}2": minutes % 60, f"s{axis}2": seconds}
    query |= {"NS": "NS"[airport.latitude < 0], "EW": "EW"[airport.longitude < 0]}
    return f"https://transition.fcc.gov/fcc-bin/fmq?{urlencode(query)}"
