"""Saves what a coordinator has drawn on the map, all or nothing, through the services of roofs and gates."""

import json
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from sites.airports.models import Airport
from sites.base.inputs import read_reason
from sites.base.versions import StateError
from sites.errors import FieldErrors, InputError
from sites.roofs import services
from sites.roofs.models import Gate, Roof

MAX_CHANGES = 200


class Change(NamedTuple):
    """One roof or gate that was added, changed or deleted. `key` is the page's name for it."""

    key: str
    noun: str
    id: int | None
    version: int | None
    values: dict[str, object]
    deleted: bool


class DrawingRefused(InputError):
    """Why one change cannot be made. `version` is the feature's new one, where someone else has changed it."""

    def __init__(self, message: str, key: str, version: int | None = None) -> None:
        super().__init__(message)
        self.key, self.version = key, version


def drawn_features(airport: Airport, roof_ids: set[int], gate_ids: set[int]) -> list[dict[str, Any]]:
    """These roofs and gates as the drawing page edits them, in degrees."""
    features = (
        *(roof for roof in airport.roofs.defer("imported") if roof.pk in roof_ids),
        *(gate for gate in airport.gates.defer("imported") if gate.pk in gate_ids),
    )
    return [
        {"noun": services.noun_of(one), "id": one.pk, "version": one.version, "values": services.values_of(one)}
        for one in features
    ]


def read_changes(text: str) -> list[Change]:
    kinds = (str, str, int | None, int | None, dict, bool)
    try:
        changes = [Change(**one) for one in json.loads(text)]
        is_sound = all(one.noun in ("roof", "gate") and all(map(isinstance, one, kinds)) for one in changes)
    except (ValueError, TypeError, RecursionError):
        is_sound = False
    if not is_sound:
        raise InputError("The drawing did not arrive whole. Save it again.")
    if len(changes) > MAX_CHANGES:
        raise InputError(f"One save takes at most {MAX_CHANGES} roofs and gates. Undo some, or import a file.")
    return changes


@transaction.atomic
def save_drawing(airport: Airport, changes: list[Change], *, actor: User, reason: object = "") -> None:
    """Make every change or none. Deletions come first and additions last, so that a name can pass to another."""
    services.lock_for(airport, actor)
    by_whom: dict[str, Any] = {"actor": actor, "reason": read_reason(reason)}
    # All are checked before any is made, since a moved roof counts as a change to the gates beside it.
    stored = {change.key: _stored(airport, change) for change in changes}
    for change in sorted(changes, key=lambda one: (not one.deleted, one.id is None)):
        feature = stored[change.key]
        try:
            if feature and change.deleted:
                services.delete_feature(feature, **by_whom)
            elif feature:
                services.change_feature(feature, change.values, **by_whom)
            elif not change.deleted:
                (services.add_roof if change.noun == "roof" else services.add_gate)(airport, change.values, **by_whom)
        except (FieldErrors, StateError) as error:
            name = change.values.get("name") or feature or "with no name"
            raise DrawingRefused(f"The {change.noun} {name}: {_causes(error)}", change.key) from None


def _stored(airport: Airport, change: Change) -> Roof | Gate | None:
    if change.id is None:
        return None
    feature: Roof | Gate | None = (
        (airport.roofs if change.noun == "roof" else airport.gates).filter(pk=change.id).first()
    )
    if feature is None and not change.deleted:
        raise DrawingRefused(f"Someone else has deleted this {change.noun}. Delete it here too.", change.key)
    if feature and feature.version != change.version:
        message = f"Someone else changed {feature} after you opened this page. Save again to put your change on top."
        raise DrawingRefused(message, change.key, feature.version)
    return feature


def _causes(error: FieldErrors | StateError) -> str:
    if not isinstance(error, FieldErrors):
        return str(error)
    labels = {"name": "Name: ", "height_ft": "Height: "}
    return " ".join(labels.get(name, "") + cause for name, causes in error.errors.items() for cause in causes)
