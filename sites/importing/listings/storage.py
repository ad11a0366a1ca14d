"""Writes an import's listings, once their stations are saved."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from sites.airports.models import Airport
from sites.base.db import insert_all, update_all
from sites.importing.listings.models import Listing


@contextmanager
def changing_listings(airport: Airport) -> Iterator[None]:
    """Make the airport's studies stale if what they lack of its listings changes."""

    def missing() -> set[tuple[int, object]]:
        return {(one.pk, one.channels) for one in airport.listings.missing_from_studies().only("airport", "listed")}

    before = missing()
    yield
    if missing() != before:
        airport.mark_changed()


def save_listings(airport: Airport, planned: Sequence[tuple[Listing, str]]) -> None:
    """Save each listing with the station of the name beside it. With no name, it keeps the station that it has."""
    if not planned:
        return
    station_ids = dict(airport.transmitters.current().values_list("name", "pk"))
    for listing, station_name in planned:
        listing.airport = airport
        listing.station_id = station_ids[station_name] if station_name else listing.station_id
        listing.version += bool(listing.pk)
    listings = [listing for listing, _ in planned]
    with changing_listings(airport):
        update_all([listing for listing in listings if listing.pk])
        insert_all([listing for listing in listings if not listing.pk])
