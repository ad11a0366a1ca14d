"""The lightest plans for a station that is not yet built, and the prices of their parts."""

import json
from dataclasses import replace
from datetime import date
from functools import cache

import pytest

from analysis.rf.equipment import Price
from analysis.rf.remedies import Limits, Measure, apply_plan, find_remedies, remedies_from_json, remedies_to_json
from analysis.rf.study import find_conflicts
from analysis.studies.display.remedies import plan_mark, price_sentence
from analysis.studies.from_file import snapshot_of_table
from benchmarks.remedies import tables_with_conflicts
from sites.base.radio import ENROUTE_HZ
from tests.remedies.test_margins import noisy
from tests.rf.build import example_1, fitted, parts, radio, snapshot, station
from tests.rf.test_remedies import STAYING, adjacent, as_built, steps
from tests.rf.test_rules import with_change


@cache
def staying_put():
    return find_remedies(example_1(), parts(), STAYING)


def test_an_unbuilt_station_gets_the_lightest_of_all_and_the_lightest_on_its_own_frequency():
    lightest, keeping, *rest = staying_put().plans
    assert (plan_mark(lightest), plan_mark(keeping)) == ("Lightest of all", "Lightest that keeps the frequency")
    assert not any(map(plan_mark, rest))
    assert lightest.changes_frequency and {name for _, name in steps(lightest)} == {"B"}
    assert "not yet built" in lightest.measures[0].reason
    assert steps(keeping) == [("bandpass", "A"), ("bandpass", "B")]
    assert not find_conflicts(as_built(apply_plan(example_1(), lightest)))
    assert "The lightest that keeps the frequency takes 2 measures." in staying_put().summary


def test_a_cavity_on_a_rivals_radio_weighs_four_of_the_applicants_own():
    theirs, own = staying_put().plans[1].measures
    assert theirs.burden == pytest.approx(4 * own.burden)


def standing():
    today = with_change(example_1(), "B", proposed=False, power_w=0.01)
    return replace(example_1(), replaced=tuple(one for one in today.stations if one.name == "B"))


@pytest.mark.parametrize(
    "airport",
    [
        standing,
        lambda: with_change(example_1(), "B", network="Dispatch"),
        lambda: with_change(example_1(), "B", installed_on=date(2001, 1, 1)),
    ],
)
def test_an_installed_or_networked_station_keeps_its_frequency_while_anything_else_clears(airport):
    plans = find_remedies(airport(), parts(), replace(STAYING, change_networked=True)).plans
    assert plans and all(plan.clears and not plan.changes_frequency and not plan_mark(plan) for plan in plans)


def test_the_last_resort_keeps_its_weight():
    plan = find_remedies(adjacent(network="Dispatch"), parts(), Limits(change_networked=True)).plans[0]
    assert (plan.measures[0].kind, plan.measures[0].burden) == ("frequency", 50)


def test_one_plan_is_both_where_a_short_move_is_lighter_than_a_new_frequency():
    airport = noisy(80, power_w=20)
    plans = find_remedies(airport, parts()).plans
    assert steps(plans[0]) == [("move", "N")]
    assert plan_mark(plans[0]) == "Lightest of all, and keeps the frequency"


def test_a_note_says_when_no_plan_keeps_the_frequency():
    remedies = find_remedies(adjacent(), parts())
    assert [plan_mark(plan) for plan in remedies.plans][:1] == ["Lightest of all"]
    assert any("keeps the frequency" in note for note in remedies.notes)


def test_two_new_stations_on_one_channel_are_parted_by_one_change():
    airport = snapshot(station("One", 130.4, proposed=True), station("Two", 130.4, 2000, proposed=True))
    plan = find_remedies(airport, parts()).plans[0]
    assert plan.clears and [kind for kind, _ in steps(plan)] == ["frequency"]


def test_at_a_crowded_airport_with_free_channels_the_lightest_plan_leaves_the_neighbours_alone():
    airport = snapshot_of_table(next(tables_with_conflicts(100)))
    [name] = [one.name for one in airport.stations if one.proposed]
    plans = find_remedies(airport, parts()).plans
    assert {measure.station for measure in plans[0].measures} == {name}
    assert any(measure.station != name for measure in plans[1].measures) and plans[1].lightest_keeping_frequency
    assert not any(find_conflicts(apply_plan(airport, plan)) for plan in plans)


def test_a_whole_airports_plan_says_why_it_leaves_two_stations_on_one_channel():
    remedies = find_remedies(snapshot(station("One", 130.4), station("Two", 130.4, 2000)), parts())
    assert not remedies.plans
    [note] = remedies.notes
    assert "(One and Two)" in note and "changes no frequency" in note


def test_a_plan_adds_up_its_prices_and_keeps_them_when_stored():
    priced = replace(parts(), filter_prices={"Bandpass cavity": Price(0.1, "USD")})
    remedies = find_remedies(example_1(), priced, STAYING)
    assert remedies.plans[1].parts_price == (Price(0.2, "USD"),)
    assert remedies_from_json(json.loads(json.dumps(remedies_to_json(remedies)))) == remedies
    assert not any(map(price_sentence, staying_put().plans))  # the bundled catalogue has no price


def test_a_sum_keeps_currencies_apart_and_names_what_it_leaves_out():
    measures = (
        Measure(kind="frequency", station="B", frequency_hz=131_025_000),
        Measure(kind="bandpass", station="B", filter=fitted("Bandpass cavity"), price=Price(1200, "USD")),
        Measure(kind="radio", station="B", radio=radio(), price=Price(99.5, "EUR")),
        *(Measure(kind="isolator", station=name, filter=fitted("Isolator")) for name in "AB"),
    )
    assert price_sentence(replace(staying_put().plans[0], measures=measures)) == (
        "The parts that have a price come to 99.50 EUR plus 1,200 USD. The catalogue gave no price for 2 × Isolator. "
        "The sum leaves out fitting and licensing the new frequency."
    )


def test_a_new_radio_with_several_channels_keeps_them_and_gets_a_plan_at_a_crowded_airport():
    airport = snapshot_of_table(next(tables_with_conflicts(30)))
    used_hz = {one.frequency_hz for one in airport.stations}
    spare = [((hz, 25_000),) for hz in ENROUTE_HZ if used_hz.isdisjoint(range(hz - 50_000, hz + 50_001, 25_000))]
    airport = with_change(airport, airport.stations[-1].name, other_channels=spare[0])
    plan = find_remedies(with_change(airport, airport.stations[-2].name, other_channels=spare[-1]), parts()).plans[0]
    assert plan.clears and not plan.changes_frequency
