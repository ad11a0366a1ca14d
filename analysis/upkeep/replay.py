"""Runs a stored study again from its snapshot, and says what differs. Nothing is saved."""

import math

from analysis.rf.results import Finding
from analysis.rf.study import run_study
from analysis.studies.models import Study
from analysis.studies.results.storage import load_result

TOLERANCE_DB = 0.01  # stored levels are rounded


def differences_on_replay(study: Study) -> list[str]:
    stored, again = load_result(study), run_study(study.snapshot)
    before, after = ({finding.key: finding for finding in result.findings} for result in (stored, again))
    differences = []
    if (stored.verdict, stored.complete) != (again.verdict, again.complete):
        was, now = (result.verdict + ("" if result.complete else ", incomplete") for result in (stored, again))
        differences.append(f"The verdict was {was}, and is {now}.")
    if [check.result for check in stored.checks] != [check.result for check in again.checks]:
        differences.append("The installation rules give other results.")
    differences += [f"Gone: {_name(finding)}, {_state(finding)}" for key, finding in before.items() if key not in after]
    for key, finding in after.items():
        if key not in before:
            differences.append(f"New: {_name(finding)}, {_state(finding)}")
        elif not _same(before[key], finding):
            differences.append(f"Changed: {_name(finding)}, from {_state(before[key])} to {_state(finding)}")
    return differences


def _same(one: Finding, other: Finding) -> bool:
    figures = ((one.level_dbm, other.level_dbm), (one.shortfall_db, other.shortfall_db))
    close = all(a == b if a is None or b is None else math.isclose(a, b, abs_tol=TOLERANCE_DB) for a, b in figures)
    return close and (one.severity, tuple(one.responsible)) == (other.severity, tuple(other.responsible))


def _name(finding: Finding) -> str:
    return f"{finding.mechanism} at {finding.victim} from {', '.join(source.station for source in finding.sources)}"


def _state(finding: Finding) -> str:
    return f"a {finding.severity}" + ("" if finding.level_dbm is None else f" at {finding.level_dbm:.2f} dBm")
