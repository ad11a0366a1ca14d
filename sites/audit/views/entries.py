"""Puts an event into words, with only what changed."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.safestring import SafeString

from sites.airports.criteria import CRITERION_INPUTS
from sites.airports.inputs import PARTICULARS
from sites.audit.models import Event
from sites.base.figures import shown_change
from sites.base.memory import kept_for_each
from sites.base.values import format_number
from sites.equipment.inputs import KINDS
from sites.licensees.services import CONTACT
from sites.stations.fields import FIELDS

_INPUTS = {
    one.name: one
    for inputs in (PARTICULARS, CRITERION_INPUTS, CONTACT, *(kind.inputs for kind in KINDS.values()))
    for one in inputs
}
# By key: the label, and the unit of its figure.
_LABELS = (
    {name: (one.label, one.unit) for name, one in _INPUTS.items()}
    | {name: (field.label, field.unit) for name, field in FIELDS.items()}
    | {"name": ("Name", ""), "distance_ft": ("Surveyed distance", "ft"), "isolation_db": ("Measured isolation", "dB")}
    | {"roof_height_ft": ("Height", "ft")}
    | {"isolation_sweep": ("Isolation over frequency", "")}
)
_ORDER = {key: place for place, key in enumerate(dict.fromkeys([*FIELDS, *_LABELS]))}  # jsonb keeps none
_THINGS = {"map": "Map of", "criteria": "Criteria of", "pair": "Measurement between", "concurrence": ""}
_THINGS |= {"study": "", "webhook": "Webhook to", "attachment": "Attachment of"}
_THINGS |= {"login": "Login of"}
FOLDED_PAST_CHARACTERS = 300
_VERBS = {"created": "added", "installed": "passed its inspection"}  # a removal ends in that state too
# The pages of things that are never deleted, by subject type.
_PAGES = {"station": "station", "licensee": "licensee", "proposal": "proposal", "interferencereport": "interference"}
_SELF_EVIDENT = ("airport", "status")  # in the row of a new station


class Change(NamedTuple):
    """One line of an entry: a label, and its value before and after."""

    label: str
    before: str
    after: str
    is_item: bool = False  # one that came into a list, or left it


class Entry(NamedTuple):
    """An event as a page shows it."""

    event: Event
    who: str
    airport: str | None
    thing: str
    verb: str
    url: str
    changes: list[Change]

    @property
    def is_comparison(self) -> bool:
        return self.event.before is not None and self.event.after is not None

    @property
    def is_folded(self) -> bool:
        """A list of events stays one that can be skimmed."""
        length = sum(len(change.before + change.after) for change in self.changes)
        return length > FOLDED_PAST_CHARACTERS or len(self.changes) > (8 if self.is_comparison else 2)


class Heading(NamedTuple):
    """What tells an event from all others, and the names in its entry that can change. The event itself never does."""

    pk: int
    at: datetime
    subject_name: str
    airport: str | None
    first_name: str | None
    last_name: str | None
    username: str | None


def headings_of(events: QuerySet[Event]) -> list[Heading]:
    names = ("actor__first_name", "actor__last_name", "actor__username")
    return list(map(Heading._make, events.values_list("pk", "at", "subject_name", "airport__code", *names)))


def read_entries(headings: Sequence[Heading]) -> list[Entry]:
    events = Event.objects.in_bulk([heading.pk for heading in headings])
    return [_entry(events[heading.pk], heading) for heading in headings]


def entries_as_html(headings: Sequence[Heading], *, on_its_page: bool = False) -> list[SafeString]:
    """Each entry as an item of a list. On its subject's own page, it has no link to that."""

    def render(missing: list[Heading]) -> Iterator[tuple[Heading, SafeString]]:
        for heading, entry in zip(missing, read_entries(missing), strict=True):
            yield heading, render_to_string("audit/entry.html", {"entry": entry, "on_its_page": on_its_page})

    items = kept_for_each({heading: (Entry, heading, on_its_page) for heading in headings}, render, len)
    return [items[heading] for heading in headings]


def _entry(event: Event, heading: Heading) -> Entry:
    thing, _, verb = event.action.partition(".")
    page = "" if "draft" in verb else _PAGES.get(event.subject_type)
    actor = User(first_name=heading.first_name or "", last_name=heading.last_name or "")
    return Entry(
        event,
        who=actor.get_full_name() or heading.username or "AFC",
        airport=heading.airport,
        thing=_THINGS.get(thing, thing.replace("_", " ").capitalize()),
        verb=_VERBS.get(verb, verb.replace("_", " ")),
        url=reverse(page, args=[event.subject_id]) if page else "",
        changes=changes_of(event),
    )


def changes_of(event: Event) -> list[Change]:
    before, after = _flat(event.before), _flat(event.after)
    keys = sorted(before | after, key=lambda key: _ORDER.get(key, len(_ORDER)))
    if event.action == "station.created":
        keys = [key for key in keys if key not in _SELF_EVIDENT and (key != "offset_khz" or after[key])]
    if not (before and after):
        keys = [key for key in keys if key not in ("name", "role") or not _is_in_name(event, (before | after)[key])]
    changes = (change for key in keys for change in _changes(key, before.get(key), after.get(key)))
    return [change for change in changes if change.before != change.after]


def _changes(key: str, before: Any, after: Any) -> list[Change]:
    if key in _INPUTS or not all(isinstance(side or [], list) for side in (before, after)) or not (before or after):
        return [Change(_label(key), *shown_change(key, _shown(key, before), _shown(key, after)))]
    old, new = (list(map(_plain, side or [])) for side in (before, after))
    gone = [Change(_label(key), item, "", is_item=True) for item in old if item not in new]
    return gone + [Change(_label(key), "", item, is_item=True) for item in new if item not in old]


def _is_in_name(event: Event, value: object) -> bool:
    return event.subject_name.endswith(str(value))


def _flat(values: Any) -> dict[str, Any]:
    """One key for each answer of a station's declarations, so that only the answers that changed are shown."""
    if not isinstance(values, Mapping):
        return {} if values is None else {"value": values}
    flat = dict(values)
    if isinstance(flat.get("declarations"), Mapping):
        flat |= {f"declared: {rule}": answer for rule, answer in flat.pop("declarations").items()}
    return flat


def _label(key: str) -> str:
    station, _, column = key.rpartition(": ")  # a proposal's keys are like "Ramp: power_w"
    if station and column in _LABELS:
        return f"{_LABELS[column][0]} of {station}"
    return _LABELS[key][0] if key in _LABELS else key.replace("_", " ").capitalize()


def _shown(key: str, value: Any) -> str:
    if value in (None, "", [], {}):
        return ""
    one, unit = _INPUTS.get(key), _LABELS.get(key.rpartition(": ")[2], ("", ""))[1]
    if one and one.kind in ("curve", "names"):
        return one.show(value).replace("\n", "; ")
    text = one.show(value) if one and one.kind in ("hertz", "carriers") else _plain(value)
    if key == "state":
        text = "inspected" if text == "installed" else text.replace("_", " ")
    return f"{text} {unit}".strip()


def _plain(value: Any) -> str:
    match value:
        case bool():
            return "yes" if value else "no"
        case float():
            return format_number(value)
        case list():
            return ("; " if any(isinstance(item, dict) for item in value) else ", ").join(map(_plain, value))
        case dict():
            parts = ((_label(key), _shown(key, item)) for key, item in value.items())
            return ", ".join(f"{label} {text}" for label, text in parts if text)
    return str(value)
