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
from tests.rf.random_airports import proposing, random_airport

SEEDS = range(24)


@cache
def reference_rows(seed):
    return exhaustive.study(random_airport(seed))[0]


def assert_same(findings, rows):
    found = {(f.mechanism, f.victim, f.sources, f.frequency_hz): f for f in findings}
    assert Counter(row[:4] for row in rows) == Counter(
        (f.mechanism, f.victim, f.sources, f.frequency_hz) for f in findings
    )
    for row in rows:
        finding = found[row[:4]]
        assert finding.severity == row.severity, row
        assert abs(finding.probability - row.probability) < 1e-9, row
        if row.level_dbm is None:
            assert (finding.level_dbm, finding.shortfall_db, finding.budget) == (None, None, ()), row
            continue
        assert abs(finding.level_dbm - row.level_dbm) < 0.01, row
        assert abs(finding.shortfall_db - row.shortfall_db) < 0.01, row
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
    assert_study_agrees(random_airport(seed), reference_rows(seed))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_proposal_has_the_references_findings_that_involve_it(seed):
    airport = random_airport(seed)
    names = {one.name for one in airport.stations[: 1 + seed % 3]}
    rows = [row for row in reference_rows(seed) if names & {row.victim, *(name for name, _ in row.sources)}]
    assert_study_agrees(proposing(airport, names), rows, keeps=(None, 3))


def test_the_random_airports_exercise_the_whole_method():
    rows = [row for seed in SEEDS for row in reference_rows(seed)]
    assert len({(row.mechanism, row.severity) for row in rows}) == 14
    forms = {(row.mechanism, len(row.sources), sum(abs(k) for _, k in row.sources)) for row in rows}
    assert forms >= {("transmitter_im", 2, order) for order in range(2, 8)}
    assert forms >= {("receiver_im", 2, order) for order in range(2, 6)}
    assert forms >= {(mechanism, 3, order) for mechanism in ("transmitter_im", "receiver_im") for order in (3, 4, 5)}
    assert any(row.victim.endswith("(protected)") for row in rows)
    assert {row.mechanism for row in rows if row.level_dbm is None} == {"transmitter_im", "co_channel"}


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


@pytest.mark.parametrize("seed", [1, 2])
def test_the_size_of_a_chunk_changes_nothing(monkeypatch, seed):
    for module in arrays, single_source, pool, ranking, unrated:
        monkeypatch.setattr(module, "CHUNK", 97)
    assert_study_agrees(random_airport(seed), reference_rows(seed), keeps=(3,))
