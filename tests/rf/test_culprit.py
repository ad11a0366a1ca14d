import math
import random
from dataclasses import replace

import pytest

from analysis.rf.errors import StudyError
from analysis.rf.products.culprit import combined_conflict, rank_suspects, read_attenuator_test, unknown_transmitters
from analysis.rf.study import run_study
from tests.rf.build import example_1, hz, made_up, radio, snapshot, station


def names(suspect):
    return {source.station for source in suspect.finding.sources}


def planted(seed, **fields):
    """A made-up airport with two more transmitters, side by side, whose 2P − Q falls on one of its receivers."""
    airport = made_up(100, seed)
    victim = random.Random(seed).choice(airport.stations[30:])
    east, north, mhz = victim.antenna.east_ft + 700, victim.antenna.north_ft + 700, victim.frequency_hz
    p = station("P", (mhz + 1_100_000) / 1e6, east, north, **fields)
    q = station("Q", (mhz + 2_200_000) / 1e6, east + 30, north, **fields)
    return replace(airport, stations=(*airport.stations, p, q)), victim.name


@pytest.mark.parametrize("seed", range(1, 6))
def test_a_planted_culprit_is_found(seed):
    airport, victim = planted(seed, radio=radio("Older VHF"), power_w=25, duty_cycle=0.5)
    first = rank_suspects(airport, victim)[0]
    assert (first.finding.mechanism, names(first), first.finding.host) == ("transmitter_im", {"P", "Q"}, "P")
    assert all("Q" not in names(one) for one in rank_suspects(airport, victim, ruled_out=["Q"]))


@pytest.mark.parametrize("seed", range(1, 4))
def test_a_culprit_that_looks_harmless_on_file_is_found_once_it_is_heard(seed):
    airport, victim = planted(seed, im_attenuation_db=90, power_w=2)
    assert {"P", "Q"} not in map(names, rank_suspects(airport, victim, keep=3))
    suspects = rank_suspects(airport, victim, heard=["P", "Q"])
    assert names(suspects[0]) == {"P", "Q"}
    assert all(set(one.heard) == {"P", "Q"} for one in suspects)


def test_the_worked_example_is_ranked_by_level_and_probability():
    suspects = rank_suspects(example_1(), "C")
    assert (suspects[0].finding.mechanism, suspects[0].finding.severity) == ("transmitter_im", "conflict")
    assert suspects[0].margin_db == pytest.approx(9.6, abs=0.05)
    assert suspects[0].score_db == pytest.approx(9.6 + 10 * math.log10(0.05 * 0.05), abs=0.05)
    assert suspects[0].s_per_hour == pytest.approx(9)
    assert [one.score_db for one in suspects] == sorted((one.score_db for one in suspects), reverse=True)


def test_a_receivers_coverage_raises_the_limit_that_suspects_are_held_to():
    a, b, c, d = example_1().stations
    first = rank_suspects(snapshot(a, b, replace(c, coverage="ramp"), d), "C", heard=["A", "B"])[0]
    assert first.margin_db == pytest.approx(-91.4 - -80.1, abs=0.1)


def broadcasters():
    """2 × 107.9 − 97.7 is 118.1, two channels off the tower's."""
    fm = {"role": "transmitter", "service": "broadcast", "power_w": 50_000}
    tower = station("Tower", 118.15, 6000, role="receiver")
    return snapshot(station("F1", 107.9, **fm), station("F2", 97.7, 20, **fm), tower)


def test_a_wide_product_made_in_a_broadcaster_is_a_suspect_but_never_a_conflict():
    [suspect] = [one for one in rank_suspects(broadcasters(), "Tower") if one.in_broadcaster]
    assert (names(suspect), suspect.finding.frequency_hz, suspect.s_per_hour) == ({"F1", "F2"}, hz(118.1), 3600)
    assert (suspect.margin_db > 0, suspect.finding.severity, suspect.score_db) == (True, "warning", 0)
    in_receiver = rank_suspects(broadcasters(), "Tower", attenuator=read_attenuator_test(3, 9))
    assert not any(one.in_broadcaster for one in in_receiver)


def test_working_backwards_allows_for_the_width_of_an_fm_product():
    first = unknown_transmitters(hz(118.15), [hz(107.9)], snapshot=broadcasters())[0]
    assert (first.frequency_hz, first.stations) == (hz(97.65), ("F2",))
    assert first.within_hz == pytest.approx(12_500 + 4.5 * math.hypot(64_000, 32_000), abs=1)
    assert {one.within_hz for one in unknown_transmitters(hz(129.8), [hz(130.4)])} == {0}


def test_a_receivers_combined_conflict_is_that_of_a_study_of_the_airport():
    airport = made_up(40)
    expected = {one.victim: one for one in run_study(airport).findings if one.mechanism == "combined"}
    assert 0 < len(expected) < 40
    for one in airport.stations:
        found, wanted = combined_conflict(airport, one.name), expected.get(one.name)
        assert (found and found.sources) == (wanted and wanted.sources)
        assert (found and found.probability) == pytest.approx(wanted and wanted.probability)


