"""Adds, changes and deletes roofs and gates. An actor of None is AFC itself, as for the demo."""

import zlib
from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.http import Http404

from sites.airports.models import Airport
from sites.airports.workflow import workflow
from sites.audit.log import log
from sites.base.inputs import Input, read_inputs, read_reason
from sites.base.versions import Seen, StateError, require_version, write_fields
from sites.errors import FieldErrors
from sites.people.access import require_coordinator
from sites.roofs import geometry
from sites.roofs.inputs import GATE_INPUTS, ROOF_INPUTS, corners_of, why_not_at
from sites.roofs.layout import airport_layout
from sites.roofs.models import DeclinedFeature, Gate, Roof

Feature = TypeVar("Feature", Roof, Gate)
MAX_NAMED = 10


def noun_of(feature: Roof | Gate) -> str:
    return "roof" if isinstance(feature, Roof) else "gate"


def inputs_of(feature: Roof | Gate) -> tuple[Input, ...]:
    return ROOF_INPUTS if isinstance(feature, Roof) else GATE_INPUTS


def values_of(feature: Roof | Gate) -> dict[str, Any]:
    return {one.name: getattr(feature, one.name) for one in inputs_of(feature)}


def add_roof(airport: Airport, raw: Mapping[str, object], *, actor: User | None, reason: object = "") -> Roof:
    """Add a roof from its `name`, its `outline` and, if known, its `height_ft`."""
    return _add(Roof(airport=airport), raw, actor, reason)


def add_gate(airport: Airport, raw: Mapping[str, object], *, actor: User | None, reason: object = "") -> Gate:
    """Add a gate from its `name`, `latitude` and `longitude`."""
    return _add(Gate(airport=airport), raw, actor, reason)


@transaction.atomic
def _add(feature: Feature, raw: Mapping[str, object], actor: User | None, reason: object) -> Feature:
    lock_for(feature.airport, actor)
    values = read_inputs(raw, inputs_of(feature))
    _check(feature, values)
    for name, value in values.items():
        setattr(feature, name, value)
    feature.save()
    _log(actor, "created", feature, reason, after=logged_values(feature))
    finish_change(feature.airport)
    feature.refresh_from_db()
    return feature


@transaction.atomic
def change_feature(
    feature: Roof | Gate, raw: Mapping[str, object], *, actor: User | None, reason: object = "", seen: Seen = None
) -> None:
    """Change the values that are given. A new height is taken as known, not estimated."""
    airport = _lock_feature(feature, actor, seen)
    given = read_inputs(raw, inputs_of(feature), partial=True)
    values = {name: value for name, value in given.items() if value != getattr(feature, name)}
    if not values:
        return
    _check(feature, values)
    before = logged_values(feature)
    write_fields(feature, values | ({"height_is_estimate": False} if "height_ft" in values else {}))
    if "name" in values:
        workflow().rename_places(airport, noun_of(feature), {before["name"]: feature.name}, actor)
    _log(actor, "changed", feature, reason, before=before, after=logged_values(feature))
    finish_change(airport)
    feature.refresh_from_db()


@transaction.atomic
def delete_feature(feature: Roof | Gate, *, actor: User | None, reason: object = "", seen: Seen = None) -> None:
    """Delete a roof or a gate. If it came from a file, the next import leaves it unticked."""
    airport = _lock_feature(feature, actor, seen)
    if resting := workflow().resting_on(airport, noun_of(feature), feature.name):
        names = ", ".join(resting[:MAX_NAMED]) + (f" and {len(resting) - MAX_NAMED} more" * (len(resting) > MAX_NAMED))
        raise StateError(f"{feature.name} cannot be deleted, since the position or height of {names} rests on it.")
    workflow().rename_places(airport, noun_of(feature), {feature.name: ""}, actor)
    _log(actor, "deleted", feature, reason, before=logged_values(feature))
    if key := feature.imported.get("key"):
        DeclinedFeature.objects.get_or_create(airport=airport, key=key)
    feature.delete()
    finish_change(airport)


def lock_for(airport: Airport, actor: User | None) -> None:
    """Take the airport's lock for an actor who may change its roofs and gates."""
    if actor is not None:
        require_coordinator(actor, airport.pk)
    airport.lock()


def finish_change(airport: Airport) -> None:
    """Give each gate its roof again, and make the airport's studies stale. Every writer ends with this."""
    layout = airport_layout(airport)
    points = np.array([(gate.east_ft, gate.north_ft) for gate in layout.gates]).reshape(-1, 2)
    moved: dict[int | None, list[int | None]] = {}
    for gate, index in zip(layout.gates, geometry.nearest_areas([r.area for r in layout.roofs], points), strict=True):
        roof_id = None if index is None else layout.roofs[index].id
        if roof_id != gate.roof_id:
            moved.setdefault(roof_id, []).append(gate.id)
    for roof_id, gate_ids in moved.items():
        for start in range(0, len(gate_ids), 10_000):  # SQLite binds only so many values
            Gate.objects.filter(pk__in=gate_ids[start : start + 10_000]).update(roof=roof_id, version=F("version") + 1)
    airport.mark_changed()


def logged_values(feature: Roof | Gate) -> dict[str, Any]:
    """The values for the audit log. An outline is summed up, with a checksum that shows any change."""
    if isinstance(feature, Gate):
        return values_of(feature)
    corners = corners_of(feature.outline)
    (area,) = geometry.areas_in_feet(feature.airport.origin, [geometry.area_of(feature.outline)])
    outline = f"{area.area:,.0f} sq ft, checksum {zlib.crc32(corners.tobytes()):08x}"
    estimate = {"height_is_estimate": True} if feature.height_is_estimate else {}
    return {"name": feature.name, "roof_height_ft": feature.height_ft, "outline": outline} | estimate


def _lock_feature(feature: Roof | Gate, actor: User | None, seen: Seen) -> Airport:
    airport = feature.airport
    lock_for(airport, actor)
    try:
        feature.refresh_from_db()
    except feature.DoesNotExist:
        raise Http404 from None
    require_version(feature, seen)
    return airport


def _check(feature: Roof | Gate, values: Mapping[str, Any]) -> None:
    airport, errors = feature.airport, {}
    others = type(feature).objects.filter(airport=airport).exclude(pk=feature.pk)
    if "name" in values and (other := others.filter(folded_name=values["name"].casefold()).first()):
        errors["name"] = f"{airport.code} has a {noun_of(feature)} named {other.name} already."
    if "outline" in values:
        errors["outline"] = why_not_at(airport, corners_of(values["outline"]))
    if values.keys() & {"latitude", "longitude"}:
        position = values_of(feature) | dict(values)
        errors["latitude"] = why_not_at(airport, np.array([[position["longitude"], position["latitude"]]]))
    if any(errors.values()):
        raise FieldErrors({name: message for name, message in errors.items() if message})


def _log(actor: User | None, verb: str, feature: Roof | Gate, reason: object, **values: Any) -> None:
    log(
        actor,
        f"{noun_of(feature)}.{verb}",
        feature,
        airport_id=feature.airport_id,
        reason=read_reason(reason),
        **values,
    )
