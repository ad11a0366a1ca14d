"""Validates what a proposal asks for against the inventory: at submission, and again before every study."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.contrib.auth.models import User

from analysis.proposals.contents import CheckedContents, Contents, contents_today, require_within_limits
from analysis.proposals.contents.assumptions import ASSUMED, assumed_in
from analysis.proposals.contents.differences import changed_columns
from analysis.proposals.contents.inventory import AS_APPROVED, Inventory, real_name
from analysis.proposals.models import Proposal, Reservation, Revision
from sites.base.values import is_blank, parse_length_ft, parse_power_w, parse_text
from sites.base.values.text import quoted
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Licensee, Transmitter
from sites.people.access import access_of
from sites.stations.fields import COLUMNS, StationData
from sites.stations.rows import NOT_A_ROW, format_filters, keeping_later_columns, parse_filters, to_row
from sites.stations.validation import Cleaned, Notice, clean_station, clean_stations

LEEWAY = {
    "move_across_ft": (parse_length_ft, 2000, "ft"),
    "move_up_ft": (parse_length_ft, 200, "ft"),
    "least_power_w": (parse_power_w, 1_000_000, "W"),
}
MAX_TEXT = 5000


@dataclass
class _Validation:
    inventory: Inventory
    licensee: Licensee
    shareable: Collection[str] | None
    is_trial: bool
    checked: CheckedContents = field(default_factory=CheckedContents)
    errors: dict[str, list[str]] = field(default_factory=dict)

    def refuse(self, path: str, *messages: str) -> None:
        self.errors.setdefault(path, []).extend(messages)


def check_contents(
    inventory: Inventory,
    licensee: Licensee,
    contents: Contents,
    *,
    shareable: Collection[str] | None = None,
    is_trial: bool = False,
) -> CheckedContents:
    """Validate the contents, or raise FieldErrors with every fault, keyed like "stations[0].power_w".

    `shareable` names the other licensees' antennas that a row may use; None allows any. In a trial, a change need not
    differ yet from the station that stands.
    """
    require_within_limits(contents)
    if not contents.stations and not contents.removals:
        raise FieldErrors({"stations": "A proposal needs at least one station to add, change or remove."})
    check = _Validation(inventory, licensee, shareable, is_trial)
    _check_stations(check, contents)
    for index, name in enumerate(contents.removals):
        _check_removal(check, f"removals[{index}]", name)
    for index, fitting in enumerate(contents.fittings):
        _check_fitting(check, f"fittings[{index}]", fitting)
    _check_leeway(check, contents)
    try:
        check.checked.note = clean_text(contents.note, "note")
    except FieldErrors as error:
        check.errors |= error.errors
    if check.errors:
        raise FieldErrors(check.errors)
    return check.checked


def errors_of_row(errors: Mapping[str, list[str]], index: int) -> dict[str, list[str]]:
    """The faults of one station by column, with "" for those of the row as a whole."""
    row = f"stations[{index}]"
    return {path.removeprefix(row).lstrip("."): texts for path, texts in errors.items() if path.startswith(row)}


def typed_name(value: object) -> str:
    """A name as the validation will read it, or "" where it will refuse it."""
    try:
        return "" if value is None else parse_text(value, 200)
    except InputError:
        return ""


def _check_stations(check: _Validation, contents: Contents) -> None:
    rows = [_prepared(check, f"stations[{index}]", raw, contents) for index, raw in enumerate(contents.stations)]
    for index, outcome in enumerate(clean_stations(rows, check.inventory.context)):
        path = f"stations[{index}]"
        if not isinstance(rows[index], Mapping):
            check.refuse(path, NOT_A_ROW)
            continue
        if isinstance(outcome, Cleaned):
            _take(check, path, outcome, contents)
            if assumed := assumed_in(contents.stations[index]):
                check.checked.assumed[outcome.station.name] = [column for column in COLUMNS if column in assumed]
            continue
        for column, messages in outcome.errors.items():
            check.refuse(f"{path}.{column}", *messages)


def _prepared(check: _Validation, path: str, raw: Mapping[str, Any], contents: Contents) -> Mapping[str, Any]:
    """The row to validate. It is kept off other licensees' antennas, of which the validation would tell."""
    if not isinstance(raw, Mapping):
        return raw
    row, name = dict(raw), typed_name(raw.get("name"))
    row.pop(ASSUMED, None)
    standing = check.inventory.find(name)
    if refusal := _name_refusal(check, name, standing, contents):
        check.refuse(f"{path}.name", refusal)
        return row | {"antenna": f"{path}{AS_APPROVED}"}
    if standing:
        row = keeping_later_columns(row, to_row(standing))
        row["name"] = standing.name
        row["antenna"] = standing.antenna if is_blank(row.get("antenna")) else row["antenna"]
    antenna = typed_name(row.get("antenna")) or name
    if _is_anothers_antenna(check, antenna):
        check.refuse(
            f"{path}.antenna",
            f"{quoted(antenna)} is the name of another licensee's antenna. Give yours another name. "
            "Only the coordinator can put a station on a neighbour's antenna.",
        )
        row["antenna"] = f"{path}{AS_APPROVED}"
    return row


