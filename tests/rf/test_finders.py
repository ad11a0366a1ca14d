"""Best channel and best spot, against full studies and the exhaustive reference."""

import math
import random
from dataclasses import replace

import pytest

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, AntennaPair
from analysis.rf.planning.best_channel import on_channel, rank_channels
from analysis.rf.planning.best_spot import Area, at_spot, map_spots
from analysis.rf.planning.margins import as_sole_proposal
from analysis.rf.study import find_conflicts, run_study
from benchmarks.engine import airport as hub
from tests.rf.build import example_1, made_up, snapshot, station
from tests.rf.random_airports import random_airport, with_other_bands

ROOF = Area(west_ft=-200, east_ft=400, south_ft=-150, north_ft=150)


def assert_agrees_with_a_full_study(margin, airport, form):
    study = run_study(as_sole_proposal(airport, form), keep=None)
    conflicts = [finding for finding in study.findings if finding.severity == "conflict"]
    assert (margin.margin_db < 0) == bool(conflicts)
    assert margin.cautions == sum(finding.shortfall_db is None for finding in study.findings)
    assert margin.in_doubt == (margin.clear and bool(study.in_doubt))
    seconds = {receiver.station: receiver.disturbed_s_per_hour for receiver in study.receivers}
    assert margin.suffered_s_per_hour == pytest.approx(seconds.pop(form.name, 0), rel=0.05, abs=0.1)
    assert margin.caused_s_per_hour == pytest.approx(sum(seconds.values()), rel=0.05, abs=0.1)
    if conflicts:
        assert margin.excess_db == pytest.approx(conflicts[0].excess_db, abs=0.2)
    elif margin.worst and margin.worst.mechanism == "combined":
        assert study.closest is None or margin.excess_db > study.closest.excess_db
    else:
        assert margin.excess_db == pytest.approx(study.closest.excess_db if study.closest else -30, abs=0.01)


@pytest.mark.parametrize("seed", range(6))
def test_channel_margins_agree_with_full_studies_at_random_airports(seed):
    airport = random_airport(seed, size=12)
    new = next(one for one in airport.stations if one.antenna.located and one.power_w)
    ranking = rank_channels(airport, new, narrow=bool(seed % 2))
    assert len(ranking.channels) == (444 if seed % 2 else 148)
    for channel in [ranking.channels[0], *random.Random(seed).sample(ranking.channels, 5)]:
        assert_agrees_with_a_full_study(
            channel.margin, airport, on_channel(new, channel.frequency_hz, channel.spacing_hz)
        )


@pytest.mark.parametrize("seed", range(6))
def test_spot_margins_agree_with_full_studies_at_random_airports(seed):
    airport = random_airport(seed, size=12)
    new = station("New", 130.425, east=None)
    spots = map_spots(
        airport, new, Area(west_ft=-900, east_ft=900, south_ft=-500, north_ft=500), 45, columns=20, rows=17
    )
    for spot in random.Random(seed).sample([spot for row in spots.spots for spot in row], 5):
        assert_agrees_with_a_full_study(spot.margin, airport, at_spot(new, spot.east_ft, spot.north_ft, 45))


def test_at_a_made_up_airport_the_best_channel_passes_a_study_and_the_worst_fails_it():
    airport = made_up(60, seed=3, proposed=1)
    new = airport.stations[-1]
    ranking = rank_channels(airport, new)
    assert [channel.rank for channel in ranking.channels] == list(range(1, 149))
    assert ranking.best == ranking.channels[0]
    assert ranking.study == run_study(as_sole_proposal(airport, on_channel(new, ranking.best.frequency_hz, 25_000)))
    assert ranking.study.verdict != "conflicts"
    assert ranking.channels[-1].margin.worst.mechanism == "co_channel"
    for channel in ranking.channels[::49]:
        assert_agrees_with_a_full_study(channel.margin, airport, on_channel(new, channel.frequency_hz, 25_000))
    assert "ASRI assigns" in ranking.notes[0]


def test_the_worked_examples_channel_has_the_margin_of_its_worst_product():
    airport = example_1()
    [channel] = [c for c in rank_channels(airport, airport.stations[1]).channels if c.frequency_hz == 131_000_000]
    assert channel.margin.margin_db == pytest.approx(-18.9, abs=0.05)
    assert channel.margin.reason == "Transmitter intermodulation from B and A on D: 18.9 dB over."


