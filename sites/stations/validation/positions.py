"""Check that a position is whole, and at its airport."""

import math
from collections.abc import Mapping
from typing import Any

from sites.base.geometry import FEET_PER_MILE, Position, max_miles, rough_distance_ft, to_local_ft
from sites.stations.fields import FIELDS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS
from sites.stations.validation.context import Draft, StationContext

TWO_POSITIONS_TOLERANCE_FT = 5


def check_own_position(draft: Draft, context: StationContext) -> None:
    """Check what the row itself says. A faulty position is taken out, so that no other row inherits it."""
    for pair in (POSITION_COLUMNS[:2], POSITION_COLUMNS[2:]):
        for column, other in (pair, pair[::-1]):
            if draft.gave(other) and not draft.gave(column):
                draft.refuse(column, f"It is needed with {FIELDS[other].label.lower()}: half a position is none.")
    if not any(column in draft.errors for column in POSITION_COLUMNS):
        _check_distance(draft, context.origin)
        _keep_one_position(draft, context.origin)
    if any(column in draft.errors for column in POSITION_COLUMNS):
        for column in POSITION_COLUMNS:
            draft.values.pop(column, None)


def check_located(draft: Draft, context: StationContext) -> None:
    """Check what the station has once a shared antenna has filled in its blanks."""
    if draft.gave(*PLACE_COLUMNS):
        return
    placed = draft.gave(*POSITION_COLUMNS)
    if context.require_position and not placed:
        message = "The antenna's position is needed: latitude and longitude, or feet east and north."
        has_roofs = context.places and (context.places.layout.roofs or context.places.layout.gates)
        draft.refuse("latitude", f"{message} Its gate or roof will do for now." if has_roofs else message)
    if (placed or context.require_position) and not draft.gave(*HEIGHT_COLUMNS):
        draft.refuse("height_ft", "The antenna's height above ground is needed with its position.")


def separation_ft(a: Mapping[str, Any], b: Mapping[str, Any], origin: Position | None) -> float:
    """How far apart two positions are, in degrees or in feet. Infinite if they differ in that, with no origin."""
    if "latitude" in a and "latitude" in b:
        return rough_distance_ft(Position(a["latitude"], a["longitude"]), Position(b["latitude"], b["longitude"]))
    points = []
    for values in (a, b):
        if "latitude" not in values:
            points.append((values["east_ft"], values["north_ft"]))
        elif origin:
            points.append(to_local_ft(origin, Position(values["latitude"], values["longitude"])))
    return math.dist(*points) if len(points) == 2 else math.inf


def _check_distance(draft: Draft, origin: Position | None) -> None:
    values = draft.values
    limit_miles = max_miles(values.get("service"))
    if "latitude" in values and origin:
        position = Position(values["latitude"], values["longitude"])
        miles = rough_distance_ft(origin, position) / FEET_PER_MILE
        if miles > limit_miles:
            column, hint = _likely_slip(position, origin, limit_miles)
            draft.refuse(column, f"{_too_far(miles, limit_miles)}{hint}")
    if "east_ft" in values:
        miles = math.hypot(values["east_ft"], values["north_ft"]) / FEET_PER_MILE
        if miles > limit_miles:
            column = max(("east_ft", "north_ft"), key=lambda name: abs(values[name]))
            draft.refuse(column, f"{_too_far(miles, limit_miles)} East and north count from its reference point.")


def _too_far(miles: float, limit_miles: int) -> str:
    return f"This is far from the airport: {miles:,.{int(miles < 100)}f} miles, where the limit is {limit_miles}."


def _likely_slip(position: Position, origin: Position, limit_miles: int) -> tuple[str, str]:
    latitude, longitude = position

    def sign_hint(value: float) -> str:
        return f" Is the minus sign {'missing' if value > 0 else 'a slip'}? {-value} would be at the airport."

    for column, mended, hint in (
        ("longitude", Position(latitude, -longitude), sign_hint(longitude)),
        ("latitude", Position(-latitude, longitude), sign_hint(latitude)),
        ("longitude", Position(-latitude, -longitude), " Both signs seem wrong: south and west take a minus sign."),
        ("latitude", Position(longitude, latitude), " Latitude and longitude seem to be swapped."),
    ):
        if abs(mended.latitude) <= 90 and rough_distance_ft(origin, mended) <= limit_miles * FEET_PER_MILE:
            return column, hint
    further = "latitude" if abs(latitude - origin.latitude) > abs(longitude - origin.longitude) else "longitude"
    return further, f" The airport is at {origin.latitude:.4f}, {origin.longitude:.4f}."


def _keep_one_position(draft: Draft, origin: Position | None) -> None:
    values = draft.values
    if "latitude" not in values or "east_ft" not in values:
        return
    offsets = {column: values.pop(column) for column in ("east_ft", "north_ft")}
    if origin is None:
        draft.note("east_ft", "The position is given twice. Latitude and longitude were used.")
    elif (apart_ft := separation_ft(values, offsets, origin)) > TWO_POSITIONS_TOLERANCE_FT:
        draft.refuse(
            "east_ft", f"It is {apart_ft:,.0f} ft from the latitude and longitude. Give one position or the other."
        )
