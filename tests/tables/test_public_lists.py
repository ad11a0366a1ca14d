import pytest

from sites.tables.formats.public_lists import listed_airport
from sites.tables.reader import read_table
from sites.tables.single import read_airport_table
from tests.needs import public_file

OURAIRPORTS = "id,airport_ref,airport_ident,type,description,frequency_mhz\n"


@pytest.mark.parametrize(
    ("name", "rows"),
    [("nasr-frq-excerpt.csv", 39), ("ourairports-frequencies.csv", 30_340), ("ourairports-runways-us.csv", 0)],
)
def test_every_row_of_a_public_list_is_read_or_set_aside_with_a_reason(name, rows):
    data = public_file(name).read_bytes()
    table = read_table(data)
    numbers = [row.number for row in table.rows] + [remark.row for remark in table.set_aside if remark.message]
    assert sorted(numbers) == list(range(2, 2 + (rows or len(data.splitlines()) - 1)))
    assert len(table.rows) > len(table.set_aside)


def test_ohare_has_twenty_vhf_channels_in_nasr_and_none_has_a_position():
    table = read_airport_table(public_file("nasr-frq-excerpt.csv").read_bytes(), airport="KORD")
    assert sum(118e6 <= record.channel.carrier_hz <= 137e6 for record in table.records) == 20
    assert {(record.airport, record.located, record.power_w) for record in table.records} == {("KORD", False, None)}
    atis = next(record for record in table.records if record.name == "D-ATIS 135.400")
    assert (atis.role, atis.duty_cycle, atis.service, atis.licensee) == ("transmitter", 1, "atc", "FAA")


def test_nasr_navigation_aids_and_remote_sites_are_told_apart():
    header = "FACILITY,FACILITY_TYPE,SERVICED_FACILITY,SERVICED_SITE_TYPE,FREQ,FREQ_USE\n"
    table = read_table(
        f"{header}PAE,NAVAID,PAE,VOR/DME,110.6/43X,PAE VOR/DME\nOQK,NAVAID,OQK,NDB/DME,414.0/39X,OQK NDB/DME\n"
        "FAR,RCAG,1A7,AIRPORT,133.85,FAR RCAG\nPAE,ATCT,PAE,AIRPORT,122.1R,LCL/P"
    )
    assert [(row.values["frequency_mhz"], row.values["role"]) for row in table.rows] == [
        ("110.600", "transmitter"),
        ("122.100", "receiver"),
    ]
    assert ["in kHz" in table.set_aside[0].message, "remote site" in table.set_aside[1].message] == [True, True]


@pytest.mark.parametrize(
    ("kind", "mhz", "reason"),
    [
        ("TWR", "0", "zero"),
        ("TWR", "25.78", "divided by ten (257.8 MHz)"),
        ("TWR", "124.174", "on no channel"),
        ("TWR", "233.628", "on no channel"),
        ("RDO", "348.8", "HF channel (3488 kHz)"),
        ("RDO", "563.7", "no VHF or UHF air band"),
        ("NDB", "230", "beacon"),
    ],
)
def test_a_doubtful_ourairports_frequency_is_set_aside(kind, mhz, reason):
    table = read_table(f"{OURAIRPORTS}1,1,KORD,{kind},,{mhz}")
    assert not table.rows
    assert reason in table.set_aside[0].message


def test_short_forms_and_repeats_give_one_station_and_an_ident_stays_text():
    table = read_table(f"{OURAIRPORTS}1,1,1E2,CTAF,,122.72\n2,1,1E2,UNIC,,122.725")
    assert [(row.values["airport"], row.values["name"]) for row in table.rows] == [("1E2", "CTAF 122.725")]
    assert [str(remark) for remark in table.set_aside] == ["Row 3: It repeats the channel of row 2."]


def test_a_lists_code_is_never_taken_for_an_iata_code_abroad():
    assert listed_airport("ORD").code == "KORD"
    assert listed_airport("LHR") is None
