"""Ties a make and model to a type of the catalogue, for every airport's stations, present and to come."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from sites.airports.models import Airport
from sites.airports.workflow import waiting_proposals
from sites.audit.log import log
from sites.base.inputs import read_inputs, read_reason, text
from sites.base.values.text import did_you_mean, quoted, squashed
from sites.equipment.models import RadioModel, RadioType, stored_catalogue
from sites.equipment.services import require_editor
from sites.errors import FieldErrors
from sites.people.access import Viewer
from sites.stations.models import Transmitter
from sites.stations.services.inventory import save_stations, station_data_by_pk
from sites.stations.validation.equipment import catalogue_radio

TIE_INPUTS = (
    text("name", "Make and model", 200, "As stations have it. Case, spaces and punctuation do not count."),
    text("radio", "Radio type", 100, "The name of a type in the catalogue."),
)


def untied_models(user: Viewer) -> list[tuple[str, int]]:
    """The makes and models that are studied as a default radio, each with its count of the user's stations."""
    stations = Transmitter.objects.open_to(user).current().filter(radio=None).exclude(radio_model="")
    names = list(stations.order_by("radio_model").values_list("radio_model", flat=True))
    spelling = {squashed(name): name for name in reversed(names)}
    return [(spelling[key], count) for key, count in Counter(map(squashed, names)).most_common() if key]


@transaction.atomic
def tie_model(raw: Mapping[str, object], *, actor: User, reason: object = "") -> RadioModel:
    """Tie a model, or tie it anew. A station with no type, or with that of the old tie, takes the new one."""
    require_editor(actor)
    Airport.objects.all().lock()
    values, radios = read_inputs(raw, TIE_INPUTS), stored_catalogue().radios
    name, key = values["name"], squashed(values["name"])
    if not (radio := catalogue_radio(values["radio"], radios)):
        hint = did_you_mean(values["radio"], radios)
        raise FieldErrors({"radio": f"The catalogue has no radio {quoted(values['radio'])}.{hint}"})
    if not key:
        raise FieldErrors({"name": "It needs a letter or a digit."})
    if (own := catalogue_radio(name, radios)) not in ("", radio):
        raise FieldErrors({"name": f"{own} is a type of the catalogue itself."})
    tie = RadioModel.objects.filter(key=key).first() or RadioModel(key=key, name=name)
    old = tie.radio.name if tie.pk else ""
    if old != radio:
        tie.radio = RadioType.objects.get(name=radio)
        tie.save()
        before, why = {"radio": old} if old else None, read_reason(reason)
        log(actor, "model.tied", tie, before=before, after={"radio": radio}, reason=why)
        _retype(key, old, radio, actor, why or f"{tie} was tied to {radio}.")
    return tie


@transaction.atomic
def untie_model(tie: RadioModel, *, actor: User, reason: object = "") -> None:
    """The model's stations that have the tied type go back to the default radio."""
    require_editor(actor)
    Airport.objects.all().lock()
    if found := RadioModel.objects.filter(pk=tie.pk).first():
        why = read_reason(reason)
        log(actor, "model.untied", found, before={"radio": found.radio.name}, reason=why)
        _retype(found.key, found.radio.name, "", actor, why or f"{found} is no longer tied to {found.radio}.")
        found.delete()


def _retype(key: str, old: str, new: str, actor: User, reason: str) -> None:
    stations = Transmitter.objects.current().exclude(radio_model="")
    names = [name for name in stations.values_list("radio_model", flat=True).distinct() if squashed(name) == key]
    stations = stations.filter(radio_model__in=names)
    for airport in Airport.objects.filter(pk__in=stations.values("airport")).order_by("pk"):
        own = station_data_by_pk(stations.filter(airport=airport)).values()
        save_stations(
            airport, [replace(one, radio=new) for one in own if one.radio in ("", old)], actor=actor, reason=reason
        )
    waiting = {one.airport_id for one in waiting_proposals() if key in map(squashed, one.radio_models)}
    Airport.objects.filter(pk__in=waiting).mark_changed()
