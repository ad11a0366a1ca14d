"""What a coordinator's list holds beside figures: notes, other columns, channels, dates in part, makes and models."""

import csv
import io

import pytest

from analysis.proposals.services.studies import restudy_if_stale
from sites.exporting.services import export_inventory
from sites.tables.single import read_airport_table
from tests.helpers import api_for, client_for, run_jobs
from tests.inventory.build import inventory_version, propose, row, save, station, submit, text_of

RAMP = "/api/v1/airports/EX1/stations/Ramp/"
EXTRA = {"Key holder": "=Kim", "=cmd": "x", "Power": "UPS 3", "Mast elev": "700", "height_ft": "9", "Old": "129.300"}
WORDS = {"use": "zeppelins", "location": "Boiler room", "notes": "Ladder needed", "external_id": "AS-4711"}


@pytest.fixture
def ramp(ex1):
    listed = row("Ramp", "131.225 / 130.15", licensee="Dune Regional", installed_on="3/2019", extra=EXTRA, **WORDS)
    return save(ex1, listed | {"radio_model": "Park Air T6"}).created[0]


def test_the_page_shows_it_all_and_an_untouched_form_keeps_it(ramp, coordinator):
    client, before = client_for(coordinator), station(ramp.airport, "Ramp").as_data()
    page = text_of(client.get(f"/stations/{ramp.pk}/"))
    for text in (*WORDS.values(), "131.225 / 130.150 MHz", "Installed Mar 2019", "Key holder =Kim", "Park Air T6"):
        assert text in page
    submit(client, f"/stations/{ramp.pk}/edit/")
    assert station(ramp.airport, "Ramp").as_data() == before
    submit(client, f"/stations/{ramp.pk}/edit/", installed_on="2019-03-01")
    assert station(ramp.airport, "Ramp").partial_dates == {}


def test_a_rival_finds_and_sees_its_channels_and_nothing_else(ramp, coordinator, airline):
    for user, found in (coordinator, 1), (airline, 0):
        api = api_for(user)
        for text, count in (*((word, found) for word in WORDS.values()), ("130.15", 1)):
            assert len(api.get("/api/v1/stations/", {"q": text}).json()["results"]) == count
            assert api.get("/api/v1/search/", {"q": text}).json()["station_count"] == count
        assert len(api.get("/api/v1/stations/", {"external_id": "AS-4711"}).json()["results"]) == found
    told = api.get(RAMP).json()
    assert (told["other_frequencies_mhz"], told.keys() & {*WORDS, "extra"}) == (["130.150"], set())
    exported = export_inventory(ramp.airport, "csv", airline).decode()
    assert not any(text in exported for text in (*WORDS.values(), "Key holder", "Kim"))
    assert "Also 130.150 MHz" in client_for(airline).get(f"/stations/{ramp.pk}/labels/").content.decode()


def test_a_client_of_the_first_release_gets_a_whole_date_and_wipes_nothing(ramp, coordinator):
    api = api_for(coordinator)
    before = api.get(RAMP).json()
    assert (before["installed_on"], before["partial_dates"]) == ("2019-03-01", {"installed_on": "2019-03"})
    known = row("Ramp", "131.225", licensee="Dune Regional", installed_on="2019-03-01")
    assert api.put(RAMP, known).json() | {"notices": []} == before
    assert api.put(RAMP, known | {"installed_on": "2019-03-20"}).json()["partial_dates"] == {}
    assert api.patch(RAMP, {"frequency_mhz": "131.225 / 129.3"}).json()["other_frequencies_mhz"] == ["129.300"]


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_reads_back_the_same_and_its_other_columns_stay_text(ramp, kind):
    records = read_airport_table(export_inventory(ramp.airport, kind, None)).records
    assert records[-1] == station(ramp.airport, "Ramp").as_data()


def test_other_columns_are_exported_under_their_own_headers_unless_they_would_be_misread(ramp):
    cells = list(csv.DictReader(io.StringIO(export_inventory(ramp.airport, "csv", None).decode("utf-8-sig"))))[-1]
    assert (cells["Key holder"], cells["'=cmd"], cells["extra: Power"]) == ("'=Kim", "x", "UPS 3")
    assert cells["installed_on"] == "2019-03"


def test_a_column_of_such_a_name_never_stops_a_table():
    table = "name,frequency_mhz,Location,Notes,External id,Other frequencies,Confirmed values,Extra,radio\n"
    (record,) = read_airport_table(f"{table}A,130.4,ditto,{'x' * 2500},#REF!,see file,yes,spare,Park Air T6\n").records
    assert (record.radio, record.radio_model, record.extra) == ("", "Park Air T6", (("Extra", "spare"),))


def test_a_tie_serves_present_and_later_stations_and_can_be_undone(ramp, coordinator):
    airport, api, client = ramp.airport, api_for(coordinator), client_for(coordinator)
    save(airport, row("Own", east=900, radio="Older VHF", radio_model="Park Air T6"))
    assert api.get("/api/v1/radio-models/untied/").json() == [{"name": "Park Air T6", "station_count": 1}]
    version = inventory_version(airport)
    assert submit(client, "/equipment/models/", radio="Modern VHF").status_code == 302
    assert inventory_version(airport) > version
    save(airport, row("Later", east=1500, radio_model="PARK-AIR T6"))

    def types():
        return [station(airport, name).as_data().radio for name in ("Ramp", "Later", "Own")]

    assert types() == ["Modern VHF", "Modern VHF", "Older VHF"]
    assert api.patch("/api/v1/airports/EX1/stations/Later/", {"radio_model": "Jotron 7750"}).json()["radio"] == ""
    assert api.post("/api/v1/radio-models/", {"name": "park air t6", "radio": "Modem VHF"}).status_code == 400
    tie = api.post("/api/v1/radio-models/", {"name": "park air t6", "radio": "Aircraft VHF"}).json()
    assert (tie["name"], tie["radio"], types()) == ("Park Air T6", "Aircraft VHF", ["Aircraft VHF", "", "Older VHF"])
    assert (api.delete(tie["url"]).status_code, types()) == (204, ["", "", "Older VHF"])


def test_a_waiting_proposal_has_each_channel_studied_and_follows_a_tie(ramp, coordinator, airline):
    asked = row("New", "136.5", east=560, other_frequencies_mhz=["130.15"], radio_model="Jotron 7750")
    proposal = propose(ramp.airport, airline, asked)
    run_jobs()
    proposal.refresh_from_db()
    assert proposal.study.findings.filter(mechanism="co_channel", victim="Ramp", frequency_hz=130_150_000).exists()
    assert "136.500 / 130.150" in text_of(client_for(airline).get(proposal.get_absolute_url()))
    api_for(coordinator).post("/api/v1/radio-models/", {"name": "Jotron 7750", "radio": "Modern VHF"})
    assert restudy_if_stale(proposal).snapshot.stations[-1].radio.name == "Modern VHF"
