import csv
import io
from xml.etree import ElementTree

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from hypothesis import given, settings

from sites.exporting.services import export_inventory
from sites.models import Airport
from sites.stations.services.inventory import current_stations, save_stations, station_context
from sites.stations.validation import clean_stations
from tests.helpers import add_stations, api_for, client_for
from tests.importing.driving import preview
from tests.values.stations import AWKWARD, station_rows


@settings(max_examples=10)
@given(rows=station_rows(max_size=8))
def test_an_export_imports_again_with_no_change(coordinator, ex1, rows):
    with transaction.atomic():
        records = [record for record, _ in clean_stations(rows, station_context(ex1))]
        save_stations(ex1, records, actor=None)
        assert current_stations(ex1) == [station.as_data() for station in ex1.transmitters.whole().order_by("name")]
        for kind in ("csv", "xlsx"):
            job = preview(coordinator, export_inventory(ex1, kind, coordinator), airport="")
            assert (job.stage, job.entries["errors"], job.entries["set_aside"]) == ("preview", [], [])
            assert [row["action"] for row in job.entries["rows"]] == ["unchanged"] * ex1.transmitters.count()
        transaction.set_rollback(True)


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_awkward_names_come_back_through_the_api_as_they_were(coordinator, ex1, kind):
    names = [*AWKWARD, '="x"', "''+1", "Note: roof", "* 1", "name", "n/a", "1.10", "TRUE", "2027-01-02"]
    add_stations(ex1, [{"name": name, "frequency_mhz": "130.4"} for name in names])
    api = api_for(coordinator)
    file = SimpleUploadedFile("stations", api.get(f"/api/v1/airports/EX1/export.{kind}").content)
    report = api.post("/api/v1/imports/", {"file": file}, format="multipart").json()["report"]
    assert {row["name"]: row["action"] for row in report["rows"]} == dict.fromkeys([*names, *"ACD"], "unchanged")


def test_a_licensee_gets_its_own_stations_whole_and_of_others_the_tag(neighbour):
    text = client_for(neighbour).get("/airports/EX1/export.csv").content.decode("utf-8-sig")
    a, c, _ = ({column: cell for column, cell in row.items() if cell} for row in csv.DictReader(io.StringIO(text)))
    assert a == {"name": "A", "airport": "EX1", "licensee": "Alpha Air", "frequency_mhz": "130.400"}
    assert (c["north_ft"], c["role"]) == ("1000", "receiver")
    features = client_for(neighbour).get("/airports/EX1/export.geojson").json()["features"]
    assert [feature["properties"]["name"] for feature in features] == ["C"]
    assert client_for(neighbour).get("/airports/EX1/export.kml").text.count("<Placemark>") == 1


def test_any_code_of_an_airport_leads_to_its_export_and_its_worklist(coordinator, ex1):
    Airport.objects.update(faa="X1")
    for path in ("/airports/x1/export.csv", "/airports/x1/unlocated/"):
        assert client_for(coordinator).get(path).status_code == 200


def test_geojson_puts_longitude_first_and_invents_no_position(reader, ex1):
    add_stations(ex1, [{"name": "TWR", "frequency_mhz": "120.75"}])
    _, c, _, tower = client_for(reader).get("/airports/EX1/export.geojson").json()["features"]
    # The surveyor's sheet has C at 41°58'52.879"N 87°54'16.999"W.
    assert c["geometry"]["coordinates"] == pytest.approx([-87.904722, 41.981355], abs=1e-6)
    assert tower["geometry"] is None


def test_kml_keeps_names_as_text_and_gives_heights_in_metres(coordinator, ex1):
    name = "A & B <i>"
    add_stations(
        ex1, [{"name": name, "frequency_mhz": 129, "power_w": 1, "east_ft": 9, "north_ft": 0, "height_ft": 100}]
    )
    root = ElementTree.fromstring(client_for(coordinator).get("/airports/EX1/export.kml").content)
    mark = next(mark for mark in root.findall(".//{*}Placemark") if mark.findtext("{*}name") == name)
    assert "A &amp; B &lt;i&gt;, 129.000" in mark.findtext("{*}description")
    assert mark.findtext(".//{*}coordinates").endswith(",30.48")


def test_the_api_gives_the_same_files_to_the_same_people(coordinator, outsider):
    api = api_for(coordinator)
    exported = api.get("/api/v1/airports/EX1/export.csv", headers={"Accept": "text/csv"})
    assert exported.content == client_for(coordinator).get("/airports/EX1/export.csv").content
    assert exported["Content-Disposition"].startswith('attachment; filename="EX1-stations-')
    assert api.get("/api/v1/station-template.xlsx").content.startswith(b"PK")
    assert api.get("/api/v1/airports/EX1/export.csv?unlocated=maybe").status_code == 400
    assert api_for(outsider).get("/api/v1/airports/EX1/export.csv").status_code == 404
    assert client_for(outsider).get("/airports/EX1/export.xlsx").status_code == 404
