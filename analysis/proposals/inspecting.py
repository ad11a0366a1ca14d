"""The inspection, which puts approved work on the air."""

from collections.abc import Mapping
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from analysis.proposals.acting import begin, log_event, move_to
from analysis.proposals.checklist import Item, checklist, rule_key
from analysis.proposals.decommissioning import take_off_the_air
from analysis.proposals.differences import can_raise_a_level, rebased
from analysis.proposals.free_text import clean_text
from analysis.proposals.ground import Ground
from analysis.proposals.mail import tell_parties
from analysis.proposals.measurements import hand_to_inventory
from analysis.proposals.models import Inspection, Proposal, Reservation
from analysis.rf.rules import DECLARED_RULES
from analysis.studies.display.wording import listed, plural
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Transmitter
from sites.people.access import require_coordinator
from sites.stations.fields import StationData
from sites.stations.rows import to_row
from sites.stations.services.inventory import save_stations, set_state
from sites.stations.validation import clean_stations

Action = Reservation.Action


@transaction.atomic
def save_inspection(
    proposal: Proposal, answers: Mapping[str, str], notes: str | None, *, actor: User, seen: int | None = None
) -> Inspection:
    """Keep these answers beside the earlier ones. An empty answer takes one back."""
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, [Proposal.State.APPROVED], "inspected", seen)
    items = {item.key: item for item in checklist(proposal)}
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


def _fault(items: Mapping[str, Item], key: str, answer: str) -> str:
    if key not in items:
        return "The checklist has no such item."
    return "" if answer in ("", *items[key].choices) else f"The answer is one of {', '.join(items[key].choices)}."


@transaction.atomic
def install(proposal: Proposal, *, actor: User, reason: str = "", seen: int | None = None) -> None:
    """Pass the saved inspection: reserved stations go on the air, and changes, fittings and removals take effect."""
    require_coordinator(actor, proposal.airport_id)
    begin(proposal, [Proposal.State.APPROVED], "marked as installed", seen)
    items = checklist(proposal)
    reason = clean_text(reason, "reason", needed=_judge(items))
    why, ground = f"Inspected for proposal {proposal.pk}.", Ground(proposal.airport)
    current = {station.pk: station for station in ground.stations.values()}
    work = [
        (promise, current[promise.station_id])
        for promise in proposal.reservations.all()
        if promise.station_id in current
    ]
    removed = [station for promise, station in work if promise.action == Action.REMOVE]
    kept = [(promise, station) for promise, station in work if promise.action != Action.REMOVE]
    records = _as_inspected(ground, kept, {item.key: item.answer for item in items})
    take_off_the_air(proposal, removed, actor, why)
    for promise, station in kept:
        if promise.action == Action.ADD:
            set_state(station, Transmitter.State.ACTIVE, actor=actor, reason=why)
    save_stations(proposal.airport, records, actor=actor, reason=why)
    hand_to_inventory(proposal, actor)
    proposal.airport.mark_changed()
    move_to(proposal, Proposal.State.INSTALLED, actor, reason)
    to_mend = [f"- {item.station}: {item.rule.title}" for item in items if item.rule and item.answer == "no"]
    remaining = "\n".join(["Still to mend:", *to_mend]) if to_mend else ""
    tell_parties(proposal, actor, "Passed its inspection", reason, remaining)


def _judge(items: list[Item]) -> str:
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


def _as_inspected(
    ground: Ground, work: list[tuple[Reservation, Transmitter]], answers: Mapping[str, str]
) -> list[StationData]:
    rows = []
    for promise, station in work:
        row = rebased(promise.before, promise.after, to_row(ground.records[station.name]))
        found = {rule.id: answers.get(rule_key(promise, rule.id)) for rule in DECLARED_RULES}
        row["declarations"] = row["declarations"] | {rule: answer for rule, answer in found.items() if answer}
        rows.append(row | {"status": "active"})
    records = []
    for (promise, station), outcome in zip(work, clean_stations(rows, ground.inventory_context), strict=True):
        if isinstance(outcome, FieldErrors):
            raise StateError(f"{station} has been edited since the approval, and the two no longer fit. {outcome}")
        is_changed = promise.action == Action.CHANGE and can_raise_a_level(promise.before, promise.after)
        # A station that is moved, retuned or turned up is the newcomer from then on.
        is_new = promise.action == Action.ADD or is_changed
        records.append(replace(outcome.station, installed_on=timezone.localdate()) if is_new else outcome.station)
    return records
