"""Remedies for a proposal."""

import json
import math
from dataclasses import replace
from functools import cache

import pytest

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, AntennaPair, Installation
from analysis.rf.remedies import (
    Limits,
    apply_plan,
    find_remedies,
    remedies_from_json,
    remedies_to_json,
)
from analysis.rf.remedies.descriptions import measure_texts
from analysis.rf.remedies.plans import Measure, Spot
from analysis.rf.rules import check_installation
from analysis.rf.study import find_conflicts, run_study
from sites.base.radio import ENROUTE_HZ
from tests.rf.build import example_1, fitted, parts, radio, snapshot, station
from tests.rf.random_airports import proposing, random_airport
from tests.rf.test_rules import with_change

CAVITY = fitted("Bandpass cavity")
STAYING = Limits(move_across_ft=0, move_up_ft=0)
AS_ASKED = replace(STAYING, change_frequency=False)
PARTS_ONLY = replace(AS_ASKED, min_power_w=1000)


@cache
def example_remedies():
    return find_remedies(example_1(), parts())


def only(*names):
    return Parts(filters=tuple(fitted(name).filter for name in names))


def steps(plan):
    return [(measure.kind, measure.station) for measure in plan.measures]


def as_built(airport):
    return replace(airport, stations=tuple(replace(one, proposed=False) for one in airport.stations), replaced=())


def adjacent(**fields):
    """25 kHz apart at 100 ft: no filter takes the noise off."""
    return snapshot(station("Old", 130.4), station("New", 130.425, 100, proposed=True, **fields))


def test_the_worked_example_gets_three_different_plans_that_clear_and_keep_its_frequency():
    remedies = find_remedies(example_1(), parts(), Limits(change_frequency=False))
    assert remedies.before.conflicts == 5  # the guidelines' three, and several together at A and at B
    assert len({frozenset(steps(plan)) for plan in remedies.plans}) == 3
    assert [plan.burden for plan in remedies.plans] == sorted(plan.burden for plan in remedies.plans)
    for plan in remedies.plans:
        assert plan.clears and not plan.changes_frequency
        after = run_study(as_built(apply_plan(example_1(), plan)), keep=None)
        assert after.verdict == "warnings"
        assert sum(measure.clears for measure in plan.measures) == 5


def test_a_filter_goes_on_each_host_and_the_newcomer_pays_for_both():
    plan = find_remedies(example_1(), parts(), AS_ASKED).plans[0]
    assert steps(plan) == [("bandpass", "A"), ("bandpass", "B")]
    assert [(one.owner, one.payers) for one in plan.measures] == [
        ("Alpha Air", ("Bravo Airways",)),
        ("Bravo Airways", ("Bravo Airways",)),
    ]
    assert "made in the transmitter of A" in plan.measures[0].reason


def test_an_incumbent_at_fault_shares_the_cost():
    rusty = Installation(declarations=(("non-ferrous-connectors", "no"),))
    plan = find_remedies(with_change(example_1(), "A", installation=rusty), parts(), AS_ASKED).plans[0]
    assert plan.measures[0].payers == ("Bravo Airways", "Alpha Air")


def test_a_plan_says_what_its_filters_do_to_the_signal_at_an_aircraft():
    effect = find_remedies(example_1(), parts(), AS_ASKED).plans[0].effects[0]
    assert (effect.station, effect.transmit_loss_db, effect.receive_loss_db) == ("A", 1.0, 1.0)
    assert effect.aircraft_before_dbm == pytest.approx(-82, abs=0.2)  # §2.2.1: 20 W at 200 miles
    assert effect.aircraft_after_dbm == pytest.approx(-83, abs=0.2)


QUIET = replace(radio(), name="Quiet", noise_dbc=((25_000, -150),), im_attenuation_db=150)
STURDY = replace(QUIET, name="Sturdy", iip3_dbm=60, iip5_dbm=60)
# Only noise troubles it. In an ordinary receiver, blocking and cross modulation would add to that.
UNBLOCKED = replace(STURDY, tolerated_dbm=((25_000, 30),))
WRONG_PLACES = {
    "transmitter_im": (
        snapshot(station("A", 130.4, radio=STURDY, im_attenuation_db=60), station("B", 131.0, 60, radio=STURDY),
                 station("V", 129.8, 0, 1000, role="receiver", proposed=True)),
        "A", ["B", "V"],
    ),
    "transmitter_noise": (
        snapshot(station("A", 130.4, role="transmitter", power_w=25),
                 station("V", 131.0, 60, role="receiver", radio=UNBLOCKED, proposed=True)),
        "A", ["V"],
    ),
    "blocking": (
        snapshot(station("A", 130.4, role="transmitter", power_w=100, radio=QUIET, proposed=True),
                 station("V", 131.0, 60, role="receiver", radio=STURDY)),
        "V", ["A"],
    ),
    "receiver_im": (
        snapshot(station("A", 130.4, 400, radio=QUIET, proposed=True), station("B", 131.0, -400, radio=QUIET),
                 station("V", 129.8, 0, role="receiver")),
        "V", ["A", "B"],
    ),
}  # fmt: skip


