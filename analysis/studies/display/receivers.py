"""Each receiver of a study in one line: who is hurt, for how long, what it sounds like, and by whose transmitters."""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.results import Finding, Mechanism, Receiver, StudyResult
from analysis.studies.display.disclosure import neighbours_antenna
from analysis.studies.display.wording import (
    duration,
    excess_text,
    in_a_busy_hour,
    listed,
    payers_of,
    plural,
    station_tag,
)

State = Literal["conflict", "doubt", "warning", "clear"]

# For each state, worst first: its word and its colour.
_BADGES: dict[State, tuple[str, str]] = {
    "conflict": ("Conflict", "bad"),
    "doubt": ("In doubt", "warn"),
    "warning": ("Warning", "warn"),
    "clear": ("Clear", "good"),
}
_SUFFERING = {
    "other voices": "be talked over",
    "hiss": "hear hiss",
    "missed calls": "miss calls",
    "music or speech from a broadcast": "hear a broadcast",
    "bursts of data": "hear bursts of data",
}
_NOTICED_S = 0.5
_HANDFUL = 5
_OWN_IN_A_HANDFUL = 2


@dataclass(frozen=True, kw_only=True)
class ReceiverLine:
    """A receiver, or a protected frequency, as a person would tell of it."""

    station: str
    licensee: str
    tag: str  # its owner and channel; empty for a protected frequency
    state: State
    seconds: float | None  # in a busy hour. None where no time was worked out, as in a study of engine 1.0
    cautious_seconds: float | None
    sentence: str  # with no full stop
    sound: str  # empty where nothing would be heard
    cause: str  # the transmitters that matter most, each with its owner
    sources: tuple[str, ...]
    payers: tuple[str, ...]  # for its conflicts
    conflict_count: int
    warning_count: int
    worst_excess_db: float | None
    is_proposed: bool  # one of the proposal's own stations
    is_protected: bool
    adds_up: bool  # it has a conflict of signals that are no conflict alone

    @property
    def is_accepted(self) -> bool:
        """All its conflicts are. Only a line that the baseline has seen can say so."""
        return False

    @property
    def badge(self) -> str:
        return _BADGES[self.state][0]

    @property
    def tone(self) -> str:
        return _BADGES[self.state][1]

    @property
    def excess(self) -> str:
        """Empty in doubt, where room to spare by the guidelines' isolation would only mislead."""
        return "" if self.worst_excess_db is None or self.state == "doubt" else excess_text(self.worst_excess_db)

    @property
    def excess_sentence(self) -> str:
        """A rare warning can be further over than a conflict, so a conflict is never called the worst of all."""
        if not self.excess:
            return ""
        if self.conflict_count > 1:
            return f"Worst conflict: {self.excess}."
        at_worst = " at worst" if not self.conflict_count and self.warning_count > 1 else ""
        return f"{self.excess[0].upper()}{self.excess[1:]}{at_worst}."

    @property
    def sounds_like(self) -> str:
        """`sound` is that of the mechanism that matters most, and there may be others."""
        is_mixed = self.adds_up or self.conflict_count > 1
        return f"Mostly {self.sound}" if self.sound and is_mixed else self.sound.capitalize()

    @property
    def cause_sentence(self) -> str:
        if not self.cause:
            return ""
        lead = f"{self.sounds_like}, from" if self.sound and self.state == "conflict" else "From"
        return f"{lead} {self.cause}.{' Several effects add up.' if self.adds_up else ''}"

    @property
    def to_fix(self) -> str:
        return listed(self.payers, most=4)

    @property
    def counts(self) -> str:
        counts = (self.conflict_count, "conflict"), (self.warning_count, "warning")
        return ", ".join(plural(count, noun) for count, noun in counts if count)


class Measuring(NamedTuple):
    """What would settle a doubt, as templates/analysis/studies/to_measure.html shows it."""

    sentence: str
    pairs: list[str]


