"""Remedies for a proposal, for a whole airport, and for one finding."""

from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.airport import remedies_for_airport
from analysis.rf.remedies.finding import ways_to_end
from analysis.rf.remedies.limits import Limits, check_limits
from analysis.rf.remedies.plans import Remedies
from analysis.rf.remedies.proposal import remedies_for_proposal
from analysis.rf.results import Finding
from analysis.rf.search.run import Progress

_DEFAULT_LIMITS = Limits()


def find_remedies(
    snapshot: Snapshot, parts: Parts, limits: Limits = _DEFAULT_LIMITS, *, progress: Progress | None = None
) -> Remedies:
    """Up to three plans for a proposal; for a whole airport, one plan of the few measures that remove the most.

    `progress` is called often with 0 to 1, and may raise to stop the search.
    """
    check_limits(limits, snapshot)
    seek = remedies_for_proposal if snapshot.is_proposal else remedies_for_airport
    remedies = seek(snapshot, parts, limits, _creeping(progress))
    if progress:
        progress(1.0)
    return remedies


def remedies_for_finding(
    snapshot: Snapshot,
    finding: Finding,
    parts: Parts,
    limits: Limits = _DEFAULT_LIMITS,
    *,
    progress: Progress | None = None,
) -> Remedies:
    """Up to three ways to end one conflict, or to be rid of one warning, that make no conflict new or worse."""
    check_limits(limits, snapshot)
    remedies = ways_to_end(snapshot, finding, parts, limits, _creeping(progress))
    if progress:
        progress(1.0)
    return remedies


def _creeping(progress: Progress | None) -> Progress:
    """A search cannot tell how long it will take, so each call closes a little of what is left."""
    calls = 0

    def tick(_: float) -> None:
        nonlocal calls
        calls += 1
        if progress:
            progress(0.95 * calls / (calls + 800))

    return tick