def test_a_margin_that_is_left_is_what_the_neighbours_power_may_rise_before_the_first_conflict():
    def airport(rise_db):
        return snapshot(station("A", 125.0, 480, 0, power_w=25 * 10 ** (rise_db / 10), role="transmitter"))

    new = station("B", 130, 0, 0)
    [margin] = [c.margin for c in rank_channels(airport(0), new).channels if c.frequency_hz == 130_000_000]
    assert margin.worst.mechanism == "combined"  # noise, blocking and cross modulation come on the air together
    assert not find_conflicts(as_sole_proposal(airport(margin.margin_db - 0.1), new))
    assert find_conflicts(as_sole_proposal(airport(margin.margin_db + 0.1), new))


@pytest.mark.parametrize(("size", "seed", "coverage"), [(60, 3, ""), (100, 2, "ramp")])
def test_at_a_crowded_airport_no_channel_is_clear_that_signals_together_would_fail(size, seed, coverage):
    airport = made_up(size, seed, proposed=1)
    airport = replace(airport, stations=tuple(replace(one, coverage=coverage) for one in airport.stations))
    channels = [one for one in rank_channels(airport, airport.stations[-1]).channels if not one.use.barred]
    clear = [one for one in channels if one.margin.clear]
    together = [one for one in channels if not one.margin.clear and one.margin.worst.mechanism == "combined"]
    assert clear
    assert together
    for channel in (*clear, *together[:10]):
        proposal = as_sole_proposal(airport, on_channel(airport.stations[-1], channel.frequency_hz, 25_000))
        assert channel.margin.clear == (not find_conflicts(proposal))
    free = [one.margin for one in channels[len(clear) :] if one.margin.worst.mechanism != "co_channel"]
    seconds = [round(one.caused_s_per_hour + one.suffered_s_per_hour, 1) for one in free]
    assert seconds == sorted(seconds)


def test_at_a_crowded_airport_the_cells_on_either_side_of_the_limit_agree_with_full_studies():
    airport = made_up(60, seed=3, proposed=1)
    new = airport.stations[-1]
    east, north = new.antenna.east_ft, new.antenna.north_ft
    area = Area(west_ft=east - 400, east_ft=east + 400, south_ft=north - 400, north_ft=north + 400)
    cells = [cell for row in map_spots(airport, new, area, 60, columns=18, rows=18).spots for cell in row]
    nearest = sorted(cells, key=lambda cell: abs(cell.margin.margin_db))[:12]
    assert {cell.margin.clear for cell in nearest} == {True, False}
    for cell in nearest:
        assert_agrees_with_a_full_study(cell.margin, airport, at_spot(new, cell.east_ft, cell.north_ft, 60))


def test_a_channel_that_an_unlocated_stranger_uses_is_never_recommended():
    ranking = rank_channels(snapshot(station("Listed", 128.825, east=None, power_w=None)), station("New", 130))
    last = [one for one in ranking.channels if not one.use.barred][-1]
    assert (last.frequency_hz, last.margin.clear) == (128_825_000, False)
    assert (ranking.best.frequency_hz, ranking.complete) == (128_850_000, False)


def test_with_no_clear_channel_nothing_is_recommended():
    mast = Antenna(name="Mast", east_ft=0, north_ft=0, height_ft=30)
    ranking = rank_channels(snapshot(station("A", 130, antenna=mast)), station("B", 131, antenna=mast))
    assert (ranking.best, ranking.study) == (None, None)


def test_the_best_spot_is_the_nearest_with_3_db_to_spare_and_has_passed_a_study():
    airport = example_1()
    b = airport.stations[1]
    spots = map_spots(
        airport, b, Area(west_ft=-1000, east_ft=1000, south_ft=-1000, north_ft=1000), 30, columns=20, rows=20
    )
    assert (spots.spots[0][0].east_ft, spots.spots[0][0].north_ft, spots.spots[0][1].east_ft) == (-950, -950, -850)
    clear = [spot for row in spots.spots for spot in row if spot.clear and spot.margin.margin_db >= 3]
    assert all(spot.margin.in_doubt for spot in clear)  # the roof adds 10 dB to each of the product's paths
    assert spots.distance_ft == pytest.approx(min(math.dist((60, 0), (s.east_ft, s.north_ft)) for s in clear))
    assert spots.distance_ft > 400  # 18.9 dB more than 60 ft gives takes some 530 ft
    assert spots.study == run_study(as_sole_proposal(airport, at_spot(b, spots.best.east_ft, spots.best.north_ft, 30)))
    assert spots.study.verdict != "conflicts"


