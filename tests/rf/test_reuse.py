"""The same channel at another airport, and the one list of channels that every search chooses from."""

import csv
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from analysis.rf.inputs import Criteria, DistantStation
from analysis.rf.paths.coverage import PROTECTION_DB, REACH
from analysis.rf.planning.best_channel import rank_channels
from analysis.rf.planning.candidates import WIDE_CHANNELS, candidate_channels, channels_to_try, nearest_users
from analysis.rf.remedies import Limits, find_remedies
from analysis.rf.remedies.offers import best_channel_and_spot
from analysis.rf.serial import snapshot_from_json, snapshot_to_json
from analysis.rf.study import run_study
from analysis.rf.study.reuse import nearest_first, needed_nm
from sites.base.radio import ENROUTE_HZ
from tests.needs import public_file
from tests.rf.build import hz, parts, snapshot, station

DATA_LINKS_MHZ = (129.125, 130.025, 130.425, 130.45, 131.125, 131.55, 136.65, 136.7, 136.8, 136.975)
NEW = station("New", 130, coverage="ramp", proposed=True)


def far(mhz=130, distance_nm=13, name="Far", **fields):
    fields = {"airport": "KMDW", "coverage": "ramp", "licensee": "Rival"} | fields
    return DistantStation(name=name, frequency_hz=hz(mhz), distance_nm=distance_nm, **fields)


def warned(own, *others, **fields):
    return [one.station for one in run_study(snapshot(own, elsewhere=others, **fields)).other_airports]


@pytest.mark.parametrize(
    ("a", "b", "nm"),
    [
        ({"coverage": "ramp"}, {"coverage": "ramp"}, 2 + 2 + 1.23 * (10 + 10)),
        ({"coverage": "", "service": "local"}, {"coverage": "ramp"}, 50 + 2 + 1.23 * (100 + 10)),
        ({"coverage": "", "service": "enroute"}, {"coverage": "medium"}, 200 + 100 + 1.23 * (212.13 + 141.42)),
        ({"coverage": "low"}, {"coverage": "high"}, 50 + 200 + 1.23 * (100 + 212.13) + 10),
    ],
)
def test_the_needed_distance_is_both_radii_and_both_radio_horizons(a, b, nm):
    assert needed_nm(far(**a), far(**b)) == pytest.approx(nm, abs=0.02)


