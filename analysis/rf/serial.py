"""Snapshots and findings as plain JSON values, and back. What is written here is stored for years."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import MISSING, fields, replace
from datetime import date
from functools import cache
from operator import attrgetter
from typing import Any, NamedTuple, TypeVar, get_args, get_origin

from analysis.rf.equipment import Cable, Filter, FittedFilter, Radio
from analysis.rf.errors import StudyError
from analysis.rf.inputs import (
    Antenna,
    AntennaPair,
    Criteria,
    DistantStation,
    Installation,
    LeftOutRow,
    RetiredAntenna,
    Roof,
    Snapshot,
    Station,
    UnusualValue,
)
from analysis.rf.results import Finding, Note, PairToMeasure, Receiver, Reuse, Source, StudyResult, Term, ValueToConfirm

_SCALARS = frozenset({str, int, float, bool, type(None)})  # most values are, and need no call to convert them
_SEQUENCES = (list, tuple)
FORMAT_VERSION = 1

Json = dict[str, Any]
Entry = Mapping[str, Any]
T = TypeVar("T")


def radio_from_entry(entry: Entry) -> Radio:
    return _build(Radio, entry)


def filter_from_entry(entry: Entry) -> Filter:
    return _build(Filter, entry)


def cable_from_entry(entry: Entry) -> Cable:
    return _build(Cable, entry)


def snapshot_to_json(snapshot: Snapshot) -> Json:
    """Each type of equipment is stored once, and stations refer to it by name."""
    return _snapshot_entry(snapshot, _plain)


def snapshot_to_encode(snapshot: Snapshot) -> Json:
    """The same, far quicker, for an encoder that writes tuples and dates itself. It must not be changed."""
    return _snapshot_entry(snapshot, vars)


def _snapshot_entry(snapshot: Snapshot, plain: Callable[[Any], Json]) -> Json:
    radios, filters, cables = _Shelf(), _Shelf(), _Shelf()

    def station_to_json(station: Station) -> Json:
        return plain(station) | {
            "radio": radios.put(station.radio),
            "filters": [{"filter": filters.put(one.filter), "notch_hz": one.notch_hz} for one in station.filters],
            "cable": station.cable and cables.put(station.cable),
            "antenna": plain(station.antenna),
            "installation": plain(station.installation),
        }

    optional = {
        "roofs": [plain(roof) for roof in snapshot.roofs],
        "left_out": [plain(row) for row in snapshot.left_out],
        "unusual": [plain(one) for one in snapshot.unusual],
        "excused": list(snapshot.excused),
        "elsewhere": [plain(one) for one in snapshot.elsewhere],
    }
    return {
        "format": FORMAT_VERSION,
        "airport": snapshot.airport,
        "taken_on": snapshot.taken_on.isoformat(),
        "criteria": plain(snapshot.criteria),
        "stations": [station_to_json(station) for station in snapshot.stations],
        "replaced": [station_to_json(station) for station in snapshot.replaced],
        "pairs": [plain(pair) for pair in snapshot.pairs],
        "retired_antennas": [plain(antenna) for antenna in snapshot.retired_antennas],
        "radios": radios.to_json(),
        "filters": filters.to_json(),
        "cables": cables.to_json(),
    } | {key: items for key, items in optional.items() if items}


def snapshot_from_json(data: Entry) -> Snapshot:
    if data.get("format") != FORMAT_VERSION:
        raise StudyError(f"The snapshot has format {data.get('format')}; this release reads format {FORMAT_VERSION}.")
    radios = {name: radio_from_entry(entry) for name, entry in data["radios"].items()}
    filters = {name: filter_from_entry(entry) for name, entry in data["filters"].items()}
    cables = {name: cable_from_entry(entry) for name, entry in data["cables"].items()}

    def station_from_json(entry: Entry) -> Station:
        installation = entry["installation"]
        expiry = {name: _date(installation.get(name)) for name in ("licence_expires", "licence_expires_by")}
        return _build(
            Station,
            entry,
            radio=radios[entry["radio"]],
            filters=tuple(_build(FittedFilter, one, filter=filters[one["filter"]]) for one in entry["filters"]),
            cable=None if entry["cable"] is None else cables[entry["cable"]],
            antenna=_build(Antenna, entry["antenna"]),
            installed_on=_date(entry["installed_on"]),
            installed_by=_date(entry.get("installed_by")),
            installation=_build(Installation, installation, **expiry),
        )

    return Snapshot(
        airport=data["airport"],
        taken_on=date.fromisoformat(data["taken_on"]),
        # Engine 1.0 had one default duty cycle for every service, and kept no channel for data links.
        criteria=_build(
            Criteria, {"atc_duty_cycle": data["criteria"]["duty_cycle"], "data_link_hz": (), **data["criteria"]}
        ),
        stations=tuple(map(station_from_json, data["stations"])),
        replaced=tuple(map(station_from_json, data["replaced"])),
        pairs=tuple(_build(AntennaPair, entry) for entry in data["pairs"]),
        retired_antennas=tuple(_build(RetiredAntenna, entry) for entry in data["retired_antennas"]),
        roofs=tuple(_build(Roof, entry) for entry in data.get("roofs", ())),
        unusual=tuple(_build(UnusualValue, entry) for entry in data.get("unusual", ())),
        left_out=tuple(_build(LeftOutRow, entry) for entry in data.get("left_out", ())),
        excused=tuple(data.get("excused", ())),
        elsewhere=tuple(_build(DistantStation, entry) for entry in data.get("elsewhere", ())),
    )


def finding_to_json(finding: Finding) -> Json:
    """Decibels are given to two places."""
    return {
        "mechanism": finding.mechanism,
        "severity": finding.severity,
        "victim": finding.victim,
        "sources": [{"station": station, "coefficient": coefficient} for station, coefficient in finding.sources],
        "order": finding.order,
        "frequency_hz": finding.frequency_hz,
        "level_dbm": rounded_db(finding.level_dbm),
        "limit_dbm": rounded_db(finding.limit_dbm),
        "shortfall_db": rounded_db(finding.shortfall_db),
        "excess_db": rounded_db(finding.excess_db),
        "probability": finding.probability,
        "responsible": list(finding.responsible),
        "host": finding.host,
        "budget": [
            {"label": label, "value_db": round(value_db, 2), "assumed": assumed, "subtotal": subtotal}
            for label, value_db, assumed, subtotal in finding.budget
        ],
        "limit_assumed": finding.limit_assumed,
        "probability_assumed": finding.probability_assumed,
        "notes": list(finding.notes),
    }


def finding_to_stored(finding: Finding) -> Json:
    """As finding_to_json, with what decides who may see each term and note."""
    data = finding_to_json(finding)
    for entry, term in zip(data["budget"], finding.budget, strict=True):
        entry |= vars(term)
    return data | {"note_stations": note_stations(finding.notes)}


def finding_from_json(data: Entry) -> Finding:
    """Reads both finding_to_json and finding_to_stored."""
    finding = _build(
        Finding,
        data,
        sources=tuple(Source(**source) for source in data["sources"]),
        budget=tuple(_term(**term) for term in data.get("budget", ())),
        notes=notes_about(data.get("notes", ()), data.get("note_stations", {})),
    )
    return finding if "note_stations" in data else with_stations_from_wording(finding)


def receivers_to_json(result: StudyResult, *, exact: bool = False) -> Json:
    """What a result says of its receivers and of what is in doubt. Unless `exact`, figures have two places."""

    def rounded(entry: Json) -> Json:
        return {name: round(value, 2) if isinstance(value, float) else value for name, value in entry.items()}

    return {
        "receivers": [_plain(one) if exact else rounded(_plain(one)) for one in result.receivers],
        "in_doubt": list(result.in_doubt),
        "to_measure": [pair._asdict() for pair in result.to_measure],
        "to_locate": list(result.to_locate),
        "to_confirm": [_plain(one) for one in result.to_confirm],
        "measuring_settles": result.measuring_settles,
        "left_out_rows": result.left_out_rows,
        "excused": list(result.excused),
        "guessed": list(result.guessed),
        "on_taken_channel": list(result.on_taken_channel),
        "other_airports": [_plain(one) for one in result.other_airports],
    }


def receivers_from_json(data: Entry) -> dict[str, Any]:
    """Those fields of a StudyResult. A result of engine 1.0 has none of them."""
    return {
        "receivers": tuple(_build(Receiver, entry) for entry in data.get("receivers", ())),
        "in_doubt": tuple(data.get("in_doubt", ())),
        "to_measure": tuple(PairToMeasure(**entry) for entry in data.get("to_measure", ())),
        "to_locate": tuple(data.get("to_locate", ())),
        "to_confirm": tuple(_build(ValueToConfirm, entry) for entry in data.get("to_confirm", ())),
        "measuring_settles": data.get("measuring_settles", False),
        "left_out_rows": data.get("left_out_rows", 0),
        "excused": tuple(data.get("excused", ())),
        "guessed": tuple(data.get("guessed", ())),
        "on_taken_channel": tuple(data.get("on_taken_channel", ())),
        "other_airports": tuple(_build(Reuse, entry) for entry in data.get("other_airports", ())),
    }


def note_stations(notes: Iterable[str]) -> dict[str, tuple[str, ...]]:
    """The stations of the notes that have any, by the note's text."""
    return {str(note): note.stations for note in notes if isinstance(note, Note)}