def receiver_lines(
    snapshot: Snapshot,
    result: StudyResult,
    warning_counts: Mapping[str, int] | None = None,
    only: Collection[str] | None = None,
) -> list[ReceiverLine]:
    """A line for each receiver that the result tells of, the worst first. Give it what the reader may see.

    The findings need no budgets. A caller that loads only some of the warnings gives each victim's `warning_counts`.
    One that needs few of a hub's lines names them in `only`.
    """
    stations = {station.name: station for station in (*snapshot.replaced, *snapshot.stations)}
    timed = {receiver.station: receiver for receiver in result.receivers}
    found: dict[str, list[Finding]] = defaultdict(list)
    for finding in result.findings:
        found[finding.victim].append(finding)
    if warning_counts is None:
        warning_counts = {name: sum(one.severity == "warning" for one in its) for name, its in found.items()}
    lines = [
        _line(name, snapshot, result, stations, timed.get(name), found[name], warning_counts.get(name, 0))
        for name in dict.fromkeys([*found, *timed, *result.in_doubt, *warning_counts])
        if only is None or name in only
    ]
    order = list(_BADGES)

    def rank(line: ReceiverLine) -> tuple[float, ...]:
        seconds = line.cautious_seconds if line.state == "doubt" else line.seconds
        return order.index(line.state), not line.is_protected, -round(seconds or 0)

    return sorted(lines, key=rank)  # ties stay in the order of their worst findings


def lead_and_rest(
    snapshot: Snapshot, lines: Sequence[ReceiverLine]
) -> tuple[dict[str, list[ReceiverLine]], list[ReceiverLine]]:
    """The handful of lines to show first, under their headings, and the others that are not clear.

    Doubts lead only where there is nothing worse, and warnings only if few, too. A proposal's own stand apart.
    """
    told = [line for line in lines if line.state != "clear"]
    unsettled = [line for line in told if not line.is_accepted]
    gravest = "conflict" if any(line.state == "conflict" for line in unsettled) else "doubt"
    pressing = [line for line in unsettled if line.state == gravest or line.is_protected]
    if not pressing and len(told) <= _HANDFUL:
        pressing = told
    if snapshot.is_proposal:
        others = [line for line in pressing if not line.is_proposed]
        own = [line for line in pressing if line.is_proposed][: max(_OWN_IN_A_HANDFUL, _HANDFUL - len(others))]
        groups = {"What it would do to others": others[: _HANDFUL - len(own)], "What it would suffer itself": own}
    else:
        groups = {"Who is affected": pressing[:_HANDFUL]}
    leading = {line.station for group in groups.values() for line in group}
    return {title: its for title, its in groups.items() if its}, [line for line in told if line.station not in leading]


class _Counted(NamedTuple):
    """As much of a line as `rest_sentence` reads."""

    state: State
    seconds: float | None
    is_accepted: bool = False


def conflicts_in_brief(snapshot: Snapshot, result: StudyResult) -> tuple[dict[str, list[ReceiverLine]], str]:
    """The leading lines of those in conflict or in doubt, and the rest in a sentence. Warnings are left out."""
    conflicts = tuple(one for one in result.findings if one.severity == "conflict")
    told = {one.victim for one in conflicts} or set(result.in_doubt)  # beside a conflict, a doubt is only counted
    lead, rest = lead_and_rest(snapshot, receiver_lines(snapshot, replace(result, findings=conflicts), only=told))
    seconds = {one.station: one.disturbed_s_per_hour for one in result.receivers}
    doubts = [_Counted("doubt", seconds.get(name)) for name in result.in_doubt if name not in told]
    return lead, rest_sentence([*rest, *doubts])


