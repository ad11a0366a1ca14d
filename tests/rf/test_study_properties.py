"""What must hold for every airport, on seeded random ones."""

import random
from dataclasses import replace
from functools import cache

import pytest

from analysis.rf.equipment import Filter, FittedFilter
from analysis.rf.inputs import AntennaPair
from analysis.rf.study import run_study
from tests.rf.build import cable, fitted
from tests.rf.random_airports import proposing, random_airport, varied_airport

seeds = pytest.mark.parametrize("seed", range(100, 108))
PAD = FittedFilter(filter=Filter(name="Pad", kind="bandpass", insertion_loss_db=3))


@cache
def airport_and_findings(seed):
    airport = random_airport(seed, size=14)
    return airport, each_alone(airport, run_study(airport, keep=None).findings)


def each_alone(airport, findings):
    """Without what stands for several: a combined conflict, and a receiver's one product made in a broadcaster.

    Nor a channel that two broadcasters share, which is reported only while one of them is proposed.
    """
    broadcasters = {one.name for one in airport.stations if one.service == "broadcast"}
    return [
        finding
        for finding in findings
        if finding.mechanism != "combined"
        and finding.host not in broadcasters
        and not (finding.mechanism == "co_channel" and broadcasters.issuperset(finding.parties))
    ]


def assert_no_level_rises(before, airport):
    levels_dbm = {finding.key: finding.level_dbm for finding in before}
    after = [f for f in each_alone(airport, run_study(airport, keep=None).findings) if f.level_dbm is not None]
    assert after
    for finding in after:
        assert finding.level_dbm <= levels_dbm[finding.key] + 1e-9


@seeds
def test_row_order_changes_nothing(seed):
    airport = varied_airport(seed)
    for one in airport, proposing(airport, {station.name for station in airport.stations[:2]}):
        stations = tuple(random.Random(seed).sample(one.stations, len(one.stations)))
        pairs = tuple(replace(pair, antenna_a=pair.antenna_b, antenna_b=pair.antenna_a) for pair in one.pairs[::-1])
        assert run_study(replace(one, stations=stations, pairs=pairs), keep=2) == run_study(one, keep=2)


@seeds
def test_scaling_all_distances_up_raises_no_level(seed):
    airport, findings = airport_and_findings(seed)
    factor = 1.05 + seed % 4

    def scaled(record, *names):
        return replace(record, **{name: getattr(record, name) * factor for name in names if getattr(record, name)})

    lengths = "east_ft", "north_ft", "height_ft", "ground_elevation_ft"
    stations = tuple(replace(one, antenna=scaled(one.antenna, *lengths)) for one in airport.stations)
    pairs = tuple(scaled(pair, "distance_ft") for pair in airport.pairs)
    assert_no_level_rises(findings, replace(airport, stations=stations, pairs=pairs))


@seeds
def test_adding_loss_at_any_station_raises_no_level(seed):
    airport, findings = airport_and_findings(seed)
    rng = random.Random(seed)
    for part in PAD, fitted("Bandpass cavity"), fitted("Isolator"), fitted("Crystal filter"), None:
        one = rng.choice(airport.stations)
        if part:
            lossy = replace(one, filters=(*one.filters, part))
        else:
            lossy = replace(one, cable=cable("RG-58"), cable_length_ft=(one.cable_length_ft or 0) + 50)
        stations = tuple(lossy if other is one else other for other in airport.stations)
        assert_no_level_rises(findings, replace(airport, stations=stations))


@seeds
def test_adding_loss_between_two_antennas_raises_no_level(seed):
    airport, _ = airport_and_findings(seed)
    a, b = sorted({one.antenna.name for one in airport.stations if one.antenna.located})[:2]

    def measured(isolation_db):
        return replace(airport, pairs=(AntennaPair(antenna_a=a, antenna_b=b, isolation_db=isolation_db),))

    assert_no_level_rises(run_study(measured(30), keep=None).findings, measured(42))


@seeds
def test_uncut_a_proposals_findings_are_the_airports_that_involve_it(seed):
    airport, findings = airport_and_findings(seed)
    names = {one.name for one in random.Random(seed).sample(airport.stations, 1 + seed % 3)}
    involved = [f for f in findings if names & {f.victim, *(source.station for source in f.sources)}]
    proposal = each_alone(airport, run_study(proposing(airport, names), keep=None).findings)
    assert involved
    assert [(f.key, f.severity, f.level_dbm, f.budget) for f in proposal] == [
        (f.key, f.severity, f.level_dbm, f.budget) for f in involved
    ]


@seeds
def test_a_change_holds_what_two_whole_studies_differ_by(seed):
    airport, before = airport_and_findings(seed)
    removed, changed, *others = sorted(airport.stations, key=lambda one: (not one.antenna.located, not one.transmits))
    new_form = replace(changed, power_w=changed.power_w * 2, filters=(PAD,))
    after = each_alone(airport, run_study(replace(airport, stations=(new_form, *others)), keep=None).findings)
    proposal = replace(airport, stations=(replace(new_form, proposed=True), *others), replaced=(removed, changed))
    result = run_study(proposal, keep=None)

    old, new = ({finding.key: finding for finding in findings} for findings in (before, after))
    worse = {
        key
        for key, finding in new.items()
        if key not in old
        or (finding.level_dbm is None and changed.name in {finding.victim, *dict(finding.sources)})
        or (finding.excess_db or 0) > (old[key].excess_db or 0) + 0.01
        or (finding.severity, old[key].severity) == ("conflict", "warning")
    }
    cleared = {
        key for key in old if key not in new or (old[key].severity, new[key].severity) == ("conflict", "warning")
    }
    assert [{f.key for f in each_alone(airport, part)} for part in (result.findings, result.cleared)] == [
        worse,
        cleared,
    ]
    assert cleared


@seeds
def test_findings_come_conflicts_first_then_by_excess_and_the_verdict_ignores_the_cut(seed):
    airport = varied_airport(seed)
    findings = run_study(airport, keep=None).findings
    ranks = [(f.severity != "conflict", f.excess_db is None, -round(f.excess_db or 0, 6)) for f in findings]
    assert ranks == sorted(ranks)
    none_kept = run_study(airport, keep=0)
    assert none_kept.verdict == "conflicts"
    assert all(finding.victim.endswith("(protected)") for finding in none_kept.findings)
