"""Making one licensee of two, and the other names that a licensee goes by."""

from collections.abc import Mapping
from typing import Any

from django.apps import apps
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F, QuerySet

from sites.airports.models import Airport
from sites.airports.workflow import workflow
from sites.audit.log import event, log, log_all
from sites.base.db import save_unique
from sites.base.inputs import read_inputs, read_reason
from sites.base.values.text import quoted
from sites.base.versions import Seen, StateError, require_version, write_fields
from sites.errors import FieldErrors
from sites.licensees.models import Licensee, OtherName
from sites.licensees.services import CONTACT, NAME, facts_of, find_licensee, may_rename
from sites.people.access import Viewer, access_of, require
from sites.people.models import Role


def may_merge(user: Viewer, merged: Licensee, kept: Licensee | None = None) -> bool:
    """A coordinator must look after every airport at which something changes hands, or opens to new members."""
    access = access_of(user)
    if access.is_administrator or not access.is_coordinator:
        return access.is_administrator
    touched = _airport_ids(merged)
    if kept and (merged.roles.exists() or _invitations(merged).exists()):
        touched |= _airport_ids(kept)
    return touched <= access.coordinated_airport_ids


def require_merger(user: Viewer, merged: Licensee, kept: Licensee | None = None) -> None:
    require(
        may_merge(user, merged, kept),
        "Only an administrator may merge these licensees, or a coordinator of every airport that the merger touches.",
    )


@transaction.atomic
def merge_licensee(merged: Licensee, into: object, *, actor: User, reason: object, seen: Seen = None) -> Licensee:
    """Hand all that a licensee has to the one named `into`, which keeps its name as another. It cannot be undone."""
    require_merger(actor, merged)
    Airport.objects.all().lock()
    kept = merger_target(merged, into)
    list(Licensee.with_merged.select_for_update(no_key=True).filter(pk__in=[merged.pk, kept.pk]).order_by("pk"))
    for licensee in (merged, kept):
        licensee.refresh_from_db()
        if licensee.merged_into_id:
            raise StateError(f"{licensee} has been merged into {licensee.merged_into} meanwhile.")
    require_version(merged, seen)
    require_merger(actor, merged, kept)
    why = read_reason(reason, needed=True)
    Airport.objects.filter(pk__in=_airport_ids(merged)).mark_changed()
    counts = {"stations": _move_stations(merged, kept, actor, why), "members": _move_members(merged, kept)}
    workflow().merge_licensees(merged, kept, actor)
    Licensee.with_merged.filter(merged_into=merged).update(merged_into=kept)
    write_fields(merged, {"merged_into": kept})
    merged.other_names.update(licensee=kept)
    OtherName.objects.create(licensee=kept, name=merged.name)
    if merged.contact and not kept.contact:
        kept.transmitters.all().mark_updated()  # the contact that it takes over is in their rows
    write_fields(kept, {} if kept.contact else {one.name: getattr(merged, one.name) for one in CONTACT})
    before, after = facts_of(merged), facts_of(kept) | counts
    log(actor, "licensee.merged", kept, licensee_id=kept.pk, before=before, after=after, reason=why)
    return kept


def merger_target(merged: Licensee, into: object) -> Licensee:
    """The licensee that was named to be kept."""
    kept = find_licensee(into) if isinstance(into, str) else None
    if kept is None:
        raise FieldErrors({"into": f"No licensee {quoted(into)} is on file." if into else "Name the licensee to keep."})
    if kept == merged:
        raise FieldErrors({"into": "A licensee cannot be merged into itself."})
    return kept


@transaction.atomic
def add_other_name(licensee: Licensee, name: object, *, actor: User, reason: object = "", seen: Seen = None) -> None:
    require(may_rename(actor, licensee), "Only a coordinator where it has a station may give a licensee another name.")
    require_version(licensee, seen)  # `claim_version` catches a change after this
    text = read_inputs({"name": name}, [NAME])["name"]
    if (holder := find_licensee(text)) and holder != licensee:
        raise FieldErrors({"name": f"{quoted(text)} stands for {holder} already. If the two are one, merge them."})
    if holder is None:
        _keep_name(licensee, text, actor, read_reason(reason))


@transaction.atomic
def remove_other_name(licensee: Licensee, name: object, *, actor: User, reason: object = "", seen: Seen = None) -> None:
    require(may_rename(actor, licensee), "Only a coordinator where it has a station may take a licensee's name away.")
    require_version(licensee, seen)
    key = read_inputs({"name": name}, [NAME])["name"].casefold()
    other = next((one for one in licensee.other_names.all() if one.name.casefold() == key), None)
    if other is None:
        raise FieldErrors({"name": f"{quoted(name)} is not one of the other names of {licensee}."})
    if key in map(str.casefold, merged_names(licensee)):
        # A new licensee of that name could read this one's figures in the studies from before the merger.
        raise FieldErrors({"name": f"{other} was merged into {licensee}, and stored studies bear that name. It stays."})
    other.delete()
    licensee.claim_version()
    before, why = {"other_name": other.name}, read_reason(reason)
    log(actor, "licensee.name_removed", licensee, licensee_id=licensee.pk, before=before, reason=why)


def merged_names(licensee: Licensee) -> set[str]:
    return set(Licensee.with_merged.filter(merged_into=licensee).values_list("name", flat=True))


def remember_spellings(spellings: Mapping[str, str], actor: User | None, reason: str) -> None:
    """Keep what an import was told: each spelling becomes another name of the licensee that was chosen for it."""
    for spelling, name in spellings.items():
        if find_licensee(spelling) is None and (licensee := find_licensee(name)):
            _keep_name(licensee, spelling, actor, reason)


def _keep_name(licensee: Licensee, name: str, actor: User | None, reason: str) -> None:
    save_unique(OtherName(licensee=licensee, name=name), FieldErrors({"name": f"{name} is on file already."}))
    licensee.claim_version()
    log(actor, "licensee.name_added", licensee, licensee_id=licensee.pk, after={"other_name": name}, reason=reason)


def _airport_ids(licensee: Licensee) -> set[int]:
    applying = licensee.proposals.exclude(state="draft")
    return {*licensee.transmitters.values_list("airport", flat=True), *applying.values_list("airport", flat=True)}


def _invitations(licensee: Licensee) -> QuerySet[Any]:
    invitations: QuerySet[Any] = apps.get_model("sites", "Invitation").objects.filter(licensee=licensee)
    return invitations


def _move_stations(merged: Licensee, kept: Licensee, actor: User, reason: str) -> int:
    names = {"before": {"licensee": merged.name}, "after": {"licensee": kept.name}}
    log_all(
        event(actor, "station.changed", one, airport_id=one.airport_id, licensee_id=kept.pk, reason=reason, **names)
        for one in merged.transmitters.all()
    )
    return merged.transmitters.update(licensee=kept, version=F("version") + 1)


def _move_members(merged: Licensee, kept: Licensee) -> int:
    _invitations(merged).update(licensee=kept)
    Role.objects.filter(licensee=merged, user__in=list(kept.roles.values_list("user", flat=True))).delete()
    return Role.objects.filter(licensee=merged).update(licensee=kept)