def rest_sentence(lines: Sequence[ReceiverLine | _Counted], *, more: bool = True) -> str:
    """Many receivers in one line, such as "12 more receivers: 2 with conflicts and 10 with only warnings"."""
    if not lines:
        return ""
    counts = Counter("accepted" if line.is_accepted else line.state for line in lines)
    states = {
        "conflict": "with conflicts",
        "accepted": "with only accepted conflicts",
        "doubt": "in doubt",
        "warning": "with only warnings",
    }
    receivers = plural(len(lines), "more receiver" if more else "receiver")
    if len(counts) == 1:
        sentence = f"{receivers} {states[next(iter(counts))]}."
    else:
        sentence = f"{receivers}: {listed(f'{count:,} {states[state]}' for state, count in counts.items())}."
    if longest := max(line.seconds or 0 for line in lines):
        return f"{sentence} {'It' if len(lines) == 1 else 'The worst'} would be disturbed {in_a_busy_hour(longest)}."
    return sentence


def to_place_first(snapshot: Snapshot, result: StudyResult) -> list[str]:
    """The antennas among the pairs to measure whose position is rough, so that the pairs themselves are a guess."""
    rough = {station.antenna.name for station in snapshot.stations if station.antenna.rough}
    rough |= {neighbours_antenna(name) for name in result.to_locate}
    ends = (end for pair in result.to_measure for end in (pair.antenna_a, pair.antenna_b))
    return [end for end in dict.fromkeys(ends) if end in rough]


def measuring(result: StudyResult, snapshot: Snapshot | None = None) -> Measuring | None:
    """None unless the study is in doubt. With its snapshot, an exact position is asked for before a measurement."""
    if not result.in_doubt:
        return None
    doubt = f"A roof that reflects would give {listed(result.in_doubt)} a conflict."
    if snapshot and (rough := to_place_first(snapshot, result)):
        advice = f"Measure nothing yet: the position of {listed(rough)} is rough, and an exact one may end the doubt."
        return Measuring(f"{doubt} {advice}", [])
    pairs = [
        f"{a} and {b}" if math.isnan(needed_db) else f"{a} and {b}: {needed_db:.0f} dB or more"
        for a, b, needed_db in result.to_measure
    ]
    if not pairs:
        return Measuring(f"{doubt} The airport's coordinator can say what to measure.", [])
    these = "this pair of antennas" if len(pairs) == 1 else "these pairs of antennas"
    if any(math.isnan(pair.needed_db) for pair in result.to_measure):
        advice = f"Ask the coordinator about measuring the isolation between {these}, and what it has to be."
    elif result.measuring_settles:
        advice = f"Measure the isolation between {these}. The doubt ends if it is as listed."
    else:
        advice = f"Start by measuring the isolation between {these}. More may be needed."
    if result.verdict == "conflicts":
        advice += " That is for the doubt alone, not for the conflicts."
    return Measuring(f"{doubt} {advice}", pairs)


def _line(
    name: str,
    snapshot: Snapshot,
    result: StudyResult,
    stations: Mapping[str, Station],
    receiver: Receiver | None,
    findings: Sequence[Finding],
    warning_count: int,
) -> ReceiverLine:
    station, worst = stations.get(name), findings[0] if findings else None
    conflicts = [finding for finding in findings if finding.severity == "conflict"]
    in_doubt = name in result.in_doubt
    state: State = "conflict" if conflicts else "doubt" if in_doubt else "warning" if warning_count else "clear"
    mechanism: Mechanism | None = None
    sources: tuple[str, ...] = ()
    if receiver and receiver.mechanism and (receiver.disturbed_s_per_hour or not conflicts):
        mechanism, sources = receiver.mechanism, receiver.sources
    elif worst:
        mechanism, sources = worst.mechanism, tuple(source.station for source in worst.sources)
    senders = [stations[source] for source in sources if source in stations]
    sound = sound_of(mechanism, senders) if mechanism and station and station.receives else ""
    if station is None:
        sentence = f"A stray signal could land on {name}"
    else:
        is_new = station.proposed and all(old.name != name for old in snapshot.replaced)
        sentence = _sentence(
            station,
            state,
            receiver,
            worst,
            sound,
            is_change=bool(snapshot.replaced) and not is_new,
            is_unlocated=name in result.unlocated,
        )
    return ReceiverLine(
        station=name,
        licensee=station.licensee if station else "",
        tag=station_tag(station) if station else "",
        state=state,
        seconds=receiver.disturbed_s_per_hour if receiver else None,
        cautious_seconds=receiver.cautious_s_per_hour if receiver else None,
        sentence=sentence,
        sound=sound,
        cause=listed(f"{one.name} ({one.licensee})" if one.licensee else one.name for one in senders),
        sources=sources,
        payers=tuple(payers_of(conflicts)),
        conflict_count=len(conflicts),
        warning_count=warning_count,
        worst_excess_db=worst.excess_db if worst else None,
        is_proposed=bool(station and station.proposed),
        is_protected=station is None,
        adds_up=any(finding.mechanism == "combined" for finding in conflicts),
    )


