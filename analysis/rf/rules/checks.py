"""Holds a snapshot's stations against the rules, and says whose failures count when costs are shared."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date
from functools import cache

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import MECHANISMS, Check, Mechanism
from analysis.rf.rules.site import Site
from analysis.rf.rules.station import STATION_CHECKS, judge_answer
from analysis.rf.rules.table import DECLARED_RULES, RULES, RULES_BY_ID

_COMPUTED_IDS = tuple(rule.id for rule in RULES if rule.kind == "computed")
_EVERY_MECHANISM: frozenset[Mechanism] = frozenset(MECHANISMS)


def check_installation(snapshot: Snapshot) -> tuple[Check, ...]:
    """Check the proposed stations against every rule. For a whole airport, check all, but skip unanswered questions."""
    whole = not snapshot.is_proposal
    subjects = sorted((one for one in snapshot.stations if whole or one.proposed), key=lambda one: one.name)
    # The guidelines do not bind a standing broadcaster. Its neighbours are still checked against it.
    subjects = [one for one in subjects if one.proposed or not (one.is_broadcaster and one.only_sends_fm)]
    checks: list[Check] = []
    if subjects:
        site = Site(snapshot, subjects)
        for station in subjects:
            checks += _station_checks(station, snapshot, site, answered_only=whole)
    return (*checks, *(_antennas_of_departed_owners(snapshot) if whole else ()))


def is_must(check: Check) -> bool:
    """Whether a check is of a required rule. One that this release does not know counts as required."""
    return check.rule not in RULES_BY_ID or RULES_BY_ID[check.rule].strength == "must"


def fails_a_must(checks: Iterable[Check]) -> bool:
    """Whether any required rule is failed."""
    return any(is_must(check) for check in checks if check.result == "fail")


def failures_by_station(
    snapshot: Snapshot, at_stake: Mapping[str, frozenset[Mechanism]] | None = None
) -> dict[str, frozenset[Mechanism]]:
    """For each station that fails a rule by itself, the mechanisms on which its failures bear.

    `at_stake` gives the mechanisms of each station's findings, to spare the checks that bear on none of them.
    """
    failures: dict[str, frozenset[Mechanism]] = {}
    for station in snapshot.stations:
        rules = _rules_bearing_on(_EVERY_MECHANISM if at_stake is None else at_stake[station.name])
        failed = [rule for rule in rules if STATION_CHECKS[rule](station, snapshot)[0] == "fail"]
        failed += [rule for rule, answer in station.installation.declarations if answer == "no" and rule in RULES_BY_ID]
        if failed and (mechanisms := frozenset().union(*(RULES_BY_ID[rule].bears_on for rule in failed))):
            failures[station.name] = mechanisms
    return failures


def failures_by_pair(snapshot: Snapshot) -> dict[tuple[str, str], frozenset[Mechanism]]:
    """The same for rules that take two to break, by (station, neighbour). They bear only on findings of both.

    Whichever came later broke the rule, so no station answers for a proposed neighbour or a newer one.
    """
    standing = tuple(station for station in snapshot.stations if not station.proposed)
    failures: dict[tuple[str, str], frozenset[Mechanism]] = {}
    if not standing:
        return failures
    airport = Snapshot(stations=standing, pairs=snapshot.pairs, criteria=snapshot.criteria)
    for rule, station, neighbour in Site(airport, standing).broken_pairs():
        if (station.installed_by or station.installed_on or date.min) >= (neighbour.installed_on or date.min):
            pair = station.name, neighbour.name
            failures[pair] = failures.get(pair, frozenset()) | RULES_BY_ID[rule].bears_on
    return failures


@cache
def _rules_bearing_on(mechanisms: frozenset[Mechanism]) -> tuple[str, ...]:
    return tuple(rule for rule in STATION_CHECKS if RULES_BY_ID[rule].bears_on & mechanisms)


def _station_checks(station: Station, snapshot: Snapshot, site: Site, *, answered_only: bool) -> Iterator[Check]:
    outcomes = site.outcomes(station)
    for rule_id in _COMPUTED_IDS:
        result, message = outcomes.get(rule_id) or STATION_CHECKS[rule_id](station, snapshot)
        yield Check(rule=rule_id, station=station.name, result=result, message=message)
    answers = dict(station.installation.declarations)
    for rule in DECLARED_RULES:
        if rule.id in answers or not answered_only:
            result, message = judge_answer(rule, station, answers.get(rule.id))
            yield Check(rule=rule.id, station=station.name, result=result, message=message)


def _antennas_of_departed_owners(snapshot: Snapshot) -> Iterator[Check]:
    present = {station.licensee for station in snapshot.stations} - {""}
    for antenna in sorted(snapshot.retired_antennas, key=lambda antenna: antenna.name):
        if antenna.licensee not in present:
            message = f"{antenna.licensee or 'Its owner'} has yet to take down: {antenna.name}."
            yield Check(rule="retired-antennas", station=antenna.name, result="fail", message=message)