def notes_about(texts: Iterable[str], stations: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    """The reverse of note_stations."""
    return tuple(Note(text, stations=tuple(stations[text])) if text in stations else text for text in texts)


def with_stations_from_wording(finding: Finding) -> Finding:
    """Fill in what engine 1.0 did not store. Its wording is fixed for good, so the wording can tell."""

    def known(term: Term) -> Term:
        is_power = "'s carrier, " in term.label or term.label.endswith("'s oscillator leakage")
        return term._replace(
            stations=stations_in_wording(term.label, finding.parties), unit="dBm" if is_power else "dB"
        )

    notes = finding.notes
    if notes and finding.mechanism == "spurious" and finding.order == 1:  # the first tells how a radio is built
        notes = (Note(notes[0], stations=finding.parties), *notes[1:])
    return replace(finding, budget=tuple(map(known, finding.budget)), notes=notes)


def stations_in_wording(text: str, names: Iterable[str]) -> tuple[str, ...]:
    """Engine 1.0 began a text about a station's equipment with its name."""
    return tuple(name for name in names if text.startswith(f"{name}'s "))


def _term(*, stations: Sequence[str] = (), **fields: Any) -> Term:
    return Term(**fields, stations=tuple(stations))


class _Shelf:
    """Equipment by name. Two types with one name and different figures are both kept, the second as "name #2"."""

    def __init__(self) -> None:
        self._types: dict[str, Radio | Filter | Cable] = {}

    def put(self, equipment: Radio | Filter | Cable) -> str:
        key, copies = equipment.name, 1
        while (held := self._types.setdefault(key, equipment)) is not equipment and held != equipment:
            copies += 1
            key = f"{equipment.name} #{copies}"
        return key

    def to_json(self) -> Json:
        return {key: _plain(equipment) for key, equipment in self._types.items()}


class _Fields(NamedTuple):
    names: tuple[str, ...]
    known: frozenset[str]
    values_of: Callable[[Any], tuple[Any, ...]]
    defaults: Json
    converted: tuple[str, ...]  # those that may hold a tuple or a date, which JSON lacks


@cache
def _fields_of(kind: Any) -> _Fields:
    names = tuple(field.name for field in fields(kind))
    get = attrgetter(*names)
    return _Fields(
        names,
        frozenset(names),
        get if len(names) > 1 else lambda record: (get(record),),
        {field.name: field.default for field in fields(kind) if field.default is not MISSING},
        tuple(field.name for field in fields(kind) if _is_converted(field.type)),
    )


def _is_converted(annotation: Any) -> bool:
    return annotation is date or get_origin(annotation) is tuple or any(map(_is_converted, get_args(annotation)))


def _plain(record: Any) -> Json:
    names, _, values_of, _, converted = _fields_of(record.__class__)
    entry = dict(zip(names, values_of(record), strict=True))
    for name in converted:
        entry[name] = _listed(entry[name])
    return entry


def _listed(value: Any) -> Any:
    if isinstance(value, tuple):
        return [item if type(item) in _SCALARS else _listed(item) for item in value] if value else []
    return value.isoformat() if isinstance(value, date) else value


def _build(kind: type[T], entry: Entry, **given: Any) -> T:
    """Fields that the entry lacks take their defaults, so that a later release reads what an earlier one wrote."""
    _, known, _, defaults, converted = _fields_of(kind)  # type: ignore[arg-type]
    stored = entry if known.issuperset(entry) else {name: entry[name] for name in known.intersection(entry)}
    values = {**defaults, **stored, **given}
    for name in converted:
        if type(values.get(name)) is list:
            values[name] = _tupled(values[name])
    if len(values) < len(known) or "__slots__" in vars(kind):
        return kind(**values)
    record = object.__new__(kind)  # as pickle does: a frozen dataclass's own __init__ takes several times as long
    object.__setattr__(record, "__dict__", values)
    return record


def _tupled(value: Any) -> Any:
    if not isinstance(value, _SEQUENCES):
        return value
    return tuple([item if type(item) in _SCALARS else _tupled(item) for item in value]) if value else ()


def _date(text: str | None) -> date | None:
    return date.fromisoformat(text) if text else None


def rounded_db(value_db: float | None) -> float | None:
    return None if value_db is None else round(value_db, 2)
