"""Changes the catalogue. It serves every airport, so an edit locks them all and makes those that it affects stale."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

from django.apps import apps
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.template.defaultfilters import pluralize

from sites.airports.models import Airport
from sites.airports.workflow import WaitingProposal, waiting_proposals
from sites.audit.log import log
from sites.base.db import save_unique
from sites.base.inputs import read_inputs, read_reason
from sites.base.values import format_mhz
from sites.base.values.text import squashed
from sites.base.versions import LostUpdate, Seen, StateError, require_version, write_fields
from sites.equipment.catalogue import Catalogue, Entry
from sites.equipment.inputs import FILTER, Kind, check_figures, kind_of, with_measured_loss
from sites.equipment.models import CableType, EquipmentType, FilterType, RadioType, stored_catalogue
from sites.equipment.sweeps import for_audit_log
from sites.errors import FieldErrors
from sites.people.access import Viewer, access_of, require

if TYPE_CHECKING:
    from sites.stations.models import TransmitterQuerySet

ENROUTE_CARRIER_HZ = 130_400_000  # whatever is on file, the next proposal will need a radio for this band


def require_editor(user: Viewer) -> None:
    require(access_of(user).is_coordinator, "Only a coordinator may change the catalogue.")


@transaction.atomic
def create_equipment(kind: Kind, raw: Mapping[str, object], *, actor: User, reason: object = "") -> EquipmentType:
    _lock_for_edit(actor)
    equipment = kind.model(**read_inputs(with_measured_loss(kind, raw), kind.inputs))
    check_figures(equipment)
    _require_free_name(equipment)
    catalogue = stored_catalogue()
    # With no airport on file, there was none to lock.
    save_unique(equipment, FieldErrors({"name": f"The catalogue has {equipment.name} already."}))
    log(actor, f"{kind.noun}.created", equipment, after=_logged(equipment), reason=read_reason(reason))
    if isinstance(equipment, RadioType):
        _take_over_band(equipment, actor)
        _follow_defaults(catalogue, waiting_proposals())
    return equipment


@transaction.atomic
def change_equipment(
    equipment: EquipmentType, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> int:
    """Change the figures that are given. Gives the number of airports whose studies became stale."""
    _lock_for_edit(actor, equipment, seen)
    kind, before = kind_of(equipment), equipment.as_entry()
    if "insertion_loss_db" in raw:
        raw = with_measured_loss(kind, {"loss_sweep": before["loss_sweep"], **raw} if kind is FILTER else raw)
    values = {
        name: value for name, value in read_inputs(raw, kind.inputs, partial=True).items() if value != before[name]
    }
    if sorted(values.get("assumed", ())) == sorted(before["assumed"]):
        values.pop("assumed", None)
    if not values:
        return 0
    edited = kind.model(pk=equipment.pk, **before | values)
    check_figures(edited)
    waiting, stations, catalogue = waiting_proposals(), stations_with(equipment), stored_catalogue()
    naming = proposals_with(equipment, waiting)
    if "name" in values:
        _require_free_name(edited)
        _require_unnamed(naming, equipment, "renamed")
        stations.update(version=F("version") + 1)  # its name is in their rows
    if "kind" in values and (naming or stations.exists()):
        raise FieldErrors({"kind": "It is in use, so its kind cannot change. Add a new type instead."})
    write_fields(equipment, values)
    log(
        actor,
        f"{kind.noun}.changed",
        equipment,
        before=for_audit_log(before),
        after=_logged(equipment),
        reason=read_reason(reason),
    )
    if values.keys() <= {"source", "price", "currency"}:  # no study rests on these
        return 0
    affected = {*stations.current().values_list("airport", flat=True), *(proposal.airport_id for proposal in naming)}
    if isinstance(equipment, RadioType):
        _take_over_band(equipment, actor)
        return _follow_defaults(catalogue, waiting, affected)
    Airport.objects.filter(pk__in=affected).mark_changed()
    return len(affected)


@transaction.atomic
def delete_equipment(equipment: EquipmentType, *, actor: User, reason: object = "", seen: Seen = None) -> None:
    """Only what nothing names can go. Stored studies keep their own copy of its figures."""
    _lock_for_edit(actor, equipment, seen)
    if count := stations_with(equipment).count():
        raise StateError(f"{equipment} is fitted to {count} station{pluralize(count)}, past or present, so it stays.")
    waiting, catalogue = waiting_proposals(), stored_catalogue()
    _require_unnamed(proposals_with(equipment, waiting), equipment, "deleted")
    action = f"{kind_of(equipment).noun}.deleted"
    log(actor, action, equipment, before=_logged(equipment), reason=read_reason(reason))
    type(equipment)._default_manager.filter(pk=equipment.pk).delete()
    if isinstance(equipment, RadioType):
        _follow_defaults(catalogue, waiting)


def _logged(equipment: EquipmentType) -> dict[str, object]:
    return for_audit_log(equipment.as_entry())


def _lock_for_edit(actor: User, equipment: EquipmentType | None = None, seen: Seen = None) -> None:
    require_editor(actor)
    Airport.objects.all().lock()
    if equipment is None:
        return
    if not type(equipment)._default_manager.filter(pk=equipment.pk).exists():
        raise LostUpdate
    equipment.refresh_from_db()
    require_version(equipment, seen)


def _require_free_name(equipment: EquipmentType) -> None:
    """Station tables are matched without case, spaces or punctuation, so names must differ in more than those."""
    for name in type(equipment)._default_manager.exclude(pk=equipment.pk).values_list("name", flat=True):
        if squashed(name) == squashed(equipment.name):
            raise FieldErrors({"name": f"The catalogue has {name} already."})


def _require_unnamed(naming: Sequence[WaitingProposal], equipment: EquipmentType, done: str) -> None:
    if naming:
        codes = ", ".join(map(str, Airport.objects.filter(pk__in={proposal.airport_id for proposal in naming})))
        raise StateError(f"A proposal at {codes} names {equipment}. It can be {done} once that is settled.")


def _take_over_band(radio: RadioType, actor: User) -> None:
    """A band has one default, so that a name's place in the alphabet never decides between two."""
    if not radio.is_default:
        return
    overlapping = {"band_low_hz__lt": radio.band_high_hz, "band_high_hz__gt": radio.band_low_hz}
    for other in RadioType.objects.filter(is_default=True, **overlapping).exclude(pk=radio.pk):
        write_fields(other, {"is_default": False})
        why = f"{radio} became the default of its band."
        log(actor, "radio.changed", other, before={"is_default": True}, after={"is_default": False}, reason=why)


