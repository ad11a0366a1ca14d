"""The planner of a whole roof, against fresh studies and against trying everything."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from analysis.rf.equipment import FittedFilter, Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, Criteria, DistantStation, Roof, Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.remedies import Limits, find_remedies
from analysis.rf.remedies.rows import Rows
from analysis.rf.roof_planning import Freedom, plan_roof
from analysis.rf.roof_planning.kits import Kits
from analysis.rf.roof_planning.spots import most_antennas
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope
from analysis.rf.study import find_conflicts
from analysis.studies.snapshots import parts_of
from benchmarks.engine import airport
from benchmarks.roof import least_burden, open_channels, small_case, with_concourse
from sites.base.radio import DATA_LINK_HZ, ENROUTE_HZ
from sites.equipment.catalogue import bundled_catalogue

PARTS = parts_of(bundled_catalogue())
CAVITY = Parts(filters=tuple(one for one in PARTS.filters if one.name == "Bandpass cavity"))
MODEL = replace(airport(1).stations[0], power_w=10)


@pytest.fixture(autouse=True)
def little_effort(monkeypatch):
    monkeypatch.setattr("analysis.rf.roof_planning.planner._LAYOUT_WORK_A_STATION", 10_000)
    monkeypatch.setattr("analysis.rf.roof_planning.planner._FITTING_WORK", 100_000)


def station(name, east_ft, mhz=130.0, doubt_ft=0, **figures):
    antenna = Antenna(name=name, east_ft=east_ft, north_ft=0, height_ft=30, doubt_ft=doubt_ft)
    figures = {"proposed": True, "licensee": "New"} | figures
    return replace(MODEL, name=name, antenna=antenna, frequency_hz=round(mhz * 1e6), **figures)


def rival(name, east_ft, mhz, **figures):
    return station(name, east_ft, mhz, proposed=False, licensee="Rival", **figures)


def roof(length_ft, width_ft):
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return Roof(name="Roof", rings=(tuple((x * length_ft / 2, y * width_ft / 2) for x, y in corners),))


def planned(*stations, roofs=(), **freedom):
    return plan_roof(Snapshot(stations=stations, roofs=roofs), PARTS, Freedom(**freedom))


def test_a_plan_is_on_its_roof_and_on_free_channels_keeps_the_spacing_and_is_always_the_same():
    snapshot, done = with_concourse(2, 5, 20), []
    plan = plan_roof(snapshot, PARTS, open_channels(snapshot), progress=done.append)
    new = [one.station for one in plan.assignments]
    assert plan.is_whole and len(new) == 5 and not find_conflicts(plan.snapshot)
    taken = {one.frequency_hz for one in snapshot.stations if not one.proposed} | set(DATA_LINK_HZ)
    assert len({one.frequency_hz for one in new} & set(ENROUTE_HZ) - taken) == 5
    (west, south), _, (east, north), _ = snapshot.roofs[0].rings[0]
    assert all(
        west + 6 <= one.antenna.east_ft <= east - 6 and south + 6 <= one.antenna.north_ft <= north - 6 for one in new
    )
    for two in combinations(plan.snapshot.stations, 2):
        if any(one.proposed for one in two):
            assert math.dist(*((one.antenna.east_ft, one.antenna.north_ft) for one in two)) >= 60
    assert min(np.diff(done)) > -0.01 and done[-1] == 1
    assert plan_roof(snapshot, PARTS, open_channels(snapshot)) == plan


def test_three_stations_get_the_burden_of_trying_everything():
    snapshot, channels_hz = small_case(1, channels=3)
    plan = plan_roof(snapshot, CAVITY, replace(open_channels(snapshot), channels_hz=channels_hz, spare_db=0))
    assert plan.is_whole and 0 < plan.burden == least_burden(snapshot, CAVITY, channels_hz, plan.burden)


def test_what_a_filter_is_expected_to_take_off_is_what_the_engine_finds():
    snapshot = airport(24)
    scene, kits = Scene(snapshot.stations, (), snapshot.criteria), Kits(snapshot, CAVITY, (), Freedom())
    found = find_interferers(scene, Scope(focus=np.ones(scene.size, dtype=bool)))
    routes = kits.routes(scene, found, -1000.0)
    fitted = [replace(one, filters=(FittedFilter(filter=CAVITY.filters[0]),)) for one in snapshot.stations]
    after_db = Rows.of(found.mechanism, found.cases).excess_db(Scene(fitted, (), snapshot.criteria))
    expected_db = routes.excess_db - routes.part_db[:, 0] - routes.times.sum(axis=1)  # a cavity loses 1 dB
    assert len(set(found.mechanism.tolist())) >= 4 and expected_db == pytest.approx(
        after_db[after_db > -1000], abs=1e-3
    )


def test_a_strip_holds_one_antenna_for_each_60_ft_and_that_is_proved():
    plan = planned(*(station(f"N{n}", 0, 129 + n * 0.7, 300) for n in range(5)), roofs=(roof(200, 13),))
    assert plan.limits[0].startswith("Roof holds 4 antennas at 60 ft apart") and plan.unplaced == ("N4",)


def test_a_number_that_was_only_found_is_not_called_the_most():
    plan = planned(
        rival("Old", 0, 136.5), *(station(f"N{n}", 0, 129 + n * 0.7, 300) for n in range(3)), roofs=(roof(200, 13),)
    )
    assert "found for 2 of the 3" in plan.limits[0] and "not proved" in plan.limits[0]


@pytest.mark.parametrize("side", [1, 2, 3, 6])
def test_the_bound_allows_a_square_grid_at_60_ft(side):
    assert most_antennas(roof(60 * side + 12, 60 * side + 12)) >= (side + 1) ** 2


def test_too_few_channels_are_counted():
    plan = planned(station("A", 0), station("B", 500), open_channels="AB", channels_hz=[129_000_000])
    assert "suffice for 1 of the 2" in plan.limits[0] and plan.unplaced == ("B",)


def test_a_free_channel_goes_before_one_in_use_at_an_airport_nearby():
    near = DistantStation(airport="X", name="Far", distance_nm=10, frequency_hz=129_000_000, licensee="Rival")
    snapshot = Snapshot(stations=(station("A", 0),), elsewhere=(near,))
    plan = plan_roof(snapshot, PARTS, Freedom(open_channels="A", channels_hz=[129_000_000, 129_500_000]))
    assert plan.assignments[0].station.frequency_hz == 129_500_000


def test_a_crowded_spot_moves_unless_it_is_pinned():
    stations = station("A", 0, 129), station("B", 20, 136.5)
    plan = planned(*stations)
    assert plan.is_whole and [one.chose_spot for one in plan.assignments] == [False, True]
    assert [one.chose_spot for one in planned(*stations, pinned_spots="B").assignments] == [True, False]
    assert "spacing of 60 ft is not kept at A and B" in planned(*stations, pinned_spots="AB").limits[0]


def test_a_pinned_channel_that_a_rival_is_on_is_named():
    [limit] = planned(rival("Old", 900, 130.0), station("A", 0, 130.0)).limits
    assert "on the channel of A" in limit


def test_a_rivals_radio_is_left_alone_if_that_is_asked_and_the_plan_then_says_so():
    stations = rival("Old", 61, 131.0, power_w=50), station("A", 0, 130.0)  # the rival's noise is 8 dB over
    assert "Old" in {one.station for one in planned(*stations).fittings}
    plan = planned(*stations, own_stations_only=True)
    assert {one.station for one in plan.fittings} <= {"A"} and "other tenants' radios" in plan.limits[0]


def test_a_radio_with_several_channels_is_kept_clear_on_all():
    old = rival("Old", 300, 131.0, other_channels=((129_000_000, 25_000),))
    plan = planned(old, station("A", 0), open_channels="A", channels_hz=[129_000_000, 129_025_000, 130_000_000])
    assert plan.is_whole and plan.assignments[0].station.frequency_hz == 130_000_000


def test_a_cautious_plan_leaves_no_doubt():
    stations = station("A", 0, 129), station("B", 90, 131)
    assert planned(*stations).study.in_doubt and not planned(*stations, cautious=True).study.in_doubt


def test_too_many_stations_are_refused():
    with pytest.raises(StudyError, match="at most 30 stations, and this has 31"):
        planned(*(station(f"N{n}", 70 * n) for n in range(31)))


def test_a_station_keeps_the_coverage_that_it_states_and_one_that_states_none_is_told_its_range():
    def loss_and_notes(coverage):
        new = station("New", 0, 130.0, coverage=coverage, cable=None, cable_length_ft=None, filters=())
        plan = planned(new, rival("Old", 150, 130.1))
        return plan.assignments[0].loss_db, " ".join(plan.notes)

    # An aircraft's 40 dBm, less 126.1 dB over 200 NM and 10 dB more, is 4.9 dB over the threshold of −101 dBm.
    assert loss_and_notes("high")[0] <= 4.9
    loss_db, notes = loss_and_notes("")
    assert loss_db > 4.9
    left_nm = float(notes.partition("as little as ")[2].split()[0])
    assert left_nm == pytest.approx(200 * 10 ** ((4.9 - loss_db) / 20), rel=0.08)


def test_a_remedy_keeps_the_coverage_that_a_station_states():
    def losses_db(coverage):
        new = station("New", 0, 130.0, coverage=coverage, cable=None, cable_length_ft=None, filters=())
        snapshot = Snapshot(stations=(new, rival("Old", 150, 130.1)), criteria=Criteria(flight_loss_db=12.3))
        plans = find_remedies(snapshot, PARTS, Limits(change_frequency=False, move_across_ft=0, move_up_ft=0)).plans
        own = [one for plan in plans for one in plan.effects if one.station == "New"]
        return [max(one.receive_loss_db, one.aircraft_before_dbm - one.aircraft_after_dbm) for one in own]

    assert max(losses_db("high")) <= 4.9 - 2.3 < max(losses_db(""))
