"""The page of an airport's listings: those to check, and all the others."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from sites.airports.models import Airport
from sites.airports.services import overseen_airport
from sites.base.filters import page_of
from sites.base.forms import form_view
from sites.base.geometry import FEET_PER_MILE
from sites.base.versions import StateError
from sites.errors import InputError
from sites.importing.listings import services
from sites.importing.listings.models import Listing
from sites.importing.listings.wording import distance_text, task_detail
from sites.importing.report import counted
from sites.people.access import access_of, require_coordinator, signed_in
from sites.stations.places import Places
from sites.tables.formats.list_entries import miles_between
from sites.tables.table import SOURCE_NAMES

_BUTTONS = {"add": "Add as a station", "move": "Same radio: use the listed spot", "decommission": "Decommission"}
_DISMISSALS = {"added": "It is right", "elsewhere": "Same radio: keep as on file", "gone": "Keep the station"}
_DONE = {
    "add": "{} was added as a station.",
    "move": "{}: the station stands at the listed spot.",
    "decommission": "{}: the station was decommissioned.",
    "dismiss": "{} is off the to-do list.",
}


@form_view
def listings(request: HttpRequest, code: str) -> HttpResponse:
    airport = overseen_airport(request.user, code)
    if request.method == "POST":
        _act(request, airport)
        return redirect(request.get_full_path())
    everything = airport.listings.with_stations()
    to_check = set(airport.listings.to_check().values_list("pk", flat=True))
    shows_all = request.GET.get("show") == "all" or not to_check
    tasks = Listing.Task.values

    def order(listing: Listing) -> tuple[int, bool, float]:
        task = tasks.index(listing.task) if listing.pk in to_check else len(tasks)
        return task, listing.listed["role"] == "transmitter", _miles(airport, listing) or 0

    ordered = sorted(airport.listings.all() if shows_all else airport.listings.to_check(), key=order)
    page, places = page_of(request, [listing.pk for listing in ordered]), Places(airport)
    shown = everything.in_bulk(list(page))
    context = {
        "airport": airport,
        "page": page,
        "rows": [_row(shown[pk], pk in to_check, places) for pk in page],
        "added": [pk for pk in page if pk in to_check and shown[pk].task == Listing.Task.ADDED],
        "to_check": len(to_check),
        "total": everything.count(),
        "shows_all": shows_all,
        "may_edit": access_of(request.user).coordinates(airport.pk),
    }
    return render(request, "importing/listings.html", context)


def _act(request: HttpRequest, airport: Airport) -> None:
    user, posted = signed_in(request), request.POST
    require_coordinator(user, airport.pk)
    action = posted.get("action", "")
    try:
        if action == "dismiss_added":
            added = airport.listings.to_check().filter(
                task=Listing.Task.ADDED, pk__in=_numbers(posted.getlist("listing"))
            )
            services.dismiss_all(chosen := list(added), actor=user)
            messages.success(request, f"{counted(len(chosen), 'line')} taken off the to-do list.")
        elif action in services.ACTIONS:
            listing = get_object_or_404(airport.listings, pk__in=_numbers([posted.get("listing", "")]))
            seen = next(iter(_numbers([posted.get("version", "")])), None)
            services.settle(listing, action, actor=user, seen=seen)
            messages.success(request, _DONE[action].format(listing))
    except (InputError, StateError) as error:
        messages.error(request, str(error))


def _numbers(texts: list[str]) -> list[int]:
    return [int(text) for text in texts if text.isdecimal() and len(text) < 18]


def _miles(airport: Airport, listing: Listing) -> float | None:
    return miles_between(airport.origin, listing.position) if listing.position else None


def _row(listing: Listing, is_open: bool, places: Places) -> dict[str, Any]:
    station = listing.station.as_data() if listing.station else None
    miles = _miles(places.airport, listing)
    labels = _BUTTONS | {"dismiss": _DISMISSALS.get(listing.task, "Dismiss")}
    if listing.station and listing.station.is_current:
        labels["add"] = "Another radio: add it"
    return {
        "listing": listing,
        "source": SOURCE_NAMES[listing.source],
        "distance": "" if miles is None else distance_text(miles * FEET_PER_MILE),
        "detail": task_detail(listing, station, places) if is_open else "",
        "buttons": [(one, labels[one]) for one in services.open_actions(listing) if is_open or one != "dismiss"],
    }