def _follow_defaults(old: Catalogue, waiting: Sequence[WaitingProposal], also: set[int] | None = None) -> int:
    """Make stale the airports where a default radio is now another, or differs. A band in use keeps a default."""
    new = stored_catalogue()
    if not any(radio["is_default"] for radio in new.radios.values()):
        raise StateError("That is the last default radio. Make another type the default first.")
    relying = carriers_on_default_radios(waiting)
    changed_hz = set()
    for carrier_hz in sorted({ENROUTE_CARRIER_HZ, *(carrier_hz for _, carrier_hz in relying)}):
        was, now = old.default_radio(carrier_hz), new.default_radio(carrier_hz)
        if _covers(was, carrier_hz) and not _covers(now, carrier_hz):
            raise StateError(
                f"That would leave no default radio for {format_mhz(carrier_hz)} MHz, where {was['name']} serves "
                "stations that name none. Make another type the default of that band first."
            )
        if was != now:
            changed_hz.add(carrier_hz)
    affected = {airport_id for airport_id, carrier_hz in relying if carrier_hz in changed_hz} | (also or set())
    Airport.objects.filter(pk__in=affected).mark_changed()
    return len(affected)


def _covers(radio: Entry, carrier_hz: int) -> bool:
    return bool(radio["band_low_hz"] <= carrier_hz <= radio["band_high_hz"])


def stations_with(equipment: EquipmentType) -> "TransmitterQuerySet":
    """The stations that name this type, decommissioned ones included."""
    stations = _all_stations()
    if isinstance(equipment, FilterType):
        return stations.filter(pk__in=equipment.fitted.values("transmitter"))
    return stations.filter(**{"cable" if isinstance(equipment, CableType) else "radio": equipment})


def proposals_with(equipment: EquipmentType, proposals: Iterable[WaitingProposal]) -> list[WaitingProposal]:
    return [proposal for proposal in proposals if equipment.name in proposal.equipment]


def carriers_on_default_radios(proposals: Iterable[WaitingProposal]) -> set[tuple[int, int]]:
    """(airport id, carrier in Hz) of every station that names no radio."""
    standing = _all_stations().current().filter(radio=None).values_list("airport", "frequency_hz")
    return {*standing, *((one.airport_id, hz) for one in proposals for hz in one.default_radio_carriers_hz)}


def _all_stations() -> "TransmitterQuerySet":
    """By the model's label, as for a reverse relation: `sites.stations` imports this package."""
    stations: TransmitterQuerySet = apps.get_model("sites", "Transmitter").objects.all()
    return stations
