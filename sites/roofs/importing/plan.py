"""Sets a file's roofs and gates beside those on file, and works out what an import would do. It writes nothing.

Each stored feature remembers what its last file said. A value that differs from that is a coordinator's, and stays.
"""

import zlib
from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sites.airports.models import Airport
from sites.base.figures import figure
from sites.base.filters import natural_order
from sites.base.inputs import read_inputs
from sites.base.values.text import quoted
from sites.errors import FieldErrors
from sites.roofs.importing.contents import OSM_ID
from sites.roofs.importing.features import Found, Reading, find_features
from sites.roofs.importing.files import read_map_file
from sites.roofs.inputs import HEIGHT, NAME
from sites.roofs.models import MAX_NAME_LENGTH, OSM_CREDIT, Gate, Roof
from sites.roofs.services import noun_of

ACTIONS = ("new", "changed", "unchanged", "left_out")
Choices = Mapping[str, Mapping[str, Any]]  # by a feature's key: any of `include`, `name` and `height_ft`


@dataclass
class Entry:
    """One roof or gate of the file, with the values that it will have."""

    found: Found
    stored: Roof | Gate | None
    shape: Any
    height_ft: float | None
    height_is_estimate: bool
    notes: list[str]
    name: str = ""
    given_name: str = ""  # the name that AFC gave it, before any correction
    credit: str = ""
    is_included: bool = True
    errors: dict[str, str] = field(default_factory=dict)

    @property
    def changes(self) -> list[str]:
        if (old := self.stored) is None:
            return []
        changes = {
            f"Renamed from {old.name}.": self.name != old.name,
            "A new outline." if isinstance(old, Roof) else "Moved.": self.shape != shape_of(old),
            "Credited to OpenStreetMap." if self.credit else "Its credit is removed.": self.credit != old.credit,
        }
        if isinstance(old, Roof):
            was = "not known" if old.height_ft is None else f"{figure(old.height_ft)} ft"
            changes[f"Its height was {was}."] = _height(self) != _height(old)
        return [words for words, is_so in changes.items() if is_so]

    @property
    def action(self) -> str:
        if not self.is_included:
            return "left_out"
        return "new" if self.stored is None else "changed" if self.changes else "unchanged"

    @property
    def imported(self) -> dict[str, Any]:
        found = self.found
        said = {"name": found.name, "shape": _checksum(found.shape), "height": _height(found)}
        return {"key": found.key, "given_name": self.given_name, **said}


@dataclass
class Plan:
    """What an import would do. `stamp` changes whenever one of the airport's roofs or gates does."""

    airport: Airport
    reading: Reading
    entries: list[Entry]
    notices: list[str]
    stamp: str

    @property
    def errors(self) -> list[str]:
        return [f"{entry.name}: {message}" for entry in self.entries for message in entry.errors.values()]

    @property
    def credit(self) -> str:
        return next((entry.credit for entry in self.entries if entry.credit), "")

    @property
    def counts(self) -> dict[str, dict[str, int]]:
        counted = Counter((entry.found.noun, entry.action) for entry in self.entries)
        return {f"{noun}s": {action: counted[noun, action] for action in ACTIONS} for noun in ("roof", "gate")}

    @property
    def headline(self) -> str:
        return " ".join(
            f"{nouns.capitalize()}: {', '.join(parts)}."
            for nouns, counts in self.counts.items()
            if (parts := [f"{count:,} {action.replace('_', ' ')}" for action, count in counts.items() if count])
        )


def shape_of(feature: Roof | Gate) -> Any:
    return feature.outline if isinstance(feature, Roof) else [feature.longitude, feature.latitude]


def _checksum(shape: Any) -> int:
    return zlib.crc32(repr(shape["coordinates"] if isinstance(shape, dict) else shape).encode())


def _height(one: Entry | Found | Roof) -> list[Any]:
    return [one.height_ft, one.height_is_estimate]


def read_for(airport: Airport, data: bytes) -> Reading:
    """The roofs and gates of a map file, or InputError with the reason that it is refused."""
    return find_features(read_map_file(data), airport)


def plan_import(airport: Airport, reading: Reading, choices: Choices, openstreetmap: bool | None = None) -> Plan:
    """`openstreetmap` says whether the data came from there, for a file that does not say so itself."""
    stored: list[Roof | Gate] = [*airport.roofs.all(), *airport.gates.all()]
    matches, notices = _match(reading.found, stored), [*reading.notices]
    if unknown := choices.keys() - {found.key for found in reading.found}:
        raise FieldErrors({"choices": f"The file has no feature with the key {quoted(min(unknown))}."})
    is_credited = reading.is_openstreetmap or (reading.has_osm_tags if openstreetmap is None else openstreetmap)
    declined = set(airport.declined_features.values_list("key", flat=True))
    entries = [_merged(found, matches.get(found.key)) for found in reading.found]
    for entry in entries:
        old = entry.stored
        takes_any = (
            not old or old.source != old.Source.BY_HAND or (isinstance(old, Roof) and _height(old) != _height(entry))
        )
        keeps = old and (openstreetmap is not False or OSM_ID.fullmatch(old.source_id))
        entry.credit = OSM_CREDIT if is_credited and takes_any else old.credit if old and keeps else ""
        if old is None and entry.found.key in declined:
            entry.is_included = False
            entry.notes.append("It was left out or deleted before.")
    _give_names(entries, stored)
    entries.sort(key=_terminals_first)
    for entry in entries:
        _choose(entry, choices.get(entry.found.key, {}))
    _check_names(entries, stored)
    if repeated := sorted({found.name for found in reading.found if found.is_repeated}, key=natural_order):
        more = f" and {len(repeated) - 10:,} more" if repeated[10:] else ""
        notices.append(
            f"The file repeats these names, so their bearers are numbered: {', '.join(repeated[:10])}{more}."
        )
    if absent := len(stored) - len(matches):
        notices.append(f"Roofs and gates on file that this file lacks, and that stay as they are: {absent:,}.")
    stamp = zlib.crc32(repr(sorted((noun_of(one), one.pk, one.version) for one in stored)).encode())
    return Plan(airport, reading, entries, notices, str(stamp))


