"""What a plan leaves to spare, the values that it sets, and the receive attenuator."""

from dataclasses import replace
from itertools import islice

import pytest

from analysis.rf.equipment import Parts
from analysis.rf.remedies import Limits, apply_plan, find_remedies
from analysis.rf.study import find_conflicts, run_study
from analysis.studies.display.remedies import outcome_sentence
from analysis.studies.from_file import snapshot_of_table
from benchmarks.remedies import agrees_afresh, tables_with_conflicts
from sites.tables.single import read_airport_table
from tests.needs import SAMPLES
from tests.rf.build import fitted, parts, snapshot, station
from tests.rf.test_remedies import PARTS_ONLY, QUIET, STAYING, UNBLOCKED, WRONG_PLACES, only, steps
from tests.rf.test_rules import with_change

PADS = only("Attenuator 3 dB", "Attenuator 6 dB", "Attenuator 10 dB")
POWER_ONLY = replace(STAYING, change_frequency=False)


def sample(name):
    return snapshot_of_table(read_airport_table((SAMPLES / "verdicts" / name).read_bytes()))


def noisy(east_ft, **fields):
    """At 20 W the noise is 1.5 dB past a conflict at 80 ft, and falls 6 dB as the distance doubles."""
    victim = station("V", 131, east_ft, role="receiver", radio=UNBLOCKED)
    return snapshot(station("N", 130.4, proposed=True, **fields), victim)


def test_every_plan_for_a_station_that_is_just_over_leaves_3_db_as_it_says():
    airport = sample("just-over.csv")
    remedies = find_remedies(airport, parts())
    assert remedies.harm.worst_excess_db == pytest.approx(1.6, abs=0.05)
    for plan in remedies.plans:
        worst_db = max((one.excess_db for one in run_study(apply_plan(airport, plan)).findings), default=-99)
        assert 3 <= plan.spare_db <= -worst_db


def test_a_plan_leaves_less_only_when_3_db_is_out_of_the_limits_and_says_so():
    remedies = find_remedies(noisy(80, power_w=20), Parts(), POWER_ONLY)
    [plan] = remedies.plans
    assert plan.measures[0].power_w == 10 and 1 <= plan.spare_db <= 3 - 1.4
    assert f"It leaves only {plan.spare_db} dB to spare" in outcome_sentence(remedies.before, plan)
    [plan] = find_remedies(noisy(80, power_w=20), Parts(), replace(POWER_ONLY, min_power_w=1)).plans
    assert plan.spare_db >= 3 and plan.measures[0].power_w in (6, 7)  # 4.5 dB under 20 W is 7.1 W


@pytest.mark.parametrize(("service", "advice_w"), [("enroute", 25), ("local", 10)])
def test_a_plan_sets_no_power_over_the_advice(service, advice_w):
    airport = noisy(190, power_w=100, service=service)  # 1 dB over, so that 40 W would do
    [plan] = find_remedies(airport, Parts(), POWER_ONLY).plans
    assert plan.measures[0].power_w == advice_w
    assert not find_remedies(airport, Parts(), replace(POWER_ONLY, min_power_w=advice_w + 1)).plans


def test_an_antenna_moves_by_whole_feet():
    limits = Limits(move_across_ft=33.3, move_up_ft=24.6, min_power_w=20, change_frequency=False)
    [move] = find_remedies(noisy(80, power_w=20), Parts(), limits).plans[0].measures
    assert all(feet == round(feet) for feet in move.spot)


def test_signals_that_are_a_conflict_only_together_are_cleared():
    airport = sample("three-signal-roof.csv")
    assert {one.mechanism for one in find_conflicts(airport)} == {"combined"}
    plan = find_remedies(airport, parts()).plans[0]
    assert plan.clears and plan.spare_db >= 3
    built = replace(apply_plan(airport, plan), replaced=())
    assert all(one.disturbed_s_per_hour < 3.6 for one in run_study(built).receivers)


def overloaded(coverage, apart_ft=100):
    """Two clean transmitters whose product is made in V."""
    a, b = (
        station(name, mhz, east, radio=QUIET) for name, mhz, east in (("A", 130.4, apart_ft), ("B", 131, -apart_ft))
    )
    return snapshot(replace(a, proposed=True), b, station("V", 129.8, role="receiver", coverage=coverage))


def test_an_attenuator_cuts_a_receivers_product_three_to_one_and_its_limit_one_to_one():
    airport = overloaded("ramp", 150)
    [before] = find_conflicts(airport)
    plan = find_remedies(airport, PADS, PARTS_ONLY).plans[0]
    assert plan.clears and steps(plan) == [("attenuator", "V")]
    loss_db = plan.measures[0].filter.filter.insertion_loss_db
    assert plan.measures[0].text == f"Fit a receive attenuator of {loss_db:g} dB to V (V Air)."
    assert plan.spare_db == pytest.approx(min(2 * loss_db - before.excess_db, 6), abs=0.2)


@pytest.mark.parametrize(("coverage", "most_db"), [("", 0), ("high", 0), ("low", 2.9), ("helicopter", 10.9)])
def test_an_attenuator_stays_within_the_signal_that_a_stated_coverage_has_to_spare(coverage, most_db):
    catalogue = Parts(filters=(*PADS.filters, replace(fitted("Bandpass cavity").filter, unloaded_q=1000)))
    plans = find_remedies(overloaded(coverage, 250), catalogue, replace(PARTS_ONLY, max_added_loss_db=30)).plans
    padded = [plan for plan in plans if ("attenuator", "V") in steps(plan)]
    assert bool(padded) == (most_db >= 3)
    assert all(plan.effects[0].receive_loss_db <= most_db for plan in padded)


def test_no_plan_offers_a_measured_specimen_or_changes_a_broadcaster():
    airport = WRONG_PLACES["transmitter_noise"][0]
    cavity = fitted("Bandpass cavity").filter
    assert find_remedies(airport, Parts(filters=(cavity,)), PARTS_ONLY).plans
    specimen = replace(cavity, loss_sweep=((118e6, 40), (130.4e6, 1), (130.6e6, 40), (137e6, 40)))
    assert not find_remedies(airport, Parts(filters=(specimen,)), PARTS_ONLY).plans
    broadcaster = with_change(airport, "A", service="broadcast")
    assert find_conflicts(broadcaster) and not find_remedies(broadcaster, parts(), PARTS_ONLY).plans


def test_a_plan_names_the_doubt_that_it_leaves():
    remedies = find_remedies(noisy(80, power_w=20), Parts(), POWER_ONLY)  # a reflection can cost 10 dB
    assert remedies.plans[0].in_doubt == ("V",)
    assert "A doubt remains: if the roof reflects, V could" in outcome_sentence(remedies.before, remedies.plans[0])


def test_made_up_proposals_get_plans_that_a_fresh_study_bears_out():
    for table in islice(tables_with_conflicts(20), 2):
        plan = find_remedies(snapshot_of_table(table), parts()).plans[0]
        assert plan.clears and agrees_afresh(table, plan)