def test_a_short_list_is_the_head_of_a_long_one():
    airport = made_up(100)
    assert rank_suspects(airport, "CO-5", keep=5) == rank_suspects(airport, "CO-5", keep=200)[:5]


def test_the_attenuator_test_narrows_the_suspects():
    def mechanisms(drop_db):
        suspects = rank_suspects(example_1(), "C", attenuator=read_attenuator_test(3, drop_db))
        return {one.finding.mechanism for one in suspects}

    assert mechanisms(3) == {"transmitter_im", "transmitter_noise"}
    assert mechanisms(9) == {"receiver_im", "cross_modulation"}
    assert mechanisms(25) == mechanisms(9) | {"blocking"}
    assert mechanisms(6) == mechanisms(3) | mechanisms(25)


def test_once_a_station_is_heard_what_carries_no_voice_comes_last():
    mechanisms = [one.finding.mechanism for one in rank_suspects(example_1(), "C", heard=["A"])]
    assert mechanisms == ["transmitter_im", "receiver_im", "cross_modulation", "transmitter_noise", "blocking"]


def test_a_station_with_no_position_is_a_suspect_without_a_level():
    airport = snapshot(station("A", 130.4), station("Tower", 131.0, None), station("C", 129.8, 0, 9000))
    [suspect] = rank_suspects(airport, "C", heard=["Tower"])
    assert (names(suspect), suspect.margin_db) == ({"A", "Tower"}, None)


def test_the_receivers_own_company_on_its_channel_is_a_suspect_too():
    airport = snapshot(station("Ramp", 130.4, licensee="One"), station("Hangar", 130.4, 3000, licensee="One"))
    assert rank_suspects(airport, "Ramp")[0].finding.mechanism == "co_channel"


@pytest.mark.parametrize(
    ("victim", "fields", "cause"),
    [
        ("Z", {}, "No station is named Z"),
        ("C", {"heard": ["A"], "ruled_out": ["A"]}, "both heard and ruled out"),
        ("C", {"heard": ["D"]}, "only receives"),
        ("A", {"ruled_out": ["A"]}, "the receiver that suffers"),
    ],
)
def test_a_report_that_contradicts_itself_is_refused(victim, fields, cause):
    with pytest.raises(StudyError, match=cause):
        rank_suspects(example_1(), victim, **fields)


def frequencies(*arguments, **options):
    return [one.frequency_hz / 1e6 for one in unknown_transmitters(*arguments, **options)]


def test_heard_on_146_70_with_146_52_known_the_other_is_on_146_34_or_146_61():
    assert frequencies(hz(146.70), [hz(146.52)]) == [146.34, 146.61]
    assert frequencies(hz(146.70), [hz(146.52)], orders=(3, 5)) == [146.34, 146.61, 146.43, 146.58]
    assert 439.74 in frequencies(hz(146.70), [hz(146.52)], other_bands=True)


def test_two_known_transmitters_give_the_third_of_a_three_signal_product():
    assert frequencies(hz(130), [hz(131), hz(131.4)]) == [129.6, 130.4, 132.4]
    for one in unknown_transmitters(hz(130), [hz(131), hz(131.4)], orders=(3, 4, 5), other_bands=True):
        terms = zip(one.coefficients, (hz(131), hz(131.4), one.frequency_hz), strict=True)
        assert sum(k * f for k, f in terms) == pytest.approx(hz(130), abs=2)


def test_a_candidate_that_is_on_file_is_named_and_comes_first():
    first, second = unknown_transmitters(hz(129.8), [hz(130.4)], snapshot=example_1())
    assert (first.frequency_hz, first.stations, second.stations) == (hz(131), ("B",), ())
    with pytest.raises(StudyError, match="different channels"):
        unknown_transmitters(hz(129.8), [hz(129.8)])


@pytest.mark.parametrize(
    ("pad_db", "drop_db", "origin", "order"),
    [
        (3, 3, "external", None),
        (3, 3.8, "external", None),
        (3, 9, "receiver", 3),
        (3, 15, "receiver", 5),
        (10, 29, "receiver", 3),
        (3, 6, "mixed", None),
        (3, 12, "mixed", None),
        (1, 2, "mixed", None),
        (3, 25, "receiver", None),
        (3, 0, "inconclusive", None),
        (3, -2, "inconclusive", None),
    ],
)
def test_the_drop_behind_a_pad_tells_where_the_interference_is_made(pad_db, drop_db, origin, order):
    reading = read_attenuator_test(pad_db, drop_db)
    assert (reading.origin, reading.order) == (origin, order)


@pytest.mark.parametrize(("pad_db", "drop_db"), [(0, 3), (math.nan, 3), (3, math.nan)])
def test_a_reading_that_is_no_reading_is_refused(pad_db, drop_db):
    with pytest.raises(StudyError):
        read_attenuator_test(pad_db, drop_db)
