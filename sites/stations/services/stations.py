"""A coordinator's changes to one station, from a page or the API. Each is checked under the airport's lock."""

from collections.abc import Collection, Container, Iterable, Mapping
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from sites.airports.models import Airport
from sites.airports.workflow import WaitingProposal, declared_rules, waiting_proposals
from sites.base.inputs import read_reason
from sites.base.values import is_blank, parse_text
from sites.base.values.text import did_you_mean, quoted, tidy
from sites.base.versions import Seen, StateError, require_version
from sites.equipment.catalogue import Catalogue
from sites.errors import FieldErrors, InputError
from sites.licensees.models import Licensee
from sites.licensees.services import find_licensee
from sites.people.access import require_coordinator
from sites.stations.fields import ANTENNA_COLUMNS, HEIGHT_COLUMNS, PLACE_COLUMNS, POSITION_COLUMNS, StationData
from sites.stations.models import Transmitter
from sites.stations.rows import (
    FIRST_COLUMNS,
    changed_cells,
    format_declarations,
    keeping_later_columns,
    to_row,
    without_restated,
)
from sites.stations.services.inventory import current_stations, save_stations, set_state, station_context
from sites.stations.validation import Cleaned, Notice, StationContext, clean_station
from sites.stations.validation.confirmations import confirming
from sites.stations.validation.equipment import without_tied_type
from sites.stations.validation.plausibility import Unusual, values_to_confirm

NOT_STANDING = "The inventory holds what stands. To ask for a station, submit a proposal."
_TWO_FORMS = (
    (POSITION_COLUMNS[:2], POSITION_COLUMNS[2:]),
    (HEIGHT_COLUMNS[:1], HEIGHT_COLUMNS[1:]),
    (PLACE_COLUMNS[:1], PLACE_COLUMNS[1:]),
)


class Outcome(NamedTuple):
    """A station as it was saved."""

    station: Transmitter
    notices: list[Notice]  # how values were read, and what else the change led to


class Unconfirmed(FieldErrors):
    """A form's question: these figures are allowed, but unusual."""

    def __init__(self, values: list[Unusual]) -> None:
        super().__init__({one.column: f"{one.message} Correct it, or confirm it." for one in values})
        self.values = values


def find_station(airport: Airport, name: str) -> Transmitter | None:
    """The station in service or reserved under this name, without case."""
    current = airport.transmitters.current()
    found = [pk for pk, known in current.values_list("pk", "name") if known.casefold() == tidy(name).casefold()]
    return current.whole().filter(pk__in=found).first()


@transaction.atomic
def add_station(
    airport: Airport,
    raw: Mapping[str, object],
    *,
    actor: User,
    reason: object = "",
    confirmed: Collection[str] | None = None,
) -> Outcome:
    """Validate a row, and add it to the inventory as a station that stands already.

    An unusual figure gets a notice. A form gives `confirmed`, like ["height_ft=450"], and any other raises Unconfirmed.
    """
    require_coordinator(actor, airport.pk)
    airport.lock()
    return _save(airport, _clean(airport, raw, _context(airport, None), None), None, actor, reason, confirmed)


@transaction.atomic
def change_station(
    station: Transmitter,
    raw: Mapping[str, object],
    *,
    actor: User,
    reason: object = "",
    seen: Seen = None,
    replace: bool = False,
    confirmed: Collection[str] | None = None,
) -> Outcome:
    """Change the columns that are given; with `replace`, clear the others of release 1.0. A new name renames it."""
    require_coordinator(actor, station.airport_id)
    airport = station.airport
    airport.lock()
    station = Transmitter.objects.whole().get(pk=station.pk)
    require_version(station, seen)
    if not station.is_current:
        raise StateError(f"{station} is decommissioned, and stays on the record as it was.")
    old, context = station.as_data(), _context(airport, station)
    if replace:
        row = with_one_position(keeping_later_columns({}, to_row(old)), raw)
        if "partial_dates" not in raw:  # a client that knows only whole dates sends back the day that it was given
            row["partial_dates"] = dict(old.partial_dates)
    else:
        row = changed_row(old, raw, context.catalogue, context.antennas_by_key)
    cleaned = _clean(airport, row, context, station)
    if cleaned.station.name != old.name and (refusal := rename_refusal(old.name, waiting_proposals(airport.pk))):
        raise FieldErrors({"name": refusal})
    lost = _lost_unsaid(old, cleaned.station, raw, replace) if confirmed is None else []
    return _save(airport, cleaned._replace(notices=(*cleaned.notices, *lost)), old.name, actor, reason, confirmed)