@pytest.mark.parametrize("mechanism", WRONG_PLACES)
def test_a_filter_in_the_wrong_place_does_not_help_and_no_plan_puts_it_there(mechanism):
    airport, right, wrong = WRONG_PLACES[mechanism]
    [finding] = find_conflicts(airport)
    assert finding.mechanism == mechanism
    for name in wrong:
        [still] = find_conflicts(with_change(airport, name, filters=(CAVITY,)))
        assert finding.level_dbm - still.level_dbm < 2.01  # only the insertion loss, twice for a 2A
    assert not find_conflicts(with_change(airport, right, filters=(CAVITY,)))
    plans = find_remedies(airport, parts(), PARTS_ONLY).plans
    assert steps(plans[0]) == [("bandpass", right)]
    assert {measure.station for plan in plans for measure in plan.measures} == {right}


@pytest.mark.parametrize(
    ("mechanism", "part", "kind"),
    [
        ("transmitter_im", "Isolator", "isolator"),
        ("transmitter_noise", "Notch cavity", "notch"),
        ("receiver_im", "Crystal filter", "crystal"),
        ("transmitter_noise", "Isolator", None),
        ("transmitter_im", "Crystal filter", None),
    ],
)
def test_each_kind_of_part_is_used_where_it_works_and_only_there(mechanism, part, kind):
    airport, right, _ = WRONG_PLACES[mechanism]
    plans = find_remedies(airport, only(part), PARTS_ONLY).plans
    assert [steps(plan) for plan in plans] == ([[(kind, right)]] if kind else [])


def test_cavities_are_cascaded_within_the_loss_allowed():
    airport = snapshot(
        station("A", 130.4, role="transmitter"),
        station("V", 130.6, 25, role="receiver", proposed=True, radio=UNBLOCKED),
    )
    assert steps(find_remedies(airport, only("Bandpass cavity"), PARTS_ONLY).plans[0]) == [("bandpass", "A")] * 2
    assert not find_remedies(airport, only("Bandpass cavity"), replace(PARTS_ONLY, max_added_loss_db=1.5)).plans


def test_the_catalogues_relative_cost_decides_between_parts():
    airport = WRONG_PLACES["transmitter_noise"][0]
    dear = Parts(filters=(replace(CAVITY.filter, relative_cost=30), fitted("Notch cavity").filter))
    assert [plan.measures[0].kind for plan in find_remedies(airport, dear, PARTS_ONLY).plans] == ["notch", "bandpass"]


def test_a_better_radio_is_chosen_and_never_one_that_breaks_a_rule():
    airport = WRONG_PLACES["transmitter_noise"][0]
    unlawful = replace(QUIET, type_accepted=False, relative_cost=0)
    [plan] = find_remedies(airport, Parts(radios=(unlawful, radio("Modern VHF"))), PARTS_ONLY).plans
    assert (steps(plan), plan.measures[0].radio.name) == ([("radio", "A")], "Modern VHF")


def test_a_radio_that_helps_the_applicant_and_harms_a_third_party_is_refused():
    airport = WRONG_PLACES["transmitter_noise"][0]
    dirty = replace(QUIET, name="Dirty", spurs_dbc=((5_000_000, -40),))
    assert find_remedies(airport, Parts(radios=(dirty,)), PARTS_ONLY).plans
    with_third = replace(airport, stations=(*airport.stations, station("Third", 135.4, 0, 2000, role="receiver")))
    assert not find_remedies(with_third, Parts(radios=(dirty,)), PARTS_ONLY).plans


def test_power_goes_no_lower_than_half_or_than_the_stated_need():
    def plans(east_ft, **limits):
        victim = station("V", 131, east_ft, role="receiver", radio=UNBLOCKED)
        airport = snapshot(station("N", 130.4, power_w=20, proposed=True), victim)
        return find_remedies(airport, Parts(), replace(STAYING, change_frequency=False, **limits)).plans

    # The noise is 4 dB past a conflict at 60 ft, and 1.5 dB at 80 ft.
    assert plans(80)[0].measures[0].power_w == 10
    assert not plans(80, min_power_w=18)
    assert not plans(60)
    assert plans(60, min_power_w=18, needs_w={"N": 2})[0].measures[0].power_w in (3, 4)  # 7 dB less


