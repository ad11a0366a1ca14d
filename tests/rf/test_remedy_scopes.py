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


def test_a_whole_airport_gets_the_few_measures_that_remove_most():
    airport = made_up(30)
    [plan] = find_remedies(airport, parts(), Limits(airport_measures=3)).plans
    counts = [len(find_conflicts(apply_plan(airport, replace(plan, measures=plan.measures[:n])))) for n in range(4)]
    assert [measure.clears for measure in plan.measures] == [counts[n] - counts[n + 1] for n in range(3)]
    assert plan.after.conflicts == counts[-1]
    steepest = (fitted("C2037 3.2 dB"),)
    fewest = min(len(find_conflicts(with_change(airport, one.name, filters=steepest))) for one in airport.stations)
    assert counts[1] <= fewest < counts[0]


def test_an_airports_list_drops_a_measure_that_later_ones_overtake():
    airport = random_airport(177, size=4)
    [plan] = find_remedies(airport, parts()).plans
    for measure in plan.measures:
        rest = replace(plan, measures=tuple(one for one in plan.measures if one is not measure))
        assert len(find_conflicts(apply_plan(airport, rest))) > plan.after.conflicts


def test_a_small_airport_is_cleared_and_the_list_then_stops():
    [plan] = find_remedies(example_1(proposed=False), parts()).plans
    assert plan.clears and steps(plan) == [("bandpass", "A"), ("bandpass", "B")]


@pytest.mark.parametrize("proposed", [True, False])
def test_one_finding_gets_its_own_remedies(proposed):
    airport = example_1(proposed)
    finding = next(one for one in find_conflicts(airport) if one.victim == "C")
    plans = remedies_for_finding(airport, finding, parts(), STAYING).plans
    assert steps(plans[0]) == [("bandpass", "A")]
    for plan in plans:
        assert finding.key not in {one.key for one in find_conflicts(apply_plan(airport, plan))}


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
