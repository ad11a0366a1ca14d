"""The outcome of a search in a sentence, and what its reader should bear in mind."""

from collections.abc import Sequence

from analysis.rf.bands import ENROUTE_HZ, GULF_RESTRICTED_HZ, block_hz
from analysis.rf.inputs import Snapshot
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.options import BURDENS
from analysis.rf.remedies.plans import Plan, Tally
from analysis.rf.results import Finding

_NO_CONFLICT = "There is no conflict to clear."


def proposal_summary(before: Tally, plans: Sequence[Plan]) -> str:
    if not before.conflicts:
        return _NO_CONFLICT
    if not plans:
        return f"No measure within the limits clears {'the conflict' if before.conflicts == 1 else 'any conflict'}."
    best = plans[0]
    measures = _counted(len(best.measures), "measure")
    if not best.clears:
        return (
            f"No plan was found that clears every conflict. The best takes {measures}, and leaves "
            f"{best.after.conflicts:,} of {before.conflicts:,}."
        )
    how = f"{measures}{', with a new frequency' if best.changes_frequency else ''}"
    if len(plans) == 1:
        return f"One plan clears {_all(before.conflicts)}. It takes {how}."
    return f"{len(plans)} plans each clear {_all(before.conflicts)}. The lightest takes {how}."


def airport_summary(before: Tally, plans: Sequence[Plan]) -> str:
    if not plans:
        return proposal_summary(before, plans)
    count = len(plans[0].measures)
    removed = f"{before.conflicts - plans[0].after.conflicts:,} of the {before.conflicts:,} conflicts"
    what = _all(before.conflicts) if plans[0].clears else removed
    return f"{_counted(count, 'measure')} remove{'s' if count == 1 else ''} {what}."


def finding_summary(finding: Finding, plans: Sequence[Plan]) -> str:
    if plans:
        ways = "is one way" if len(plans) == 1 else f"are {len(plans)} ways"
        return f"There {ways} to end this {finding.severity} without making a conflict new or worse."
    if finding.shortfall_db is None:
        return "This finding has no level, so no filter or move can be shown to end it."
    return f"Nothing was found within the limits that ends this {finding.severity} without causing a conflict."


def notes(
    snapshot: Snapshot, limits: Limits, plans: Sequence[Plan], unsolved: Sequence[Finding] = ()
) -> tuple[str, ...]:
    texts = []
    if unlocated := sum(not station.antenna.located for station in snapshot.stations):
        texts.append(f"The check is incomplete: it has no levels for {_counted(unlocated, 'unlocated station')}.")
    conflicts = [finding for finding in unsolved if finding.severity == "conflict"]
    troubled = {name for finding in conflicts for name in finding.parties}
    for station in snapshot.stations:
        if station.proposed and station.network and station.name in troubled and not limits.change_networked:
            texts.append(f"{station.name} is networked, so no other frequency was tried. A coordinator can allow that.")
    if any(finding.mechanism == "co_channel" for finding in conflicts):
        texts.append("No filter separates two stations on one channel: they need a shared network, or another channel.")
    if conflicts and {block_hz(one.frequency_hz) for one in snapshot.stations} >= {*ENROUTE_HZ} - {GULF_RESTRICTED_HZ}:
        texts.append("Every enroute channel is in use at this airport, so there is no free one to change to.")
    kinds = {measure.kind for plan in plans for measure in plan.measures}
    if "move" in kinds:
        texts.append(
            "A new spot keeps the spacing rule. Check on site that it can be built, and how long its cable is."
        )
    if snapshot.is_proposal and plans and "frequency" not in kinds and plans[0].burden > BURDENS["frequency"]:
        texts.append("A new frequency is the last resort, but even the lightest plan is heavy: weigh another channel.")
    if "frequency" in kinds:
        texts.append("A new frequency is checked at this airport only. ASRI assigns the channel.")
    return tuple(texts)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _all(conflicts: int) -> str:
    return {1: "the conflict", 2: "both conflicts"}.get(conflicts, f"all {conflicts:,} conflicts")
