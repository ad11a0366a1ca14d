"""Every row of typed-values.csv, read as a station's value at O'Hare."""

import csv
import re

import pytest

from sites.base.geometry import Position
from sites.base.values import parse_frequency, parse_longitude
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import FieldErrors
from sites.stations.validation import StationContext, clean_station
from tests.needs import SAMPLES

with (SAMPLES / "typed-values.csv").open(encoding="utf-8") as file:
    ROWS = [(row["field"], row["typed"].removesuffix(" (at O'Hare)"), row["means"]) for row in csv.DictReader(file)]
COLUMNS = {"frequency": "frequency_mhz", "power": "power_w", "height": "height_ft"}
STATION = {"name": "A", "frequency_mhz": 130.4, "power_w": 5, "latitude": 41.98, "longitude": -87.9, "height_ft": 30}
CAUSES = {
    "124.174": "on no channel. The nearest is 124.175",
    "0": "outside the frequencies",
    "NaN": "not a number",
    "-5": "above zero",
    "41 60 00 N": "minutes must be under 60",
    "87.9047": "far from the airport.*minus sign missing. -87.9047",
}


@pytest.mark.parametrize(("field", "typed", "means"), [row for row in ROWS if not row[2].startswith("error")])
def test_a_typed_value_means_what_the_sample_says(field, typed, means):
    column = COLUMNS.get(field, field)
    record, notices = clean_station(STATION | {column: typed}, StationContext(bundled_catalogue()))
    figure = means.split()[0]
    assert bool(notices) == ("with a notice" in means)
    if field == "frequency":
        assert record.channel.carrier_hz == int(figure)
        assert (record.channel.spacing_hz == 8333) == ("8.33 kHz" in means)
    else:
        assert round(getattr(record, column), len(figure.partition(".")[2]) or 6) == float(figure)


@pytest.mark.parametrize(("field", "typed"), [row[:2] for row in ROWS if row[2].startswith("error")])
def test_a_bad_value_is_refused_on_its_field_with_its_cause(field, typed):
    column = COLUMNS.get(field, field)
    with pytest.raises(FieldErrors) as refused:
        clean_station(STATION | {column: typed}, StationContext(bundled_catalogue(), Position(41.9769, -87.9081)))
    assert list(refused.value.errors) == [column]
    assert re.search(CAUSES[typed], refused.value.errors[column][0])


def test_the_narrow_channel_on_a_wide_channels_carrier_is_co_channel_with_it():
    assert parse_frequency("118.030").channel.carrier_hz == parse_frequency("118.025").channel.carrier_hz


def test_the_sign_of_a_longitude_under_one_degree_is_kept():
    assert parse_longitude("-0 30 00") == -0.5
