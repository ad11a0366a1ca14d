"""Disturbed time and the combined conflict, against keying the reference's interferers."""

from dataclasses import replace
from functools import cache

import pytest

from analysis.rf.inputs import Criteria
from analysis.rf.search import interferers
from analysis.rf.study import receivers, run_study
from tests.reference import exhaustive, keying
from tests.rf.build import example_1, made_up, snapshot, station
from tests.rf.random_airports import proposing, varied_airport

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SEEDS = range(12, 22)


@cache
def studied(seed, proposed=0):
    airport = varied_airport(seed, 12)
    airport = proposing(airport, {one.name for one in airport.stations[:proposed]})
    return airport, exhaustive.everything(airport), run_study(airport, keep=1)


def seconds_of(result):
    return {receiver.station: receiver.disturbed_s_per_hour for receiver in result.receivers}


def agreements(airport, result, true_seconds):
    seconds = seconds_of(result)
    receivers = [one.name for one in airport.stations if one.receives]
    return [keying.agrees(seconds.get(name, 0), true_seconds.get(name, 0)) for name in receivers]


def exact_seconds(airport, rows):
    duties = exhaustive.Airport(airport).duties
    return {name: keying.exact_seconds(powers, duties) for name, powers in keying.interferers(rows).items()}


@pytest.mark.parametrize(
    "airport",
    [made_up(40), varied_airport(5, 22)],
    ids=["made up", "mixed"],
)
def test_a_simulation_agrees_for_95_percent_of_receivers(airport):
    duties = exhaustive.Airport(airport).duties
    simulated = keying.simulated_seconds(exhaustive.everything(airport), duties, trials=150_000)
    assert sum(seconds > 3.6 for seconds in simulated.values()) >= 10
    agree = agreements(airport, run_study(airport, keep=0), simulated)
    assert sum(agree) >= 0.95 * len(agree)


@pytest.mark.parametrize("proposed", [0, 2], ids=["whole", "proposal"])
def test_every_way_of_keying_agrees_for_95_percent_of_receivers(proposed):
    agree = []
    for airport, rows, result in (studied(seed, proposed) for seed in SEEDS):
        agree += agreements(airport, result, exact_seconds(airport, rows))
    assert sum(agree) >= 0.95 * len(agree)


def test_the_simulation_gives_what_every_way_of_keying_does():
    airport, rows, _ = studied(SEEDS[1])
    simulated = keying.simulated_seconds(rows, exhaustive.Airport(airport).duties, trials=200_000)
    assert simulated == pytest.approx(exact_seconds(airport, rows), rel=0.05, abs=2)


@pytest.mark.parametrize("proposed", [0, 2], ids=["whole", "proposal"])
def test_a_combined_conflict_stands_where_the_lesser_interferers_add_up_and_its_excess_ends_it(proposed):
    count = 0
    for airport, rows, result in (studied(seed, proposed) for seed in SEEDS):
        duties = exhaustive.Airport(airport).duties
        lesser = keying.interferers(row for row in rows if row.severity != "conflict")
        combined = {finding.victim: finding for finding in result.findings if finding.mechanism == "combined"}
        for name in {*lesser, *combined}:
            if not (finding := combined.get(name)):
                assert keying.exact_seconds(lesser[name], duties, 0.25) < 3.6
                continue
            count += 1
            assert keying.exact_seconds(lesser[name], duties, finding.excess_db - 0.5) >= 3.59
            assert keying.exact_seconds(lesser[name], duties, finding.excess_db + 1.5) < 3.6 + 1
            if proposed:
                new = [one for one in airport.stations if one.proposed and one.name in finding.parties]
                assert new
                assert {one.licensee for one in new} - {""} <= set(finding.responsible)
    assert count >= 10


def test_neither_the_cut_nor_the_model_asked_for_changes_a_time():
    airport = made_up(30)
    cautious = run_study(replace(airport, criteria=Criteria(isolation_model="cautious")), keep=0)
    receivers = run_study(airport, keep=0).receivers
    assert run_study(airport, keep=None).receivers == receivers
    # Beside the guidelines, the cautious time leaves out more of the weakest products.
    assert {one.station: one.cautious_s_per_hour for one in receivers} == pytest.approx(seconds_of(cautious), rel=0.01)


