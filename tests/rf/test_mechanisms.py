"""Each mechanism on a case that can be worked by hand. 10 W is 40 dBm, and a measured path keeps the sums whole."""

from dataclasses import replace
from itertools import combinations

import pytest

from analysis.rf.inputs import AntennaPair, Criteria
from analysis.rf.paths.duty import duty_cycle
from analysis.rf.study import run_study
from tests.rf.build import radio, snapshot, station


def found(mechanism, *stations, isolation_db=40, **fields):
    """Findings of one mechanism, with the same isolation between every two stations."""
    pairs = (
        AntennaPair(antenna_a=a.name, antenna_b=b.name, isolation_db=isolation_db) for a, b in combinations(stations, 2)
    )
    result = run_study(snapshot(*stations, pairs=tuple(pairs), **fields), keep=None)
    return [finding for finding in result.findings if finding.mechanism == mechanism]


def sender(name, mhz, **fields):
    return station(name, mhz, role="transmitter", **fields)


def listener(mhz, name="R", **fields):
    return station(name, mhz, role="receiver", **fields)


def test_three_signals_are_6_db_up_and_a_warning_unless_one_is_always_on():
    others = sender("B", 131.0), sender("C", 130.1), listener(132.2)
    [rare] = found("transmitter_im", sender("A", 131.3), *others)
    assert rare.sources == (("A", 1), ("B", 1), ("C", -1))
    assert rare.level_dbm == pytest.approx(40 + 30 - 40 + 6.02 - 40 - 40 - 40, abs=0.01)
    assert (rare.severity, rare.probability) == ("warning", 0.000125)
    [common] = found("transmitter_im", sender("D-ATIS", 131.3), *others)
    assert (common.severity, common.probability, common.probability_assumed) == ("conflict", 0.0025, True)


@pytest.mark.parametrize(
    ("name", "mhz", "duty"),
    [
        *[(name, 135.4, 1) for name in ("D-ATIS 135.400", "atis", "ATIS2", "AWOS-3", "ASOS", "Weather")],
        *[("Localizer", 110.5, 1), ("FM", 101.1, 1), ("Gratis Air", 130, 0.05), ("Ramp", 130, 0.05)],
    ],
)
def test_atis_weather_broadcast_and_navaids_are_always_on_unless_stated(name, mhz, duty):
    assert duty_cycle(station(name, mhz), Criteria()) == duty
    assert duty_cycle(station(name, mhz, duty_cycle=0.2), Criteria()) == 0.2


def test_the_seventh_order_is_20_db_down_and_marked_as_assumed():
    [finding] = found("transmitter_im", sender("A", 130.4), sender("B", 130.6), listener(129.8), isolation_db=20)
    assert (finding.order, finding.level_dbm) == (7, pytest.approx(40 + 30 - 40 - 20 - 3 * 20 - 20))
    assert [term.value_db for term in finding.budget if term.assumed] == [-20]


def test_a_far_stronger_carrier_adds_what_it_has_beyond_5_db():
    [finding] = found("transmitter_im", sender("A", 130.4, power_w=1), sender("B", 131, power_w=100), listener(129.8))
    assert (finding.host, finding.level_dbm) == ("A", pytest.approx(30 + 30 - 40 - (40 - 15) - 40))


def test_a_product_is_made_in_the_host_that_makes_it_highest():
    good, poor = sender("A", 130.4, im_attenuation_db=70), sender("B", 131, im_attenuation_db=20)
    [finding] = found("transmitter_im", good, poor, listener(129.8))
    assert (finding.host, finding.level_dbm) == ("B", pytest.approx(40 + 30 - 20 - 2 * 40 - 40))


def test_two_uhf_radios_mix_down_into_the_air_band():
    stations = sender("Business", 460.0), sender("Military", 330.0), listener(130.0)
    [in_transmitter] = found("transmitter_im", *stations)
    assert (in_transmitter.order, in_transmitter.sources) == (2, (("Business", 1), ("Military", -1)))
    # The preselector takes 50 dB off each carrier.
    [in_receiver] = found("receiver_im", *stations, isolation_db=10)
    assert in_receiver.level_dbm == pytest.approx(2 * (40 - 10 - 50) - 50)


def test_two_fm_broadcasters_mix_up_into_the_air_band():
    broadcast = {"power_w": 10_000, "service": "broadcast"}
    [finding] = found(
        "receiver_im", sender("FM1", 107.9, **broadcast), sender("FM2", 97.7, **broadcast), listener(118.1)
    )
    assert (finding.sources, finding.probability, finding.severity) == ((("FM1", 2), ("FM2", -1)), 1, "conflict")


@pytest.mark.parametrize(("spacing_hz", "hits"), [(25_000, 1), (8333, 0)])
def test_a_product_hits_within_half_the_receivers_spacing(spacing_hz, hits):
    stations = sender("A", 130.4, offset_hz=5000), sender("B", 131), listener(129.8, spacing_hz=spacing_hz)
    assert [finding.frequency_hz for finding in found("transmitter_im", *stations)] == [129_810_000] * hits


def test_a_station_on_split_frequencies_is_hit_where_it_listens():
    split = station("S", 135, rx_frequency_hz=129_800_000)
    assert [f.victim for f in found("transmitter_im", sender("A", 130.4), sender("B", 131), split)] == ["S"]
    assert run_study(snapshot(split)).findings == ()


def test_radios_on_one_channel_or_on_the_victims_make_no_product():
    assert found("transmitter_im", sender("A", 130.4), sender("A2", 130.4), sender("B", 131), listener(131)) == []


