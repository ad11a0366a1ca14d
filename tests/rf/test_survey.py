from collections import Counter

import pytest

from analysis.rf.errors import StudyError
from analysis.rf.inputs import AntennaPair
from analysis.rf.products import Mixer
from analysis.rf.products.survey import stream_products, survey_products, survey_station
from tests.rf.build import example_1, snapshot, station
from tests.rf.random_airports import random_airport
from tests.rf.test_products import brute_force


def test_the_worked_example_has_one_neighbour_and_two_products_in_use():
    result = survey_station(example_1(), "B")
    [neighbour] = result.neighbours
    assert (neighbour.name, neighbour.licensee, neighbour.distance_ft) == ("A", "Alpha Air", 60)
    assert neighbour.isolation_db == pytest.approx(40, abs=0.1)
    assert (result.total, result.third_order, result.fifth_order, result.with_station) == (4, 2, 2, 4)
    assert [(one.frequency_hz, one.users) for one in result.in_use] == [
        (129_800_000, (("C", "Charlie Cargo"),)),
        (131_600_000, (("D", "Dune Regional"),)),
    ]
    first = survey_products(result).products[0]
    assert (first.formula, first.users[0].station) == ("2×130.400 − 131.000", "C")


def test_a_survey_reaches_200_ft_by_the_surveyed_distance_and_names_what_it_cannot_place():
    airport = snapshot(
        station("N", 130.4),
        station("Edge", 130.5, 200),
        station("Beyond", 130.6, 201),
        station("Taped", 130.7, 900),
        station("Listener", 131.0, 90, role="receiver"),
        station("Unknown", 118.0, None),
        pairs=(AntennaPair(antenna_a="Taped", antenna_b="N", distance_ft=150),),
    )
    result = survey_station(airport, "N")
    assert [one.name for one in result.neighbours] == ["Listener", "Taped", "Edge"]
    assert [signal.stations for signal in result.signals] == [("N",), ("Edge",), ("Taped",)]
    assert result.unlocated == ("Unknown",)
    assert (survey_station(airport, "Unknown").located, survey_station(airport, "Unknown").total) == (False, 0)


def test_a_product_on_a_protected_frequency_is_marked_with_no_station_there():
    result = survey_station(snapshot(station("N", 121.8), station("X", 122.1, 80)), "N")
    assert [(one.frequency_hz, one.protected, one.users) for one in result.in_use] == [(121_500_000, True, ())]


@pytest.mark.parametrize("seed", range(6))
def test_counts_marks_and_pages_agree_with_brute_force(seed):
    airport = random_airport(seed, size=8, unlocated=False)
    subject = next(one for one in airport.stations if one.transmits)
    result = survey_station(airport, subject.name)
    carriers = [signal.frequency_hz for signal in result.signals]
    expected = brute_force(Mixer(carriers_hz=carriers, channels_hz=[signal.channel_hz for signal in result.signals]))
    own = carriers.index(subject.frequency_hz + subject.offset_hz)
    assert result.total == len(expected) == sum(channel.total for channel in result.channels)
    assert result.with_station == sum(own in dict(terms) for _, _, terms in expected)

    products = list(stream_products(result))
    assert Counter((one.order, one.frequency_hz) for one in products) == Counter(one[:2] for one in expected)
    assert survey_products(result, offset=7, limit=5) == (len(expected), tuple(products[7:12]))
    in_use = {(channel.frequency_hz, channel.spacing_hz): channel.total for channel in result.in_use}
    for user in airport.stations:
        channel = user.frequency_hz, user.spacing_hz
        hits = [one for one in products if abs(one.frequency_hz - user.frequency_hz) <= user.spacing_hz / 2]
        assert in_use.get(channel, 0) == len(hits) == survey_products(result, channel=channel, limit=0).total
        assert all((user.name, user.licensee) in one.users for one in hits)


def test_bad_requests_name_their_cause():
    with pytest.raises(StudyError, match="No station is named Z"):
        survey_station(example_1(), "Z")
    with pytest.raises(StudyError, match="10,000"):
        survey_products(survey_station(example_1(), "B"), limit=10_001)
    with pytest.raises(StudyError, match="orders 3 and 5"):
        survey_products(survey_station(example_1(), "B"), order=7)
