"""What a proposal would mean for each neighbour: its conflicts, what its crews would hear, and the planned cure."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from analysis.proposals.assessment.statement import specification_of
from analysis.proposals.contents.inventory import real_name
from analysis.proposals.wording import cost_words, fitting_key, fitting_words, pending_words
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Finding, Receiver, StudyResult
from analysis.studies.display.receivers import ReceiverLine, receiver_lines
from analysis.studies.display.wording import channel_name, in_a_busy_hour
from analysis.studies.results.comparison import Extent
from analysis.studies.results.storage import finding_key

NO_CURE = "Nothing is planned yet that would end the interference: the study counts all the work that is proposed."


@dataclass
class Impact:
    """What a proposal means for one neighbour, in words that give away no more of it than a frequency."""

    # By station and the part that it plays, a sentence on the worst that it meets.
    effects: dict[tuple[str, str], str] = field(default_factory=dict)
    basis: dict[str, tuple[str, Extent]] = field(default_factory=dict)  # as Concurrence.basis, with the mechanism
    heard: dict[str, str] = field(default_factory=dict)  # by station
    cure: list[str] = field(default_factory=list)


def impacts_on_neighbours(
    snapshot: Snapshot,
    conflicts: Sequence[Finding],
    fittings: Iterable[Mapping[str, str]],
    receivers: Sequence[Receiver] = (),
    sharers: Mapping[str, Sequence[str]] | None = None,
) -> dict[str, Impact]:
    """Work out the impact on each licensee, by its name. `conflicts` are the worst first.

    `sharers` gives, by station, who pays for its fitting beside the applicant.
    """
    stations = {station.name: station for station in snapshot.stations}
    impacts: dict[str, Impact] = defaultdict(Impact)
    result = StudyResult(verdict="conflicts", complete=True, findings=tuple(conflicts), receivers=tuple(receivers))
    fittings = list(fittings)
    touched = {name for one in conflicts for name in (one.victim, *one.parties)} | {one["station"] for one in fittings}
    lines = {line.station: line for line in receiver_lines(snapshot, result, only=touched)}
    for finding in conflicts:
        parties = [stations[name] for name in finding.parties]
        pending, key = [party for party in parties if party.proposed], finding_key(finding)
        for party in (party for party in parties if not party.proposed):
            impact, part = impacts[party.licensee], "victim" if party.name == finding.victim else "source"
            impact.basis[key] = finding.mechanism, Extent.of(finding)
            if (party.name, part) not in impact.effects:
                impact.effects[party.name, part] = _effect(party, finding, pending, lines[finding.victim])
                impact.heard[party.name] = _heard(party, lines.get(party.name))
    in_conflict = list(impacts.values())
    room_for = pending_words(station for station in snapshot.stations if station.proposed)
    for fitting in fittings:
        station, work = stations[fitting["station"]], fitting_words(fitting)
        impact, others = impacts[station.licensee], (sharers or {}).get(station.name, ())
        cost = "at a shared cost" if others else "at the applicant's cost"
        effect = f"{_tag(station)} would be given {work}, {cost}, to make room for {room_for}."
        impact.effects[station.name, "fitting"] = effect
        # An agreement to work that another pays for is none to share its cost.
        for key in (fitting_key(fitting), *(f"{station.name}: paid by {name}" for name in others)):
            impact.basis[key] = "", Extent(None, None, 0.0)
        impact.heard[station.name] = _heard(station, lines.get(station.name))
        impact.cure.append(_cure(station, fitting, others))
    for impact in in_conflict:
        impact.cure.append(NO_CURE)
    return dict(impacts)


def _tag(station: Station) -> str:
    return f"{real_name(station.name)} ({channel_name(station)} MHz)"


def _effect(station: Station, finding: Finding, proposed: list[Station], line: ReceiverLine) -> str:
    pending = pending_words(proposed)
    if station.name == finding.victim:
        effect = f"would be disturbed by {pending}{f', {line.excess}' if line.excess else ''}. {line.sentence}."
    elif any(one.name == finding.victim for one in proposed):
        effect = f"would disturb {pending}."
    elif finding.mechanism == "combined":
        effect = f"would disturb another receiver together with {pending}."
    else:
        effect = f"would mix with {pending}, and the two would disturb another receiver."
    if station.licensee in finding.responsible:
        effect += " Its own installation bears on this, so its owner shares the cost."
    return f"{_tag(station)} {effect}"


def _heard(station: Station, line: ReceiverLine | None) -> str:
    if line is None or line.state != "conflict":
        return f"{_tag(station)}: the study finds no new conflict on this station's own channel."
    if not line.sound:
        return f"{_tag(station)}: {line.sentence}."
    how_long = f", {in_a_busy_hour(line.seconds)}" if line.seconds else ""
    return f"{_tag(station)}: {line.sounds_like.lower()}{how_long}."


def _cure(station: Station, fitting: Mapping[str, str], sharers: Sequence[str]) -> str:
    cost = cost_words(["The applicant", *sharers])
    figures = f" {specification_of(station)}" if fitting["radio"] else ""
    return f"{_tag(station)} gets {fitting_words(fitting)}. {cost}.{figures}"
