"""A study in plain sentences, the same on the page, in the command, in mail and on paper."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Protocol

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.results import Finding, StudyResult
from analysis.rf.rules import fails_a_must
from analysis.rf.study.receivers import SECONDS_PER_HOUR
from sites.base.radio import format_channels
from sites.base.values import format_mhz

_DOES_NOT_PASS = "This proposal does not pass: "


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 3) -> str:
    """ "A, B and C", or past `most` names, "A, B and 5 others"."""
    unique = list(dict.fromkeys(names))
    if len(unique) > most:
        unique = [*unique[: most - 1], f"{len(unique) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(unique[:-1]), *unique[-1:]]))


def duration(seconds: float) -> str:
    """So many seconds of an hour, such as "about 9 seconds", "about 3 minutes" or "all the time"."""
    if seconds >= 3599.5:
        return "all the time"
    if seconds >= 3570:
        return "nearly all the time"
    if seconds >= 119.5:
        return f"about {round(seconds / 60)} minutes"
    if seconds >= 0.95:
        return f"about {plural(round(seconds), 'second')}"
    return "under a second" if seconds > 0 else "no time"


def excess_text(excess_db: float) -> str:
    """The one scale: "1.6 dB over", or "3.0 dB to spare"."""
    if 0 < excess_db < 0.05:
        return "under 0.1 dB over"
    return f"{abs(excess_db):.1f} dB {'over' if excess_db > 0 else 'to spare'}"


def figure_text(finding: Finding) -> str:
    """Its excess. Empty where it has no level. Engine 1.0 gave no excess, so its own figure is named for what it is."""
    if finding.excess_db is not None:
        return excess_text(finding.excess_db)
    if finding.shortfall_db is None:
        return ""
    if not MECHANISM_BY_NAME[finding.mechanism].held_to_isolation:
        return excess_text(finding.shortfall_db)
    side = "less" if finding.shortfall_db > 0 else "more"
    return f"{abs(finding.shortfall_db):.1f} dB {side} isolation than ASRI §1.6 asks"


def formula(finding: Finding) -> str:
    """Such as "2×A − B". Several signals together are no product, so they are only listed."""
    return "".join(factor + name for factor, name in formula_terms(finding))


def formula_terms(finding: Finding) -> list[tuple[str, str]]:
    """Each source with what stands before it, such as ("2×", "A") and (" − ", "B")."""
    if finding.mechanism == "combined":
        return [(", " if place else "", source.station) for place, source in enumerate(finding.sources)]
    terms: list[tuple[str, str]] = []
    for name, coefficient in sorted(finding.sources, key=lambda source: -source.coefficient):
        sign = " − " if coefficient < 0 else " + " if terms else ""
        terms.append((sign + (f"{abs(coefficient)}×" if abs(coefficient) != 1 else ""), name))
    return terms


def channel_name(station: Station) -> str:
    """Like "130.400", or for a radio with several channels, "131.225 / 130.150"."""
    return format_channels(station.channels)


def station_tag(station: Station) -> str:
    return ", ".join(filter(None, [station.licensee, f"{channel_name(station)} MHz"]))


def station_labels(snapshot: Snapshot) -> dict[str, str]:
    """Each station as a sentence names it, which is no more than its antenna tag shows."""
    stations = (*snapshot.replaced, *snapshot.stations)
    return {station.name: f"{station.name} ({station_tag(station)})" for station in stations}


def finding_sentence(finding: Finding, labels: Mapping[str, str]) -> str:
    victim, frequency = labels.get(finding.victim, finding.victim), f"{format_mhz(finding.frequency_hz)} MHz"
    wording = MECHANISM_BY_NAME[finding.mechanism].wording
    template = wording.effect if finding.severity == "conflict" else wording.lesser_effect or wording.effect
    effect = template.format(
        sources=listed(labels.get(source.station, source.station) for source in finding.sources),
        victim=victim,
        host=f"the transmitter of {finding.host}" if finding.host else "a transmitter",
        at="" if frequency in victim else f" at {frequency}",
    )
    figure = figure_text(finding)
    return f"{effect}: {figure}." if figure else f"{effect}; its level cannot be worked out."


def in_a_busy_hour(seconds: float) -> str:
    """Such as "for about 9 seconds in a busy hour", or "all the time"."""
    length = duration(seconds)
    return length if length.endswith("the time") else f"for {length} in a busy hour"


def how_often(finding: Finding) -> str:
    """Its probability as time on the air."""
    length = in_a_busy_hour(SECONDS_PER_HOUR * finding.probability).removeprefix("for ")
    return length if finding.probability >= 1 else f"{length} ({100 * finding.probability:.3g}% of the time)"


def why_only_a_warning(finding: Finding, snapshot: Snapshot | None = None) -> str:
    """Empty unless it is over a limit and no conflict, which would puzzle a reader."""
    if finding.severity == "conflict" or (finding.shortfall_db or 0) <= 0:
        return ""
    if MECHANISM_BY_NAME[finding.mechanism].held_to_isolation and (finding.excess_db or 0) <= 0:
        return "It misses the isolation that ASRI §1.6 asks, but by less than this airport counts as a conflict."
    if finding.probability >= (snapshot.criteria.conflict_probability if snapshot else 1):
        return "It would be made in a broadcaster's transmitter, and only a measurement can show whether it is."
    return "It is over the limit, but happens too seldom for this airport to count it as a conflict."


def payers_of(conflicts: Iterable[Finding]) -> list[str]:
    return list(dict.fromkeys(payer for finding in conflicts for payer in finding.responsible))


class Doubted(Protocol):
    @property
    def doubt_ft(self) -> float: ...
    @property
    def height_doubt_ft(self) -> float: ...


def doubt_words(place: Doubted) -> str:
    """Such as "to within 200 ft across and 10 ft in height". Empty for an exact place."""
    doubts = {"across": place.doubt_ft, "in height": place.height_doubt_ft}
    told = " and ".join(f"{math.ceil(feet):,} ft {way}" for way, feet in doubts.items() if feet)
    return told and f"to within {told}"


def verdict_sentence(snapshot: Snapshot, result: StudyResult, payers_past_the_cut: Sequence[str] = ()) -> str:
    """The study in one sentence, which holds nothing that is withheld from an applicant."""
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    reservations = _reservations(result, "more" if result.verdict == "conflicts" else "a conflict")
    if conflicts:
        clause = _conflicts_clause(snapshot, result, conflicts, listed([*payers_of(conflicts), *payers_past_the_cut]))
        return "; ".join([clause, *reservations]) + "."
    if result.verdict == "conflicts":
        return "; ".join(["There are conflicts, but the study was asked to list none", *reservations]) + "."
    if result.in_doubt:
        reservations.insert(0, f"{listed(result.in_doubt)} would have one if the roof reflects")
    elif warned := listed([*(one.victim for one in result.findings), *(cut.victim for cut in result.cuts)]):
        reservations.append(f"there {'is a warning' if len(result.findings) == 1 else 'are warnings'} at {warned}")
    reservations += _other_airports_clause(result)
    # A change's study leaves out the conflicts that its stations have today.
    no_conflict = "No conflict is new or worse" if snapshot.replaced else "No conflict was found"
    if reservations:
        return f"{no_conflict}, but {', and '.join(reservations)}."
    if result.verdict != "clear":
        cause = "the study's notes" if snapshot.is_proposal and result.notes else "the installation rules"
        return f"{no_conflict}, but {cause} give cause for a second look."
    return _clear_sentence(snapshot, result.closest)


def open_sentence(snapshot: Snapshot, result: StudyResult, victims: Sequence[str], *, may_hide_more: bool) -> str:
    """The verdict on an airport with accepted conflicts, which it leaves out. `victims` has each open conflict's."""
    reservations = _reservations(result, "more" if victims else "a conflict")
    if victims:
        disturbed = f"{'at least ' * may_hide_more}{len(set(victims)):,} of {plural(len(snapshot.stations), 'station')}"
        return "; ".join([f"Open conflicts disturb {disturbed}", *reservations]) + "."
    if result.in_doubt:
        reservations.insert(0, f"{listed(result.in_doubt)} would have one if the roof reflects")
    if may_hide_more:
        reservations.insert(0, "more may lie past the cut of their lists")
    reservations += _other_airports_clause(result)
    lead = "No listed conflict is open" if may_hide_more else "No conflict is open"
    return f"{lead}, but {', and '.join(reservations)}." if reservations else f"{lead}."