def _name_refusal(check: _Validation, name: str, standing: StationData | None, contents: Contents) -> str:
    changing = None if contents.before is None else name.casefold() in {known.casefold() for known in contents.before}
    if standing is None:
        if changing:
            return f"{quoted(name)} no longer stands at {check.inventory.airport} under that name."
        return f"A name cannot end in “{AS_APPROVED.strip()}”." if name.endswith(AS_APPROVED) else ""
    if standing.licensee != check.licensee.name:
        return f"{quoted(standing.name)} is the name of another licensee's station here. Give yours another name."
    if changing is False:
        return f"{check.licensee} has a station named {quoted(standing.name)} here already. Give this one another name."
    return _busy(check, standing.name)


def _busy(check: _Validation, name: str) -> str:
    promised = any(work.action != Reservation.Action.FIT for work in check.inventory.reservations.get(name, []))
    if promised or check.inventory.stations[name].state == Transmitter.State.RESERVED:
        return f"{quoted(name)} has approved work that is not inspected yet. Finish or withdraw that proposal first."
    return ""


def _is_anothers_antenna(check: _Validation, name: str) -> bool:
    key = name.casefold()
    if check.shareable is None or key not in check.inventory.antennas:
        return False
    allowed = {known.casefold() for known in check.shareable}
    return key not in allowed and not check.inventory.has_radio_on(name, check.licensee.name)


def _take(check: _Validation, path: str, cleaned: Cleaned, contents: Contents) -> None:
    record, checked = cleaned.station, check.checked
    if record.licensee and not check.licensee.answers_to(record.licensee):
        check.refuse(f"{path}.licensee", f"This proposal is {check.licensee}'s, and so must its stations be.")
    if any(key.startswith(f"{path}.") for key in check.errors):
        return
    standing = check.inventory.find(record.name)
    # The date decides who is newest, and so who pays. Only an inspection sets it.
    installed_on = standing.installed_on if standing else None
    if record.installed_on not in (None, installed_on):
        checked.notices.append(Notice(f"{path}.installed_on", "This date was left out: the inspection sets it."))
    partial = [one for one in record.partial_dates if one[0] != "installed_on"]
    partial += [one for one in (standing.partial_dates if standing else ()) if one[0] == "installed_on"]
    record = replace(record, installed_on=installed_on, partial_dates=tuple(sorted(partial)))
    record = replace(record, licensee=check.licensee.name, status="proposed", extra=(standing or record).extra)
    if standing:
        checked.before[record.name] = to_row(standing)
        if not check.is_trial and not changed_columns(to_row(standing), to_row(record)):
            check.refuse(path, f"{quoted(record.name)} stands just like this already: nothing would change.")
        if contents.before is None:
            checked.notices.append(Notice(f"{path}.name", f"{record.name} stands already, so this row changes it."))
    checked.records.append(record)
    checked.notices += [Notice(f"{path}.{column}", message) for column, message in cleaned.notices]


