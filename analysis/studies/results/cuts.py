"""What a cut list may hide. A study keeps only the worst findings for each victim and mechanism."""

import math
from collections.abc import Iterable

from analysis.rf.results import Cut, Finding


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
