"""What an inspector confirms before approved work goes on the air."""

from dataclasses import dataclass

from analysis.proposals.differences import added_filters, can_raise_a_level, changed_columns, facts_of
from analysis.proposals.models import Inspection, Proposal, Reservation
from analysis.proposals.texts import fitting_words
from analysis.rf.rules import DECLARED_RULES, Rule
from sites.base.versions import StateError
from sites.stations.rows import format_filters, from_row

Action = Reservation.Action
_CONFIRMED_COLUMNS = (
    *("frequency_mhz", "rx_frequency_mhz", "power_w", "radio", "filters", "latitude", "longitude", "east_ft"),
    *("north_ft", "height_ft", "gain_dbi", "cable", "cable_length_ft", "outdoor_cable_ft", "grounding_kit"),
)


@dataclass(frozen=True, kw_only=True)
class Item:
    key: str
    station: str  # empty for a condition
    topic: str
    question: str
    answer: str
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


def checklist(proposal: Proposal) -> list[Item]:
    answers = Inspection.objects.filter(proposal=proposal).values_list("answers", flat=True).first() or {}
    items = [
        Item(key=key, station="", topic="Conditions of approval", question=condition.text, answer=answers.get(key, ""))
        for condition in proposal.standing_conditions()
        for key in [f"condition.{condition.pk}"]
    ]
    for reservation in proposal.reservations.all():
        items += _items(reservation, answers)
    return items


def rule_key(reservation: Reservation, rule_id: str) -> str:
    return f"station.{reservation.station_id}.{rule_id}"


def _items(reservation: Reservation, answers: dict[str, str]) -> list[Item]:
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
    answer = answers.get(key, "")
    items = [Item(key=key, station=name, topic="Built as approved", question=question, facts=facts, answer=answer)]
    if reservation.action == Action.ADD or (reservation.action == Action.CHANGE and can_raise_a_level(before, after)):
        declared = dict(from_row(after).declarations)
        items += [
            Item(
                key=rule_key(reservation, rule.id),
                station=name,
                topic=rule.topic,
                question=rule.question,
                rule=rule,
                declared=declared.get(rule.id, ""),
                answer=answers.get(rule_key(reservation, rule.id), ""),
            )
            for rule in DECLARED_RULES
        ]
    return items
