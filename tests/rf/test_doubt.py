"""What keeps a study with no conflict from being clear, and what it says of the nearest one."""

from dataclasses import replace

import pytest

from analysis.rf.inputs import AntennaPair
from analysis.rf.study import find_conflicts, run_study
from tests.reference import exhaustive, keying
from tests.rf.build import snapshot, station
from tests.rf.random_airports import proposing, spread_airport

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# 2A − B is 7 dB under C's limit by the guidelines, and 14 dB over it with cautious isolation.
A, B = station("A", 130.4, -1300, power_w=25), station("B", 131, 1300, power_w=25)
A, B = (replace(one, im_attenuation_db=60) for one in (A, B))
C = station("C", 129.8, power_w=5, im_attenuation_db=60)


def cautiously(airport):
    return replace(airport, criteria=replace(airport.criteria, isolation_model="cautious"))


def measured(airport, result):
    pairs = (AntennaPair(antenna_a=a, antenna_b=b, isolation_db=db) for a, b, db in result.to_measure)
    return replace(airport, pairs=(*airport.pairs, *pairs))


def changing_c(old, **changes):
    return snapshot(A, B, replace(C, proposed=True, **changes), replaced=(old,))


def reference_victims(airport, lowered_db=0):
    rows, duties = exhaustive.everything(airport), exhaustive.Airport(airport).duties
    powers = keying.interferers(rows)
    too_long = {name for name in powers if keying.exact_seconds(powers[name], duties, lowered_db) >= 3.6}
    return too_long | {row.victim for row in rows if row.severity == "conflict"}


def test_doubt_is_the_references_and_measuring_as_asked_settles_it():
    settled = clear = 0
    for seed in range(30):
        airport = spread_airport(seed)
        airport = proposing(airport, {airport.stations[0].name} if seed % 2 else set())
        result = run_study(airport)
        if result.verdict == "conflicts":
            continue
        # The estimate of disturbed time may go either way within a quarter of a decibel.
        surely, perhaps = (reference_victims(cautiously(airport), db) for db in (0.25, -0.25))
        assert surely <= set(result.in_doubt) <= perhaps, seed
        assert result.verdict == "warnings" or not surely
        clear += result.verdict == "clear"
        if result.measuring_settles:
            settled += 1
            assert not reference_victims(cautiously(measured(airport, result)), 0.25), seed
            again = run_study(measured(airport, result))
            assert (again.in_doubt, again.verdict == "conflicts") == ((), False), seed
    assert settled >= 5
    assert clear >= 2


def test_no_measurement_is_asked_between_antennas_that_are_miles_apart():
    # Ten times as far and 20 dB stronger, they give C the same levels.
    ends = (("A", 130.4, -13_000), ("B", 131, 13_000))
    far = (station(*end, power_w=2500, im_attenuation_db=80) for end in ends)
    result = run_study(snapshot(*far, C))
    assert "C" in result.in_doubt
    assert (result.verdict, result.to_measure, result.measuring_settles) == ("warnings", (), False)


def test_a_change_that_is_a_conflict_only_when_cautious_is_in_doubt():
    proposal = changing_c(replace(C, frequency_hz=129_000_000))
    result = run_study(proposal)
    assert (result.verdict, result.findings, result.in_doubt) == ("warnings", (), ("C",))
    assert result.measuring_settles
    assert run_study(measured(proposal, result)).in_doubt == ()


def test_doubt_that_a_change_makes_no_worse_or_a_removal_ends_is_not_held_against_it():
    assert run_study(snapshot(A, B, C)).in_doubt == ("C",)
    for proposal in changing_c(C, power_w=4), snapshot(A, C, replaced=(B,)):
        result = run_study(proposal)
        assert (result.verdict, result.in_doubt, result.to_measure) == ("clear", (), ())


def test_no_measurement_is_asked_of_an_antenna_that_moves_since_it_would_not_be_used():
    result = run_study(changing_c(replace(C, antenna=replace(C.antenna, north_ft=9000))))
    assert result.in_doubt == ("C",)
    assert not result.measuring_settles
    assert not [pair for pair in result.to_measure if "C" in pair[:2]]


def test_gain_that_a_change_adds_is_added_to_the_isolation_to_be_measured():
    proposal = changing_c(replace(C, frequency_hz=129_000_000), antenna=replace(C.antenna, gain_dbi=4.15))
    result = run_study(proposal)
    assert result.measuring_settles
    assert run_study(measured(proposal, result)).in_doubt == ()


def test_a_proposal_too_weak_for_any_finding_is_not_clear_if_it_tips_a_receiver_over():
    atis = station("ATIS", 128.6, 108, role="transmitter", power_w=25)
    victim = station("V", 128.85, role="receiver")
    rows = exhaustive.everything(snapshot(atis, victim))
    load = sum(10 ** (row.excess_db / 10) for row in rows)
    atis = replace(atis, power_w=25 * 0.999 / load)
    proposal = snapshot(atis, victim, station("New", 131.5, -1200, role="transmitter", proposed=True))
    assert reference_victims(proposing(proposal, ())) == {"V"}
    result = run_study(proposal)
    assert (result.verdict, result.findings) == ("warnings", ())
    assert "V is near its limit already" in result.notes[0]
    assert "about 180 s an hour more" in result.notes[0]


def test_the_closest_call_is_the_references_highest_excess_that_could_be_a_conflict():
    named = 0
    for seed in range(12):
        airport = spread_airport(seed)
        if find_conflicts(airport):
            assert run_study(airport).closest is None
            continue
        rows = [row for row in exhaustive.everything(airport) if row.excess_db is not None and row.probability >= 0.001]
        highest_db, closest = max(row.excess_db for row in rows), run_study(airport).closest
        assert (closest and closest.excess_db) == (pytest.approx(highest_db, abs=0.01) if highest_db > -30 else None)
        named += bool(closest)
    assert named >= 3
    assert run_study(snapshot(A, station("Far", 135, 100_000))).closest is None
