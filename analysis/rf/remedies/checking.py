"""Makes a plan of some measures by studying the airport with them applied. Only that study's word counts."""

from collections.abc import Sequence
from dataclasses import replace

from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.describing import effects
from analysis.rf.remedies.plans import Plan, Tally
from analysis.rf.remedies.search import burden_of
from analysis.rf.remedies.watch import State
from analysis.rf.results import Check, Finding
from analysis.rf.serial import finding_from_json, finding_to_json
from analysis.rf.study.changes import WORSE_BY_DB

MAX_REMAINING = 50


def tally(findings: Sequence[Finding], *, with_warnings: bool) -> Tally:
    shortfalls_db = [finding.shortfall_db or 0.0 for finding in findings if finding.severity == "conflict"]
    warnings = len(findings) - len(shortfalls_db) if with_warnings else None
    return Tally(len(shortfalls_db), warnings, round(max(shortfalls_db), 2) if shortfalls_db else None)


def new_or_worse(before: Sequence[Finding], after: Sequence[Finding]) -> list[Finding]:
    """Among the conflicts."""
    was_db = {finding.key: finding.shortfall_db or 0.0 for finding in before[::-1] if finding.severity == "conflict"}
    conflicts = (finding for finding in after if finding.severity == "conflict")
    return [
        one for one in conflicts if one.key not in was_db or (one.shortfall_db or 0) > was_db[one.key] + WORSE_BY_DB
    ]


def make_plan(
    snapshot: Snapshot,
    measures: State,
    *,
    clears: bool,
    after: Tally,
    remaining: Sequence[Finding],
    checks: Sequence[Check] = (),
) -> Plan:
    names = {station.name for station in snapshot.stations}
    # A product on a protected frequency has no level to rank by, and must not drop off the end of the list.
    protected = [one for one in remaining[MAX_REMAINING:] if one.victim not in names]
    # Rounded as they are stored, so that a plan comes back from JSON unchanged.
    worst = (
        finding_from_json(finding_to_json(replace(one, budget=()))) for one in (*remaining[:MAX_REMAINING], *protected)
    )
    return Plan(
        measures=measures,
        clears=clears,
        burden=burden_of(measures),
        relative_cost=round(sum(measure.relative_cost for measure in measures), 3),
        after=after,
        remaining=tuple(worst),
        effects=tuple(effects(snapshot, measures)),
        failed_checks=tuple(check for check in checks if check.result == "fail"),
    )
