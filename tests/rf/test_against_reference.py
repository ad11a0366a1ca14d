"""The engine against the plain exhaustive reference."""

from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from analysis.rf.inputs import Antenna
from analysis.rf.paths import arrays
from analysis.rf.search import pool, ranking, single_source, unrated
from analysis.rf.study import find_conflicts, run_study
from tests.reference import exhaustive
from tests.rf.build import made_up, snapshot, station
from tests.rf.random_airports import proposing, random_airport, varied_airport

SEEDS = range(6, 22)

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def airport_of(seed):
    return random_airport(seed) if seed < 12 else varied_airport(seed)


@cache
def every_row(seed):
    return exhaustive.everything(airport_of(seed))


def reference_rows(seed):
    return exhaustive.reported(every_row(seed))


def assert_same(findings, rows):
    """Combined findings follow from an estimate, and test_disturbed_time.py holds them to the reference."""
    findings = [finding for finding in findings if finding.mechanism != "combined"]
    found = {(f.mechanism, f.victim, f.sources, f.frequency_hz): f for f in findings}
    assert Counter(row[:4] for row in rows) == Counter(
        (f.mechanism, f.victim, f.sources, f.frequency_hz) for f in findings
    )
    for row in rows:
        finding = found[row[:4]]
        assert finding.severity == row.severity, row
        assert abs(finding.probability - row.probability) < 1e-9, row
        if row.level_dbm is None:
            assert (finding.level_dbm, finding.excess_db, finding.budget) == (None, None, ()), row
            continue
        assert abs(finding.level_dbm - row.level_dbm) < 0.01, row
        assert abs(finding.shortfall_db - row.shortfall_db) < 0.01, row
        assert abs(finding.excess_db - row.excess_db) < 0.01, row
        assert abs(sum(term.value_db for term in finding.budget) - row.level_dbm) < 0.01, finding