def _terminals_first(entry: Entry) -> tuple[bool, bool, bool, str]:
    return entry.found.noun != "roof", not entry.found.name, entry.found.kind != "terminal", natural_order(entry.name)


def _match(found: list[Found], stored: list[Roof | Gate]) -> dict[str, Roof | Gate]:
    """By the file's key, the stored feature that it is: the one with that key, else that shape, else that name."""
    tests: list[tuple[Callable[[Roof | Gate], object], Callable[[Found], object]]] = [
        (lambda old: old.imported.get("key"), lambda new: new.key),
        (lambda old: old.imported.get("shape"), lambda new: _checksum(new.shape)),
        (lambda old: old.folded_name, lambda new: not new.is_repeated and new.name.casefold()),
        (lambda old: old.imported.get("name", "").casefold(), lambda new: not new.is_repeated and new.name.casefold()),
    ]
    matches: dict[str, Roof | Gate] = {}
    for of_stored, of_found in tests:
        taken = {id(old) for old in matches.values()}
        free = {(noun_of(old), mark): old for old in stored if id(old) not in taken and (mark := of_stored(old))}
        for new in found if free else ():
            if new.key not in matches and (old := free.pop((new.noun, of_found(new)), None)):
                matches[new.key] = old
    return matches


def _merged(found: Found, old: Roof | Gate | None) -> Entry:
    entry = Entry(found, old, found.shape, found.height_ft, found.height_is_estimate, [*found.notes])
    if old is None:
        return entry
    said, kept = old.imported, []
    entry.name, entry.given_name = old.name, said.get("given_name", "")
    if old.name != entry.given_name and old.name != found.name:
        kept.append("name")
    if _checksum(shape_of(old)) != said.get("shape") and shape_of(old) != found.shape:
        entry.shape = shape_of(old)
        kept.append("outline" if isinstance(old, Roof) else "position")
    if isinstance(old, Roof) and _height(old) != _height(found):
        is_corrected = _height(old) != said.get("height", [None, False])
        is_better = old.height_ft is not None and not old.height_is_estimate and found.height_is_estimate
        if is_corrected or is_better or found.height_ft is None:
            entry.height_ft, entry.height_is_estimate = _height(old)
            kept.append("height")
    if kept:
        entry.notes.append(f"Kept as on file: its {' and '.join(kept)}.")
    return entry


def _give_names(entries: list[Entry], stored: list[Roof | Gate]) -> None:
    """Name what is new, or renamed in the file. Every bearer of a repeated name is numbered, so none is preferred."""

    def needs_name(entry: Entry) -> bool:
        old, name = entry.stored, entry.found.name
        return old is None or (old.name == entry.given_name and name not in ("", old.imported.get("name"), old.name))

    taken = {(noun_of(old), old.folded_name) for old in stored}
    numbers: Counter[tuple[str, str]] = Counter()
    for entry in sorted(filter(needs_name, entries), key=lambda entry: not entry.found.name):
        found, old = entry.found, entry.stored
        name, stem = "" if found.is_repeated else found.name, found.name[: MAX_NAME_LENGTH - 8]
        own = old.folded_name if old else None
        while not name or ((found.noun, name.casefold()) in taken and name.casefold() != own):
            counted = (found.kind if not stem else found.noun, stem.casefold())
            numbers[counted] += 1
            name = f"{stem} ({numbers[counted]})" if stem else f"Unnamed {found.kind} {numbers[counted]}"
        if found.name and name != found.name:
            entry.notes.append(f"Another {found.noun} is also named {found.name}.")
        taken.add((found.noun, name.casefold()))
        entry.name = entry.given_name = name


def _choose(entry: Entry, chosen: Mapping[str, Any]) -> None:
    entry.is_included = bool(chosen.get("include", entry.is_included))
    inputs = (NAME, HEIGHT) if entry.found.noun == "roof" else (NAME,)
    for name in chosen.keys() - {"include"} if entry.is_included else ():
        try:
            setattr(entry, name, read_inputs({name: chosen[name]}, inputs, partial=True)[name])
        except FieldErrors as error:
            label = "Name" if name == "name" else "Height"
            entry.errors[name] = f"{label}: {' '.join(text for texts in error.errors.values() for text in texts)}"
        else:
            entry.height_is_estimate &= name != "height_ft"


def _check_names(entries: list[Entry], stored: list[Roof | Gate]) -> None:
    included = [entry for entry in entries if entry.is_included]
    rewritten = {id(entry.stored) for entry in included}
    names = Counter((noun_of(old), old.folded_name) for old in stored if id(old) not in rewritten)
    names.update((entry.found.noun, entry.name.casefold()) for entry in included)
    for entry in included:
        if names[entry.found.noun, entry.name.casefold()] > 1:
            entry.errors["name"] = f"Another {entry.found.noun} has this name."
