"""The report's findings, and its rule results."""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from analysis.channels.wording import REUSE_BASIS, by_station_and_channel
from analysis.reports.paper import Paper
from analysis.reports.sections.context import ReportContext
from analysis.reports.sections.receivers import seconds_text, write_receivers
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.results import Check, Finding, StudyResult
from analysis.rf.rules import RULES_BY_ID, is_must
from analysis.studies.display.budget import budget_lines
from analysis.studies.display.receivers import ReceiverLine
from analysis.studies.display.wording import finding_sentence, formula, listed, plural, station_labels
from sites.base.figures import decibels

MOST_REUSED = 25
MOST_CONFLICTS, MOST_CLEARED, MOST_BUDGETS, MOST_FAILURES = 20, 5, 3, 20
WARNING_NOTE = (
    "A warning does not bar approval. It is a near miss, a signal that is too seldom on the air to count as a "
    "conflict, noise or a carrier that only misses §1.6's ideal isolation, or something whose level only a measurement "
    "or a position would give. The study in AFC lists each one."
)
RESULT_NAMES = {
    "fail": "Fail",
    "advice": "Advice",
    "pass": "Pass",
    "not_stated": "Not stated",
    "not_applicable": "Not applicable",
}


def write_findings(
    paper: Paper, snapshot: Snapshot, result: StudyResult, lines: Sequence[ReceiverLine], context: ReportContext
) -> None:
    """Give it what the reader may see."""
    paper.section("Findings")
    labels, acceptances = station_labels(snapshot), context.acceptances
    conflicts = [finding for finding in result.findings if finding.severity == "conflict"]
    if not result.findings:
        here = " at this airport" if result.other_airports else ""
        paper.say(
            f"No conflict and no warning was found{here}." if result.verdict != "conflicts" else "None was listed."
        )
    write_receivers(paper, lines, context.accepted_receivers(snapshot, result))
    if len(result.findings) > len(conflicts):
        paper.say(WARNING_NOTE, "small")
    if len(conflicts) > MOST_CONFLICTS:
        _write_counts(paper, result.findings)
    if result.cuts:
        paper.say(
            "A study keeps only the worst findings for each receiver and mechanism. "
            f"{plural(len(result.cuts), 'list')} had more, so these counts are a floor. The verdict rests on all.",
            "small",
        )
    # Each keeps its number in the study, and the open ones come first, so that the cut falls on the accepted.
    ranked = sorted(enumerate(conflicts, start=1), key=lambda one: one[1].key in acceptances)
    _write_list(paper, "Conflicts", ranked, MOST_CONFLICTS, labels, acceptances)
    _write_acceptances(paper, conflicts, acceptances)
    # Several signals together have no budget but their sum.
    for rank, finding in [one for one in ranked if one[1].mechanism != "combined"][:MOST_BUDGETS]:
        _write_budget(paper, snapshot, rank, finding)
    _write_list(paper, "What the proposal clears", list(enumerate(result.cleared, start=1)), MOST_CLEARED, labels)
    for note in result.notes:
        paper.say(note, "small")


def write_other_airports(paper: Paper, result: StudyResult) -> None:
    """Give it what the reader may see."""
    if lines := by_station_and_channel(result.other_airports):
        paper.subsection("The same channel at other airports")
        paper.say(REUSE_BASIS, "small")
        paper.table([("Station", 2), (">MHz", 1), ("Up to the three nearest", 7)], lines[:MOST_REUSED], dense=True)
        if len(lines) > MOST_REUSED:
            paper.say(f"These are the nearest {MOST_REUSED} of {len(lines):,}.", "small")


def write_rules(paper: Paper, checks: Sequence[Check]) -> None:
    paper.section("Installation rules")
    stations = dict.fromkeys(check.station for check in checks)
    if not checks:
        paper.say("There is no station to check.")
    elif len(stations) == 1:
        _write_checks(paper, checks, ("fail", "advice", "pass"), len(checks), named=False)
        for result in ("not_stated", "not_applicable"):
            if titles := [_rule_title(check) for check in checks if check.result == result]:
                paper.say(f"{RESULT_NAMES[result]} ({len(titles)}): {'; '.join(titles)}.", "small")
    else:
        _write_rule_counts(paper, checks)
        _write_checks(paper, checks, ("fail", "advice"), MOST_FAILURES, named=True)


