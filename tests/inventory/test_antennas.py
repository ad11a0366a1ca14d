import pytest

from analysis.rf.study import run_study
from analysis.studies.services import airport_snapshot
from sites.models import AntennaPair
from sites.stations.services.inventory import set_state
from tests.helpers import STATION_B, api_for, client_for
from tests.inventory.build import form_of, inventory_version, last_event, row, save, station, submit, text_of

PAIR = {"airport": "EX1", "antenna_a": "C", "antenna_b": "a", "isolation_db": 70}


def test_editing_an_antenna_moves_every_radio_on_it_and_says_what_was_dropped(ex1, coordinator):
    mast = save(ex1, row("One", antenna="Mast"), row("Two", "131.500", antenna="Mast")).created[0].antenna
    api_for(coordinator).post("/api/v1/pairs/", PAIR | {"antenna_a": "Mast"})
    client, path = client_for(coordinator), f"/antennas/{mast.pk}/edit/"
    submit(client, path, name="Roof")
    assert str(AntennaPair.objects.get()) == "A and Roof"
    assert "has an antenna named C" in text_of(submit(client, path, name="c"))
    assert list(submit(client, path, name="Kept back", height_ft="-4").context["form"].errors) == ["height_ft"]
    moved = client.post(path, form_of(client.get(path)) | {"latitude": "41.98", "longitude": "-87.9"}, follow=True)
    assert "between A and Roof no longer holds" in text_of(moved)
    for name in ("One", "Two"):
        record = station(ex1, name).as_data()
        assert (record.antenna, record.latitude, record.east_ft) == ("Roof", 41.98, None)


def test_placing_an_antenna_whose_station_has_no_power_names_the_station(ex1, coordinator):
    tower = save(ex1, {"name": "Tower", "frequency_mhz": 120.75}).created[0]
    place = {"east_ft": 5, "north_ft": 5, "height_ft": 90}
    answer = api_for(coordinator).patch(f"/api/v1/antennas/{tower.antenna_id}/", place)
    assert answer.json()["error"]["message"].startswith("Edit the station Tower first. A transmitter's power is needed")


def test_a_disused_antenna_is_listed_until_it_is_marked_taken_down(ex1, coordinator):
    a, api = station(ex1, "A"), api_for(coordinator)
    path = f"/api/v1/antennas/{a.antenna_id}/"
    assert api.post(f"{path}remove/").status_code == 409
    set_state(a, "decommissioned", actor=None)
    assert [one["name"] for one in api.get("/api/v1/antennas/?state=retired").json()["results"]] == ["A"]
    assert "removed_on" in api.post(f"{path}remove/", {"removed_on": "2099-01-01"}).json()["error"]["fields"]
    submit(client_for(coordinator), f"/antennas/{a.antenna_id}/remove/", removed_on="2024-05-31")
    assert (api.get(path).json()["state"], api.get(path).json()["removed_on"]) == ("removed", "2024-05-31")
    assert airport_snapshot(ex1).retired_antennas == ()


def test_a_measured_isolation_entered_in_the_page_reaches_the_study(ex1, coordinator):
    def product_at_c_dbm():
        findings = run_study(airport_snapshot(ex1)).findings
        return next(one.level_dbm for one in findings if (one.victim, one.mechanism) == ("C", "transmitter_im"))

    save(ex1, STATION_B)
    client, version = client_for(coordinator), inventory_version(ex1)
    submit(client, "/airports/EX1/pairs/new/", antenna_a="B", antenna_b="A", isolation_db="45 dB")
    # ASRI §2.3.1 has −91.4 dBm with 40 dB between A and B, and the product falls dB for dB.
    assert product_at_c_dbm() == pytest.approx(-96.4, abs=0.1)
    submit(client, f"/pairs/{AntennaPair.objects.get().pk}/edit/", delete="", reason="Wrong meter")
    assert product_at_c_dbm() == pytest.approx(-91.4, abs=0.1)
    assert (inventory_version(ex1), last_event("pair.deleted").reason) == (version + 2, "Wrong meter")


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"antenna_b": "c"}, "two different"), ({"antenna_a": "Nowhere"}, "no antenna"),
     ({"isolation_db": -1}, "from 0 to"),
     ({"isolation_db": None}, "or both"), ({"antenna_a": "High", "distance_ft": 20}, "heights alone"),
     ({"antenna_a": "A", "antenna_b": "D"}, "measurement already")],
)  # fmt: skip
def test_a_measurement_that_cannot_be_is_refused(ex1, coordinator, change, cause):
    save(ex1, row("High", height_ft=90))
    api = api_for(coordinator)
    assert api.post("/api/v1/pairs/", PAIR | {"antenna_a": "D"}).status_code == 201
    answer = api.post("/api/v1/pairs/", PAIR | change)
    assert (answer.status_code, AntennaPair.objects.count()) == (400, 1)
    assert cause in answer.json()["error"]["message"]


def test_a_survey_far_from_the_positions_is_flagged(coordinator):
    api, client = api_for(coordinator), client_for(coordinator)
    url = api.post("/api/v1/pairs/", PAIR | {"distance_ft": "300 m"}).json()["url"]
    assert "Positions disagree" not in text_of(client.get("/airports/EX1/pairs/"))
    api.patch(url, {"distance_ft": 100})
    assert "Positions disagree" in text_of(client.get("/airports/EX1/pairs/"))
