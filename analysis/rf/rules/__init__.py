"""The installation rules of ASRI's guidelines (the executive summary and §1.1 to §1.6), and their checks."""

from analysis.rf.rules.checks import check_installation, fails_a_must, failures_by_pair, failures_by_station, is_must
from analysis.rf.rules.table import DECLARED_RULES, RULES, RULES_BY_ID, Rule

__all__ = [
    "DECLARED_RULES",
    "RULES",
    "RULES_BY_ID",
    "Rule",
    "check_installation",
    "fails_a_must",
    "failures_by_pair",
    "failures_by_station",
    "is_must",
]