def _rule_title(check: Check) -> str:
    return RULES_BY_ID[check.rule].title if check.rule in RULES_BY_ID else check.rule


def _write_counts(paper: Paper, findings: Sequence[Finding]) -> None:
    counts = Counter((finding.mechanism, finding.severity) for finding in findings)
    rows = (
        (MECHANISM_LABELS[mechanism], f"{counts[mechanism, 'conflict']:,}", f"{counts[mechanism, 'warning']:,}")
        for mechanism in dict.fromkeys(finding.mechanism for finding in findings)
    )
    paper.table([("Mechanism", 6), (">Conflicts", 1), (">Warnings", 1)], rows)


def _write_list(
    paper: Paper,
    title: str,
    ranked: Sequence[tuple[int, Finding]],
    most: int,
    labels: Mapping[str, str],
    accepted: Collection[object] = (),
) -> None:
    if not ranked:
        return
    paper.subsection(f"{title}: the first {most} of {len(ranked):,}" if len(ranked) > most else title)
    columns = [("No.", 0.8), ("Finding", 13), (">Level, dBm", 1.9), (">Seconds an hour", 2.5)]
    rows = (
        (
            *(str(rank), "Accepted. " * (finding.key in accepted) + finding_sentence(finding, labels)),
            *(decibels(finding.level_dbm), seconds_text(3600 * finding.probability)),
        )
        for rank, finding in ranked[:most]
    )
    paper.table(columns, rows)


def _write_acceptances(paper: Paper, findings: Sequence[Finding], acceptances: Mapping[object, str]) -> None:
    ranks = defaultdict(list)
    for rank, finding in enumerate(findings, start=1):
        if words := acceptances.get(finding.key):
            ranks[words].append(str(rank))
    if ranks:
        paper.subsection("Accepted conflicts")
        paper.items(f"No. {listed(numbers, most=MOST_CONFLICTS + 1)}: {words}" for words, numbers in ranks.items())
        paper.say(
            "A conflict is open again when it gets worse, when an interference report names it, or on its review date.",
            "small",
        )


def _write_budget(paper: Paper, snapshot: Snapshot, rank: int, finding: Finding) -> None:
    if not (lines := budget_lines(finding, snapshot)):
        return
    title = (
        f"Budget of no. {rank}: {MECHANISM_LABELS[finding.mechanism].lower()}, {formula(finding)} at {finding.victim}"
    )
    paper.subsection(title, room_pt=50 + 11 * len(lines))
    rows = (
        (
            f"= {line.label}" if line.kind in ("sum", "result") else line.label,
            *(decibels(line.value_db), line.unit, "assumed" if line.assumed else ""),
        )
        for line in lines
    )
    paper.table([("Term", 12), (">Value", 1.5), ("Unit", 1), ("Basis", 1.5)], rows, dense=True)
    if finding.notes:
        paper.say(" ".join(finding.notes), "small")


def _write_checks(paper: Paper, checks: Sequence[Check], results: Sequence[str], most: int, *, named: bool) -> None:
    if not (checks := [check for check in checks if check.result in results]):
        return
    ranked = sorted(checks, key=lambda check: (list(RESULT_NAMES).index(check.result), not is_must(check)))
    rows = (
        (RESULT_NAMES[check.result], _rule_name(check.rule), f"{check.station}: " * named + check.message)
        for check in ranked[:most]
    )
    paper.table([("Result", 1.2), ("Rule", 7), ("What was found", 8)], rows)
    if rest := ranked[most:]:
        others = listed(check.station for check in rest)
        paper.say(f"{len(rest):,} more are at {others}. The study in AFC has them all.", "small")


def _write_rule_counts(paper: Paper, checks: Sequence[Check]) -> None:
    counts: Counter[tuple[str, str]] = Counter((check.rule, check.result) for check in checks)
    rows = (
        (_rule_name(rule), *(f"{counts[rule, result] or '–'}" for result in RESULT_NAMES))
        for rule in dict.fromkeys(check.rule for check in checks)
    )
    paper.table([("Stations by result", 7), *((f">{name}", 1.3) for name in RESULT_NAMES.values())], rows, dense=True)


def _rule_name(rule_id: str) -> str:
    rule = RULES_BY_ID.get(rule_id)
    return f"{rule.title} ({rule.section}, {rule.strength})" if rule else rule_id
