"""What is said of a listing, in the preview, on its page and in the API."""

from sites.base.geometry import FEET_PER_MILE
from sites.importing.listings.matching import apart_ft, same_spot_ft
from sites.importing.listings.models import Listing
from sites.stations.fields import StationData
from sites.stations.places import Places

_INCOMPLETE = " Studies are incomplete until this is settled."


def task_detail(listing: Listing, station: StationData | None, places: Places) -> str:
    """Why the listing is on the to-do list."""
    if listing.task == Listing.Task.GONE:
        return f"{listing.gone} Studies count its station until that is decommissioned."
    if listing.task == Listing.Task.ADDED:
        return "The inventory lacked this channel at this spot. Check that it is on the air, and where."
    if station is None or listing.task != Listing.Task.ELSEWHERE:
        return f"No study counts it. {listing.why_not_added}".strip() + _INCOMPLETE * (
            listing.task == Listing.Task.NOT_ADDED
        )
    distance_ft = apart_ft(listing.position, station, places)
    if distance_ft is None:
        where = f"{station.name} is on this channel, and {'has' if listing.position else 'the list gives'} no position."
    elif distance_ft <= same_spot_ft(station.service):
        sign = f" Its call sign is {station.call_sign}." if station.call_sign else ""
        where = f"{station.name} is on this channel at this spot.{sign}"
    else:
        where = f"{station.name} is on this channel, {distance_text(distance_ft)} from the listed spot."
    if listing.tentative:
        return f"{where} If that is another radio, no study counts this one.{_INCOMPLETE}"
    return f"{where} Studies use what is on file."


def distance_text(distance_ft: float) -> str:
    return (
        f"{round(distance_ft, -1):,.0f} ft"
        if distance_ft < FEET_PER_MILE
        else f"{distance_ft / FEET_PER_MILE:.1f} miles"
    )