def test_only_the_proposed_antenna_moves_and_within_what_the_applicant_allows():
    airport = WRONG_PLACES["transmitter_noise"][0]
    [plan] = find_remedies(airport, Parts(), Limits(move_across_ft=60, move_up_ft=0)).plans
    [move] = plan.measures
    assert (move.station, move.spot.height_ft) == ("V", 30)
    assert math.dist(move.spot[:2], (60, 0)) <= 60
    short = Limits(move_across_ft=10, move_up_ft=0, change_frequency=False)
    assert not find_remedies(airport, Parts(), short).plans
    other_way = Limits(also_movable=("A",), fixed=("V",))
    assert steps(find_remedies(airport, Parts(), other_way).plans[0]) == [("move", "A")]


def test_a_move_keeps_the_spacing_rule_even_from_antennas_that_take_no_harm():
    airport = WRONG_PLACES["blocking"][0]
    free = find_remedies(airport, Parts(), Limits(min_power_w=100)).plans[0]
    squatter = station("UHF", 460.5, *free.measures[0].spot, role="receiver")
    hemmed_in = replace(airport, stations=(*airport.stations, squatter))
    plan = find_remedies(hemmed_in, Parts(), Limits(min_power_w=100)).plans[0]

    def spacing(plan):
        return next(c.result for c in check_installation(apply_plan(hemmed_in, plan)) if c.rule == "antenna-spacing")

    assert (spacing(free), spacing(plan), plan.clears) == ("fail", "pass", True)


def test_an_antenna_that_carries_an_incumbent_stays_and_one_that_moves_takes_all_its_radios():
    mast = Antenna(name="Mast", east_ft=60, north_ft=0, height_ft=30)
    airport = with_change(WRONG_PLACES["transmitter_noise"][0], "V", antenna=mast)
    second = station("W", 136.9, antenna=mast, role="receiver", proposed=True)
    both = replace(airport, stations=(*airport.stations, second))
    moved = apply_plan(both, find_remedies(both, Parts()).plans[0]).stations
    assert moved[1].antenna == moved[2].antenna != mast
    assert not find_remedies(with_change(both, "W", proposed=False), Parts(), Limits(change_frequency=False)).plans


def test_an_isolation_measured_at_the_old_spot_is_not_carried_to_the_new_one():
    airport = WRONG_PLACES["transmitter_noise"][0]
    airport = replace(airport, pairs=(AntennaPair(antenna_a="A", antenna_b="V", isolation_db=41),))
    [plan] = find_remedies(airport, Parts()).plans
    assert plan.clears and apply_plan(airport, plan).pairs == ()


def test_other_tenants_are_left_alone_on_request():
    for plan in find_remedies(example_1(), parts(), Limits(own_stations_only=True)).plans:
        assert plan.clears and {measure.station for measure in plan.measures} == {"B"}


def test_a_new_frequency_is_the_last_resort_and_is_a_free_enroute_channel():
    plans = find_remedies(adjacent(), parts()).plans
    assert plans and all(plan.clears and plan.changes_frequency for plan in plans)
    for plan in plans:
        checks = check_installation(apply_plan(adjacent(), plan))
        assert next(check.result for check in checks if check.rule == "band-and-channel") == "pass"


def test_cascaded_cavities_and_better_radios_keep_the_frequency_of_a_neighbour_50_khz_off():
    # 10 W, 180 ft (49.6 dB) and −82 dBc leave the noise 9.4 dB past a conflict. Four cavities a side take off 10.8 dB.
    airport = snapshot(station("Old", 130.4), station("New", 130.45, 180, proposed=True))
    plan = find_remedies(airport, parts(), replace(AS_ASKED, min_power_w=10)).plans[0]
    assert plan.clears and not plan.changes_frequency
    assert set(steps(plan)) == {(kind, name) for kind in ("bandpass", "radio") for name in ("Old", "New")}


def test_where_every_channel_is_taken_a_station_may_share_one_of_its_own_licensee_and_no_other():
    def crowd(owner_of_136_9):
        free_mhz = (hz / 1e6 for hz in ENROUTE_HZ if hz not in (130_400_000, 130_425_000, 136_900_000))
        listeners = (station(f"R{mhz}", mhz, 0, 90_000, role="receiver") for mhz in free_mhz)
        sister = station("Sister", 136.9, 0, -90_000, role="receiver", licensee=owner_of_136_9)
        return replace(adjacent(), stations=(*adjacent().stations, *listeners, sister))

    [plan] = find_remedies(crowd("New Air"), Parts(), STAYING).plans
    assert plan.clears and plan.measures[0].frequency_hz == 136_900_000
    assert "share that of Sister" in plan.measures[0].reason
    assert not any(plan.changes_frequency for plan in find_remedies(crowd("Rival"), Parts(), STAYING).plans)


def test_a_receiver_is_never_moved_off_the_channel_that_it_is_there_to_hear():
    remedies = find_remedies(
        snapshot(station("A", 130.4), station("V", 130.4, 3500, role="receiver", proposed=True)), parts()
    )
    assert not remedies.plans
    assert "shared network" in remedies.notes[0]


