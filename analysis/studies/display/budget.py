"""A finding's budget as ASRI §2.3.1 works it: from the carrier down to the level, then against the limit."""

from typing import Literal, NamedTuple

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.results import Finding
from analysis.studies.display.disclosure import WITHHELD_RADIO

_ROUNDING_DB = 0.05


class Line(NamedTuple):
    label: str
    value_db: float
    unit: str
    kind: Literal["term", "sum", "limit", "result"]
    assumed: bool = False


def budget_lines(finding: Finding, snapshot: Snapshot | None = None) -> list[Line]:
    """Empty where the finding has no level. With the reader's snapshot, it shows what a coverage adds to the limit."""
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
    lines.append(Line(f"Level at {finding.victim}", level_dbm, "dBm", "sum"))
    mechanism = MECHANISM_BY_NAME[finding.mechanism]
    stations = snapshot.stations if snapshot else ()
    victim = next((one for one in stations if one.name == finding.victim and one.radio != WITHHELD_RADIO), None)
    raised_db = limit_dbm - victim.radio.threshold_dbm if victim and victim.coverage else 0.0
    if victim and mechanism.limit_field == "threshold_dbm" and raised_db > _ROUNDING_DB:
        assumed = "threshold_dbm" in victim.radio.assumed
        lines.append(Line(f"{victim.name}'s threshold", victim.radio.threshold_dbm, "dBm", "limit", assumed))
        lines.append(_raised(victim, raised_db))
    limit = f"{finding.victim}'s {mechanism.wording.limit}"
    lines.append(Line(limit, limit_dbm, "dBm", "limit", finding.limit_assumed))
    if (margin_db := shortfall_db - (level_dbm - limit_dbm)) > _ROUNDING_DB:
        lines.append(Line("Margin that the airport asks", margin_db, "dB", "limit"))
    excess_db = shortfall_db if finding.excess_db is None else finding.excess_db
    if mechanism.held_to_isolation:
        side = "Further isolation that ASRI §1.6 asks" if shortfall_db > 0 else "Isolation beyond what ASRI §1.6 asks"
        if finding.excess_db is None:  # engine 1.0 went no further
            return [*lines, Line(side, abs(shortfall_db), "dB", "result")]
        lines.append(Line("Further isolation that ASRI §1.6 asks", shortfall_db, "dB", "sum"))
        lines += _borne(finding.victim, shortfall_db - excess_db, victim, snapshot)
    return [*lines, Line("Over" if excess_db > 0 else "To spare", abs(excess_db), "dB", "result")]


def _borne(name: str, borne_db: float, victim: Station | None, snapshot: Snapshot | None) -> list[Line]:
    """How much of §1.6's isolation may be missing before noise or blocking is a conflict. A rival's is one sum."""
    if victim is None or snapshot is None:
        return [Line(f"What may be missing at {name} before it is a conflict", -borne_db, "dB", "term", True)]
    criterion_db = snapshot.criteria.noise_conflict_db
    criterion = Line("What may be missing, by the airport's noise criterion", -criterion_db, "dB", "term")
    raised_db = borne_db - criterion_db
    return [criterion, _raised(victim, -raised_db)] if raised_db > _ROUNDING_DB else [criterion]


def _raised(victim: Station, value_db: float) -> Line:
    label = f"Limit raised for {victim.coverage} coverage, which presumes a squelch set to match"
    return Line(label, value_db, "dB", "term", True)
