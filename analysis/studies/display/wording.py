"""A study in plain sentences, the same on the page, in the command, in mail and on paper."""

from collections.abc import Iterable, Mapping, Sequence

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.results import Finding, StudyResult
from analysis.rf.rules import fails_a_must
from analysis.studies.results.comparison import hidden_below_db
from sites.base.values import format_channel, format_mhz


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
    return format_channel((station.frequency_hz, station.spacing_hz))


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


def how_often(finding: Finding) -> str:
    """Its probability as time on the air."""
    if finding.probability >= 1:
        return "all the time"
    if (seconds := finding.probability * 86_400) < 1:
        return "under a second a day"
    length = next(
        (plural(round(seconds / size), unit) for unit, size in (("hour", 3600), ("minute", 60)) if seconds >= 2 * size),
        plural(round(seconds), "second"),
    )
    return f"{100 * finding.probability:.3g}% of the time, about {length} a day"


def why_only_a_warning(finding: Finding) -> str:
    """Empty unless it falls short and is no conflict, which would puzzle a reader."""
    if finding.severity == "conflict" or (finding.shortfall_db or 0) <= 0:
        return ""
    if MECHANISM_BY_NAME[finding.mechanism].held_to_isolation:
        return "It misses the isolation that ASRI §1.6 asks, but by less than this airport counts as a conflict."
    return "It is over the limit, but happens too seldom for this airport to count it as a conflict."


def payers_of(conflicts: Iterable[Finding]) -> list[str]:
    return list(dict.fromkeys(payer for finding in conflicts for payer in finding.responsible))


def verdict_sentence(snapshot: Snapshot, result: StudyResult, payers_past_the_cut: Sequence[str] = ()) -> str:
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    reservations = []
    if fails_a_must(result.checks):
        reservations.append("a required installation rule is not met")
    if not result.complete:
        gap = f", with no position for {listed(result.unlocated)}" if result.unlocated else ""
        reservations.append(f"the study is incomplete{gap}")
    if conflicts:
        cut = bool(hidden_below_db(result.findings, result.cuts))
        clause = _conflicts_clause(snapshot, conflicts, cut, listed([*payers_of(conflicts), *payers_past_the_cut]))
        return "; ".join([clause[0].upper() + clause[1:], *reservations]) + "."
    if result.verdict == "conflicts":
        return "; ".join(["There are conflicts, but the study was asked to list none", *reservations]) + "."
    if count := len(result.findings):
        at_least = "at least " if result.cuts else ""
        reservations.append(f"there {'is' if count == 1 else 'are'} {at_least}{plural(count, 'warning')} to read")
    # A change's study leaves out the conflicts that its stations have today.
    no_conflict = "No conflict is new or worse" if snapshot.replaced else "No conflict was found"
    if reservations:
        return f"{no_conflict}, but {', and '.join(reservations)}."
    if result.verdict != "clear":
        return f"{no_conflict}, but the installation rules give cause for a second look."
    if snapshot.replaced:
        return "Clear: this change makes nothing worse at this airport."
    if snapshot.is_proposal:
        return "Clear: this proposal causes and suffers no interference at this airport."
    if not snapshot.stations:
        return "There are no stations to study."
    return f"Clear: no interference was found among {plural(len(snapshot.stations), 'station')}."


def _conflicts_clause(snapshot: Snapshot, conflicts: Sequence[Finding], cut: bool, payers: str) -> str:
    victims = list(dict.fromkeys(finding.victim for finding in conflicts))
    worst_db = conflicts[0].shortfall_db
    worst = "" if worst_db is None else f", {'the worst ' if len(conflicts) > 1 else ''}{worst_db:.1f} dB short"
    count = ("at least " if cut else "") + plural(len(conflicts), "conflict")
    if not snapshot.is_proposal:
        affect = "affects" if len(conflicts) == 1 else "affect"
        return f"{count} {affect} {len(victims):,} of {plural(len(snapshot.stations), 'station')}{worst}"
    to_fix = f", for {payers} to fix" if payers else ""
    return f"This proposal does not pass: {count} at {listed(victims)}{worst}{to_fix}"