def _reservations(result: StudyResult, hidden: str) -> list[str]:
    reservations = []
    if fails_a_must(result.checks):
        reservations.append("a required installation rule is not met")
    if not result.complete:
        gaps = [f"no position for {listed(result.unlocated)}"] if result.unlocated else []
        gaps += [f"{plural(result.left_out_rows, 'row')} left out of an import"] if result.left_out_rows else []
        reservations.append(f"the study is incomplete{', with ' * bool(gaps)}{' and '.join(gaps)}")
    if result.on_taken_channel:
        reservations.insert(0, f"the channel of {listed(result.on_taken_channel)} is taken")
    if result.to_locate:
        reservations.append(f"the rough position of {listed(result.to_locate)} may hide {hidden}")
    if result.to_confirm:
        reservations.append(to_confirm_clause(result))
    return reservations


def _other_airports_clause(result: StudyResult) -> list[str]:
    """It names no other airport, since mail and lists show it to readers who may not see that one."""
    if not (warnings := result.other_airports):
        return []
    names, away = listed(one.own_station for one in warnings), f"{warnings[0].distance_nm:,.0f} NM away"
    if len({one.frequency_hz for one in warnings}) == 1:
        return [f"the channel of {names} is in use at another airport, {away}"]
    return [f"channels of {names} are in use at other airports, the nearest {away}"]


