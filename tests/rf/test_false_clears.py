"""Cases that the mechanisms' formulas alone would pass in silence."""

from dataclasses import replace

import pytest

from analysis.rf.inputs import AntennaPair
from analysis.rf.planning.best_channel import rank_channels
from analysis.rf.study import run_study
from tests.rf.build import hz, snapshot, station

A = station("A", 130.4)


def study(*stations, **fields):
    return run_study(snapshot(*stations, **fields))


def with_antenna(one, **changes):
    return replace(one, antenna=replace(one.antenna, **changes))


def test_a_licensees_own_narrow_channel_inside_its_wide_one_is_a_conflict():
    narrow = station("B", 130.408333, 6000, spacing_hz=8333, licensee=A.licensee, role="transmitter", proposed=True)
    [finding] = study(A, narrow).findings
    assert (finding.mechanism, finding.severity, finding.victim) == ("co_channel", "conflict", "A")
    assert finding.level_dbm == pytest.approx(40 - 80, abs=0.05)  # 60 ft is 40 dB, and a hundred times that 80


@pytest.mark.parametrize("fields", [{"role": "transmitter"}, {"rx_frequency_hz": hz(136.6)}], ids=["one-way", "split"])
def test_two_strangers_that_send_on_one_channel_are_warned_though_neither_listens_there(fields):
    old, new = replace(A, **fields), station("B", 130.4, 3000, role="transmitter", proposed=True)
    result = study(old, new)
    assert result.verdict == "warnings"
    assert [(f.mechanism, f.victim, f.level_dbm) for f in result.findings] == [
        ("co_channel", name, None) for name in "AB"
    ]
    assert "aircraft would hear both" in result.findings[0].notes[0]
    assert study(old, replace(new, licensee=A.licensee)).findings == ()
    taken = [one.frequency_hz for one in rank_channels(snapshot(old), new).channels if not one.margin.clear]
    assert hz(130.4) in taken


@pytest.mark.parametrize("fields", [{"licensee": "a air"}, {"network": "Net"}])
def test_sharing_a_channel_with_a_partner_is_no_finding_but_is_said(fields):
    result = study(replace(A, network="Net"), station("B", 130.4, antenna=A.antenna, proposed=True, **fields))
    assert (result.verdict, len(result.notes)) == ("clear", 1)
    assert result.notes[0].startswith("B's channel is already used here")


def test_a_proposal_at_an_airport_with_nothing_on_file_says_so():
    assert "No station is on file" in study(replace(A, proposed=True)).notes[0]
    assert study(A, station("B", 131, 5000, proposed=True)).notes == ()


@pytest.mark.parametrize(("feet", "count"), [(630, 1), (635, 0)])
def test_a_kilowatt_is_near_as_far_out_as_it_gives_the_field_of_100_w_at_200_ft(feet, count):
    result = study(A, station("B", 133.4, feet, role="transmitter", power_w=1000, proposed=True))
    assert [f.severity for f in result.findings if f.mechanism == "blocking"] == ["warning"] * count


def test_a_broadcast_carrier_far_past_a_receivers_blocking_level_is_reported_from_500_ft():
    fm = station("FM", 107.9, 500, role="transmitter", service="broadcast", power_w=100_000, proposed=True)
    [finding] = [f for f in study(A, fm).findings if f.mechanism == "blocking"]
    # 80 dBm, 56.8 dB of space and 10.1 dB of preselector, against -5 dBm and the margin.
    assert finding.shortfall_db == pytest.approx(80 - 56.8 - 10.1 + 5 + 6, abs=0.1)


def test_gain_that_a_change_adds_comes_off_a_measured_isolation():
    old = station("B", 131, 100)
    pairs = (AntennaPair(antenna_a="A", antenna_b="B", isolation_db=44),)
    result = study(A, with_antenna(replace(old, proposed=True), gain_dbi=12.15), replaced=(old,), pairs=pairs)
    assert result.verdict == "conflicts"
    assert {round(f.level_dbm, 2) for f in result.findings if f.mechanism == "blocking"} == {40 - 34}
    assert result.notes == ("Antenna B gains 10.0 dB, which comes off its measured isolation.",)


def test_a_measurement_does_not_follow_an_antenna_to_another_ground_elevation():
    old = with_antenna(station("B", 131, 60), ground_elevation_ft=300)
    new = with_antenna(replace(old, proposed=True), ground_elevation_ft=0)
    pairs = (AntennaPair(antenna_a="A", antenna_b="B", isolation_db=80),)
    assert study(with_antenna(A, ground_elevation_ft=0), new, replaced=(old,), pairs=pairs).verdict == "conflicts"


def test_more_power_behind_a_product_on_a_protected_frequency_is_reported():
    other, old = station("X", 125.5, role="transmitter"), station("Y", 129.5, 150, role="transmitter", power_w=1)
    result = study(other, replace(old, power_w=25, proposed=True), replaced=(old,))
    assert [finding.victim for finding in result.findings] == ["121.500 MHz (protected)"]
