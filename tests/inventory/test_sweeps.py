"""A network analyser's file as a pair's isolation or a filter's loss, from the form and the API to the study."""

import json
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from analysis.rf.results import PairToMeasure
from analysis.rf.study import run_study
from analysis.studies import tasks
from analysis.studies.services import airport_snapshot, study_airport
from sites.models import AntennaPair, FilterType
from tests.browser import become, look_over, press
from tests.helpers import STATION_B, api_for, client_for, run_jobs
from tests.inventory.build import form_of, inventory_version, last_event, row, save, station, submit, text_of
from tests.proposals import steps

NEW_PAIR = "/airports/EX1/pairs/new/?antenna_a=A&antenna_b=B"


def s2p(loss_db, low_mhz=100, high_mhz=150):
    points = (f"{mhz} -15 0 {-loss_db} 0 0 0 0 0\n" for mhz in range(low_mhz, high_mhz + 1))
    return "# MHz S DB R 50\n" + "".join(points)


def upload(*args):
    return SimpleUploadedFile("roof.s2p", s2p(*args).encode())


def product_at_c_dbm(snapshot):
    """ASRI §2.3.1 has −91.4 dBm with 40 dB between A and B, and the product falls dB for dB."""
    found = run_study(snapshot).findings
    return next(one.level_dbm for one in found if (one.victim, one.mechanism) == ("C", "transmitter_im"))


def test_a_pairs_file_is_studied_plotted_replaced_and_removed(ex1, coordinator, reader):
    save(ex1, STATION_B)
    client, version = client_for(coordinator), inventory_version(ex1)
    submit(client, NEW_PAIR, isolation_sweep_file=upload(45))
    assert product_at_c_dbm(airport_snapshot(ex1)) == pytest.approx(-96.4, abs=0.1)
    assert "45.0 dB, against 40.0 by the formula" in text_of(client_for(reader).get("/airports/EX1/pairs/"))
    edit = client.get(NEW_PAIR).url
    submit(client, edit, distance_ft="60")
    assert len(AntennaPair.objects.get().isolation_sweep) == 51
    submit(client, edit, isolation_sweep_file=upload(35))
    assert product_at_c_dbm(airport_snapshot(ex1)) == pytest.approx(-86.4, abs=0.1)
    logged = last_event("pair.changed").after["isolation_sweep"]
    assert logged.startswith("51 points from 100 to 150 MHz; 35.0 to 35.0 dB")
    submit(client, edit, isolation_sweep_remove="on")
    assert (AntennaPair.objects.get().isolation_sweep, inventory_version(ex1)) == ([], version + 4)


def test_a_refusal_loses_neither_what_was_typed_nor_a_good_file(ex1, coordinator):
    save(ex1, STATION_B)
    client = client_for(coordinator)
    refused = submit(client, NEW_PAIR, distance_ft="far", isolation_sweep_file=upload(45))
    client.post(NEW_PAIR, form_of(refused) | {"distance_ft": ""})
    edit = client.get(NEW_PAIR).url
    refused = submit(client, edit, note="By Kim", isolation_sweep_file=upload(70, 100, 125))
    assert "covers 100 to 125 MHz, so it does not cover the whole air band" in text_of(refused)
    client.post(edit, form_of(refused))
    pair = AntennaPair.objects.get()
    assert (pair.note, pair.isolation_sweep[-1]) == ("By Kim", [150_000_000, 45])


def test_the_api_takes_a_file_or_points_and_a_move_drops_them(ex1, coordinator):
    save(ex1, row("Bus", "460.650", service="uhf"))
    api, body = api_for(coordinator), {"airport": "EX1", "antenna_a": "A", "antenna_b": "Bus"}
    refused = api.post("/api/v1/pairs/", body | {"isolation_sweep": s2p(45)})
    assert "Bus's 460.650 MHz" in refused.json()["error"]["fields"]["isolation_sweep"][0]
    pair = api.post("/api/v1/pairs/", body | {"isolation_sweep": s2p(45, 100, 470)}).json()
    assert api.patch(pair["url"], pair).json()["version"] == pair["version"]
    api.patch(f"/api/v1/stations/{station(ex1, 'Bus').pk}/", {"height_ft": 50})
    assert not AntennaPair.objects.exists()
    assert len(json.dumps(last_event("pair.deleted").before)) < 200


