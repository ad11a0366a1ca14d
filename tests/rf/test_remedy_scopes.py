"""Remedies for a whole airport, and for one finding."""

from dataclasses import replace

import pytest

from analysis.rf.errors import StudyError
from analysis.rf.remedies import (
    Limits,
    apply_plan,
    find_remedies,
    remedies_for_finding,
)
from analysis.rf.study import find_conflicts, run_study
from tests.rf.build import example_1, fitted, made_up, parts, snapshot, station
from tests.rf.random_airports import random_airport
from tests.rf.test_remedies import STAYING, steps
from tests.rf.test_rules import with_change


def disturbed_s(airport):
    return sum(receiver.disturbed_s_per_hour for receiver in run_study(airport, keep=0).receivers)


def test_a_whole_airport_gets_the_few_measures_that_remove_most():
    airport = made_up(18)
    [plan] = find_remedies(airport, parts(), Limits(airport_measures=3)).plans
    times = [disturbed_s(apply_plan(airport, replace(plan, measures=plan.measures[:n]))) for n in range(4)]
    saved = [times[n] - times[n + 1] for n in range(3)]
    assert [measure.saves_s_per_hour for measure in plan.measures] == pytest.approx(saved, abs=0.1)
    assert plan.harm.total_s_per_hour == pytest.approx(times[-1], abs=0.1)
    assert plan.after.conflicts == len(find_conflicts(apply_plan(airport, plan)))
    steepest = (fitted("C2037 3.2 dB"),)
    least = min(disturbed_s(with_change(airport, one.name, filters=steepest)) for one in airport.stations)
    assert saved[0] >= 0.9 * (times[0] - least) > 0


def test_an_airports_list_drops_a_measure_that_later_ones_overtake():
    airport = random_airport(177, size=4)
    [plan] = find_remedies(airport, parts()).plans
    for measure in plan.measures:
        rest = replace(plan, measures=tuple(one for one in plan.measures if one is not measure))
        assert disturbed_s(apply_plan(airport, rest)) > disturbed_s(apply_plan(airport, plan))


def test_a_small_airport_is_cleared_and_the_list_then_stops():
    [plan] = find_remedies(example_1(proposed=False), parts()).plans
    assert plan.clears and sorted(steps(plan)) == [("bandpass", "A"), ("bandpass", "B")]
    assert plan.spare_db >= 3


@pytest.mark.parametrize("proposed", [True, False])
def test_one_finding_gets_its_own_remedies(proposed):
    airport = example_1(proposed)
    finding = next(one for one in find_conflicts(airport) if one.victim == "C")
    plans = remedies_for_finding(airport, finding, parts(), STAYING).plans
    assert steps(plans[0]) == [("bandpass", "A")]
    for plan in plans:
        assert finding.key not in {one.key for one in find_conflicts(apply_plan(airport, plan))}


@pytest.mark.parametrize("proposed", [True, False])
def test_several_signals_together_get_their_own_remedies(proposed):
    airport = example_1(proposed)
    finding = next(one for one in find_conflicts(airport) if (one.mechanism, one.victim) == ("combined", "A"))
    plans = remedies_for_finding(airport, finding, parts(), STAYING).plans
    assert plans and plans[0].spare_db >= 3
    for plan in plans:
        after = run_study(apply_plan(airport, plan))
        assert finding.key not in {one.key for one in after.findings}


def test_a_warning_can_be_got_rid_of_and_a_stranger_is_refused():
    warning = next(one for one in run_study(example_1()).findings if one.mechanism == "blocking")
    plan = remedies_for_finding(example_1(), warning, parts()).plans[0]
    assert warning.key not in {one.key for one in run_study(apply_plan(example_1(), plan)).findings}
    with pytest.raises(StudyError, match="no such finding"):
        remedies_for_finding(example_1(), replace(warning, frequency_hz=1), parts())


def test_a_product_on_a_protected_frequency_takes_a_new_frequency():
    airport = snapshot(station("Tower", 126.0, service="atc"), station("N", 130.5, 150, proposed=True))
    finding = next(one for one in run_study(airport).findings if "protected" in one.victim)
    assert steps(remedies_for_finding(airport, finding, parts()).plans[0]) == [("frequency", "N")]
