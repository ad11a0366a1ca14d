"""A study as a screenful of text: the verdict, who is hurt, then the worst conflicts."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from analysis.channels.wording import by_station_and_channel
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.results import Check, Finding, StudyResult
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.basis import basis_of
from analysis.studies.display.receivers import ReceiverLine, lead_and_rest, measuring, receiver_lines, rest_sentence
from analysis.studies.display.wording import finding_sentence, formula, listed, plural, station_labels, verdict_sentence

WIDTH = 100
CONFLICTS_SHOWN = 5


def study_text(snapshot: Snapshot, result: StudyResult) -> str:
    lead, rest = lead_and_rest(snapshot, receiver_lines(snapshot, result))
    blocks = [
        [wrapped(verdict_sentence(snapshot, result)), wrapped(_scope(snapshot))],
        *([title, *map(_receiver, lines)] for title, lines in lead.items()),
        [wrapped(rest_sentence(rest, more=bool(lead)))] if rest else [],
        list(_next_steps(snapshot, result)),
        list(_basis(snapshot, result)),
        list(_conflicts(result.findings, station_labels(snapshot))),
        list(_other_airports(result)),
        list(_rules(result.checks)),
        [wrapped(note) for note in _notes(result)],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def wrapped(text: str, lead: str = "") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False)


def _scope(snapshot: Snapshot) -> str:
    place = f" at {snapshot.airport}" if snapshot.airport else ""
    proposed = [station.name for station in snapshot.stations if station.proposed]
    which = f"{listed(proposed)}, proposed, among" if proposed else "all"
    cautious = ", as if the roof reflects" if snapshot.criteria.isolation_model == "cautious" else ""
    return f"Studied: {which} {plural(len(snapshot.stations), 'station')}{place}{cautious}. Engine {ENGINE_VERSION}."


def _receiver(line: ReceiverLine) -> str:
    place = "" if line.is_protected else f" At {line.station} ({line.tag})."
    parts = f"{line.sentence}.{place}", line.cause_sentence, line.excess_sentence
    return wrapped(" ".join(filter(None, parts)), f"  {line.badge:<10}")


def _next_steps(snapshot: Snapshot, result: StudyResult) -> Iterator[str]:
    if result.verdict == "conflicts":
        yield "What to do: `afc remedy` with the same file and any --set looks for what would fix it."
    if result.to_locate:
        yield wrapped(f"Positions to fix: {', '.join(result.to_locate)}. A rough one may hide a conflict.")
    if result.to_confirm:
        yield wrapped("Values to confirm: correct each, or write what is in brackets in a column confirmed_values.")
        yield from (
            wrapped(f"{one.station}: {one.message} [{one.field}={one.value}]", "  - ") for one in result.to_confirm
        )
    if doubt := measuring(result, snapshot):
        yield wrapped(f"What to measure: {doubt.sentence}")
        yield from (wrapped(pair, "  - ") for pair in doubt.pairs)


def _basis(snapshot: Snapshot, result: StudyResult) -> Iterator[str]:
    if result.verdict == "conflicts":
        return
    basis = basis_of(snapshot, result)
    parts = {"Closest call": basis.closest, "Checked": basis.checked, "Assumed": " ".join(basis.assumed)}
    yield from (wrapped(text, f"{title + ':':<14}") for title, text in parts.items() if text)


def _conflicts(findings: Sequence[Finding], labels: Mapping[str, str]) -> Iterator[str]:
    conflicts = [finding for finding in findings if finding.severity == "conflict"]
    if conflicts:
        yield "Conflicts, worst first"
    for number, finding in enumerate(conflicts[:CONFLICTS_SHOWN], start=1):
        yield wrapped(finding_sentence(finding, labels), f"{number:>3}. ")
        yield wrapped(" ".join([_figures(finding), *finding.notes]), " " * 5)
    if rest := conflicts[CONFLICTS_SHOWN:]:
        kinds = Counter(MECHANISM_LABELS[finding.mechanism].lower() for finding in rest)
        counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common())
        yield wrapped(f"And {len(rest):,} more ({counts}). --format csv lists them.", " " * 5)
    elif len(findings) > len(conflicts):
        yield "--format csv lists each finding, the warnings too."


def _figures(finding: Finding) -> str:
    is_product = len(finding.sources) > 1 and finding.mechanism != "combined"
    text = MECHANISM_LABELS[finding.mechanism] + (f", {formula(finding)}" if is_product else "")
    if finding.level_dbm is not None and finding.excess_db is not None:
        limit_dbm = finding.level_dbm - finding.excess_db
        text += f": {finding.level_dbm:z.1f} dBm, where a conflict begins at {limit_dbm:z.1f} dBm"
    return f"{text}. Responsible: {listed(finding.responsible)}." if finding.responsible else f"{text}."


def _other_airports(result: StudyResult) -> Iterator[str]:
    if lines := by_station_and_channel(result.other_airports):
        yield "The same channel at other airports: warnings, by an assumed reuse distance"
    yield from (wrapped(f"{name}, {channel} MHz. {text}", "  - ") for name, channel, text in lines[:CONFLICTS_SHOWN])
    if rest := lines[CONFLICTS_SHOWN:]:
        yield f"    And {len(rest):,} more. --format json lists them."


def _rules(checks: Sequence[Check]) -> Iterator[str]:
    if not checks:
        return
    counts = Counter(check.result for check in checks)
    yield "Installation rules: " + ", ".join(f"{n:,} {result.replace('_', ' ')}" for result, n in counts.most_common())
    for result in ("fail", "advice"):
        by_rule: dict[str, list[Check]] = {}
        for check in checks:
            if check.result == result:
                by_rule.setdefault(check.rule, []).append(check)
        for rule, (first, *others) in by_rule.items():
            also = f" Also {listed(check.station for check in others)}." if others else ""
            yield wrapped(f"{rule}, {first.station}: {first.message}{also}", f"  {result:<7}")


def _notes(result: StudyResult) -> Iterator[str]:
    yield from result.notes
    if result.cuts:
        victims = listed(cut.victim for cut in result.cuts)
        yield f"Only the worst findings are kept at {victims}; the verdict counts all. --keep all keeps every one."
