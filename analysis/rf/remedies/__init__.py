"""What fixes a conflict (ASRI §1.6, §2.2): plans of measures, each checked by a full study."""

from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.plans import (
    MOST_SPARE_DB,
    SPARE_DB,
    Effect,
    Harm,
    Measure,
    Plan,
    Remedies,
    Spot,
    Tally,
    apply_plan,
)
from analysis.rf.remedies.scopes import find_remedies, remedies_for_finding
from analysis.rf.remedies.serial import remedies_from_json, remedies_to_json

__all__ = [
    "MOST_SPARE_DB",
    "SPARE_DB",
    "Effect",
    "Harm",
    "Limits",
    "Measure",
    "Plan",
    "Remedies",
    "Spot",
    "Tally",
    "apply_plan",
    "find_remedies",
    "remedies_for_finding",
    "remedies_from_json",
    "remedies_to_json",
]
