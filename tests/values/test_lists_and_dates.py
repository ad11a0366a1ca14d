"""Several channels in a cell, and dates that are known in part."""

from datetime import date

import pytest

from analysis.rf.study import run_study
from analysis.studies.from_file import snapshot_of_table
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import FieldErrors
from sites.stations.rows import from_row, to_cells, to_row
from sites.stations.validation import StationContext, clean_station
from sites.tables.single import read_airport_table


def cleaned(**cells):
    return clean_station({"name": "A", "frequency_mhz": "130.4"} | cells, StationContext(bundled_catalogue()))


@pytest.mark.parametrize(
    ("cell", "main", "others", "heard"),
    [
        ("131.225 / 130.15", "131.225", ["130.150"], None),
        ("129.3, 130.075, 128.85", "129.300", ["130.075", "128.850"], None),
        ("129.3,130.075", "129.300", ["130.075"], None),
        ("129,3; 130,075", "129.300", ["130.075"], None),
        ("131.95 (pri) 130.9 (sec)", "131.950", ["130.900"], None),
        ("Backup: 130.9 Primary: 131.95", "131.950", ["130.900"], None),
        ("131.225 MHz\n130.15 MHz", "131.225", ["130.150"], None),
        ("TX 460.65 / RX 465.65", "460.650", [], "465.650"),
        ("465.65R/460.65T", "460.650", [], "465.650"),
        ("460.65 / 465.65", "460.650", ["465.650"], None),
    ],
)
def test_a_cell_of_several_channels_is_read_and_says_how(cell, main, others, heard):
    station, notices = cleaned(frequency_mhz=cell)
    row = to_row(station)
    assert (row["frequency_mhz"], row["other_frequencies_mhz"], row["rx_frequency_mhz"]) == (main, others, heard)
    assert "It was read as" in notices[0].message
    assert ("TX and RX" in notices[0].message) == (len(others) == 1)
    assert from_row(row) == cleaned(**row).station == cleaned(**to_cells(station)).station == station


def test_a_decimal_comma_is_one_channel():
    station, notices = cleaned(frequency_mhz="129,125")
    assert (station.channels, notices) == (((129_125_000, 25_000),), ())


@pytest.mark.parametrize(
    "cell",
    [
        *("129, 125", "131.225/250", "131.225/.25", "130.4-130.6", "130.4 (old) 131.2", "129,3,130,075"),
        *("TX 130.4 / TX 131.2", "130.4 / 124.174", "RX 130.4", " / ".join(f"130.{n}" for n in range(9))),
    ],
)
def test_what_could_be_meant_otherwise_is_refused(cell):
    with pytest.raises(FieldErrors) as refused:
        cleaned(frequency_mhz=cell)
    assert list(refused.value.errors) == ["frequency_mhz"]


@pytest.mark.parametrize(
    ("cell", "day", "shown"),
    [
        ("2016", date(2016, 1, 1), "2016"),
        (2016.0, date(2016, 1, 1), "2016"),
        ("3/2019", date(2019, 3, 1), "2019-03"),
        ("Sept 2019", date(2019, 9, 1), "2019-09"),
        ("2016-01-01", date(2016, 1, 1), "2016-01-01"),
        ("unk", None, ""),
    ],
)
def test_a_date_is_kept_as_far_as_it_is_known(cell, day, shown):
    station = cleaned(installed_on=cell).station
    assert (station.installed_on, to_cells(station)["installed_on"]) == (day, shown)
    assert cleaned(**to_row(station)).station == cleaned(**to_cells(station)).station == station


@pytest.mark.parametrize("cell", ["13/2019", "1492", 2019.1, "Smarch 2019"])
def test_no_month_or_year_is_made_up(cell):
    with pytest.raises(FieldErrors):
        cleaned(installed_on=cell)


@pytest.mark.parametrize(
    ("wren", "finch", "payers"),
    [
        ("2016", "2016-06-15", {"Wren", "Finch"}),
        ("3/2016", "2016", {"Wren", "Finch"}),
        ("2016", "2017-01-01", {"Finch"}),
        ("7/2016", "2016-06-30", {"Wren"}),
    ],
)
def test_only_an_order_that_the_dates_give_decides_who_pays(wren, finch, payers):
    table = "name,licensee,frequency_mhz,power_w,east_ft,north_ft,height_ft,installed_on\n"
    table += f"W,Wren,130.4,20,0,0,30,{wren}\nF,Finch,131.0,20,10,0,30,{finch}\n"
    finding = run_study(snapshot_of_table(read_airport_table(table))).findings[0]
    assert set(finding.responsible) == payers
    assert any("do not tell" in note for note in finding.notes) == (len(payers) == 2)


@pytest.mark.parametrize(("years", "result"), [(-1, "fail"), (0, "advice"), (2, "pass")])
def test_a_licence_known_to_its_year_has_expired_only_once_that_is_over(years, result):
    year = date.today().year + years
    table = read_airport_table(f"name,frequency_mhz,licence,licence_expires\nW,130.4,L1,{year}\n")
    (check,) = (one for one in run_study(snapshot_of_table(table)).checks if str(year) in one.message)
    assert (check.result, f"{year}-" in check.message) == (result, False)