def to_confirm_clause(result: StudyResult) -> str:
    names = listed(one.station for one in result.to_confirm)
    if len(result.to_confirm) == 1:
        return f"an unusual figure of {names} has yet to be confirmed"
    return f"unusual figures of {names} have yet to be confirmed"


def harm_told(summary: str) -> str:
    """A verdict sentence for under a headline that has said already that it does not pass."""
    harm = summary.removeprefix(_DOES_NOT_PASS)
    return harm[:1].upper() + harm[1:]


def _clear_sentence(snapshot: Snapshot, closest: Finding | None) -> str:
    if snapshot.replaced:
        return "Clear: this change makes nothing worse at this airport."
    if not snapshot.stations:
        return "There are no stations to study."
    standing = sum(not station.proposed for station in snapshot.stations)
    among = "between this proposal and" if snapshot.is_proposal else "among"
    call = f", and the closest call has {figure_text(closest)}" if closest else ""
    return f"Clear: no conflict was found {among} {plural(standing, 'station')}{call}."


def _conflicts_clause(snapshot: Snapshot, result: StudyResult, conflicts: Sequence[Finding], payers: str) -> str:
    times = {receiver.station: receiver.disturbed_s_per_hour for receiver in result.receivers}
    victims = sorted(dict.fromkeys(finding.victim for finding in conflicts), key=lambda name: -times.get(name, 0))

    def how_long(names: Sequence[str]) -> str:
        if not (longest := times.get(names[0])):
            return ""
        alike = all(duration(times.get(name, 0)) == duration(longest) for name in names)
        return f"{' ' if alike else ', at worst '}{in_a_busy_hour(longest)}"

    if not snapshot.is_proposal:
        return f"Conflicts disturb {len(victims):,} of {plural(len(snapshot.stations), 'station')}{how_long(victims)}"
    proposed = {station.name for station in snapshot.stations if station.proposed}
    harms = []
    if others := [name for name in victims if name not in proposed]:
        harms.append(f"it would disturb {listed(others)}{how_long(others)}")
    if own := [name for name in victims if name in proposed]:
        who = "it would itself" if len(proposed) == 1 else f"its own {listed(own)} would"
        harms.append(f"{who} be disturbed{how_long(own)}")
    return f"{_DOES_NOT_PASS}{', and '.join(harms)}{f'; {payers} to fix' if payers else ''}"