def test_a_networked_channel_changes_only_if_the_coordinator_allows():
    remedies = find_remedies(adjacent(network="Net"), parts())
    [partial] = remedies.plans
    assert not partial.clears and not partial.changes_frequency
    assert (
        0 < partial.after.conflicts == len(find_conflicts(apply_plan(adjacent(), partial))) < remedies.before.conflicts
    )
    assert "No plan was found that clears every conflict" in remedies.summary
    assert any("networked" in note for note in remedies.notes)
    assert find_remedies(adjacent(network="Net"), parts(), Limits(change_networked=True)).plans[0].clears


def test_two_proposed_stations_on_taken_channels_each_get_one_of_their_own():
    olds = station("P", 130.4), station("Q", 131.4, 900)
    news = station("M", 130.4, 0, 900, proposed=True), station("N", 131.4, 900, 900, proposed=True)
    plan = find_remedies(snapshot(*olds, *news), parts()).plans[0]
    assert plan.clears and sorted(steps(plan)) == [("frequency", "M"), ("frequency", "N")]
    assert len({measure.frequency_hz for measure in plan.measures}) == 2


def test_a_change_need_only_undo_what_it_makes_worse():
    today = as_built(example_1())
    change = replace(with_change(today, "B", power_w=10, proposed=True), replaced=(today.stations[1],))
    plan = find_remedies(change, Parts(), STAYING).plans[0]
    assert plan.clears and steps(plan) == [("power", "B")]
    assert 5 <= plan.measures[0].power_w <= 7


def test_a_proposal_with_no_conflict_needs_no_plan():
    remedies = find_remedies(snapshot(station("N", 130.4, proposed=True), station("Tower", 118, None)), parts())
    assert (remedies.plans, remedies.summary) == ((), "There is no conflict to clear.")
    assert "incomplete" in remedies.notes[0]


@pytest.mark.parametrize("seed", [1, 2, 4, 6])
def test_on_odd_airports_a_plan_does_what_it_says_and_harms_nobody(seed):
    airport = random_airport(seed, size=7, surveyed=False)
    name = next(one.name for one in airport.stations if find_conflicts(proposing(airport, {one.name})))
    proposal = proposing(airport, {name})
    before = {finding.key: finding.excess_db for finding in find_conflicts(airport)}
    plans = find_remedies(proposal, parts(), Limits(change_frequency=False)).plans
    assert plans
    for plan in plans:
        built = as_built(apply_plan(proposal, plan))
        after = [one for one in find_conflicts(built) if one.mechanism != "combined"]
        own = [one for one in after if name in (one.victim, *(source.station for source in one.sources))]
        left = find_conflicts(proposing(built, {name}))
        assert (len(left), not left) == (plan.after.conflicts, plan.clears)
        assert not (plan.clears and own)
        assert all(one.excess_db <= before[one.key] + 0.01 for one in after if one not in own)


def test_row_order_changes_no_plan():
    reversed_rows = replace(example_1(), stations=example_1().stations[::-1])
    assert find_remedies(reversed_rows, parts()) == example_remedies()


def test_remedies_come_back_from_json_unchanged():
    with_radio = find_remedies(WRONG_PLACES["transmitter_noise"][0], Parts(radios=(radio("Modern VHF"),)), PARTS_ONLY)
    for remedies in example_remedies(), with_radio:
        assert remedies_from_json(json.loads(json.dumps(remedies_to_json(remedies)))) == remedies


def test_progress_rises_to_one_and_can_stop_the_search():
    seen = []
    find_remedies(example_1(), Parts(), progress=seen.append)
    assert seen == sorted(seen) and seen[-1] == 1

    def stop(done):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        find_remedies(example_1(), parts(), progress=stop)


@pytest.mark.parametrize(
    ("limits", "cause"),
    [
        (Limits(move_across_ft=-1), "move across"),
        (Limits(move_up_ft=math.nan), "move up"),
        (Limits(min_power_w=0), "above 0 W"),
        (Limits(fixed=("Z",)), "No station is named Z"),
    ],
)
def test_bad_limits_are_refused_with_their_cause(limits, cause):
    with pytest.raises(StudyError, match=cause):
        find_remedies(example_1(), parts(), limits)


def test_a_move_rounds_a_mast_that_was_typed_in_metres():
    """2 m is 6.5617 ft."""
    mast = Antenna(name="Mast", east_ft=0, north_ft=0, height_ft=46.5617, mast_ft=6.5617)
    raised = Measure(kind="move", station="N", spot=Spot(0, 0, 51.5617))
    (text,) = measure_texts(station("N", 130.4, antenna=mast), (raised,))
    assert text.endswith("by 5 ft, to 11.6 ft above the roof.")
