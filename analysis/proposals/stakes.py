"""What a proposal means for each neighbour, in words that give away no more of it than a frequency."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from analysis.proposals.ground import real_name
from analysis.proposals.texts import fitting_words, pending_words
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.results import Finding
from analysis.studies.display.wording import channel_name
from analysis.studies.results.storage import finding_key


@dataclass
class Stake:
    # By station and the part that it plays, a sentence on the worst that it meets.
    effects: dict[tuple[str, str], str] = field(default_factory=dict)
    basis: dict[str, float | None] = field(default_factory=dict)  # as Concurrence.basis


def stakes_in(
    snapshot: Snapshot, conflicts: Iterable[Finding], fittings: Iterable[Mapping[str, str]]
) -> dict[str, Stake]:
    """By licensee's name. `conflicts` are the worst first."""
    stations = {station.name: station for station in snapshot.stations}
    stakes: dict[str, Stake] = defaultdict(Stake)
    for finding in conflicts:
        parties = [stations[name] for name in finding.parties]
        pending, key = [party for party in parties if party.proposed], finding_key(finding)
        for party in (party for party in parties if not party.proposed):
            stake, part = stakes[party.licensee], "victim" if party.name == finding.victim else "source"
            stake.basis[key] = finding.shortfall_db
            if (party.name, part) not in stake.effects:
                stake.effects[party.name, part] = _effect(party, finding, pending)
    room_for = pending_words(station for station in snapshot.stations if station.proposed)
    for fitting in fittings:
        station, work = stations[fitting["station"]], fitting_words(fitting)
        effect = f"{_tag(station)} would be given {work}, at the applicant's cost, to make room for {room_for}."
        stakes[station.licensee].effects[station.name, "fitting"] = effect
        stakes[station.licensee].basis[f"{station.name}: {work}"] = None
    return dict(stakes)


def _tag(station: Station) -> str:
    return f"{real_name(station.name)} ({channel_name(station)} MHz)"


def _effect(station: Station, finding: Finding, proposed: list[Station]) -> str:
    pending = pending_words(proposed)
    if station.name == finding.victim:
        short = "" if finding.shortfall_db is None else f", {finding.shortfall_db:.1f} dB short"
        effect = f"would be disturbed by {pending}: {MECHANISM_LABELS[finding.mechanism].lower()}{short}."
    elif any(one.name == finding.victim for one in proposed):
        effect = f"would disturb {pending}."
    else:
        effect = f"would mix with {pending}, and the two would disturb another receiver."
    if station.licensee in finding.responsible:
        effect += " Its own installation bears on this, so its owner shares the cost."
    return f"{_tag(station)} {effect}"
