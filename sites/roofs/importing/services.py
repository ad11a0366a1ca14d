"""Keeps a map file for its preview, and applies a plan all or nothing, for the pages, the API and the command."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from sites.airports.models import Airport
from sites.airports.workflow import workflow
from sites.audit.log import event, log_all
from sites.audit.models import Event
from sites.base.db import insert_all, update_all
from sites.base.inputs import read_reason
from sites.base.values.text import printable
from sites.base.versions import StateError
from sites.errors import InputError
from sites.people.access import require_coordinator
from sites.roofs.importing.features import Reading
from sites.roofs.importing.plan import Choices, Entry, Plan, plan_import, read_for
from sites.roofs.models import PREVIEW_KEPT_FOR, DeclinedFeature, Gate, MapUpload, Roof
from sites.roofs.services import finish_change, lock_for, logged_values

MAX_ERRORS_NAMED = 20


def keep_upload(airport: Airport, file_name: str, data: bytes, *, actor: User) -> MapUpload:
    """Keep a file for its preview, or raise InputError with the reason that it is refused."""
    require_coordinator(actor, airport.pk)
    read_for(airport, data)
    MapUpload.objects.filter(created_at__lt=timezone.now() - PREVIEW_KEPT_FOR).delete()
    return MapUpload.objects.create(airport=airport, actor=actor, file_name=printable(file_name)[:255], content=data)


@transaction.atomic
def apply_import(
    airport: Airport,
    reading: Reading,
    choices: Choices,
    openstreetmap: bool | None = None,
    *,
    file_name: str,
    actor: User | None,
    reason: object = "",
    seen_stamp: str | None = None,
) -> Plan:
    """Plan under the airport's lock, and write. It returns the plan as it stood before the writing."""
    why = read_reason(reason)
    lock_for(airport, actor)
    plan = plan_import(airport, reading, choices, openstreetmap)
    if seen_stamp not in (None, plan.stamp):
        raise StateError("The airport's roofs or gates changed after this preview was made. Check it, then import.")
    if plan.errors:
        raise InputError(" ".join(plan.errors[:MAX_ERRORS_NAMED]))
    events = [*_write(plan, Roof, actor, why), *_write(plan, Gate, actor, why)]
    _remember_declined(plan)
    if events:
        after = {"file": printable(file_name)[:255], "outcome": plan.headline}
        log_all([*events, event(actor, "map.imported", airport, airport_id=airport.pk, after=after, reason=why)])
        finish_change(airport)
    return plan


def _write(plan: Plan, model: type[Roof] | type[Gate], actor: User | None, reason: str) -> list[Event]:
    noun = model.__name__.lower()
    entries = [entry for entry in plan.entries if entry.found.noun == noun and entry.is_included]
    rows = [_row(plan, entry, model) for entry in entries]
    # Two features may swap names, and the database checks each row as it is written.
    for entry, row in zip(entries, rows, strict=True):
        if entry.stored and entry.stored.folded_name != row.folded_name:
            model.objects.filter(pk=row.pk).update(folded_name=f"\n{row.pk}")
    update_all([row for row in rows if row.pk])
    insert_all([row for row in rows if not row.pk])
    renamed = {one.stored.name: one.name for one in entries if one.stored and one.stored.name != one.name}
    workflow().rename_places(plan.airport, noun, renamed, actor)
    return [
        event(
            actor,
            f"{noun}.{'changed' if entry.stored else 'created'}",
            row,
            airport_id=plan.airport.pk,
            before=logged_values(entry.stored) if entry.stored else None,
            after=logged_values(row),
            reason=reason,
        )
        for entry, row in zip(entries, rows, strict=True)
        if entry.action != "unchanged"
    ]


def _row(plan: Plan, entry: Entry, model: type[Roof] | type[Gate]) -> Roof | Gate:
    old = entry.stored
    values: dict[str, Any] = {"name": entry.name, "folded_name": entry.name.casefold(), "credit": entry.credit}
    if model is Roof:
        values |= {"outline": entry.shape, "height_ft": entry.height_ft, "height_is_estimate": entry.height_is_estimate}
    else:
        values |= {"longitude": entry.shape[0], "latitude": entry.shape[1], "roof_id": getattr(old, "roof_id", None)}
    if old:
        values |= {"id": old.pk, "version": old.version + bool(entry.changes)}
    if old and (old.source == old.Source.BY_HAND or not entry.changes):
        values |= {"source": old.source, "source_id": old.source_id}
    else:
        values |= {"source": plan.reading.source, "source_id": entry.found.source_id}
    return model(airport=plan.airport, imported=entry.imported, **values)


def _remember_declined(plan: Plan) -> None:
    declined = set(plan.airport.declined_features.values_list("key", flat=True))
    wanted = declined - {entry.found.key for entry in plan.entries}
    wanted |= {entry.found.key for entry in plan.entries if not entry.is_included and not entry.stored}
    if wanted != declined:
        plan.airport.declined_features.all().delete()
        insert_all([DeclinedFeature(airport=plan.airport, key=key) for key in sorted(wanted)])


def report_of(plan: Plan, *, applied: bool, openstreetmap: bool | None) -> dict[str, Any]:
    """A plan as the API and the command give it. They cannot ask about the credit, so they say what was assumed."""
    notices = [*plan.notices]
    if openstreetmap is None and not plan.reading.is_openstreetmap:
        assumed = "It has that map's tags, so it gets" if plan.reading.has_osm_tags else "What it adds does not get"
        notices.append(
            f"The file does not say whether it came from OpenStreetMap. {assumed} the credit. "
            "The option openstreetmap, yes or no, settles it."
        )
    features = [
        {
            "key": entry.found.key,
            "kind": entry.found.noun,
            "name": entry.name,
            "action": entry.action,
            "height_ft": entry.height_ft,
            "height_is_estimate": entry.height_is_estimate,
            "notes": [*(entry.changes if entry.is_included else ()), *entry.notes],
        }
        for entry in plan.entries
    ]
    return {
        "applied": applied,
        "airport": plan.airport.code,
        "source": plan.reading.source,
        "credit": plan.credit,
        "counts": plan.counts,
        "features": features,
        "set_aside": plan.reading.set_aside_groups,
        "notices": notices,
        "errors": plan.errors,
    }
