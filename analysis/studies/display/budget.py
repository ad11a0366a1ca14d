"""A finding's budget as ASRI §2.3.1 works it: from the carrier down to the level, then against the limit."""

from typing import Literal, NamedTuple

from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.results import Finding

_ROUNDING_DB = 0.05


class Line(NamedTuple):
    label: str
    value_db: float
    unit: str
    kind: Literal["term", "sum", "limit", "result"]
    assumed: bool = False


def budget_lines(finding: Finding) -> list[Line]:
    """Empty where the finding has no level."""
    level_dbm, limit_dbm, shortfall_db = finding.level_dbm, finding.limit_dbm, finding.shortfall_db
    if level_dbm is None or limit_dbm is None or shortfall_db is None:
        return []
    lines = []
    running_dbm = 0.0
    for place, term in enumerate(finding.budget):
        running_dbm += term.value_db
        lines.append(Line(term.label, term.value_db, term.unit, "term", term.assumed))
        if term.subtotal and place < len(finding.budget) - 1:
            lines.append(Line(term.subtotal, running_dbm, "dBm", "sum"))
    limit = MECHANISM_BY_NAME[finding.mechanism].wording.limit
    lines.append(Line(f"Level at {finding.victim}", level_dbm, "dBm", "sum"))
    lines.append(Line(f"{finding.victim}'s {limit}", limit_dbm, "dBm", "limit", finding.limit_assumed))
    if (margin_db := shortfall_db - (level_dbm - limit_dbm)) > _ROUNDING_DB:
        lines.append(Line("Margin that the airport asks", margin_db, "dB", "limit"))
    label = "Isolation still needed" if shortfall_db > 0 else "To spare"
    return [*lines, Line(label, abs(shortfall_db), "dB", "result")]
