"""The inspection: the checklist that the installer fills in and a coordinator confirms, and passing it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.access import require_party
from analysis.proposals.assessment.as_built import AsBuilt, as_built_of
from analysis.proposals.contents.as_built import built_fitting, built_row, built_row_today, columns_to_state
from analysis.proposals.contents.differences import can_raise_a_level, changed_columns, facts_of
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import clean_text
from analysis.proposals.models import Inspection, Proposal, Reservation
from analysis.proposals.services.actions import change_state, lock_for_change, lock_proposal, log_event
from analysis.proposals.services.as_built import adopt_as_built, difference_lines, work_key
from analysis.proposals.services.correspondence import tell_parties
from analysis.proposals.services.measurements import copy_measurements_to_inventory
from analysis.proposals.services.removal import take_off_the_air
from analysis.proposals.wording import fitting_words
from analysis.rf.rules import DECLARED_RULES, Rule
from analysis.studies.display.wording import listed, plural
from sites.base.versions import Seen, StateError
from sites.errors import FieldErrors
from sites.models import Transmitter
from sites.people.access import require_coordinator
from sites.stations.fields import StationData
from sites.stations.places import Site
from sites.stations.rows import from_row, to_row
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
    answer: str = ""  # the coordinator's
    installer_answer: str = ""
    may_differ_at: int | None = None  # the id of its station, if this is work that can be stated as built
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
    inspection = Inspection.objects.filter(proposal=proposal).first() or Inspection()
    items = [
        ChecklistItem(key=f"condition.{one.pk}", station="", topic="Conditions of approval", question=one.text)
        for one in proposal.standing_conditions()
        # A plan's conditions only repeat its revision, whose place the work as built takes.
        if one.revision_id is None or inspection.study_id is None
    ]
    for reservation in proposal.reservations.all():
        items += _items(reservation)
    ours, theirs = inspection.answers, inspection.installer_answers
    return [replace(item, answer=ours.get(item.key, ""), installer_answer=theirs.get(item.key, "")) for item in items]


def rule_key(reservation: Reservation, rule_id: str) -> str:
    return f"station.{reservation.station_id}.{rule_id}"


def _items(reservation: Reservation) -> list[ChecklistItem]:
    before, after, key = reservation.before, built_row(reservation), work_key(reservation)
    name = after["name"]
    if reservation.action == Action.REMOVE:
        question, columns = f"Is {name} off the air for good?", ["frequency_mhz"]
    elif reservation.action == Action.FIT:
        work = fitting_words(built_fitting(reservation))
        # The applicant reads this list too, so it says nothing more of a neighbour's station.
        question, columns = f"Has {name} been given {work}, tuned and in use?", ["frequency_mhz"]
        question = question if work else f"Has {name} been left as it was?"
    else:
        question, columns = f"Does {name} match every one of these figures?", list(_CONFIRMED_COLUMNS)
    if reservation.action == Action.CHANGE:
        columns += [column for column in changed_columns(before, after) if column not in (*columns, "declarations")]
    facts = tuple(facts_of(after, columns))
    if reservation.action in (Action.ADD, Action.CHANGE) and from_row(after).rough:
        facts += (("Rough position", "Take its exact position and height, and place it on the map."),)
    topic = "Removed as approved" if reservation.action == Action.REMOVE else "Built as approved"
    topic = "Built as stated" if reservation.built else topic
    at = reservation.station_id if columns_to_state(reservation) else None
    items = [ChecklistItem(key=key, station=name, topic=topic, question=question, facts=facts, may_differ_at=at)]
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
    proposal: Proposal, answers: Mapping[str, str], notes: str | None, *, actor: User, seen: Seen = None
) -> Inspection:
    """Keep these answers beside the earlier ones. An empty answer takes one back."""
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="inspected", seen=seen)
    inspection, _ = Inspection.objects.get_or_create(proposal=proposal)
    before = {**inspection.answers, "notes": inspection.notes}
    inspection.answers = _with_answers(proposal, inspection.answers, answers)
    inspection.notes = inspection.notes if notes is None else clean_text(notes, "notes")
    inspection.inspected_by, inspection.saved_at = actor, timezone.now()
    inspection.save()
    after = {**inspection.answers, "notes": inspection.notes}
    if after != before:
        log_event(proposal, actor, "proposal.inspected", before=before, after=after)
    return inspection


@transaction.atomic
def save_installation(proposal: Proposal, answers: Mapping[str, str], notes: str | None, *, actor: User) -> None:
    """Keep the installer's answers beside the earlier ones. They enter the audit log once the work is ready.

    It makes no new version, so that an installer at work never outdates a coordinator's open checklist.
    """
    require_party(actor, proposal)
    lock_proposal(proposal)
    if proposal.state != Proposal.State.APPROVED:
        raise StateError("The checklist is open only between the approval and the inspection.")
    inspection, _ = Inspection.objects.get_or_create(proposal=proposal)
    before = _installers(inspection)
    inspection.installer_answers = _with_answers(proposal, inspection.installer_answers, answers)
    inspection.installer_notes = inspection.installer_notes if notes is None else clean_text(notes, "notes")
    inspection.save()
    if inspection.ready_at and _installers(inspection) != before:
        log_event(proposal, actor, "proposal.installer_answered", before=before, after=_installers(inspection))


def _installers(inspection: Inspection) -> dict[str, str]:
    return {**inspection.installer_answers, "notes": inspection.installer_notes}


@transaction.atomic
def ask_for_inspection(proposal: Proposal, *, actor: User, seen: Seen = None) -> None:
    """Say that the work is ready for inspection, and write to the coordinators."""
    require_party(actor, proposal)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="made ready for inspection", seen=seen)
    inspection, _ = Inspection.objects.get_or_create(proposal=proposal)
    if inspection.ready_at:
        raise StateError("It waits for its inspection already.")
    items = [replace(item, answer=item.installer_answer) for item in checklist_of(proposal)]
    _require_passable(items)
    inspection.ready_by, inspection.ready_at, inspection.sent_back_for = actor, timezone.now(), ""
    inspection.save()
    log_event(proposal, actor, "proposal.ready_for_inspection", after=_installers(inspection))
    built = _bullets("Built otherwise than approved:", difference_lines(proposal))
    unmet = _bullets("The installer answered no to:", _unmet(items))
    tell_parties(proposal, actor, "Ready for inspection", inspection.installer_notes, built, unmet)


@transaction.atomic
def send_back(proposal: Proposal, *, actor: User, reason: str, seen: Seen = None) -> None:
    """Send the work back to the installer. The approval stands, and both sides keep their answers."""
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="sent back to the installer", seen=seen)
    reason = clean_text(reason, "reason", needed="Tell the installer what to mend.")
    values = {"ready_by": None, "ready_at": None, "sent_back_for": reason}
    Inspection.objects.update_or_create(proposal=proposal, defaults=values)
    log_event(proposal, actor, "proposal.sent_back_to_the_installer", reason=reason)
    unmet = _bullets("The coordinator found unmet:", _unmet(checklist_of(proposal)))
    tell_parties(proposal, actor, "Sent back to the installer", reason, unmet)


def _unmet(items: list[ChecklistItem]) -> list[str]:
    return [f"{item.station}: {item.rule.title}" for item in items if item.rule and item.answer == "no"]


def _bullets(heading: str, lines: list[str]) -> str:
    return "\n".join([heading, *(f"- {line}" for line in lines)]) if lines else ""


def _with_answers(proposal: Proposal, earlier: Mapping[str, str], answers: Mapping[str, str]) -> dict[str, str]:
    items = {item.key: item for item in checklist_of(proposal)}
    faults = {f"answers.{key[:100]}": fault for key, answer in answers.items() if (fault := _fault(items, key, answer))}
    if faults:
        raise FieldErrors(faults)
    return {key: answer for key, answer in {**earlier, **answers}.items() if answer}


def _fault(items: Mapping[str, ChecklistItem], key: str, answer: str) -> str:
    if key not in items:
        return "The checklist has no such item."
    return "" if answer in ("", *items[key].choices) else f"The answer is one of {', '.join(items[key].choices)}."


@transaction.atomic
def pass_inspection(
    proposal: Proposal, *, actor: User, reason: str = "", study_id: int | None = None, seen: Seen = None
) -> None:
    """Pass the saved inspection: reserved stations go on the air, and changes, fittings and removals take effect.

    A reason overrules only `study_id`, the study as built that the coordinator read.
    """
    require_coordinator(actor, proposal.airport_id)
    lock_for_change(proposal, [Proposal.State.APPROVED], to_be="passed", seen=seen)
    items = checklist_of(proposal)
    needs_reason, as_built = _require_passable(items), as_built_of(proposal)
    is_worse = _require_studied(as_built, study_id) if as_built else ""
    why, inventory = f"Inspected for proposal {proposal.pk}.", Inventory(proposal.airport)
    current = {station.pk: station for station in inventory.stations.values()}
    work = [(one, current[one.station_id]) for one in proposal.reservations.all() if one.station_id in current]
    removed = [station for reservation, station in work if reservation.action == Action.REMOVE]
    kept = [(reservation, station) for reservation, station in work if reservation.action != Action.REMOVE]
    records = _as_inspected(inventory, kept, {item.key: item.answer for item in items})
    astray = _require_exact_positions(inventory, [reservation for reservation, _ in kept], records)
    reason = clean_text(reason, "reason", needed=is_worse or needs_reason or astray)
    if is_worse and study_id is None:
        raise FieldErrors({"study_id": "Give the id of the study as built that your reason answers."})
    if as_built:
        adopt_as_built(proposal, as_built, reason, actor)
    take_off_the_air(proposal, removed, actor, why)
    for reservation, station in kept:
        if reservation.action == Action.ADD:
            set_state(station, Transmitter.State.ACTIVE, actor=actor, reason=why)
    save_stations(proposal.airport, records, actor=actor, reason=why)
    copy_measurements_to_inventory(proposal, actor)
    proposal.airport.mark_changed()
    built = difference_lines(proposal)
    also = {"as_built": built, "passed_over": list(as_built.objections)} if as_built else {}
    change_state(proposal, Proposal.State.INSTALLED, actor, reason, **also)
    remaining = _bullets("Still to mend:", _unmet(items))
    tell_parties(
        proposal, actor, "Passed its inspection", reason, _bullets("Built otherwise than approved:", built), remaining
    )


def _require_studied(as_built: AsBuilt, study_id: int | None) -> str:
    """Refuse work as built that has no current study. Otherwise, why it needs a written reason, if it does."""
    if as_built.blocker:
        raise StateError(as_built.blocker)
    if study_id not in (None, as_built.study.pk):
        raise StateError("There is a newer study of what was built than the one you read. Read it, then decide again.")
    over = listed(as_built.objections, most=6)
    return over and f"As built it has {over}, so passing takes a written reason."


def _require_passable(items: list[ChecklistItem]) -> str:
    """Refuse an inspection that cannot pass. Otherwise, why it needs a written reason, if it does."""
    if undone := [item.question for item in items if item.rule is None and item.answer == "no"]:
        advice = "Have it done, or state what was built, which is then studied."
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
        approved, today = from_row(built_row(reservation)), inventory.records[record.name]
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
        row = built_row_today(reservation, to_row(inventory.records[station.name]))
        found = {rule.id: answers.get(rule_key(reservation, rule.id)) for rule in DECLARED_RULES}
        row["declarations"] = row["declarations"] | {rule: answer for rule, answer in found.items() if answer}
        rows.append(row | {"status": "active"})
    records = []
    for (reservation, station), outcome in zip(work, clean_stations(rows, inventory.standing_context), strict=True):
        if isinstance(outcome, FieldErrors):
            raise StateError(f"{station} has been edited since the approval, and the two no longer fit. {outcome}")
        is_changed = reservation.action == Action.CHANGE and can_raise_a_level(
            reservation.before, built_row(reservation)
        )
        # A station that is moved, retuned or turned up is the newcomer from then on.
        is_new = reservation.action == Action.ADD or is_changed
        records.append(replace(outcome.station, installed_on=timezone.localdate()) if is_new else outcome.station)
    return records
