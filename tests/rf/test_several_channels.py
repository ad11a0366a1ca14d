"""One radio with several channels, of which it uses one at a time."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from analysis.rf.isolation import IsolationMatrices
from analysis.rf.planning.best_channel import rank_channels
from analysis.rf.planning.margins import worst_margins
from analysis.rf.products.culprit.suspects import rank_suspects
from analysis.rf.products.survey import survey_station
from analysis.rf.remedies import apply_plan, find_remedies
from analysis.rf.serial import snapshot_from_json, snapshot_to_json
from analysis.rf.study import find_conflicts, run_study
from tests.reference import exhaustive, keying
from tests.rf.build import example_1, fitted, hz, parts, snapshot, station
from tests.rf.random_airports import proposing, switched_airport
from tests.rf.test_against_reference import assert_study_agrees

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def also(*mhz):
    return tuple((hz(one), 25_000) for one in mhz)


def seconds_of(airport):
    return {one.station: one.disturbed_s_per_hour for one in run_study(airport).receivers}


def switched_example(**fields):
    """The worked example, with A's 130.400 as its second channel."""
    a, *others = example_1(**fields).stations
    return snapshot(replace(a, frequency_hz=hz(136.9), other_channels=also(130.4)), *others)


@pytest.mark.parametrize("seed", range(12, 18))
def test_a_random_airport_and_proposal_have_the_references_findings(seed):
    airport = switched_airport(seed)
    everything = exhaustive.everything(airport)
    assert_study_agrees(airport, exhaustive.reported(everything))
    names = {next(one.name for one in airport.stations if one.other_channels)}
    assert_study_agrees(proposing(airport, names), exhaustive.reported(exhaustive.involving(everything, names)), [3])


def test_no_choice_of_channels_disturbs_a_receiver_for_longer_than_the_study_says():
    airport = switched_airport(15, 7)
    duties, longest = exhaustive.Airport(airport).duties, {}
    plain = [replace(one, filters=()) for one in airport.stations]
    seconds = seconds_of(replace(airport, stations=tuple(plain)))
    for choice in product(*map(exhaustive.on_each_channel, plain)):
        fixed = replace(airport, stations=tuple(replace(one, other_channels=()) for one in choice))
        for name, powers in keying.interferers(exhaustive.everything(fixed)).items():
            longest[name] = max(longest.get(name, 0), keying.exact_seconds(powers, duties))
    assert sum(time > 3.6 for time in longest.values()) >= 3
    assert all(keying.agrees(seconds[name], time) for name, time in longest.items())


def test_its_channels_never_meet_each_other():
    """2 × 130.4 − 131.0 is its own third channel, and the receiver's beside it."""
    radio = station("R", 130.4, other_channels=also(131.0, 129.8))
    result = run_study(snapshot(radio))
    assert (result.verdict, result.findings, len(result.receivers)) == ("clear", (), 1)
    beside = snapshot(replace(radio, other_channels=also(131.0)), station("V", 129.8, 300, role="receiver"))
    assert all(len(finding.sources) == 1 for finding in run_study(beside).findings)
    assert survey_station(beside, "R").total == 0


def test_it_is_no_victim_of_a_product_that_it_takes_part_in():
    airport = snapshot(station("R", 130.4, other_channels=also(129.8)), station("B", 131.0, 60))
    assert not any(len(finding.sources) > 1 for finding in run_study(airport).findings)


def test_three_channels_keep_it_on_the_air_no_longer_than_one():
    airport = snapshot(station("R", 130.4, other_channels=also(131.0, 131.6)), station("V", 129, 10, role="receiver"))
    assert seconds_of(airport)["V"] == pytest.approx(0.05 * 3600)


def test_the_worked_example_is_found_on_a_second_channel_and_says_which():
    airport = snapshot_from_json(snapshot_to_json(switched_example()))
    assert airport == switched_example()
    (found,) = (one for one in find_conflicts(airport) if one.victim == "C")
    assert found.level_dbm == pytest.approx(-91.4, abs=0.05)
    assert "This is with A on 130.400 MHz." in found.notes
    assert rank_suspects(airport, "C")[0].finding.key == found.key
    assert survey_station(airport, "B").usage.users(hz(130.4))[0].station == "A"


def test_adding_a_channel_is_a_change_that_brings_its_conflicts():
    a, *others = switched_example(proposed=False).stations
    change = snapshot(replace(a, proposed=True), *others, replaced=(replace(a, other_channels=()),))
    assert {"C", "D"} <= {one.victim for one in find_conflicts(change)}


def test_a_cavity_that_cannot_pass_every_channel_gets_no_credit():
    def noise_dbm(*others):
        radio = station("R", 130.4, other_channels=also(*others), filters=(fitted("Bandpass cavity"),))
        result = run_study(snapshot(radio, station("V", 128.9, 10, role="receiver")))
        return next(one.level_dbm for one in result.findings if one.mechanism == "transmitter_noise"), result.notes

    (alone_dbm, _), (near_dbm, silent), (far_dbm, notes) = noise_dbm(), noise_dbm(130.425), noise_dbm(131.4)
    assert (near_dbm, silent) == (pytest.approx(alone_dbm), ())
    assert far_dbm > alone_dbm + 15
    assert "gets no credit" in notes[0]


def test_the_rules_and_the_matrix_go_by_the_worst_channel():
    protected = run_study(snapshot(station("R", 130.4, other_channels=also(121.5))))
    assert any(check.result == "fail" and "121.500" in check.message for check in protected.checks)
    victim = station("V", 130.0, 100, filters=(fitted("Bandpass cavity"),))
    both = IsolationMatrices(snapshot(station("R", 136.0, other_channels=also(130.2)), victim))
    near = IsolationMatrices(snapshot(station("R", 130.2), victim))
    for name in ("required_db", "available_db", "distance_ft", "shared_antenna"):
        np.testing.assert_allclose(getattr(both, name)[0, 1], getattr(near, name)[0, 1])
    assert both.available_db.shape == (2, 2)


def test_the_finders_count_each_channel_of_a_neighbour_and_of_the_station():
    neighbour, new = station("R", 136.9, other_channels=also(130.4)), station("N", 129, 9000, proposed=True)
    margins = {one.frequency_hz: one.margin for one in rank_channels(snapshot(neighbour), new).channels}
    assert [margins[hz(mhz)].clear for mhz in (130.4, 136.9, 129)] == [False, False, True]
    candidates = [replace(new, other_channels=also(mhz)) for mhz in (131.7, 130.4, 131.8)]
    assert [one.clear for one in worst_margins(snapshot(neighbour), candidates, lambda _: None)] == [True, False, True]


@pytest.mark.parametrize("proposed", [True, False])
def test_a_plan_holds_on_every_channel_and_fits_no_filter_that_shuts_one_out(proposed):
    airport = switched_example(proposed=proposed)
    plans = find_remedies(airport, parts()).plans
    assert plans[0].clears
    assert find_conflicts(apply_plan(airport, plans[0])) == ()
    assert not any(
        one.station == "A" and one.kind in ("bandpass", "crystal") for plan in plans for one in plan.measures
    )