def _check_removal(check: _Validation, path: str, typed: object) -> None:
    standing = check.inventory.find(typed_name(typed))
    if standing is None or standing.licensee != check.licensee.name:
        check.refuse(path, f"{check.licensee} has no station named {quoted(typed)} at {check.inventory.airport}.")
    elif standing.name in check.checked.before:
        check.refuse(path, f"{quoted(standing.name)} is in this proposal already.")
    elif refusal := _busy(check, standing.name):
        check.refuse(path, refusal)
    else:
        check.checked.removals.append(standing.name)
        check.checked.before[standing.name] = to_row(standing)


def _check_fitting(check: _Validation, path: str, typed: Mapping[str, Any]) -> None:
    inventory, checked, name = check.inventory, check.checked, real_name(typed_name(typed.get("station")))
    standing = inventory.find(name)
    if standing is None:
        return check.refuse(f"{path}.station", f"There is no station named {quoted(name)} at {inventory.airport}.")
    if standing.name in checked.before or any(standing.name == other.name for other in checked.fitted):
        return check.refuse(f"{path}.station", f"{quoted(standing.name)} is in this proposal already.")
    try:
        filters = format_filters([*standing.filters, *parse_filters(typed.get("filters") or "")])
        row = to_row(standing) | {"filters": filters, "radio": typed.get("radio") or standing.radio}
        fitted = clean_station(row, inventory.standing_context).station
    except InputError as error:
        found = error.errors if isinstance(error, FieldErrors) else {"filters": [str(error)]}
        for column, messages in found.items():
            check.refuse(f"{path}.{column}", *messages)
        return None
    added, radio = format_filters(fitted.filters[len(standing.filters) :]), fitted.radio if typed.get("radio") else ""
    if not added and not radio:
        return check.refuse(f"{path}.filters", "A fitting needs a filter to add, or a radio type.")
    checked.fittings.append({"station": standing.name, "filters": added, "radio": radio})
    # The IM attenuation on file was the old radio's.
    im_attenuation_db = None if radio else standing.im_attenuation_db
    checked.fitted.append(
        replace(standing, filters=fitted.filters, radio=fitted.radio, im_attenuation_db=im_attenuation_db)
    )
    return None


def _check_leeway(check: _Validation, contents: Contents) -> None:
    for name, (parse, most, unit) in LEEWAY.items():
        typed = getattr(contents, name)
        try:
            value = None if is_blank(typed) else parse(typed)
        except InputError as error:
            check.refuse(name, str(error))
            continue
        if value is not None and not 0 <= value <= most:
            check.refuse(name, f"It must be from 0 to {most:,} {unit}.")
        check.checked.leeway[name] = value


def clean_title(title: str) -> str:
    try:
        return parse_text(title, 200)
    except InputError as error:
        raise FieldErrors({"title": str(error)}) from None


def shareable_antennas(actor: User | None, airport: Airport, revision: Revision | None) -> Collection[str] | None:
    """Name the others' antennas that the actor may use: any (None) for a coordinator, else those given already."""
    if actor is None or access_of(actor).coordinates(airport.pk):
        return None
    return revision.shared_antennas if revision else ()


def check_against_inventory(inventory: Inventory, proposal: Proposal) -> CheckedContents:
    """Validate a proposal's latest revision against the inventory as it is today."""
    revision = proposal.current_revision
    contents = contents_today(inventory, revision)
    return check_contents(inventory, proposal.licensee, contents, shareable=revision.shared_antennas)


def clean_text(text: str, field: str, *, needed: str = "", max_length: int = MAX_TEXT) -> str:
    """Trim a note, reason or comment, keeping its line breaks. `needed` is the refusal of an empty one, if any."""
    text = text.replace("\r\n", "\n").replace("\0", "").strip()
    if needed and not text:
        raise FieldErrors({field: needed})
    if len(text) > max_length:
        raise FieldErrors({field: f"It has {len(text):,} characters, and the limit is {max_length:,}."})
    return text


def lacks_channel(row: Mapping[str, Any]) -> bool:
    """Whether the row leaves its channel for AFC to choose."""
    return is_blank(row.get("frequency_mhz"))
