"""Warns when a station table brings a radio that a public list has added already, under another name."""

from sites.importing.listings.matching import match_stations
from sites.importing.listings.models import Listing
from sites.importing.plan import Plan
from sites.stations.places import Places
from sites.tables.formats.list_entries import Entry
from sites.tables.table import SOURCE_NAMES, Remark


def warn_of_doubles(plan: Plan) -> None:
    """Add a notice to each new row that a listing would have been matched with, had the table come first."""
    rows = {(one.airport, one.name): one.row for one in plan.outcomes if one.action == "created"}
    added = Listing.objects.filter(
        airport__in=[target.airport.pk for target in plan.airports if target.airport.pk],
        station__state="active",
        written__has_key="frequency_mhz",  # only a station that the list made has its channel from it
    )
    listings = list(added.select_related("station")) if rows else []
    for target in plan.airports:
        here = {str(listing.pk): listing for listing in listings if listing.airport_id == target.airport.pk}
        new = {row: one for one in target.to_save if (row := rows.get((target.airport.code, one.name)))} if here else {}
        entries = (Entry(0, key, listing.listed, {}) for key, listing in here.items())
        for key, match in match_stations(entries, new, Places(target.airport)).items():
            message = (
                f"{here[key].station}, from {SOURCE_NAMES[here[key].source]}, is on this channel. "
                "If it is the same radio, decommission that one after the import, or studies count both."
            )
            plan.notices.append(Remark(match.station_id, "", message))
