"""Finds what is new in a study since an earlier one, allowing for what a cut list may hide."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from analysis.rf.inputs import Snapshot
from analysis.rf.results import Cut, Finding, StudyResult
from analysis.rf.study import find_conflicts

WORSE_BY_DB = 0.1  # the least that a page can show


@dataclass(frozen=True)
class Comparison:
    """The conflicts that are new, worse or gone."""

    new: Sequence[Finding]
    worse: Sequence[Finding]
    cleared: Sequence[Finding]


def compare_conflicts(before: StudyResult, after: StudyResult) -> Comparison:
    """Compares two results. A conflict that may only have crossed the cut of its list is neither new nor cleared."""
    old, now = _conflicts(before), _conflicts(after)
    hidden_before, hidden_now = (hidden_below_db(result.findings, result.cuts) for result in (before, after))
    return Comparison(
        new=[finding for key, finding in now.items() if key not in old and _would_show(finding, hidden_before)],
        worse=[
            finding
            for key, finding in now.items()
            if key in old and (finding.shortfall_db or 0) >= (old[key].shortfall_db or 0) + WORSE_BY_DB
        ],
        cleared=[finding for key, finding in old.items() if key not in now and _would_show(finding, hidden_now)],
    )


def surely_cleared(cleared: Sequence[Finding], after: StudyResult, snapshot: Snapshot) -> Sequence[Finding]:
    """Keeps those that are truly gone. One that has left a cut list may only have eased past the cut."""
    hidden = hidden_below_db(after.findings, after.cuts)
    if all(Cut(finding.victim, finding.mechanism) not in hidden for finding in cleared):
        return cleared
    standing = {finding.key for finding in find_conflicts(snapshot)}
    return [finding for finding in cleared if finding.key not in standing]


def compare_inputs(before: Snapshot, after: Snapshot) -> dict[str, list[str] | bool]:
    old, now = ({station.name: station for station in snapshot.stations} for snapshot in (before, after))
    return {
        "added": [name for name in now if name not in old],
        "removed": [name for name in old if name not in now],
        "changed": [name for name in now if name in old and now[name] != old[name]],
        "criteria_changed": before.criteria != after.criteria,
        "pairs_changed": set(before.pairs) != set(after.pairs),
    }


def _conflicts(result: StudyResult) -> dict[object, Finding]:
    return {finding.key: finding for finding in result.findings if finding.severity == "conflict"}


def _would_show(finding: Finding, hidden: Mapping[Cut, float]) -> bool:
    return (finding.shortfall_db or 0) > hidden.get(Cut(finding.victim, finding.mechanism), -math.inf)


def hidden_below_db(findings: Iterable[Finding], cuts: Iterable[Cut]) -> dict[Cut, float]:
    """The lists that were cut among their conflicts, each with the shortfall under which more may lie."""
    floors = dict.fromkeys(cuts, math.inf)
    for finding in findings:
        cut = Cut(finding.victim, finding.mechanism)
        if cut not in floors:
            continue
        if finding.severity == "conflict":
            floors[cut] = min(floors[cut], finding.shortfall_db or 0.0)
        else:
            del floors[cut]  # conflicts come first, so a list that reaches its warnings holds them all
    return floors
