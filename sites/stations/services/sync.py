"""Brings the inventory in step with another system's list, matched by `external_id`. It is all or nothing."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import models, transaction

from sites.airports.models import Airport
from sites.airports.services import named_airport
from sites.airports.workflow import declared_rules, waiting_proposals
from sites.base.inputs import read_reason
from sites.base.radio import MAX_STATIONS
from sites.base.values import is_blank
from sites.base.values.text import quoted
from sites.equipment.models import stored_catalogue
from sites.errors import FieldErrors, InputError
from sites.licensees.services import find_licensee
from sites.people.access import require_coordinator
from sites.stations.fields import ANTENNA_COLUMNS, FIELDS, StationData
from sites.stations.models import Transmitter
from sites.stations.rows import NOT_A_ROW, changed_cells, parse_declarations, parse_extra, parse_texts, to_row
from sites.stations.services.inventory import save_stations, station_context, station_data_by_pk
from sites.stations.services.stations import (
    NOT_STANDING,
    changed_row,
    licensee_refusal,
    read_text,
    rename_refusal,
    unusual_notice,
)
from sites.stations.validation import Notice, clean_stations
from sites.stations.validation.plausibility import values_to_confirm

MAX_ROWS, MAX_AIRPORTS = 10_000, 500
_MERGED_BY_KEY = {"declarations": parse_declarations, "confirmed_values": parse_texts, "extra": parse_extra}


class Result(models.TextChoices):
    """What became of a row."""

    CREATED = "created"
    CHANGED = "changed"
    UNCHANGED = "unchanged"
    DECOMMISSIONED = "left_decommissioned"


@dataclass
class Row:
    """One station of the source, and what became of it."""

    index: int
    sent: dict[str, Any]
    external_id: str
    airport: str = ""
    id: int | None = None
    name: str = ""
    result: str = Result.CREATED
    changes: tuple[tuple[str, str, str], ...] = ()
    notices: list[Notice] = field(default_factory=list)

    @property
    def path(self) -> str:
        return f"stations[{self.index}]"


class Synced(NamedTuple):
    """What a sync did, or would do."""

    dry_run: bool
    stations: list[Row]
    missing: list[Transmitter]  # they have an id, and the source does not list it
    without_id: list[Transmitter]
    notes: list[str]

    @property
    def counts(self) -> dict[str, int]:
        return dict.fromkeys(Result.values, 0) | Counter(str(row.result) for row in self.stations)


def sync_stations(
    sent: Sequence[object],
    *,
    actor: User,
    airport: str = "",
    licensee: str = "",
    dry_run: bool = False,
    clear_blanks: bool = False,
    reason: object = "",
) -> Synced:
    """Add and change stations. Nothing is decommissioned: what the source lacks is only listed.

    `airport` is for the rows that name none. `licensee` confines it all to that licensee's stations.
    """
    rows: list[Row] = []
    errors: dict[str, list[str]] = {}
    for index, raw in enumerate(sent):
        if isinstance(raw, Mapping):
            rows.append(Row(index, dict(raw), read_text(raw.get("external_id"))))
        else:
            errors[f"stations[{index}]"] = [NOT_A_ROW]
    why, by_airport = read_reason(reason), _by_airport(rows, airport, actor, errors)
    if refusal := licensee_refusal(licensee):
        raise FieldErrors(errors | {"licensee": [refusal]})
    synced = Synced(dry_run, rows, [], [], [])
    with transaction.atomic():
        Airport.objects.filter(pk__in=[one.pk for one in by_airport]).lock()
        owner = find_licensee(licensee) if licensee else None
        parts = [_AirportSync(one, its, owner.name if owner else "", clear_blanks) for one, its in by_airport.items()]
        errors |= {path: messages for part in parts for path, messages in part.check().items()}
        if errors:
            raise FieldErrors(errors)
        for part in parts:
            part.save(actor, why, synced)
        transaction.set_rollback(dry_run)  # a dry run is the real one, so the two cannot disagree
    for row in rows:
        if dry_run and row.result == Result.CREATED:
            row.id = None
    return synced


def _by_airport(
    rows: Sequence[Row], default: str, actor: User, errors: dict[str, list[str]]
) -> dict[Airport, list[Row]]:
    """Group the rows by airport. Those with no known airport are left out, and their faults added to `errors`."""
    by_code: dict[str, list[Row]] = {default.upper(): []} if default else {}
    for row in rows:
        by_code.setdefault((read_text(row.sent.get("airport")) or default).upper(), []).append(row)
    unnamed = by_code.pop("", [])
    if unnamed or not by_code:
        errors["airport"] = ["Name the airport, here or in every station."]
    if len(by_code) > MAX_AIRPORTS:
        raise FieldErrors({"stations": f"One sync can cover {MAX_AIRPORTS} airports at most."})
    found: dict[Airport, list[Row]] = defaultdict(list)
    for code, its in by_code.items():
        try:
            airport = named_airport(actor, code)
        except FieldErrors as error:
            paths = ["airport"] if code == default.upper() else [f"{row.path}.airport" for row in its]
            errors.update(dict.fromkeys(paths, error.errors["airport"]))
            continue
        require_coordinator(actor, airport.pk)
        found[airport] += its
        if len(found[airport]) > MAX_STATIONS:
            raise FieldErrors({"stations": f"An airport can hold at most {MAX_STATIONS:,} stations."})
    return found


class _AirportSync:
    """The part of a sync at one airport, whose lock is held."""

    def __init__(self, airport: Airport, rows: list[Row], licensee: str, clear_blanks: bool) -> None:
        airport.refresh_from_db()
        self.airport, self.rows, self.licensee, self.clear_blanks = airport, rows, licensee, clear_blanks
        self.stored = station_data_by_pk(airport.transmitters.current())
        self.by_name = {data.name.casefold(): pk for pk, data in self.stored.items()}
        self.in_scope = {pk: data for pk, data in self.stored.items() if licensee in ("", data.licensee)}
        self.errors: dict[str, list[str]] = defaultdict(list)
        self.cleaned: list[tuple[Row, StationData]] = []

    def refuse(self, row: Row, column: str, message: str) -> None:
        self.errors[f"{row.path}.{column}"].append(message)

    def check(self) -> dict[str, list[str]]:
        """Match, merge and validate the rows. Gives every fault by its path."""
        rows = self._match()
        matched = [self.stored[row.id] for row in rows if row.id]
        declarable = {rule.id for rule in declared_rules()} | {rule for one in matched for rule, _ in one.declarations}
        context = station_context(self.airport, without=[one.name for one in matched], declarable=declarable)
        outcomes = clean_stations(self._merged(rows), context, [row.path for row in rows])
        for row, outcome in zip(rows, outcomes, strict=True):
            if isinstance(outcome, FieldErrors):
                for column, messages in outcome.errors.items():
                    self.errors[f"{row.path}.{column}"] += messages
            else:
                row.notices += outcome.notices
                self.cleaned.append((row, outcome.station))
        self._check_against_inventory()
        return self.errors

    def _match(self) -> list[Row]:
        """Give each row the id of its station, if it has one, and return those to be saved."""
        by_id, first = defaultdict[str, list[int]](list), dict[str, Row]()
        for pk, data in self.in_scope.items():
            by_id[data.external_id].append(pk)
        gone = self.airport.transmitters.filter(state=Transmitter.State.DECOMMISSIONED).exclude(external_id="")
        gone = gone.filter(licensee__name=self.licensee) if self.licensee else gone
        gone_by_id = {station.external_id: station for station in gone.order_by("pk")}
        due = []
        for row in self.rows:
            row.airport = self.airport.code
            namesake = self.by_name.get(read_text(row.sent.get("name")).casefold())
            known = by_id.get(row.external_id, [])
            if is_blank(row.external_id):
                self.refuse(row, "external_id", "Each station needs its id in your system, of 100 characters at most.")
            elif (twin := first.setdefault(row.external_id, row)) is not row:
                self.refuse(row, "external_id", f"{quoted(row.external_id)} is also the id of {twin.path}.")
            elif len(known) > 1 and namesake not in known:
                names = ", ".join(sorted(self.stored[pk].name for pk in known))
                self.refuse(row, "external_id", f"Several stations have this id: {names}. Give the name of one.")
            elif known:
                row.id = namesake if namesake in known else known[0]
                due.append(row)
            elif namesake in by_id[""]:
                row.id = namesake
                row.notices.append(Notice("external_id", "It was matched by name, to a station that had no id."))
                due.append(row)
            elif station := gone_by_id.get(row.external_id):
                row.id, row.name, row.result = station.pk, station.name, Result.DECOMMISSIONED
                said = f"It was decommissioned on {station.decommissioned_on}, so no study counts it."
                row.notices.append(Notice("external_id", f"{said} If it is on the air, add it under stations/."))
            else:
                due.append(row)
        return due

    def _merged(self, rows: list[Row]) -> list[dict[str, Any]]:
        """Each row laid over what is on file. What one says of a shared antenna holds for those that are silent."""
        stated = [self._stated(row) for row in rows]
        antennas = [self._antenna_kept(row, values) for row, values in zip(rows, stated, strict=True)]
        said_of: dict[str, dict[str, Any]] = defaultdict(dict)
        for antenna, values in zip(antennas, stated, strict=True):
            if antenna:
                said_of[antenna] = {name: values[name] for name in ANTENNA_COLUMNS if name in values} | said_of[antenna]
        carried, catalogue = Counter(data.antenna.casefold() for data in self.stored.values()), stored_catalogue()
        in_use, merged = set(carried), []
        for row, antenna, values in zip(rows, antennas, stated, strict=True):
            if row.id is None:
                merged.append({"licensee": self.licensee} | values)
                continue
            old = self.stored[row.id]
            others = in_use - {old.antenna.casefold()} if carried[old.antenna.casefold()] == 1 else in_use
            merged.append(changed_row(old, said_of[antenna] | values, catalogue, others))
        return merged

    def _antenna_kept(self, row: Row, values: Mapping[str, Any]) -> str:
        """The antenna that a station on file stays on, without case, or nothing."""
        own = self.stored[row.id].antenna.casefold() if row.id else ""
        return own if read_text(values.get("antenna", own)).casefold() == own else ""

    def _stated(self, row: Row) -> dict[str, Any]:
        """What the source knows of a station. A blank is taken for "not known", unless blanks are to clear."""
        old = to_row(self.stored[row.id]) if row.id else {}
        values = {}
        for column, value in row.sent.items():
            if column not in FIELDS or not _is_empty(value):
                values[column] = self._with_keys_on_file(column, value, old.get(column) or {})
            elif old and self.clear_blanks:
                values[column] = None
            elif old and not _is_empty(old[column]) and old[column] != FIELDS[column].default:
                row.notices.append(Notice(column, "It is blank, so what is on file was kept. See clear_blanks."))
        return values

    def _with_keys_on_file(self, column: str, value: Any, on_file: Any) -> Any:
        """Answers and other columns merge one by one, so that a source with one answer erases no other."""
        if column in _MERGED_BY_KEY:
            with suppress(InputError):  # validation names the fault
                given = dict(_MERGED_BY_KEY[column](value))
                cleared = value if self.clear_blanks and isinstance(value, Mapping) else ()
                return {key: text for key, text in on_file.items() if key not in cleared} | given
        return value

    def _check_against_inventory(self) -> None:
        renamed = {row.id for row, data in self.cleaned if row.id and self.stored[row.id].name != data.name}
        proposals = waiting_proposals(self.airport.pk) if renamed else []
        refusals = {name: self._licensee_refusal(name) for name in {data.licensee for _, data in self.cleaned}}
        for row, data in self.cleaned:
            holder = self.by_name.get(data.name.casefold(), row.id)
            if holder and holder != row.id and holder not in renamed:
                held = self.stored[holder]
                its_id = f", with the id {quoted(held.external_id)}" if held.external_id else ""
                self.refuse(row, "name", f"{self.airport.code} has another station named {held.name}{its_id}.")
            elif row.id and holder != row.id:  # the database checks names row by row
                self.refuse(row, "name", "Another station gives up this name in this sync. Rename that one first.")
            elif row.id and row.id in renamed and (refusal := rename_refusal(self.stored[row.id].name, proposals)):
                self.refuse(row, "name", refusal)
            if refusals[data.licensee]:
                self.refuse(row, "licensee", refusals[data.licensee])
            if data.status != "active":
                self.refuse(row, "status", NOT_STANDING)

    def _licensee_refusal(self, name: str) -> str:
        if self.licensee and str(find_licensee(name) if name else "") != self.licensee:
            return f"This sync is of the stations of {self.licensee} alone."
        return licensee_refusal(name)

    def save(self, actor: User, reason: str, synced: Synced) -> None:
        """Write the checked rows, and add what became of them to `synced`."""
        airport, validated = self.airport, [data for _, data in self.cleaned]
        old_names = {data.name: self.stored[row.id].name for row, data in self.cleaned if row.id}
        saved = save_stations(airport, validated, actor=actor, reason=reason, old_names=old_names)
        synced.notes.extend(f"{airport.code}: {note}" for note in saved.notes)
        now = station_data_by_pk(airport.transmitters.current()) if saved.created or saved.changed else self.stored
        ids, unusual = {data.name: pk for pk, data in now.items()}, defaultdict[str, list[Notice]](list)
        for one in values_to_confirm(now.values(), airport.origin, airport.elevation_ft):
            unusual[one.station].append(unusual_notice(one, in_api=True))
        for row, data in self.cleaned:
            if row.id:
                row.changes = changed_cells(self.stored[row.id], now[row.id])
                row.result = Result.CHANGED if self.stored[row.id] != now[row.id] else Result.UNCHANGED
            row.id, row.name = ids[data.name], data.name
            row.notices += unusual[data.name]
        unlisted = self.in_scope.keys() - {row.id for row in self.rows}
        for station in airport.transmitters.filter(pk__in=unlisted).select_related("licensee").order_by("name"):
            (synced.missing if station.external_id else synced.without_id).append(station)


def _is_empty(value: object) -> bool:
    return not value if isinstance(value, list | Mapping) else is_blank(value)
