"""SQLite knows the case of ASCII letters only, so it let AEROMÉXICO in beside Aeroméxico.

Twin licensees are merged into the oldest.
"""

import unicodedata
from collections.abc import Iterator
from typing import Any

from django.apps.registry import Apps
from django.db import migrations
from django.db.backends.base.schema import BaseDatabaseSchemaEditor
from django.db.models import F
from django.utils import timezone

REASON = "The two names differed only in capitals."
CONTACT = ("contact_name", "contact_phone", "contact_email")
WAITING = ("submitted", "changes_requested")
BY_CAUTION = ("objected", "pending", "agreed")


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split())).casefold().replace("i\u0307", "i")


def twins(rows: Any) -> Iterator[tuple[Any, Any]]:
    """Each later row with the first of its name."""
    first: dict[str, Any] = {}
    for row in list(rows.order_by("pk")):
        if first.setdefault(folded(row.name), row) is not row:
            row.name = row.name.strip()  # a restore pads a twin's name to get it past PostgreSQL's index
            yield row, first[folded(row.name)]


def log(apps: Apps, action: str, subject: Any, **details: Any) -> None:
    apps.get_model("sites", "Event")._base_manager.create(
        action=action,
        subject_type=subject._meta.model_name,
        subject_id=subject.pk,
        subject_name=getattr(subject, "name", None) or subject.title,
        reason=REASON,
        **details,
    )


def make_stale(apps: Apps, airport_ids: set[int]) -> None:
    airports = apps.get_model("sites", "Airport")._base_manager.filter(pk__in=airport_ids)
    airports.update(inventory_version=F("inventory_version") + 1, inventory_changed_at=timezone.now())


def merge_concurrences(apps: Apps, merged: Any, kept: Any) -> None:
    """Of two answers to a waiting proposal the more cautious stays. A decided one keeps both as they were given."""
    requests = apps.get_model("analysis", "Concurrence")._base_manager

    def drop(request: Any) -> None:
        before = {"licensee": request.licensee.name.strip(), "answer": request.answer, "comment": request.comment}
        log(apps, "concurrence.dropped", request.proposal, airport_id=request.proposal.airport_id, before=before)
        requests.filter(pk=request.pk).delete()

    for request in list(requests.filter(licensee=merged)):
        twin = requests.filter(licensee=kept, proposal=request.proposal_id).first()
        if twin and request.proposal.state not in WAITING:
            continue
        if twin:
            drop(max(request, twin, key=lambda one: (one.lapsed, BY_CAUTION.index(one.answer))))
        requests.filter(pk=request.pk).update(licensee=kept, version=F("version") + 1)
    for request in list(requests.filter(licensee=kept, proposal__licensee=kept, proposal__state__in=WAITING)):
        drop(request)


def merge(apps: Apps, merged: Any, kept: Any) -> None:
    def rows(label: str, licensee: Any = merged) -> Any:
        return apps.get_model(label)._base_manager.filter(licensee=licensee)

    held = (rows("sites.Transmitter"), rows("analysis.Proposal").exclude(state="draft"))
    make_stale(apps, {airport for things in held for airport in things.values_list("airport", flat=True)})
    handed = {"licensee": kept, "version": F("version") + 1}
    stations = rows("sites.Transmitter").update(**handed)
    rows("analysis.Proposal").update(**handed)
    merge_concurrences(apps, merged, kept)
    rows("sites.Role").filter(user__in=list(rows("sites.Role", kept).values_list("user", flat=True))).delete()
    members = rows("sites.Role").update(licensee=kept)
    for label in ("sites.Invitation", "sites.OtherName"):
        rows(label).update(licensee=kept)
    type(merged)._base_manager.filter(merged_into=merged).update(merged_into=kept)
    if not any(getattr(kept, name) for name in CONTACT):
        for name in CONTACT:
            setattr(kept, name, getattr(merged, name))
    merged.merged_into = kept
    for licensee in (merged, kept):
        licensee.version += 1
        licensee.save()
    before, after = ({name: getattr(one, name) for name in ("name", *CONTACT)} for one in (merged, kept))
    after |= {"stations": stations, "members": members}
    log(apps, "licensee.merged", kept, licensee=kept, before=before, after=after)


def settle_twins(apps: Apps, schema_editor: BaseDatabaseSchemaEditor) -> None:
    for merged, kept in twins(apps.get_model("sites", "Licensee")._base_manager.filter(merged_into=None)):
        merge(apps, merged, kept)


class Migration(migrations.Migration):
    dependencies = [("analysis", "0010_roof_plans"), ("sites", "0015_prices")]
    operations = [migrations.RunPython(settle_twins, migrations.RunPython.noop, elidable=True)]