@pytest.fixture(scope="module")
def loss_db():
    """P.528's median loss between two heights, interpolated over distance."""
    with public_file("p528-131mhz.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["time_percent"] == "50"]

    def loss(low_ft, high_ft, distance_nm):
        its = [row for row in rows if (int(row["h1_ft"]), int(row["h2_ft"])) == (low_ft, high_ft)]
        return np.interp(distance_nm, *([float(row[key]) for row in its] for key in ("distance_nm", "loss_db")))

    return loss


def gap_nm(a, b):
    """Between the edges of the two service volumes."""
    return needed_nm(far(coverage=a), far(coverage=b)) - REACH[a].radius_nm - REACH[b].radius_nm


def lead_db(loss_db, victim, other):
    """The wanted signal's lead at an aircraft on the edge of its volume, over an equal one on the edge of the other's.

    The file has few heights. Between them, losses are interpolated over the root of the height. For two aircraft at
    unlike heights, it is free space and what the horizon adds to that at the file's heights.
    """
    (radius_nm, ceiling_ft), gap = REACH[victim], gap_nm(victim, other)
    top_ft = max(ceiling_ft, REACH[other].ceiling_ft)

    def at_height(height_ft, heights_ft, loss):
        return np.interp(math.sqrt(height_ft), np.sqrt(heights_ft), [loss(one) for one in heights_ft])

    def free_space_db(distance_nm):
        return 80.15 + 20 * math.log10(distance_nm)

    def horizon_db(ft):
        return loss_db(ft, ft, 2.46 * math.sqrt(ft)) - free_space_db(2.46 * math.sqrt(ft))

    aloft = (2000, 4000, 15000, 45000)
    wanted_db = (
        loss_db(10, 50, 2) if victim == "ramp" else at_height(ceiling_ft, aloft, lambda ft: loss_db(50, ft, radius_nm))
    )
    if victim == other == "ramp":
        return loss_db(50, 50, gap) - wanted_db
    if "ramp" in (victim, other):
        return at_height(top_ft, aloft, lambda ft: loss_db(50, ft, gap + 1.23 * (ft**0.5 - top_ft**0.5))) - wanted_db
    added_db = [at_height(REACH[one].ceiling_ft, aloft[1:], horizon_db) for one in (victim, other)]
    horizon_nm = sum(1.23 * math.sqrt(REACH[one].ceiling_ft) for one in (victim, other))
    least_db_per_nm = (loss_db(45000, 45000, 600) - loss_db(45000, 45000, 500)) / 100
    return free_space_db(horizon_nm) + sum(added_db) / 2 + least_db_per_nm * (gap - horizon_nm) - wanted_db


@pytest.mark.parametrize("victim", REACH)
@pytest.mark.parametrize("other", REACH)
def test_at_the_needed_distance_p528_leaves_the_wanted_signal_14_db_ahead(loss_db, victim, other):
    assert lead_db(loss_db, victim, other) >= PROTECTION_DB


def test_a_channel_used_too_near_is_a_warning_and_never_a_conflict():
    result = run_study(snapshot(NEW, elsewhere=(far(distance_nm=28.5), far(distance_nm=28.7, name="Far enough"))))
    (warning,) = result.other_airports
    assert (warning.airport, warning.station, warning.distance_nm, warning.needed_nm) == ("KMDW", "Far", 28.5, 28.6)
    assert (result.verdict, result.findings, run_study(snapshot(NEW)).verdict) == ("warnings", (), "clear")


@pytest.mark.parametrize(
    ("own", "other", "counts"),
    [
        ({}, {"licensee": "new air"}, False),
        ({"network": "Net"}, {"network": "NET"}, False),
        ({"emission": "acars"}, {"emission": "vdl2"}, False),
        ({"emission": "acars"}, {}, True),
        ({"service": "atc"}, {"service": "atc"}, False),
        ({}, {"service": "atc"}, True),
        ({"role": "receiver"}, {"transmits": False}, False),
        ({"role": "receiver"}, {}, True),
        ({}, {"mhz": 130.025}, False),
        ({"rx_frequency_hz": hz(131)}, {"mhz": 131}, True),
        ({}, {"mhz": 130.008333, "spacing_hz": 8333, "licensee": "New Air"}, True),
        ({}, {"mhz": 129.991667, "spacing_hz": 8333}, True),
        ({"spacing_hz": 8333}, {"mhz": 130.008333, "spacing_hz": 8333}, False),
        ({"other_channels": ((hz(131), 25_000),)}, {"mhz": 131}, True),
        ({"antenna": station("New", 130, east=None).antenna}, {}, True),
    ],
)
def test_which_pairs_count(own, other, counts):
    assert bool(warned(replace(NEW, **own), far(**other))) == counts


def test_a_change_is_warned_only_of_what_it_makes_new_or_worse():
    today = {"replaced": (replace(NEW, proposed=False),)}
    assert warned(replace(NEW, power_w=5), far(), **today) == []
    assert warned(replace(NEW, coverage="low"), far(), **today) == ["Far"]
    assert warned(replace(NEW, frequency_hz=hz(131)), far(131), **today) == ["Far"]


def test_a_snapshot_keeps_its_other_airports_and_an_older_one_has_none():
    airport = snapshot(NEW, elsewhere=(far(),))
    stored = snapshot_to_json(airport)
    assert snapshot_from_json(stored) == airport
    del stored["elsewhere"], stored["criteria"]["data_link_hz"]
    assert snapshot_from_json(stored) == snapshot(NEW, criteria=Criteria(data_link_hz=()))


def test_the_few_users_that_a_snapshot_keeps_give_the_answers_of_the_whole_country():
    rng = random.Random(1)
    country = [
        far(
            rng.choice(ENROUTE_HZ[:12]) / 1e6 + rng.choice([0, 0, 0.008333]),
            rng.randrange(10, 900),
            f"S{number}",
            spacing_hz=rng.choice([25_000, 8333]),
            coverage=rng.choice(["", *REACH]),
            licensee=rng.choice(["New Air", "Other Air", "Rival"]),
        )
        for number in range(600)
    ]
    own = replace(NEW, frequency_hz=ENROUTE_HZ[3]), station("Other", 128.85, 900, proposed=True)
    nearest = nearest_users(snapshot(*own))
    for other in sorted(country, key=nearest_first):
        nearest.offer(other)
    few, whole = (snapshot(*own, elsewhere=tuple(others)) for others in (nearest.kept, country))
    assert len(few.elsewhere) < 100
    assert run_study(few).other_airports == run_study(whole).other_airports != ()
    for one in own:
        assert candidate_channels(few, one, WIDE_CHANNELS) == candidate_channels(whole, one, WIDE_CHANNELS)


def test_the_ranking_puts_free_channels_first_and_data_links_last():
    own = station("Own", 128.825, 9000, licensee="New Air")
    ranking = rank_channels(snapshot(own, elsewhere=(far(128.85, 5), far(128.875, 25))), NEW)
    assert ranking.best.use.is_free
    clear = [one for one in ranking.channels if one.clear]
    assert [one.frequency_hz for one in clear[-3:]] == [hz(128.875), hz(128.85), hz(128.825)]
    assert clear[-1].use.shared_with == ("Own",)
    assert {one.frequency_hz for one in ranking.channels[-10:] if not one.clear} == set(map(hz, DATA_LINKS_MHZ))


def test_where_no_channel_is_clear_the_least_bad_is_not_one_in_use_at_another_airport():
    ranking = rank_channels(snapshot(station("Beside", 136.9, 3), elsewhere=(far(128.825),)), NEW)
    assert ranking.best is None
    assert ranking.channels[0].use.is_free


def test_a_data_link_may_have_a_data_link_channel_and_the_list_can_be_changed():
    def offered(new, **criteria):
        return {one.frequency_hz for one in channels_to_try(snapshot(criteria=Criteria(**criteria)), new)}

    assert offered(replace(NEW, emission="acars")) - offered(NEW) == set(map(hz, DATA_LINKS_MHZ))
    assert offered(NEW, data_link_hz=()) - offered(NEW, data_link_hz=(hz(131),)) == {hz(131)}


def test_offers_and_plans_take_the_free_channel_or_say_that_theirs_is_not():
    rival = station("Rival", 130, 5000)
    crowded = tuple(far(one / 1e6, 25 if one == hz(131.9) else 5) for one in ENROUTE_HZ)
    for elsewhere, wanted_mhz in ((crowded[:-2], 136.95), (crowded, 131.9)):
        airport = snapshot(rival, NEW, elsewhere=elsewhere)
        offer = best_channel_and_spot(airport, NEW, parts(), keep_frequency=False)[0]
        plan = find_remedies(airport, parts(), Limits(move_across_ft=0, move_up_ft=0)).plans[0]
        (retuning,) = plan.measures
        assert offer.station.frequency_hz == retuning.frequency_hz == hz(wanted_mhz)
        assert offer.channel.is_free == ("in use at another airport, 25 NM away" not in retuning.reason)
        assert offer.channel.is_free == (wanted_mhz == 136.95)
