"""Plans, offers and the best spot stay on roofs. Shapely is the reference for what is on one."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

from analysis.rf.equipment import Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, Roof
from analysis.rf.paths.roofs import depth_ft
from analysis.rf.planning.best_spot import Area, map_spots
from analysis.rf.planning.margins import as_sole_proposal
from analysis.rf.remedies import Limits, apply_plan, find_remedies
from analysis.rf.remedies.offers import best_channel_and_spot
from analysis.rf.serial import snapshot_from_json, snapshot_to_json
from analysis.rf.study import find_conflicts
from analysis.studies.roofs import engine_roofs
from sites.roofs.layout import Layout, LocalRoof
from tests.rf.build import example_1, parts, snapshot, station


def box(name, west, south, east, north, height=24):
    return Roof(name=name, rings=(((west, south), (east, south), (east, north), (west, north)),), height_ft=height)


PIER = box("Pier", -20, -20, 400, 20)


def moves_with(*roofs):
    airport = snapshot(station("A", 130.4, power_w=20), station("New", 131.0, 60, proposed=True), roofs=roofs)
    plans = find_remedies(airport, Parts(), Limits(move_across_ft=300, min_power_w=1000, change_frequency=False)).plans
    return [one for plan in plans for one in plan.measures]


def rough(name="New", mhz=130.0, east=10, **fields):
    antenna = Antenna(name=name, east_ft=east, north_ft=0, height_ft=30, doubt_ft=100, height_doubt_ft=5)
    return station(name, mhz, antenna=antenna, proposed=True, **fields)


def test_depth_on_a_roof_with_a_yard_and_two_wings_agrees_with_shapely():
    shape = shapely.Point(0, 0).buffer(90, 3) - shapely.box(-20, -30, 25, 10) | shapely.box(120, 0, 150, 70)
    local = LocalRoof(1, "Ring", shape)
    [roof] = engine_roofs(Layout((local,)), [local])
    points = np.random.default_rng(1).integers(-120, 170, (2000, 2)).astype(float)
    distance = shapely.distance(shape.boundary, shapely.points(points))
    assert depth_ft(roof, points) == pytest.approx(distance * (2 * shapely.contains_xy(shape, points) - 1), abs=0.1)


def test_a_hall_on_a_terminal_is_cut_out_of_it():
    terminal, hall = LocalRoof(1, "T", shapely.box(0, 0, 300, 100)), LocalRoof(2, "H", shapely.box(200, 0, 300, 100))
    [roof] = engine_roofs(Layout((terminal, hall)), [terminal])
    assert depth_ft(roof, np.array([[250.0, 50.0], [190.0, 50.0]])).tolist() == [-50, 10]


def test_roofs_are_stored_with_a_snapshot():
    airport = replace(example_1(), roofs=(PIER,))
    assert snapshot_from_json(json.loads(json.dumps(snapshot_to_json(airport)))) == airport


@pytest.mark.parametrize("roof", [PIER, replace(PIER, height_ft=None)])
def test_a_move_stays_on_its_roof_on_a_mast_of_at_most_20_ft(roof):
    moves = moves_with(roof)
    assert moves
    for move in moves:
        assert -14 <= move.spot.east_ft <= 394 and abs(move.spot.north_ft) <= 14 and move.spot.height_ft <= 44
        assert "staying on Pier" in move.text


def test_an_antenna_on_no_known_roof_moves_as_if_there_were_none():
    assert moves_with(box("Far", 500, 500, 900, 900)) == moves_with() != moves_with(PIER)


def test_a_rough_station_is_put_on_an_exact_spot_and_not_moved_by_some_feet():
    airport = snapshot(station("A", 130.4, power_w=20), rough(mhz=131.0, east=40), roofs=(PIER,))
    plan = next(one for one in find_remedies(airport, parts()).plans if one.measures[0].spot)
    assert plan.measures[0].text.startswith("Put the antenna of New (New Air) on Pier, ")
    assert apply_plan(airport, plan).stations[1].antenna.doubt_ft == 0
    assert "above" not in plan.measures[0].text  # its height was only assumed


def test_best_spot_tries_only_roofs_each_at_its_own_height_plus_the_mast():
    roofs = (PIER, box("Hangar", 0, 100, 200, 200, 60), box("Shed", 300, 100, 400, 200, None))
    area = Area(west_ft=0, east_ft=400, south_ft=-25, north_ft=225)
    new = station("New", 131.0, 60, height=34)
    found = map_spots(snapshot(station("A", 130.4)), new, area, 34, columns=4, rows=5, roofs=roofs)
    assert [[one and (one.roof, one.height_ft) for one in row] for row in found.spots] == [
        [("Pier", 34)] * 4,
        [None] * 4,
        [None] * 4,  # along the edges
        [("Hangar", 70), ("Hangar", 70), None, ("Shed", 34)],
        [None] * 4,
    ]
    assert found.best.roof and "No height is on file for Shed" in " ".join(found.notes)
    with pytest.raises(StudyError, match="room on Hangar"):
        map_spots(snapshot(station("A", 130.4)), new, area, 34, columns=1, rows=2, roofs=roofs[1:2])


def offers(airport, new, keep_frequency=False):
    return best_channel_and_spot(airport, new, parts(), keep_frequency=keep_frequency)


def test_a_rough_draft_is_offered_exact_spots_on_its_roof_and_free_channels():
    airport = snapshot(station("A", 130.0), station("B", 131.0, 300), roofs=(PIER,))
    found = offers(airport, rough())
    assert len({one.station.frequency_hz for one in found} - {130_000_000, 131_000_000}) == 3
    for offer in found:
        antenna = offer.station.antenna
        assert offer.passes and offer.moved and offer.roof == "Pier" and not antenna.rough
        assert abs(antenna.north_ft) <= 14 and antenna.height_ft == 30
        assert min(math.hypot(antenna.east_ft - east, antenna.north_ft) for east in (0, 300)) >= 60
        assert not find_conflicts(as_sole_proposal(airport, offer.station))


def test_an_exact_spot_that_works_is_kept_and_so_is_a_frequency_when_asked():
    new = station("New", 136.5, 350, proposed=True)
    first = offers(snapshot(station("A", 129.0), roofs=(PIER,)), new, keep_frequency=True)[0]
    assert first.passes and not first.moved and first.station.antenna == new.antenna
    assert first.station.frequency_hz == 136_500_000


def test_where_nothing_passes_the_least_bad_says_what_else_it_would_take():
    # A's noise comes out of A, on the newcomer's own channel: only a filter on A takes it off.
    airport = snapshot(station("A", 130.0, power_w=50), roofs=(box("Hut", -10, -10, 80, 10),))
    [offer] = offers(airport, rough(mhz=131.0), keep_frequency=True)
    assert not offer.passes and offer.further.clears
    assert "A" in {measure.station for measure in offer.further.measures}
    assert len(offer.steps) == len(offer.filters)
