"""What a coordinator can do about a listing. The page and the API both call these."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction

from sites.audit.log import log
from sites.base.inputs import read_reason
from sites.base.versions import Seen, StateError, require_version
from sites.equipment.models import stored_catalogue
from sites.errors import FieldErrors, InputError
from sites.importing.listings import rows
from sites.importing.listings.inventory import Inventory
from sites.importing.listings.models import Listing
from sites.importing.listings.storage import changing_listings
from sites.people.access import require_coordinator
from sites.stations.models import Transmitter
from sites.stations.services.inventory import save_stations, set_state
from sites.tables.table import SOURCE_NAMES

ACTIONS = ("add", "move", "decommission", "dismiss")
Task = Listing.Task


def open_actions(listing: Listing) -> list[str]:
    """The ACTIONS that the listing's state allows."""
    station = listing.station if listing.station and listing.station.is_current else None
    allowed = {
        "add": not listing.gone and (not station or listing.tentative or listing.task == Task.ELSEWHERE),
        "move": station
        and listing.position
        and not listing.gone
        and (listing.tentative or listing.task == Task.ELSEWHERE),
        "decommission": station and listing.task in (Task.ADDED, Task.GONE),
        "dismiss": listing.task,
    }
    return [action for action in ACTIONS if allowed[action]]


@transaction.atomic
def settle(listing: Listing, action: str, *, actor: User, reason: object = "", seen: Seen = None) -> None:
    """End the listing's task: add it as a station, move its station there, decommission that, or change nothing."""
    require_coordinator(actor, listing.airport_id)
    listing.airport.lock()
    listing.refresh_from_db()
    require_version(listing, seen)
    if action not in open_actions(listing):
        raise StateError(f"That cannot be done with {listing} as it stands. Look at it again.")
    why = read_reason(reason) or f"As {SOURCE_NAMES[listing.source]} was checked."
    before = {"task": listing.task, "station": listing.station and listing.station.name}
    if action == "decommission" and listing.station:
        set_state(listing.station, Transmitter.State.DECOMMISSIONED, actor=actor, reason=why)
    elif action != "dismiss":
        _save_station(listing, action, actor, why)
    listing.claim_version()
    listing.task = ""
    with changing_listings(listing.airport):
        listing.save()
    after = {"task": "", "station": listing.station and listing.station.name, "action": action}
    log(actor, "listing.settled", listing, airport_id=listing.airport_id, before=before, after=after, reason=why)


@transaction.atomic
def dismiss_all(listings: Sequence[Listing], *, actor: User) -> None:
    for listing in listings:
        settle(listing, "dismiss", actor=actor)


def _save_station(listing: Listing, action: str, actor: User, reason: str) -> None:
    inventory = Inventory(listing.airport, stored_catalogue())
    try:
        if action == "add":
            merged = rows.new_station(listing, inventory.names, inventory.context)
        else:
            station = inventory.stations[listing.station_id or 0]
            forced = ("latitude",) if station.has_height else ("latitude", "height_ft")
            context, fixed = inventory.context_with_antennas(), inventory.is_fixed(station)
            merged = rows.merge(listing, station, context, fixed=fixed, forced=forced)
    except FieldErrors as error:
        raise InputError(f"The list's values for {listing} cannot be used. {error}") from None
    saved = save_stations(listing.airport, [merged.station], actor=actor, reason=reason)
    listing.station = next(
        one for one in (*saved.created, *saved.changed, *saved.unchanged) if one.name == merged.station.name
    )
    listing.written, listing.tentative, listing.why_not_added = merged.written, False, ""