def test_a_filters_file_replaces_its_figures_in_the_study(ex1, coordinator):
    client, api = client_for(coordinator), api_for(coordinator)
    new = {"name": "Tuned", "kind": "bandpass", "insertion_loss_db": "1"}
    assert "covers 120 to 150" in text_of(
        submit(client, "/equipment/filters/new/", **new, loss_sweep_file=upload(2, 120))
    )
    page = submit(client, "/equipment/filters/new/", **new, loss_sweep_file=upload(2)).url
    save(ex1, STATION_B | {"filters": "Tuned"})
    assert "MHz: 2.0 dB" in text_of(client.get(page))
    before_dbm, version = product_at_c_dbm(airport_snapshot(ex1)), inventory_version(ex1)
    api.patch(f"/api/v1/filter-types/{FilterType.objects.get(name='Tuned').pk}/", {"loss_sweep": s2p(3)})
    # The product at C is made in A (§2.3.1), so B's carrier passes the filter once.
    assert product_at_c_dbm(airport_snapshot(ex1)) == pytest.approx(before_dbm - 1, abs=0.01)
    assert inventory_version(ex1) == version + 1
    assert "3.0 to 3.0 dB" in last_event("filter.changed").after["loss_sweep"]


def test_an_attenuator_needs_only_its_loss(coordinator):
    api, pad = api_for(coordinator), {"name": "Made-up pad", "kind": "attenuator"}
    assert api.post("/api/v1/filter-types/", pad | {"insertion_loss_db": 0}).status_code == 400
    assert api.post("/api/v1/filter-types/", pad | {"insertion_loss_db": 6}).status_code == 201


@pytest.fixture
def in_doubt(monkeypatch):
    advice = {"to_measure": (PairToMeasure("A", "B", 58.9),), "measuring_settles": True}
    monkeypatch.setattr(tasks, "run_study", lambda *args, **more: replace(run_study(*args, **more), **advice))


def test_the_airports_page_leads_to_the_form_of_a_pair_worth_measuring(ex1, coordinator, in_doubt):
    save(ex1, STATION_B)
    study_airport(ex1)
    run_jobs()
    listed = client_for(coordinator).get("/airports/EX1/pairs/")
    assert "A and B: needs 58.9 dB or more" in text_of(listed)
    assert listed.context["to_measure"].pairs[0].url == NEW_PAIR


def test_a_proposed_antennas_file_is_studied_and_enters_the_inventory(airline, coordinator, in_doubt):
    proposal, client = steps.submit(airline, STATION_B), client_for(coordinator)
    path = f"/proposals/{proposal.pk}/measurements/"
    form = client.get(path).context["to_measure"].pairs[0].url
    assert form_of(client.get(form)).items() >= {"antenna": "B", "other_antenna": "A"}.items()
    refused = submit(client, form, note="By Kim", isolation_sweep_file=upload(45, 100, 120))
    assert ("covers 100 to 120 MHz" in text_of(refused), form_of(refused)["note"]) == (True, "By Kim")
    submit(client, form, isolation_sweep_file=upload(45))
    submit(client, form, note="By Kim")
    run_jobs()
    assert "45.0 dB, against 40.0 by the formula" in text_of(client.get(path))
    assert product_at_c_dbm(steps.fresh(proposal).study.snapshot) == pytest.approx(-96.4, abs=0.1)
    steps.approve(coordinator, steps.fresh(proposal))
    assert AntennaPair.objects.get().isolation_sweep[0] == [100_000_000, 45]


def test_a_file_is_uploaded_and_plotted_in_a_browser(page, ex1, coordinator):
    save(ex1, STATION_B)
    become(page, coordinator)
    page.goto(NEW_PAIR)
    file = {"name": "roof.s2p", "mimeType": "application/octet-stream", "buffer": s2p(45).encode()}
    page.get_by_label("Isolation over frequency").set_input_files(file)
    press(page, "Add it")
    expect(page.get_by_role("img", name="Isolation over frequency: 51 points")).to_be_visible()
    look_over(page)


@pytest.mark.parametrize(("loss_db", "caution"), [(6, "up to 34 dB less"), (45, ""), (90, "up to 50 dB more")])
def test_a_sweep_far_from_the_formulas_40_db_is_questioned(ex1, coordinator, loss_db, caution):
    save(ex1, STATION_B)
    client = client_for(coordinator)
    submit(client, NEW_PAIR, isolation_sweep_file=upload(loss_db))
    text = text_of(client.get("/airports/EX1/pairs/"))
    assert caution in text and ("than the formula gives" in text) == bool(caution)


def test_a_filter_with_a_sweep_needs_no_insertion_loss(coordinator):
    client, new = client_for(coordinator), {"name": "Tuned", "kind": "bandpass"}
    assert "Insertion loss (dB): This is needed" in text_of(submit(client, "/equipment/filters/new/", **new))
    page = submit(client, "/equipment/filters/new/", **new, loss_sweep_file=upload(2)).url
    assert FilterType.objects.get(name="Tuned").insertion_loss_db == 2
    url = f"/api/v1/filter-types/{FilterType.objects.get(name='Tuned').pk}/"
    sweep = [[100e6, 0.2], [125e6, 1.5], [130e6, 30], [150e6, 40]]
    changed = api_for(coordinator).patch(url, {"loss_sweep": sweep, "insertion_loss_db": None}, format="json")
    assert (changed.json()["insertion_loss_db"], client.get(page).status_code) == (1.5, 200)