def assert_study_agrees(airport, rows, keeps=(None, 20, 2)):
    for keep in keeps:
        expected, cuts = exhaustive.cut(rows, keep)
        result = run_study(airport, keep=keep)
        assert_same(result.findings, expected)
        assert set(result.cuts) == cuts
    assert_same(find_conflicts(airport), [row for row in rows if row.severity == "conflict"])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_airport_has_the_references_findings_with_and_without_the_cut(seed):
    assert_study_agrees(airport_of(seed), reference_rows(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_proposal_has_the_references_findings_that_involve_it(seed):
    airport = airport_of(seed)
    names = {one.name for one in airport.stations[: 1 + seed % 3]}
    rows = exhaustive.reported(exhaustive.involving(every_row(seed), names))
    assert_study_agrees(proposing(airport, names), rows, keeps=(None, 3))


@pytest.mark.parametrize("seed", SEEDS[6::2])
def test_a_random_change_holds_what_the_references_two_airports_differ_by(seed):
    airport = airport_of(seed)
    removed, old, *others = sorted(airport.stations, key=lambda one: (not one.antenna.located, one.role))
    new = replace(old, power_w=25, coverage="" if old.coverage else "low", emission="vdl2", proposed=True)
    proposal = replace(airport, stations=(new, *others), replaced=(removed, old))
    before = exhaustive.reported(exhaustive.involving(every_row(seed), {removed.name, old.name}))
    before, after = ({row[:4]: row for row in rows} for rows in (before, exhaustive.study(proposal)[0]))

    def is_worse(was, row):
        return not was or None in (was.excess_db, row.excess_db) or row.excess_db > was.excess_db + 0.01

    def is_cleared(was, row):
        return not row or (was.severity, row.severity) == ("conflict", "warning")

    result = run_study(proposal, keep=None)
    assert_same(result.findings, [row for key, row in after.items() if is_worse(before.get(key), row)])
    assert_same(result.cleared, [row for key, row in before.items() if is_cleared(row, after.get(key))])


def test_the_random_airports_exercise_the_whole_method():
    rows = [row for seed in SEEDS for row in reference_rows(seed)]
    assert len({(row.mechanism, row.severity) for row in rows}) == 14
    forms = {(row.mechanism, len(row.sources), sum(abs(k) for _, k in row.sources)) for row in rows}
    assert forms >= {("transmitter_im", 2, order) for order in range(2, 8)}
    assert forms >= {("receiver_im", 2, order) for order in range(2, 6)}
    assert forms >= {(mechanism, 3, order) for mechanism in ("transmitter_im", "receiver_im") for order in (3, 4, 5)}
    assert any(row.victim.endswith("(protected)") for row in rows)
    assert {row.mechanism for row in rows if row.level_dbm is None} == {"transmitter_im", "co_channel"}
    assert any(row.in_broadcaster for row in rows)
    tuned_hz = {(seed, one.name): one.listen_hz for seed in SEEDS for one in airport_of(seed).stations}
    assert any(
        row.severity == "conflict" and len(row.sources) > 1 and abs(row.frequency_hz - tuned_hz[seed, row.victim]) > 2e5
        for seed in SEEDS
        for row in reference_rows(seed)
    )


def test_a_made_up_airport_has_the_references_findings():
    airport = made_up(48, seed=3)
    assert_study_agrees(airport, exhaustive.study(airport)[0], keeps=(None, 20, 1))


@pytest.mark.parametrize("names", [{"CO-1"}, {"CO-1", "Twin"}], ids=["one station", "two on one channel"])
def test_a_proposal_at_a_made_up_airport_has_the_references_findings(names):
    airport = made_up(36, seed=2)
    first = next(one for one in airport.stations if one.name == "CO-1")
    twin = replace(first, name="Twin", antenna=replace(first.antenna, name="Twin", height_ft=100))
    airport = proposing(replace(airport, stations=(*airport.stations, twin)), names)
    assert_study_agrees(airport, exhaustive.study(airport)[0], keeps=(None, 3))


def test_where_every_product_ties_the_cut_is_still_the_references():
    mast = Antenna(name="Mast", east_ft=0, north_ft=0, height_ft=30)
    airport = snapshot(*(station(f"R{n}", (130_000 + 25 * n) / 1000, antenna=mast) for n in range(12)))
    airport = replace(airport, stations=airport.stations[::-1])
    assert_study_agrees(airport, exhaustive.study(airport)[0], keeps=(20, 3))


@pytest.mark.parametrize("seed", [7, 14])
def test_the_size_of_a_chunk_changes_nothing(monkeypatch, seed):
    for module in arrays, single_source, pool, ranking, unrated:
        monkeypatch.setattr(module, "CHUNK", 97)
    assert_study_agrees(airport_of(seed), reference_rows(seed), keeps=(3,))


def test_the_cut_does_not_bring_in_a_broadcasters_product_that_another_host_has():
    """2A − FM is a weak warning in A and a strong one in FM. Three stronger ones push A's out of the list."""
    rare = {"role": "transmitter", "duty_cycle": 1e-4}
    fm = station("FM", 107.9, 3000, role="transmitter", service="broadcast", power_w=100_000, im_attenuation_db=0)
    mixing = [
        station(f"{name}{n}", 130.1 + n * step, 60 * step, 2000 * n, im_attenuation_db=45, **rare)
        for n in (1, 2, 3)
        for name, step in (("P", 1), ("Q", 2))
    ]
    a = station("A", 119, 3100, im_attenuation_db=85, **rare)
    airport = snapshot(fm, a, *mixing, station("V", 130.1, role="receiver"))
    everything = exhaustive.everything(airport)
    rows = sorted(
        (row for row in everything if row.severity and row.mechanism == "transmitter_im"), key=exhaustive.rank
    )
    assert rows[0].in_broadcaster
    assert [row[:4] for row in rows].index(rows[0][:4], 1) > 3
    assert_study_agrees(airport, exhaustive.reported(everything), keeps=(None, 1))