def rename_refusal(name: str, proposals: Iterable[WaitingProposal]) -> str:
    """Why the station of this name cannot be renamed just now, or nothing."""
    title = next((waiting.title for waiting in proposals if name.casefold() in waiting.stations), None)
    return "" if title is None else f"The proposal “{title}” names {name}. Rename it once that is settled."


def _lost_unsaid(old: StationData, new: StationData, raw: Mapping[str, object], replace: bool) -> list[Notice]:
    """A notice for each value that a request cleared by leaving it out, and for answers left out of `declarations`."""
    restated = _other_forms(raw) | (set() if old.antenna != old.name else {"antenna"})
    notices = [
        Notice(column, f"It was left out, so {f'it is now {after}' if after else 'it was cleared'}. It was {before}.")
        for column, before, after in changed_cells(old, new)
        if replace and before and column in FIRST_COLUMNS and column not in (*raw, *restated)
    ]
    sent = raw.get("declarations")
    if isinstance(sent, Mapping) or not is_blank(sent):
        named = {*dict(new.declarations), *(sent if isinstance(sent, Mapping) else ())}
        if dropped := format_declarations(pair for pair in old.declarations if pair[0] not in named):
            notices.append(Notice("declarations", f"These answers were left out, so they were cleared: {dropped}."))
    return notices


@transaction.atomic
def confirm_values(airport: Airport, chosen: Collection[tuple[str, str]], *, actor: User, reason: object = "") -> int:
    """Confirm unusual figures, each given as (station, confirmation), and count them. One that has changed is left."""
    require_coordinator(actor, airport.pk)
    airport.lock()
    stations = {station.name: station for station in current_stations(airport)}
    asked = values_to_confirm(stations.values(), airport.origin, airport.elevation_ft)
    due = [one for one in asked if (one.station, one.confirmation) in chosen]
    for one in due:
        stations[one.station] = confirming(stations[one.station], [one.key])
    changed = [stations[name] for name in dict.fromkeys(one.station for one in due)]
    save_stations(airport, changed, actor=actor, reason=read_reason(reason))
    return len(due)


def decommission_station(station: Transmitter, *, actor: User, reason: object, seen: Seen = None) -> None:
    require_coordinator(actor, station.airport_id)
    if not station.is_current:
        raise StateError(f"{station} was decommissioned on {station.decommissioned_on}.")
    why = read_reason(reason, needed=True)
    set_state(station, Transmitter.State.DECOMMISSIONED, actor=actor, reason=why, seen=seen)


