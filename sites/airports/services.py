"""Finds and adds airports, and changes their particulars or criteria."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.http import Http404

from sites.airports.criteria import CRITERIA, read_criteria
from sites.airports.inputs import CODE, PARTICULARS, SETTINGS, SHOWS_NEARBY, STRICT_CONCURRENCE
from sites.airports.lookup import ambiguity, find_airport
from sites.airports.models import Airport
from sites.audit.log import log
from sites.base.db import save_unique
from sites.base.geometry import FEET_PER_MILE, Position, max_miles, rough_distance_ft
from sites.base.inputs import read_inputs, read_reason
from sites.base.values import is_blank
from sites.base.versions import Seen, require_version, write_fields
from sites.errors import FieldErrors
from sites.people.access import Viewer, access_of, require, require_coordinator
from sites.people.models import Role

RESERVED_CODES = ("NEW",)  # /airports/new/ is a page


def particulars_of(airport: Airport) -> dict[str, Any]:
    return {one.name: getattr(airport, one.name) for one in PARTICULARS}


def usual_settings() -> dict[str, Any]:
    """The settings of a new airport. While any airport serves the clients of release 1.0.0, a new one does too."""
    is_strict = not Airport.objects.filter(strict_concurrence=False).exists()
    return {SHOWS_NEARBY.name: True, STRICT_CONCURRENCE.name: is_strict}


def criteria_of(airport: Airport) -> dict[str, Any]:
    """The criteria by the names, and in the terms, of the page and the API."""
    return {one.input.name: one.to_input(getattr(airport, one.field)) for one in CRITERIA}


@transaction.atomic
def create_airport(code: object, actor: User | None, *, reason: object = "", **particulars: object) -> Airport:
    """Fill an airport in from its ICAO, IATA or FAA code. One that is not listed needs its name and position.

    With a name and a position given, nothing is looked up. A coordinator who adds an airport becomes its coordinator.
    """
    require(actor is None or access_of(actor).is_coordinator, "Only a coordinator may add an airport.")
    typed_code = read_inputs({"code": code}, [CODE])["code"]
    given = {name: value for name, value in particulars.items() if not is_blank(value)}
    by_hand = {"name", "latitude", "longitude"} <= given.keys()
    if not by_hand and (words := ambiguity(typed_code)):
        raise FieldErrors({"code": words})
    known = None if by_hand else find_airport(typed_code)
    if known is None and given.keys() <= {one.name for one in SETTINGS}:
        raise FieldErrors({"code": f"No airport is listed under {typed_code}. Give its name and position to add it."})
    listed = {name: value for name, value in known._asdict().items() if name != "code"} if known else {}
    values = read_inputs(usual_settings() | listed | given, PARTICULARS)
    airport = Airport(code=known.code if known else typed_code, **values)
    if airport.code in RESERVED_CODES:
        raise FieldErrors({"code": f"{airport.code} cannot be an airport's own code here. Use its ICAO code."})
    typed = [*given] if known else ["code", *given]
    _require_free_codes(airport, {name: getattr(airport, name) for name in typed})
    taken = f"{airport.code} is on file already. If you cannot see it, ask for a role there."
    save_unique(airport, FieldErrors({"code": taken}))
    after = {"code": airport.code} | particulars_of(airport)
    log(actor, "airport.created", airport, airport_id=airport.pk, after=after, reason=read_reason(reason))
    if actor and not actor.is_superuser:
        role = Role.objects.create(user=actor, kind=Role.Kind.COORDINATOR, airport=airport)
        log(actor, "role.granted", role, airport_id=airport.pk, after={"role": role.title}, reason="Added the airport.")
        delattr(actor, "_access")  # read again, with the new role
    return airport


def _require_free_codes(airport: Airport, typed: Mapping[str, Any]) -> None:
    """A file or an address may name an airport by any of its codes, so one that is typed in must name no other."""
    for name in ("code", "iata", "faa"):
        if typed.get(name) and (other := Airport.objects.exclude(pk=airport.pk).with_code(typed[name])):
            raise FieldErrors({name: f"{typed[name]} is on file already, as a code of {other.code}."})


@transaction.atomic
def change_airport(
    airport: Airport, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> None:
    """Change the particulars that are given. The code stays: links, files and stored studies name it."""
    require_coordinator(actor, airport.pk)
    values = read_inputs(raw, PARTICULARS, partial=True)
    airport.lock()
    require_version(airport, seen)
    before, origin = particulars_of(airport), airport.origin
    after = before | values
    if after == before:
        return
    _require_free_codes(airport, {name: value for name, value in values.items() if value != before[name]})
    moved = Position(after["latitude"], after["longitude"]) != origin
    if moved:
        _keep_antennas_near(airport, Position(after["latitude"], after["longitude"]))
    write_fields(airport, values)
    log(
        actor, "airport.changed", airport, airport_id=airport.pk, before=before, after=after, reason=read_reason(reason)
    )
    if moved or after["elevation_ft"] != before["elevation_ft"]:  # heights are checked against the elevation
        airport.mark_changed()


@transaction.atomic
def change_criteria(
    airport: Airport, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> None:
    """Change the criteria that are given, and make the airport's studies stale."""
    require_coordinator(actor, airport.pk)
    values = read_criteria(raw)
    airport.lock()
    require_version(airport, seen)
    if all(getattr(airport, name) == value for name, value in values.items()):
        return
    before = criteria_of(airport)
    write_fields(airport, values)
    after, why = criteria_of(airport), read_reason(reason)
    log(actor, "criteria.changed", airport, airport_id=airport.pk, before=before, after=after, reason=why)
    airport.mark_changed()


def _keep_antennas_near(airport: Airport, origin: Position) -> None:
    placed = airport.transmitters.current().exclude(antenna__latitude=None)
    for name, service, lat, lon in placed.values_list("name", "service", "antenna__latitude", "antenna__longitude"):
        miles = rough_distance_ft(origin, Position(lat or 0, lon or 0)) / FEET_PER_MILE
        if miles > max_miles(service):
            raise FieldErrors({"latitude": f"That would leave the station {name} {miles:,.0f} miles from its airport."})


def visible_airport(user: Viewer, code: str) -> Airport:
    """The airport with this code, or a 404 if the user may not see it."""
    airport = Airport.objects.visible_to(user).with_code(code)
    if airport is None:
        raise Http404
    return airport


def overseen_airport(user: Viewer, code: str) -> Airport:
    """The airport with this code, for a user who sees it in full."""
    airport = visible_airport(user, code)
    require(access_of(user).oversees(airport.pk), "Only this airport's coordinators and readers may see that.")
    return airport


def named_airport(user: Viewer, code: object) -> Airport:
    """The airport that a body names."""
    typed = read_inputs({"airport": code}, [replace(CODE, name="airport")])["airport"]
    airport = Airport.objects.visible_to(user).with_code(typed)
    if airport is None:
        raise FieldErrors({"airport": f"No airport {typed} is on file for you."})
    return airport