@pytest.mark.parametrize(
    ("fields", "count"),
    [
        ({}, 1),
        ({"licensee": "R Air"}, 0),
        ({"licensee": " r air"}, 0),
        ({"network": "Net"}, 0),
        ({"network": "Other"}, 1),
    ],
)
def test_only_a_stranger_on_the_channel_is_a_finding(fields, count):
    stations = sender("A", 130, **fields), listener(130, network="Net")
    assert [finding.level_dbm for finding in found("co_channel", *stations)] == [0] * count
    assert found("transmitter_noise", *stations) == found("blocking", *stations) == []


def test_two_stations_with_no_licensee_are_strangers():
    assert len(found("co_channel", sender("A", 130, licensee=""), listener(130, licensee=""))) == 1


def test_a_narrow_channel_is_heard_by_the_wide_one_beside_it_but_not_the_reverse():
    narrow, wide = station("Narrow", 130.008333, spacing_hz=8333), station("Wide", 130)
    assert [finding.victim for finding in found("co_channel", narrow, wide)] == ["Wide"]
    assert [finding.victim for finding in found("transmitter_noise", narrow, wide)] == ["Narrow"]


def test_only_am_cross_modulates():
    [finding] = found("cross_modulation", sender("A", 131), listener(130), isolation_db=30)
    assert (finding.shortfall_db, finding.limit_assumed) == (10 - 4, True)
    fm = sender("A", 131, radio=replace(radio(), modulation="fm"))
    assert found("cross_modulation", fm, listener(130), isolation_db=30) == []


@pytest.mark.parametrize(
    ("east_ft", "power_w", "noise_conflict_db", "severities"),
    [(200, 10, 28, ["warning"]), (201, 10, 28, []), (201, 10, 0, ["conflict"]), (201, 100, 28, ["conflict"])],
)
def test_noise_warns_within_200_ft_and_conflicts_at_any_distance(east_ft, power_w, noise_conflict_db, severities):
    stations = sender("A", 130, power_w=power_w), station("R", 130.5, east_ft, role="receiver")
    result = run_study(snapshot(*stations, criteria=Criteria(noise_conflict_db=noise_conflict_db)))
    assert [finding.severity for finding in result.findings if finding.mechanism == "transmitter_noise"] == severities


@pytest.mark.parametrize(("mhz", "assumed"), [(130.1, True), (130.2, False), (135, False), (136, True)])
def test_the_default_radios_curves_are_marked_as_assumed_beyond_1_6s_range(mhz, assumed):
    stations = sender("A", 130), listener(mhz)
    assert found("transmitter_noise", *stations)[0].budget[1].assumed is assumed
    assert found("blocking", *stations)[0].limit_assumed is assumed


@pytest.mark.parametrize(
    ("source", "victim", "level_dbm", "cause"),
    [
        (sender("A", 121.5), listener(243), 40 - 80 - 40, "second harmonic"),
        (sender("A", 92), listener(460), 40 - 80 - 40, "fifth harmonic"),
        (sender("A", 130, radio=replace(radio(), spurs_dbc=((-1e6, -70),))), listener(129), 40 - 70 - 40, "declared"),
        (sender("A", 151.4), listener(130, radio=radio("Older VHF")), 40 - 40 - 70, "image"),
        (sender("A", 10.7), listener(130, radio=radio("Older VHF")), 40 - 40 - 80, "intermediate"),
        (listener(119.3, "A", radio=radio("Older VHF")), listener(130), -57 - 40, "oscillator"),
    ],
)
def test_each_kind_of_spurious_signal(source, victim, level_dbm, cause):
    [finding] = found("spurious", source, victim)
    assert (finding.sources, finding.level_dbm) == ((("A", 1),), pytest.approx(level_dbm))
    assert cause in finding.notes[0]


@pytest.mark.parametrize(("east_ft", "count"), [(200, 1), (201, 0)])
def test_colocated_transmitters_that_hit_a_protected_frequency_are_reported_with_no_receiver(east_ft, count):
    quiet = {"power_w": 0.001, "service": "atc", "role": "transmitter"}
    result = run_study(snapshot(station("A", 126, **quiet), station("B", 130.5, east_ft, **quiet)), keep=0)
    assert [(f.victim, f.severity, f.level_dbm) for f in result.findings] == [
        ("121.500 MHz (protected)", "warning", None)
    ] * count
    assert result.verdict == ("warnings" if count else "clear")


def test_an_unlocated_station_gives_warnings_without_a_level():
    listed = station("Tower", 131, east=None, power_w=None)
    result = run_study(
        snapshot(sender("A", 130.4), listed, station("C", 129.8, 5000), station("D", 131, -5000, role="receiver"))
    )
    assert {(f.mechanism, f.victim, f.severity, f.level_dbm) for f in result.findings} == {
        ("transmitter_im", "C", "warning", None),
        ("transmitter_im", "Tower", "warning", None),
        ("co_channel", "D", "warning", None),
    }
    assert all("a position for Tower" in finding.notes[0] for finding in result.findings)


def test_an_incomplete_study_is_never_clear():
    result = run_study(snapshot(station("A", 130, proposed=True), station("Tower", 118.1, east=None)))
    assert (result.findings, result.verdict, result.complete, result.unlocated) == ((), "warnings", False, ("Tower",))


@pytest.mark.parametrize("stations", [(), (listener(130),), (sender("A", 130), sender("B", 131, east=900))])
def test_an_airport_with_nothing_to_disturb_is_clear(stations):
    result = run_study(snapshot(*stations))
    assert (result.verdict, result.complete, result.findings) == ("clear", True, ())