def test_a_further_spot_with_no_doubt_is_preferred_to_a_nearer_one_in_doubt():
    airport = example_1()
    area = Area(west_ft=0, east_ft=8000, south_ft=-10, north_ft=10)
    spots = map_spots(airport, airport.stations[1], area, 30, columns=40, rows=1)
    assert (spots.best.margin.in_doubt, spots.study.in_doubt) == (False, ())
    nearer = [spot for spot in spots.spots[0] if spot.clear and spot.east_ft < spots.best.east_ft]
    assert nearer
    assert all(spot.margin.in_doubt for spot in nearer)


def test_a_spot_that_breaks_the_spacing_rule_is_not_recommended():
    airport = snapshot(station("A", 118.0, 0, 0, role="receiver"))
    area = Area(west_ft=0, east_ft=100, south_ft=-5, north_ft=5)
    level, stacked = (map_spots(airport, station("B", 136.9, 40, 0), area, ft, columns=10, rows=1) for ft in (30, 55))
    assert level.spots[0][4].margin.clear
    assert level.best.east_ft == 65
    assert not level.spots[0][4].clear
    assert stacked.spots[0][4].clear


def test_a_moved_station_leaves_its_shared_antenna_and_its_measurements_behind():
    airport = replace(example_1(), pairs=(AntennaPair(antenna_a="A", antenna_b="B", isolation_db=90),))
    b = airport.stations[1]
    plain = map_spots(example_1(), b, ROOF, 30, columns=4, rows=2)
    for moved in b, replace(b, antenna=airport.stations[0].antenna):
        spots = map_spots(airport, moved, ROOF, 30, columns=4, rows=2).spots
        assert [s.margin.margin_db for s in spots[0]] == [s.margin.margin_db for s in plain.spots[0]]


def test_channels_are_not_ranked_on_a_measurement_made_at_another_spot():
    plain = example_1(proposed=False)
    measured = replace(plain, pairs=(AntennaPair(antenna_a="A", antenna_b="B", isolation_db=90),))
    b = plain.stations[1]
    assert (
        rank_channels(measured, at_spot(b, 80, 0, 30)).channels == rank_channels(plain, at_spot(b, 80, 0, 30)).channels
    )
    assert rank_channels(measured, b).channels != rank_channels(plain, b).channels


def test_progress_rises_to_one():
    airport = example_1()
    for find in (
        rank_channels,
        lambda *given, progress: map_spots(*given, ROOF, 30, columns=20, rows=20, progress=progress),
    ):
        seen = []
        find(airport, airport.stations[1], progress=seen.append)
        assert seen == sorted(seen)
        assert seen[-1] == 1


@pytest.mark.parametrize(
    ("area", "height_ft", "columns", "cause"),
    [
        (replace(ROOF, east_ft=-300), 30, 50, "west edge"),
        (replace(ROOF, north_ft=math.nan), 30, 50, "south edge"),
        (ROOF, math.nan, 50, "height"),
        (ROOF, 30, 201, "10,000 cells"),
    ],
)
def test_a_map_that_cannot_be_made_is_refused(area, height_ft, columns, cause):
    with pytest.raises(StudyError, match=cause):
        map_spots(example_1(), station("New", 130), area, height_ft, columns=columns)


def test_channels_are_not_ranked_for_a_station_with_no_position():
    with pytest.raises(StudyError, match="New needs a position"):
        rank_channels(example_1(), station("New", 130, east=None))


def test_the_shared_look_up_of_a_map_loses_no_product_of_wide_signals(monkeypatch):
    mixed = with_other_bands(hub(40, proposed=1))
    area = Area(west_ft=-900, east_ft=900, south_ft=-500, north_ft=500)
    spots = map_spots(mixed, mixed.stations[-1], area, 45, columns=4, rows=3).spots
    monkeypatch.setattr("analysis.rf.search.receiver_products._sieve", lambda pool, *_: pool.sample)
    assert map_spots(mixed, mixed.stations[-1], area, 45, columns=4, rows=3).spots == spots
