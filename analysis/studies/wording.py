"""A study in plain sentences, the same on the page, in the command, in mail and on paper."""

from collections.abc import Iterable, Mapping, Sequence

from analysis.rf.inputs import Snapshot
from analysis.rf.results import Finding, StudyResult
from analysis.rf.rules import fails_a_must
from sites.values import format_mhz

MECHANISM_NAMES = {
    "transmitter_im": "Transmitter intermodulation",
    "receiver_im": "Receiver intermodulation",
    "transmitter_noise": "Transmitter noise",
    "blocking": "Blocking",
    "cross_modulation": "Cross modulation",
    "spurious": "Spurious signal",
    "co_channel": "Same channel",
}
_EFFECTS = {
    "transmitter_im": "{sources} mix in {host} and land on {victim} at {mhz} MHz",
    "receiver_im": "{sources} mix inside the receiver of {victim} and land on {mhz} MHz",
    "transmitter_noise": "Noise from {sources} reaches {victim} on {mhz} MHz",
    "blocking": "The carrier of {sources} deafens {victim}",
    "cross_modulation": "The voice on {sources} carries over into {victim}",
    "spurious": "A stray signal from {sources} reaches {victim} on {mhz} MHz",
    "co_channel": "{sources} transmits on the channel of {victim}, {mhz} MHz",
}


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(names: Iterable[str], most: int = 3) -> str:
    """ "A, B and C", or past `most` names, "A, B and 5 others"."""
    unique = list(dict.fromkeys(names))
    if len(unique) > most:
        unique = [*unique[: most - 1], f"{len(unique) - most + 1} others"]
    return " and ".join(filter(None, [", ".join(unique[:-1]), *unique[-1:]]))


def formula(finding: Finding) -> str:
    """Such as "2×A − B"."""
    text = ""
    for name, coefficient in sorted(finding.sources, key=lambda source: -source.coefficient):
        times = f"{abs(coefficient)}×" if abs(coefficient) != 1 else ""
        text += f" {'−' if coefficient < 0 else '+'} {times}{name}"
    return text.removeprefix(" + ").strip()


def station_labels(snapshot: Snapshot) -> dict[str, str]:
    """Each station as a sentence names it, which is no more than its antenna tag shows."""
    return {
        station.name: f"{station.name} ({', '.join(filter(None, [station.licensee, f'{format_mhz(station.frequency_hz)} MHz']))})"
        for station in (*snapshot.replaced, *snapshot.stations)
    }


def finding_sentence(finding: Finding, labels: Mapping[str, str]) -> str:
    effect = _EFFECTS[finding.mechanism].format(
        sources=listed(labels.get(source.station, source.station) for source in finding.sources),
        victim=labels.get(finding.victim, finding.victim),
        host=f"the transmitter of {finding.host}" if finding.host else "a transmitter",
        mhz=format_mhz(finding.frequency_hz),
    )
    if finding.shortfall_db is None:
        return f"{effect}; its level cannot be worked out."
    if finding.shortfall_db > 0:
        return f"{effect}: {finding.shortfall_db:.1f} dB short."
    return f"{effect}: only {abs(finding.shortfall_db):.1f} dB to spare."


def verdict_sentence(snapshot: Snapshot, result: StudyResult) -> str:
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    reservations = []
    if fails_a_must(result.checks):
        reservations.append("a required installation rule is not met")
    if not result.complete:
        gap = f", with no position for {listed(result.unlocated)}" if result.unlocated else ""
        reservations.append(f"the study is incomplete{gap}")
    if conflicts:
        return "; ".join([_conflicts_clause(snapshot, conflicts), *reservations]) + "."
    if result.findings:
        reservations.append(
            f"there {'is' if len(result.findings) == 1 else 'are'} {plural(len(result.findings), 'warning')} to read"
        )
    if reservations:
        return f"No conflict was found, but {', and '.join(reservations)}."
    if result.verdict != "clear":
        return "No conflict was found, but the installation rules give cause for a second look."
    if snapshot.is_proposal:
        return "Clear: this proposal causes and suffers no interference at this airport."
    if not snapshot.stations:
        return "There are no stations to study."
    return f"Clear: no interference was found among {plural(len(snapshot.stations), 'station')}."


def _conflicts_clause(snapshot: Snapshot, conflicts: Sequence[Finding]) -> str:
    victims = list(dict.fromkeys(finding.victim for finding in conflicts))
    worst_db = conflicts[0].shortfall_db
    worst = "" if worst_db is None else f", {'the worst ' if len(conflicts) > 1 else ''}{worst_db:.1f} dB short"
    count = plural(len(conflicts), "conflict")
    if not snapshot.is_proposal:
        return f"{count} at {len(victims):,} of {plural(len(snapshot.stations), 'station')}{worst}"
    payers = listed(payer for finding in conflicts for payer in finding.responsible)
    return f"This proposal does not pass: {count} at {listed(victims)}{worst}" + (
        f", for {payers} to fix" if payers else ""
    )
