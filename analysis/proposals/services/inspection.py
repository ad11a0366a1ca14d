"""The inspection: the checklist that an inspector confirms, and passing it, which puts approved work on the air."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.contents.differences import added_filters, can_raise_a_level, changed_columns, facts_of, rebased
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Inspection, Proposal, Reservation
from analysis.proposals.services.actions import change_state, lock_for_change, log_event
from analysis.proposals.services.correspondence import tell_parties
from analysis.proposals.services.measurements import copy_measurements_to_inventory
from analysis.proposals.services.removal import take_off_the_air
from analysis.proposals.wording import fitting_words
from analysis.rf.rules import DECLARED_RULES, Rule
from analysis.studies.display.wording import listed, plural
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Transmitter
from sites.people.access import require_coordinator
from sites.stations.fields import StationData
from sites.stations.places import Site
from sites.stations.rows import format_filters, from_row, to_row
from sites.stations.services.inventory import save_stations, set_state
from sites.stations.validation import clean_stations

Action = Reservation.Action
_CONFIRMED_COLUMNS = (
    *("frequency_mhz", "other_frequencies_mhz", "rx_frequency_mhz", "power_w", "radio", "filters"),
    *("latitude", "longitude", "east_ft"),
    *("north_ft", "height_ft", "gain_dbi", "cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit"),
    *("above_roof_ft", "gate", "roof"),
)


@dataclass(frozen=True, kw_only=True)
class ChecklistItem:
    """One question of an inspection, with its answer so far."""

    key: str
    station: str  # empty for a condition
    topic: str
    question: str
    answer: str = ""
    facts: tuple[tuple[str, str], ...] = ()
    rule: Rule | None = None  # None for work that the study counted on, which nothing can stand in for
    declared: str = ""  # what the applicant answered

    @property
    def choices(self) -> tuple[str, ...]:
        return ("yes", "no", "n/a") if self.rule and self.rule.may_not_apply else ("yes", "no")

    @property
    def strength(self) -> str:
        return self.rule.strength if self.rule else "essential"

    @property
    def section(self) -> str:
        return self.rule.section if self.rule else ""


def require_checklist(proposal: Proposal) -> None:
    if proposal.state not in (Proposal.State.APPROVED, Proposal.State.INSTALLED, Proposal.State.DECOMMISSIONED):
        raise StateError("Only an approved proposal has a checklist.")


def checklist_of(proposal: Proposal) -> list[ChecklistItem]:
    answers = Inspection.objects.filter(proposal=proposal).values_list("answers", flat=True).first() or {}
    items = [
        ChecklistItem(key=f"condition.{one.pk}", station="", topic="Conditions of approval", question=one.text)
        for one in proposal.standing_conditions()
    ]
    for reservation in proposal.reservations.all():
        items += _items(reservation)
    return [replace(item, answer=answers.get(item.key, "")) for item in items]


def rule_key(reservation: Reservation, rule_id: str) -> str:
    return f"station.{reservation.station_id}.{rule_id}"


def _items(reservation: Reservation) -> list[ChecklistItem]:
    before, after, key = reservation.before, reservation.after, rule_key(reservation, "as-approved")
    name = after["name"]
    if reservation.action == Action.REMOVE:
        question, columns = f"Is {name} off the air for good?", ["frequency_mhz"]
    elif reservation.action == Action.FIT:
        radio = after["radio"] if after["radio"] != before["radio"] else ""
        work = fitting_words({"filters": format_filters(added_filters(before, after)), "radio": radio})
        # The applicant reads this list too, so it says nothing more of a neighbour's station.
        question, columns = f"Has {name} been given {work}, tuned and in use?", ["frequency_mhz"]
    else:
        question, columns = f"Does {name} match every one of these figures?", list(_CONFIRMED_COLUMNS)
    if reservation.action == Action.CHANGE:
        columns += [column for column in changed_columns(before, after) if column not in (*columns, "declarations")]
    facts = tuple(facts_of(after, columns))
    if reservation.action in (Action.ADD, Action.CHANGE) and from_row(after).rough:
        facts += (("Rough position", "Take its exact position and height, and place it on the map."),)
    topic = "Removed as approved" if reservation.action == Action.REMOVE else "Built as approved"
    items = [ChecklistItem(key=key, station=name, topic=topic, question=question, facts=facts)]
    if reservation.action == Action.ADD or (reservation.action == Action.CHANGE and can_raise_a_level(before, after)):
        declared = dict(from_row(after).declarations)
        items += [
            ChecklistItem(
                key=rule_key(reservation, rule.id),
                station=name,
                topic=rule.topic,
                question=rule.question,
                rule=rule,
                declared=declared.get(rule.id, ""),
            )
            for rule in DECLARED_RULES
        ]
    return items


@transaction.atomic
def save_inspection(
    proposal: Proposal, answers: Mapping[str, str], notes: str | None, *, actor: User, seen: int | None = None
) -> Inspection:
    """Keep these answers beside the earlier ones. An empty answer takes one back."""
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="inspected", seen=seen)
    items = {item.key: item for item in checklist_of(proposal)}
    faults = {f"answers.{key[:100]}": fault for key, answer in answers.items() if (fault := _fault(items, key, answer))}
    if faults:
        raise FieldErrors(faults)
    inspection, _ = Inspection.objects.get_or_create(proposal=proposal)
    before = {**inspection.answers, "notes": inspection.notes}
    inspection.answers = {key: answer for key, answer in {**inspection.answers, **answers}.items() if answer}
    inspection.notes = inspection.notes if notes is None else clean_text(notes, "notes")
    inspection.inspected_by, inspection.saved_at = actor, timezone.now()
    inspection.save()
    after = {**inspection.answers, "notes": inspection.notes}
    if after != before:
        log_event(proposal, actor, "proposal.inspected", before=before, after=after)
    return inspection


def _fault(items: Mapping[str, ChecklistItem], key: str, answer: str) -> str:
    if key not in items:
        return "The checklist has no such item."
    return "" if answer in ("", *items[key].choices) else f"The answer is one of {', '.join(items[key].choices)}."


@transaction.atomic
def pass_inspection(proposal: Proposal, *, actor: User, reason: str = "", seen: int | None = None) -> None:
    """Pass the saved inspection: reserved stations go on the air, and changes, fittings and removals take effect."""
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="passed", seen=seen)
    items = checklist_of(proposal)
    needs_reason = _require_passable(items)
    why, inventory = f"Inspected for proposal {proposal.pk}.", Inventory(proposal.airport)
    current = {station.pk: station for station in inventory.stations.values()}
    work = [(one, current[one.station_id]) for one in proposal.reservations.all() if one.station_id in current]
    removed = [station for reservation, station in work if reservation.action == Action.REMOVE]
    kept = [(reservation, station) for reservation, station in work if reservation.action != Action.REMOVE]
    records = _as_inspected(inventory, kept, {item.key: item.answer for item in items})
    astray = _require_exact_positions(inventory, [reservation for reservation, _ in kept], records)
    reason = clean_text(reason, "reason", needed=needs_reason or astray)
    take_off_the_air(proposal, removed, actor, why)
    for reservation, station in kept:
        if reservation.action == Action.ADD:
            set_state(station, Transmitter.State.ACTIVE, actor=actor, reason=why)
    save_stations(proposal.airport, records, actor=actor, reason=why)
    copy_measurements_to_inventory(proposal, actor)
    proposal.airport.mark_changed()
    change_state(proposal, Proposal.State.INSTALLED, actor, reason)
    to_mend = [f"- {item.station}: {item.rule.title}" for item in items if item.rule and item.answer == "no"]
    remaining = "\n".join(["Still to mend:", *to_mend]) if to_mend else ""
    tell_parties(proposal, actor, "Passed its inspection", reason, remaining)


def _require_passable(items: list[ChecklistItem]) -> str:
    """Refuse an inspection that cannot pass. Otherwise, why it needs a written reason, if it does."""
    if undone := [item.question for item in items if item.rule is None and item.answer == "no"]:
        advice = "Have it done, or withdraw the proposal and propose what was built."
        raise StateError(f"The approval counts on work that is not done: “{undone[0]}” {advice}")
    if unanswered := [item for item in items if not item.answer]:
        where = listed(item.station or "the conditions" for item in unanswered)
        raise StateError(f"The checklist has {plural(len(unanswered), 'item')} still to answer, for {where}.")
    failed = [
        item.rule.title.lower() for item in items if item.rule and item.strength == "must" and item.answer == "no"
    ]
    return f"A required rule is not met ({listed(failed)}), so passing takes a written reason." if failed else ""


def _require_exact_positions(inventory: Inventory, work: list[Reservation], records: list[StationData]) -> str:
    """Refuse while what was built is known only roughly. Otherwise, why it needs a written reason, if it does."""
    rough, astray = [], []
    for reservation, record in zip(work, records, strict=True):
        approved, today = from_row(reservation.after), inventory.records[record.name]
        if reservation.action == Action.FIT or not approved.rough:
            continue
        # One that moves can be placed only once it has moved in the inventory.
        if record.rough and today.rough and today.place_words == record.place_words:
            rough.append(record.name)
        elif not record.rough and reservation.action == Action.ADD and not _as_studied(reservation, inventory, record):
            astray.append(record.name)
    if rough:
        raise StateError(f"The position of {listed(rough)} is still rough. Place it on the map, then pass it.")
    return f"{listed(astray)} stands outside what was studied, so passing takes a written reason." if astray else ""


def _as_studied(reservation: Reservation, inventory: Inventory, record: StationData) -> bool:
    """Whether a station that was approved with a rough position stands within that position's doubt."""
    study, site = reservation.proposal.study, inventory.places.site_of(record)
    stations = study.snapshot.stations if study else ()
    studied = next((one.antenna for one in stations if one.name == reservation.after["name"]), None)
    if studied is None or site is None:
        return False
    place = (studied.east_ft or 0.0, studied.north_ft or 0.0, studied.height_ft or 0.0)
    return Site(*place, studied.doubt_ft, studied.height_doubt_ft).covers(site)


def _as_inspected(
    inventory: Inventory, work: list[tuple[Reservation, Transmitter]], answers: Mapping[str, str]
) -> list[StationData]:
    rows = []
    for reservation, station in work:
        row = rebased(reservation.before, reservation.after, to_row(inventory.records[station.name]))
        found = {rule.id: answers.get(rule_key(reservation, rule.id)) for rule in DECLARED_RULES}
        row["declarations"] = row["declarations"] | {rule: answer for rule, answer in found.items() if answer}
        rows.append(row | {"status": "active"})
    records = []
    for (reservation, station), outcome in zip(work, clean_stations(rows, inventory.standing_context), strict=True):
        if isinstance(outcome, FieldErrors):
            raise StateError(f"{station} has been edited since the approval, and the two no longer fit. {outcome}")
        is_changed = reservation.action == Action.CHANGE and can_raise_a_level(reservation.before, reservation.after)
        # A station that is moved, retuned or turned up is the newcomer from then on.
        is_new = reservation.action == Action.ADD or is_changed
        records.append(replace(outcome.station, installed_on=timezone.localdate()) if is_new else outcome.station)
    return records
