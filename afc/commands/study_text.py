"""A study as a screenful of text: the verdict, then the worst of each kind."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.results import Check, Finding, StudyResult
from analysis.studies.display.wording import finding_sentence, formula, listed, plural, station_labels, verdict_sentence

WIDTH = 100
SHOWN = {"conflict": 10, "warning": 3}
HEADINGS = {
    "conflict": "Conflicts, worst first",
    "warning": "Warnings, worst first (too weak or too rare to be conflicts, or with no level)",
}


def study_text(snapshot: Snapshot, result: StudyResult) -> str:
    labels = station_labels(snapshot)
    blocks = [
        [_wrapped(verdict_sentence(snapshot, result)), _wrapped(_scope(snapshot))],
        *(list(_findings(severity, result.findings, labels)) for severity in SHOWN),
        list(_rules(result.checks)),
        [_wrapped(note) for note in _notes(result)],
    ]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines)


def _wrapped(text: str, lead: str = "") -> str:
    return textwrap.fill(text, WIDTH, initial_indent=lead, subsequent_indent=" " * len(lead), break_on_hyphens=False)


def _scope(snapshot: Snapshot) -> str:
    place = f" at {snapshot.airport}" if snapshot.airport else ""
    proposed = [station.name for station in snapshot.stations if station.proposed]
    if proposed:
        return f"Studied: {listed(proposed)}, proposed, among {plural(len(snapshot.stations), 'station')}{place}."
    return f"Studied: all {plural(len(snapshot.stations), 'station')}{place}."


def _findings(severity: str, findings: Sequence[Finding], labels: Mapping[str, str]) -> Iterator[str]:
    chosen = [finding for finding in findings if finding.severity == severity]
    if not chosen:
        return
    yield HEADINGS[severity]
    for number, finding in enumerate(chosen[: SHOWN[severity]], start=1):
        yield _wrapped(finding_sentence(finding, labels), f"{number:>3}. ")
        yield _wrapped(" ".join([_figures(finding), *finding.notes]), " " * 5)
    if rest := chosen[SHOWN[severity] :]:
        kinds = Counter(MECHANISM_LABELS[finding.mechanism].lower() for finding in rest)
        counts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common())
        yield _wrapped(f"And {len(rest):,} more ({counts}). --format csv lists them.", " " * 5)


def _figures(finding: Finding) -> str:
    text = MECHANISM_LABELS[finding.mechanism] + (f", {formula(finding)}" if len(finding.sources) > 1 else "")
    if finding.level_dbm is not None and finding.limit_dbm is not None:
        text += f": {finding.level_dbm:z.1f} dBm against a limit of {finding.limit_dbm:z.1f} dBm"
    return f"{text}. Responsible: {listed(finding.responsible)}." if finding.responsible else f"{text}."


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
            yield _wrapped(f"{rule}, {first.station}: {first.message}{also}", f"  {result:<7}")


def _notes(result: StudyResult) -> Iterator[str]:
    yield from result.notes
    if result.cuts:
        victims = listed(cut.victim for cut in result.cuts)
        yield f"Only the worst findings are kept at {victims}; the verdict counts all. --keep all keeps every one."