def sound_of(mechanism: Mechanism, senders: Sequence[Station]) -> str:
    sound: str = MECHANISM_BY_NAME[mechanism].wording.sound
    sent = {sender.sends for sender in senders}
    if sound == "other voices" and "fm_broadcast" in sent:
        return "music or speech from a broadcast"
    if sound == "other voices" and sent and sent <= {"acars", "vdl2"}:
        return "bursts of data"
    return sound


def _sentence(
    station: Station,
    state: State,
    receiver: Receiver | None,
    worst: Finding | None,
    sound: str,
    *,
    is_change: bool,
    is_unlocated: bool,
) -> str:
    if not station.receives:
        return f"Aircraft would hear another station on the channel of {station.name}"
    who, suffer = _listeners(station), _SUFFERING.get(sound, "be disturbed")
    if station.sends in ("acars", "vdl2"):
        suffer = "lose messages"
    seconds, cautious = (receiver.disturbed_s_per_hour, receiver.cautious_s_per_hour) if receiver else (0.0, 0.0)
    if seconds >= _NOTICED_S or (seconds and state == "conflict"):
        today = ", counting what happens today" if is_change else ""
        return f"{who} would {suffer} {in_a_busy_hour(seconds)}{today}{_if_it_reflects(seconds, cautious)}"
    if worst and worst.level_dbm is None and state != "doubt":
        return f"{who} might {suffer}; how badly cannot be worked out"
    if state == "conflict":
        return f"{who} would {suffer}"
    if cautious >= _NOTICED_S:
        return f"{who} would {suffer} {in_a_busy_hour(cautious)}, but only if the roof reflects"
    if state == "doubt":
        return f"{who} could {suffer} if the roof reflects"
    if seconds:
        return f"{who} would {suffer} {in_a_busy_hour(seconds)}"
    if worst and (receiver is None or (worst.excess_db or 0) > 0):
        return f"{who} might {suffer}"
    if is_unlocated:
        return f"Nothing can be said of {station.name} until it has a position"
    return f"{who} should notice nothing{_why_warned(worst) if worst else ''}"


def _why_warned(worst: Finding) -> str:
    if MECHANISM_BY_NAME[worst.mechanism].held_to_isolation and (worst.shortfall_db or 0) > 0:
        return ", but the radios are less well isolated than the guidelines ask"
    return ", but it is close to the limit"


def _listeners(station: Station) -> str:
    if station.sends in ("acars", "vdl2"):
        people = "data link"
    else:
        people = {"atc": "controllers", "enroute": "crews", "local": "crews"}.get(station.service, "staff")
    if not station.licensee:
        return f"The {people} at {station.name}"
    return f"{station.licensee}'{'' if station.licensee.endswith('s') else 's'} {people}"


def _if_it_reflects(seconds: float, cautious: float) -> str:
    usual, longest = duration(seconds), duration(cautious)
    if usual == longest:
        return ""
    if longest.startswith("about "):
        _, figure, unit = longest.split()
        longest = f"up to {figure}" if usual.endswith(unit) else f"up to {figure} {unit}"
    return f"; {longest} if the roof reflects"
