"""Surveyed distances and measured isolation between two antennas."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlencode

from sites.airports.models import Airport
from sites.audit.log import log
from sites.base.inputs import number, read_inputs, read_reason, text
from sites.base.values import parse_length_ft
from sites.base.values.text import did_you_mean, quoted
from sites.base.versions import LostUpdate, Seen, require_version, write_fields
from sites.equipment.sweeps import for_audit_log, require_coverage, sweep_input
from sites.errors import FieldErrors
from sites.people.access import require_coordinator
from sites.stations.models import PAIR_RANGES, Antenna, AntennaPair
from sites.stations.neighbours import rise_ft
from sites.stations.services.placement import NAME_LENGTH

ENDS = (text("antenna_a", "One antenna", NAME_LENGTH), text("antenna_b", "The other antenna", NAME_LENGTH))
ISOLATION_SWEEP = sweep_input(
    "isolation_sweep",
    "Isolation over frequency",
    "A network analyser's .s2p file, calibrated at the two antennas' terminals: the loss of a cable left in it would "
    "count as isolation. It must cover the air band and both antennas' channels. "
    "Within its span it replaces any other figure.",
)
FIGURES = (
    number("distance_ft", "Surveyed distance", "ft", PAIR_RANGES["distance_ft"],
           "In a straight line, like 62 or 19 m. It replaces the distance from their positions.", parse_length_ft,
           blank=None),
    number("isolation_db", "Measured isolation", "dB", PAIR_RANGES["isolation_db"],
           "From one antenna's terminals to the other's, without cables or filters. It replaces the calculated figure.",
           blank=None),
    ISOLATION_SWEEP,
    text("note", "Note", 300, "Who measured it, when, and how.", blank=""),
)  # fmt: skip
HEIGHT_TOLERANCE_FT = 1


@transaction.atomic
def add_pair(airport: Airport, raw: Mapping[str, object], *, actor: User, reason: object = "") -> AntennaPair:
    require_coordinator(actor, airport.pk)
    values = read_inputs(raw, [*ENDS, *FIGURES])
    airport.lock()
    first, second = sorted(_antennas(airport, values), key=lambda antenna: antenna.pk)
    if first == second:
        raise FieldErrors({"antenna_b": "Choose two different antennas."})
    pair = AntennaPair(**values | {"antenna_a": first, "antenna_b": second})
    if AntennaPair.objects.filter(antenna_a=first, antenna_b=second).exists():
        raise FieldErrors({"antenna_b": f"{pair} have a measurement already. Change that one."})
    _check(pair, values)
    pair.save()
    _log_change(pair, "pair.created", actor, reason, after=pair.logged_figures)
    return pair


@transaction.atomic
def change_pair(
    pair: AntennaPair, raw: Mapping[str, object], *, actor: User, reason: object = "", seen: Seen = None
) -> None:
    _lock_pair(pair, actor, seen)
    before, values = pair.figures, read_inputs(raw, FIGURES, partial=True)
    if before | values == before:
        return
    _check(pair, before | values)
    write_fields(pair, values)
    _log_change(pair, "pair.changed", actor, reason, before=for_audit_log(before), after=pair.logged_figures)


@transaction.atomic
def delete_pair(pair: AntennaPair, *, actor: User, reason: object = "", seen: Seen = None) -> None:
    _lock_pair(pair, actor, seen)
    _log_change(pair, "pair.deleted", actor, reason, before=pair.logged_figures)
    pair.delete()


def measurement_url(airport: Airport, antenna_a: str, antenna_b: str) -> str:
    """The form for what was measured between two antennas. Radios on one antenna have none."""
    names = urlencode({"antenna_a": antenna_a, "antenna_b": antenna_b})
    return "" if antenna_a == antenna_b else f"{reverse('pair-new', args=[airport.code])}?{names}"


def _lock_pair(pair: AntennaPair, actor: User, seen: Seen) -> None:
    require_coordinator(actor, pair.antenna_a.airport_id)
    pair.antenna_a.airport.lock()
    if not AntennaPair.objects.filter(pk=pair.pk).exists():
        raise LostUpdate
    pair.refresh_from_db()
    require_version(pair, seen)


def _antennas(airport: Airport, values: Mapping[str, Any]) -> list[Antenna]:
    in_use = {antenna.name.casefold(): antenna for antenna in airport.antennas.in_use()}
    names = {end.name: values[end.name] for end in ENDS}
    errors = {
        end: f"{airport.code} has no antenna {quoted(name)} in use."
        + did_you_mean(name, (antenna.name for antenna in in_use.values()))
        for end, name in names.items()
        if name.casefold() not in in_use
    }
    if errors:
        raise FieldErrors(errors)
    return [in_use[name.casefold()] for name in names.values()]


def _check(pair: AntennaPair, figures: Mapping[str, Any]) -> None:
    if figures["distance_ft"] is None and figures["isolation_db"] is None and not figures["isolation_sweep"]:
        raise FieldErrors({"distance_ft": "Give a distance, an isolation, or both."})
    if not pair.pk or figures["isolation_sweep"] != pair.isolation_sweep:
        require_coverage("isolation_sweep", figures["isolation_sweep"], pair.channels)
    apart_ft = abs(rise_ft(pair.antenna_a, pair.antenna_b))
    if figures["distance_ft"] is not None and figures["distance_ft"] < apart_ft - HEIGHT_TOLERANCE_FT:
        raise FieldErrors({"distance_ft": f"Their heights alone put them {apart_ft:,.0f} ft apart. Which is wrong?"})


def _log_change(pair: AntennaPair, action: str, actor: User, reason: object, **figures: Any) -> None:
    airport = pair.antenna_a.airport
    log(actor, action, pair, airport_id=airport.pk, reason=read_reason(reason), **figures)
    airport.mark_changed()
