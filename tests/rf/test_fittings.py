"""A proposal that fits equipment to an incumbent is charged only with the harm that this does."""

from dataclasses import replace

from analysis.rf.study import run_study
from tests.rf.build import example_1, fitted, made_up, radio, station


def with_a_changed(**changes):
    """B stands, and shares A's roof. The proposal is a far station, with work on B."""
    today = example_1(proposed=False)
    old = today.stations[1]
    stations = [replace(one, **changes) if one is old else one for one in today.stations]
    far = station("Far", "136.500", 30_000, 0, proposed=True)
    return replace(today, stations=(*stations, far), replaced=(old,))


def test_a_filter_on_an_incumbent_is_not_charged_with_what_that_disturbs_today():
    result = run_study(with_a_changed(filters=(fitted("Isolator"),)))
    assert result.verdict != "conflicts"
    assert {one.disturbed_s_per_hour for one in result.receivers} == {0}


def test_a_worse_radio_on_an_incumbent_is_charged():
    result = run_study(with_a_changed(radio=radio("Older VHF")))
    assert result.verdict == "conflicts"
    # B's noise passes A's limit whenever B sends, which is 5% of the time.
    assert round(next(one.disturbed_s_per_hour for one in result.receivers if one.station == "A")) == 180


def test_better_radios_on_a_crowded_roof_are_not_charged():
    """So many products are sampled here that no estimate of a time could tell."""
    today = made_up(150)
    old = today.stations[50:54]
    stations = [replace(one, radio=radio("Modern VHF")) if one in old else one for one in today.stations]
    far = station("Far", "127.000", 900_000, 0, proposed=True, power_w=0.01)
    result = run_study(replace(today, stations=(*stations, far), replaced=old), keep=1)
    assert result.verdict != "conflicts"
    assert {one.disturbed_s_per_hour for one in result.receivers} == {0}