def with_one_position(row: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """The row with its changes. A position in degrees replaces an old one in feet, and the reverse.

    So it is with the two heights, and with a gate and a roof.
    """
    return without_restated(dict(row) | dict.fromkeys(_other_forms(changes)), changes) | dict(changes)


def _other_forms(changes: Mapping[str, object]) -> set[str]:
    """The columns that these changes state in another form."""
    pairs = (*_TWO_FORMS, *(forms[::-1] for forms in _TWO_FORMS))
    return {
        column for given, other in pairs if not all(is_blank(changes.get(one)) for one in given) for column in other
    }


def _context(airport: Airport, station: Transmitter | None) -> StationContext:
    """An answer on file to a rule that has since gone does not stand in the way of an edit."""
    declarable = [*(rule.id for rule in declared_rules()), *(station.declarations if station else ())]
    return station_context(airport, without=[station.name] if station else [], declarable=declarable)


def read_text(value: object) -> str:
    """As validation will read it, or nothing where validation will refuse it."""
    try:
        return parse_text(value, 200)
    except InputError:
        return ""


def changed_row(
    old: StationData, changes: Mapping[str, object], catalogue: Catalogue, others: Container[str]
) -> dict[str, Any]:
    """A station's row with its changes. `others` are the antennas that carry another station, without case."""
    row = without_tied_type(to_row(old), changes, catalogue)
    name, antenna = (read_text(changes.get(column, row[column])).casefold() for column in ("name", "antenna"))
    if antenna != old.antenna.casefold() and antenna in others:
        row.update(dict.fromkeys(ANTENNA_COLUMNS))  # it joins that antenna, and takes its position
    elif old.antenna == old.name and antenna not in others and name not in others:
        row["antenna"] = ""  # an antenna of its own goes by the station's name, and follows it
    return with_one_position(row, changes)


def licensee_refusal(name: str) -> str:
    """Why a station cannot have this licensee, or nothing."""
    if is_blank(name) or find_licensee(name):
        return ""
    hint = did_you_mean(name, Licensee.objects.values_list("name", flat=True))
    return f"No licensee {quoted(name)} is on file.{hint or ' Add it first.'}"


def _clean(airport: Airport, raw: Mapping[str, object], context: StationContext, own: Transmitter | None) -> Cleaned:
    """The one path, and what only the inventory knows. All faults are reported together."""
    errors: dict[str, Any] = {}
    name, licensee = read_text(raw.get("name")), read_text(raw.get("licensee"))
    if (namesake := find_station(airport, name)) and namesake != own:
        errors["name"] = f"{airport.code} has a station named {namesake.name} already."
    if refusal := licensee_refusal(licensee):
        errors["licensee"] = refusal
    try:
        cleaned = clean_station(raw, context)
    except FieldErrors as error:
        raise FieldErrors(errors | error.errors) from None
    if cleaned.station.status != "active":
        errors["status"] = NOT_STANDING
    if errors:
        raise FieldErrors(errors)
    return cleaned


def _save(
    airport: Airport,
    cleaned: Cleaned,
    old_name: str | None,
    actor: User,
    reason: object,
    confirmed: Collection[str] | None,
) -> Outcome:
    data, unusual = _with_confirmations(airport, cleaned.station, old_name, confirmed)
    notices = [unusual_notice(one, in_api=confirmed is None) for one in unusual]
    old_names = {data.name: old_name} if old_name else {}
    saved = save_stations(airport, [data], actor=actor, reason=read_reason(reason), old_names=old_names)
    station = next(one for one in (*saved.created, *saved.changed, *saved.unchanged) if one.name == data.name)
    return Outcome(station, [*cleaned.notices, *notices, *(Notice("antenna", note) for note in saved.notes)])


def unusual_notice(one: Unusual, *, in_api: bool) -> Notice:
    how = f" in confirmed_values: {one.confirmation}" if in_api else ""
    return Notice(one.column, f"{one.message} No study here is clear until it is corrected, or confirmed{how}.")


def _with_confirmations(
    airport: Airport, data: StationData, old_name: str | None, confirmed: Collection[str] | None
) -> tuple[StationData, list[Unusual]]:
    """The station with what its form confirmed, and what is left. A form asks only about figures that it brings."""
    standing, place = current_stations(airport), (airport.origin, airport.elevation_ft)
    others = [one for one in standing if one.name != old_name]
    unusual = [one for one in values_to_confirm([*others, data], *place) if one.station == data.name]
    if confirmed is None or not unusual:
        return data, unusual
    known = {one.confirmation for one in values_to_confirm(standing, *place) if one.station == old_name}
    if any(one.confirmation not in (*known, *confirmed) for one in unusual):
        raise Unconfirmed([one for one in unusual if one.confirmation not in known])
    data = confirming(data, [one.key for one in unusual if one.confirmation in confirmed])
    return data, [one for one in unusual if one.confirmation not in confirmed]