def test_weak_products_of_one_keyed_transmitter_with_many_continuous_ones_add_up():
    """Each pair of the comb, 200 kHz apart, puts a product of New on V. None is within 7 dB of the limit."""
    comb = [station(f"ATIS {n}", (120_000 + 200 * n) / 1000, 3300, 9 * n, role="transmitter") for n in range(14)]
    comb = [replace(one, im_attenuation_db=150) for one in comb]
    new = station("New", 131.025, -3300, role="transmitter", im_attenuation_db=150, proposed=True)
    airport = snapshot(*comb, new, station("V", 131.225, role="receiver"))
    strongest = max(row.excess_db for row in exhaustive.everything(airport) if row.mechanism == "receiver_im")
    gain = 10 ** ((-8 - strongest) / 30)
    airport = replace(airport, stations=tuple(replace(one, power_w=10 * gain) for one in airport.stations))
    rows = exhaustive.everything(airport)
    assert not exhaustive.reported(rows)
    assert exact_seconds(airport, rows) == {"V": pytest.approx(180)}
    result = run_study(airport)
    assert (result.verdict, seconds_of(result)) == ("conflicts", {"V": pytest.approx(180)})


def test_a_combined_conflict_keeps_its_key_whoever_leads_it():
    def combined(*east_ft):
        sources = (
            station(f"ATIS {n}", 127.9 + n / 5, east, role="transmitter", power_w=5) for n, east in enumerate(east_ft)
        )
        findings = run_study(snapshot(*sources, station("V", 128, role="receiver"))).findings
        return next(finding for finding in findings if finding.mechanism == "combined")

    one, other = combined(-235, 300), combined(-300, 235)
    assert one.sources != other.sources
    assert one.key == other.key


@pytest.mark.parametrize("conflict_probability", [0, 0.001, 1])
@pytest.mark.parametrize("duty", [0, 1])
def test_transmitters_that_never_or_always_send_disturb_never_or_always(duty, conflict_probability):
    stations = (replace(one, duty_cycle=duty) for one in example_1(proposed=False).stations)
    airport = snapshot(*stations, criteria=Criteria(conflict_probability=conflict_probability))
    result = run_study(airport)
    assert seconds_of(result) == dict.fromkeys("ABCD", 3600 * duty)
    assert {finding.victim for finding in result.findings if finding.mechanism == "combined"} == set("AB" * duty)


@pytest.mark.parametrize("conflict_probability", [0, 1])
def test_the_ends_of_the_criterion_give_the_references_findings_and_finite_figures(conflict_probability):
    airport, *_ = studied(SEEDS[1])
    airport = replace(airport, criteria=replace(airport.criteria, conflict_probability=conflict_probability))
    result = run_study(airport, keep=None)
    assert all(0 <= one.disturbed_s_per_hour <= one.cautious_s_per_hour <= 3600 for one in result.receivers)
    assert all(0 < finding.excess_db < 200 for finding in result.findings if finding.mechanism == "combined")
    found = {(f.mechanism, f.victim, f.sources, f.severity) for f in result.findings if f.mechanism != "combined"}
    assert found == {(*row[:3], row.severity) for row in exhaustive.study(airport)[0]}


@pytest.mark.parametrize(
    ("stations", "verdict"),
    [
        ((), "clear"),
        ((station("R", 130, role="receiver"),), "clear"),
        ((station("T", 130, role="transmitter"), station("U", 131, 9000, role="transmitter")), "clear"),
        ((station("A", 130, None, power_w=None), station("B", 131, None, emission="vdl2", proposed=True)), "warnings"),
    ],
    ids=["empty", "no transmitter", "no receiver", "unlocated"],
)
def test_where_nothing_has_a_level_nobody_is_disturbed(stations, verdict):
    result = run_study(snapshot(*stations))
    assert (result.verdict, result.closest, result.in_doubt) == (verdict, None, ())
    assert not any(one.cautious_s_per_hour for one in result.receivers)


def times_of(airport):
    result = run_study(airport, keep=0)
    return {one.station: (one.disturbed_s_per_hour, one.cautious_s_per_hour) for one in result.receivers}


def test_counting_receivers_a_block_at_a_time_changes_nothing(monkeypatch):
    at_once = times_of(made_up(40))
    monkeypatch.setattr(receivers, "_ROWS_AT_ONCE", 300)
    assert times_of(made_up(40)) == {name: pytest.approx(times) for name, times in at_once.items()}


def test_a_sample_of_the_products_gives_the_time_that_all_of_them_do(monkeypatch):
    sampled = times_of(made_up(150))
    monkeypatch.setattr(interferers, "SAMPLED_FROM", 10**9)
    whole = times_of(made_up(150))
    assert sampled != whole
    assert sampled == {name: pytest.approx(times, rel=0.2, abs=1) for name, times in whole.items()}
