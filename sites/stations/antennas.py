"""Changes to an antenna by itself."""

from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from sites.editing.rows import require_version
from sites.errors import FieldErrors
from sites.inputs import read_reason
from sites.record.log import log
from sites.stations.models import Antenna
from sites.versions import StateError


@transaction.atomic
def mark_antenna_removed(
    antenna: Antenna, *, actor: User | None, reason: object = "", on: date | None = None, seen: int | None = None
) -> None:
    """Record that an antenna with no radio left on it was taken down, with its cable."""
    antenna.airport.lock()
    airport = antenna.airport
    antenna.refresh_from_db()
    require_version(antenna, seen)
    if antenna.removed_on:
        raise StateError(f"{antenna} was marked removed on {antenna.removed_on}.")
    if carried := ", ".join(antenna.transmitters.current().values_list("name", flat=True)):
        raise StateError(f"{antenna} still carries {carried}.")
    if on and on > timezone.localdate():
        raise FieldErrors({"removed_on": "That day has not come yet."})
    antenna.claim_version()
    antenna.removed_on = on or timezone.localdate()
    antenna.save(update_fields=["removed_on"])
    log(
        actor,
        "antenna.removed",
        antenna,
        airport_id=airport.pk,
        licensee_id=antenna.transmitters.order_by("decommissioned_on", "pk").values_list("licensee", flat=True).last(),
        before={"removed_on": None},
        after={"removed_on": antenna.removed_on},
        reason=read_reason(reason),
    )
    airport.mark_changed()
