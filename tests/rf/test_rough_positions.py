"""A station known only by its gate or roof is studied with the doubt in its position."""

import math
import random
from dataclasses import replace

import pytest

from analysis.rf.inputs import AntennaPair, Criteria
from analysis.rf.study import find_conflicts, run_study
from tests.rf.build import fitted, snapshot, station


def rough(one, doubt_ft, height_doubt_ft=0.0):
    return replace(one, antenna=replace(one.antenna, doubt_ft=doubt_ft, height_doubt_ft=height_doubt_ft))


def nearest_guess(rng, one, others):
    """A true position within the doubt: anywhere, or as near as can be to some other station."""
    antenna, target = one.antenna, rng.choice(others).antenna
    angle = math.atan2(target.north_ft - antenna.north_ft, target.east_ft - antenna.east_ft)
    angle, share = (angle, 1.0) if rng.random() < 0.7 else (rng.uniform(0, math.tau), rng.random())
    rise_ft = min(max(target.height_ft - antenna.height_ft, -antenna.height_doubt_ft), antenna.height_doubt_ft)
    place = {
        "east_ft": antenna.east_ft + share * antenna.doubt_ft * math.cos(angle),
        "north_ft": antenna.north_ft + share * antenna.doubt_ft * math.sin(angle),
        "height_ft": antenna.height_ft + rise_ft,
    }
    return replace(one, antenna=replace(antenna, doubt_ft=0.0, height_doubt_ft=0.0, **place))


def rough_airport(rng):
    stations = []
    for number, step in enumerate(rng.sample(range(12), rng.randint(2, 5))):
        place = rng.uniform(-1500, 1500), rng.uniform(-1500, 1500), rng.uniform(20, 90)
        one = station(
            f"S{number}",
            f"{129 + 0.2 * step:.3f}",
            *place,
            power_w=rng.choice([5, 10, 25]),
            coverage=rng.choice(["", "ramp"]),
            filters=rng.choice([(), (), (fitted("Bandpass cavity"),)]),
            proposed=number == 0 and rng.random() < 0.5,
        )
        stations.append(rough(one, rng.choice([0, 100, 400, 900]), rng.choice([0, 0, 30])))
    return snapshot(*stations, criteria=Criteria(isolation_model=rng.choice(["guidelines", "cautious"])))


def test_a_study_is_never_clear_where_the_true_positions_give_a_conflict():
    rng = random.Random(13)
    clear = saved_by_the_doubt = 0
    for _ in range(60):
        airport = rough_airport(rng)
        result = run_study(airport)
        clear += result.verdict == "clear"
        for _ in range(4):
            others = airport.stations
            true = tuple(nearest_guess(rng, one, [other for other in others if other is not one]) for one in others)
            if find_conflicts(replace(airport, stations=true)):
                assert result.verdict != "clear"
                saved_by_the_doubt += not result.findings and not result.in_doubt
    assert clear >= 10
    assert saved_by_the_doubt >= 5


def test_the_study_names_the_position_to_fix():
    far = station("Far", "135.000", 20_000, 0)
    stations = station("A", "130.400", 0, 0), station("B", "131.000", 1500, 0, proposed=True)
    assert run_study(snapshot(*stations, rough(far, 500))).verdict == "clear"
    result = run_study(snapshot(rough(stations[0], 1480), stations[1], rough(far, 500)))
    assert (result.verdict, result.findings, result.to_locate) == ("warnings", (), ("A",))


def test_two_stations_on_one_roof_are_not_taken_for_one_spot():
    result = run_study(snapshot(rough(station("A", "130.400"), 120), rough(station("B", "131.000"), 120)))
    space = next(term for term in result.findings[0].budget if term.label.startswith("Space"))
    assert "about 120 ft" in space.label
    assert space.assumed
    assert space.value_db == pytest.approx(-46, abs=0.1)  # ASRI §2.2.1's table
    assert {check.result for check in result.checks if check.rule == "antenna-spacing"} == {"not_stated"}
    assert set(result.to_locate) == {"A", "B"}


@pytest.mark.parametrize("figure", [{"distance_ft": 2000}, {"isolation_db": 70}])
def test_a_survey_or_a_measurement_ends_the_doubt(figure):
    stations = rough(station("A", "130.400"), 1500), rough(station("B", "131.000"), 1500)
    result = run_study(snapshot(*stations, pairs=(AntennaPair(antenna_a="A", antenna_b="B", **figure),)))
    assert (result.verdict, result.to_locate) == ("clear", ())


def test_a_neighbour_with_a_rough_position_may_break_the_spacing():
    result = run_study(snapshot(rough(station("A", "130.400", 150), 100), station("B", "131.000", proposed=True)))
    spacing = next(check for check in result.checks if (check.rule, check.station) == ("antenna-spacing", "B"))
    assert (spacing.result, spacing.message[:21]) == ("advice", "A may be within 60 ft")
