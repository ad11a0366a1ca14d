"""Stations that are given by a gate, a roof or a height above the roof, from the row to the verdict."""

import io
import json
import math
import random

import pytest
from pypdf import PdfReader

from analysis.proposals.assessment.readiness import readiness_of
from analysis.proposals.models import Proposal
from analysis.proposals.services.inspection import checklist_of, pass_inspection, save_inspection
from analysis.rf.study import run_study
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.rough import positions_to_fix
from analysis.studies.display.wording import verdict_sentence
from analysis.studies.services import airport_snapshot, study_airport
from sites.base.versions import StateError
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import FieldErrors, InputError
from sites.exporting.services import export_inventory
from sites.importing.plan import Options
from sites.importing.plan.planner import plan_import
from sites.models import Transmitter
from sites.roofs.models import Roof
from sites.roofs.services import add_gate, add_roof, change_feature, delete_feature
from sites.stations.services.inventory import station_context
from sites.stations.services.stations import add_station, change_station
from sites.stations.validation import clean_station
from sites.tables.single import read_airport_table
from tests.helpers import api_for, client_for, run_jobs
from tests.roofs import made_up

ROW = {"name": "Ramp", "frequency_mhz": "129.500", "power_w": 10, "licensee": "Alpha Air"}


@pytest.fixture
def airport(ex1):
    """Terminal 1 is 800 by 300 ft and 30 ft high, with EX1's stations on it. Gate B12 is 50 ft off its south edge."""
    outline = made_up.box(ex1, -400, -150, 400, 150)
    add_roof(ex1, {"name": "Terminal 1", "outline": outline, "height_ft": 30}, actor=None)
    add_roof(ex1, {"name": "Shed", "outline": made_up.box(ex1, 5000, 0, 5080, 60)}, actor=None)
    add_gate(ex1, {"name": "B12", **made_up.position(ex1, 100, -200)}, actor=None)
    return ex1


def antenna_of(airport, name="Ramp"):
    return next(one.antenna for one in airport_snapshot(airport).stations if one.name == name)


def figures(antenna):
    return antenna.east_ft, antenna.north_ft, antenna.height_ft, antenna.doubt_ft, antenna.height_doubt_ft


@pytest.mark.parametrize(
    ("stated", "expected"),
    [
        ({"gate": "gate b-12"}, (100, -150, 40, 250, 10)),
        ({"roof": "t1"}, (0, 0, 40, math.hypot(400, 150), 10)),
        ({"roof": "Shed"}, (5040, 30, 50, 50, 50)),
        ({"roof": "Shed", "gate": "B12"}, (100, -150, 40, 250, 10)),
        ({"gate": "B12", "height_ft": 55}, (100, -150, 55, 250, 0)),
        ({"gate": "B12", "above_roof_ft": "3 m"}, (100, -150, 39.84, 250, 0)),
        ({"east_ft": 300, "north_ft": 9, "above_roof_ft": 8}, (300, 9, 38, 0, 0)),
        ({"east_ft": 300, "north_ft": 9, "gate": "B12"}, (300, 9, 40, 0, 10)),
        ({"east_ft": 3000, "north_ft": 9, "height_ft": 20, "gate": "B12"}, (3000, 9, 20, 0, 0)),
    ],
)
def test_where_a_station_is_taken_to_be(airport, coordinator, stated, expected):
    add_station(airport, ROW | stated, actor=coordinator)
    antenna = antenna_of(airport)
    assert figures(antenna) == pytest.approx(expected, abs=1.1)
    assert (antenna.mast_ft is not None) == ("above_roof_ft" in stated)


def test_any_true_position_on_a_bent_roof_lies_within_the_doubt(airport, coordinator):
    corners = [(0, 2000), (900, 2000), (900, 2100), (100, 2100), (100, 2700), (0, 2700), (0, 2000)]
    outline = {"type": "Polygon", "coordinates": [[made_up.pair(airport, *corner) for corner in corners]]}
    add_roof(airport, {"name": "Pier", "outline": outline}, actor=None)
    add_station(airport, ROW | {"roof": "Pier"}, actor=coordinator)
    antenna, chance = antenna_of(airport), random.Random(13)
    wings = [(900, 100), (100, 700)] * 200
    for spot in [*corners, *((chance.uniform(0, wide), 2000 + chance.uniform(0, deep)) for wide, deep in wings)]:
        assert math.dist(spot, (antenna.east_ft, antenna.north_ft)) <= antenna.doubt_ft + 0.1


@pytest.mark.parametrize(
    ("stated", "field", "words"),
    [
        ({"gate": "B13"}, "gate", "Did you mean B12"),
        ({"roof": "Shed", "above_roof_ft": 5}, "above_roof_ft", "height of Shed is not on file"),
        ({"east_ft": 3000, "north_ft": 0, "above_roof_ft": 5}, "above_roof_ft", "No roof is on file"),
        ({"above_roof_ft": 5}, "above_roof_ft", "needs a roof"),
        ({"gate": "B12", "above_roof_ft": 5, "height_ft": 50}, "above_roof_ft", "35 ft above the ground"),
        ({"gate": "B12", "power_w": None}, "power_w", "power is needed"),
    ],
)
def test_what_is_refused(airport, coordinator, stated, field, words):
    with pytest.raises(FieldErrors) as refusal:
        add_station(airport, ROW | stated, actor=coordinator)
    assert words in refusal.value.errors[field][0]


def test_a_far_position_gets_a_notice_and_one_form_of_height_replaces_the_other(airport, coordinator):
    station = add_station(airport, ROW | {"gate": "B12", "above_roof_ft": 5}, actor=coordinator).station
    outcome = change_station(station, {"east_ft": 1100, "north_ft": -200, "height_ft": 20}, actor=coordinator)
    assert [notice.message for notice in outcome.notices] == [
        "The position is 1,000 ft from the gate B12, and was used."
    ]
    assert figures(antenna_of(airport)) == (1100, -200, 20, 0, 0)


def test_radios_on_one_antenna_agree(airport, coordinator):
    add_station(airport, ROW | {"gate": "B12"}, actor=coordinator)
    add_gate(airport, {"name": "B14", **made_up.position(airport, 300, -200)}, actor=None)
    second = ROW | {"name": "Second", "antenna": "Ramp"}
    with pytest.raises(FieldErrors, match="gives the gate B12"):
        add_station(airport, second | {"gate": "B14"}, actor=coordinator)
    add_station(airport, second, actor=coordinator)
    assert antenna_of(airport, "Second") == antenna_of(airport)


def test_another_gate_moves_a_standing_antenna_except_in_a_table(airport, coordinator):
    assert clean_station(ROW | {"name": "A", "gate": "B12"}, station_context(airport)).station.rough
    (outcome,) = plan_import(b"name,frequency,gate\nA,130.4,B12\n", Options(airport="EX1"), coordinator).outcomes
    assert outcome.changes == (("gate", "", "B12"),)


def test_a_station_follows_its_roof_and_gate_and_holds_them(airport, coordinator):
    add_station(airport, ROW | {"gate": "B12"}, actor=coordinator)
    gate, roof = airport.gates.get(), airport.roofs.get(name="Terminal 1")
    change_feature(gate, {"name": "C1", **made_up.position(airport, -100, 100)}, actor=coordinator)
    change_feature(roof, {"height_ft": 60}, actor=coordinator)
    assert figures(antenna_of(airport)) == pytest.approx((-100, 100, 70, 200, 10), abs=1.1)
    Roof.objects.update(height_is_estimate=True)
    assert antenna_of(airport).height_doubt_ft == 40
    for feature in (gate, roof):
        with pytest.raises(StateError, match="of Ramp rests on it"):
            delete_feature(feature, actor=coordinator)
    station = Transmitter.objects.get(name="Ramp")
    change_station(station, {"east_ft": 0, "north_ft": 90, "height_ft": 70}, actor=coordinator)
    delete_feature(gate, actor=coordinator)
    assert Transmitter.objects.get(name="Ramp").antenna.gate == ""


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_an_export_keeps_it_rough_and_states_nothing_assumed(airport, coordinator, kind):
    add_station(airport, ROW | {"gate": "B12", "use": "De-icing", "radio_model": "Acme 9"}, actor=coordinator)
    exported = export_inventory(airport, kind, coordinator)
    plan = plan_import(exported, Options(), coordinator)
    assert (plan.errors, plan.questions, {one.action for one in plan.outcomes}) == ([], [], {"unchanged"})
    alone = read_airport_table(exported)
    ramp = next(one for one in alone.records if one.name == "Ramp")
    assert (ramp.located, ramp.height_ft, ramp.use, ramp.radio_model) == (False, None, "De-icing", "Acme 9")
    assert any("A file by itself has no gates" in notice for notice in alone.notices)


def test_maps_and_pages_say_rough(airport, coordinator):
    station = add_station(airport, ROW | {"gate": "B12"}, actor=coordinator).station
    features = json.loads(export_inventory(airport, "geojson", coordinator))["features"]
    (ramp,) = (one["properties"] for one in features if one["properties"]["name"] == "Ramp")
    assert (ramp["rough"], ramp["height_ft"]) == (True, None)
    assert b"Rough position, assumed near gate B12" in export_inventory(airport, "kml", coordinator)
    row = api_for(coordinator).get(f"/api/v1/stations/{station.pk}/").json()
    assert (row["details"]["rough"], row["latitude"], row["height_ft"]) == (True, None, None)
    pages = [f"/stations/{station.pk}/", f"/antennas/{station.antenna_id}/", "/airports/EX1/unlocated/"]
    for path in [*pages, "/stations/?airport=EX1", "/airports/EX1/antennas/"]:
        assert "Rough" in client_for(coordinator).get(path).text


def test_unrelated_columns_of_these_names_still_import(airport, coordinator):
    table = f"name,frequency,gate,roof,use,use\nX,129.5,same,yes,{'long ' * 60},x\nY,129.6,B12,#REF!,ops,y\n"
    plan = plan_import(table.encode(), Options(airport="EX1"), coordinator)
    assert (plan.errors, plan.questions, [one.located for one in plan.outcomes]) == ([], [], [False, False])
    with pytest.raises(InputError, match="Use=service"):
        read_airport_table("name,frequency,Use\nX,129.5,local\n")


def test_a_radio_model_that_names_a_type_is_that_type():
    name = list(bundled_catalogue().radios)[-1]
    by_model, by_type = (f'name,frequency,{header}\nX,129.5,"{name.upper()}"\n' for header in ("Radio model", "radio"))
    assert read_airport_table(by_model).records == read_airport_table(by_type).records
    assert read_airport_table(by_model).records[0].radio == name


def test_a_study_names_the_position_to_fix_and_tells_a_neighbour_no_more(airport, coordinator):
    add_station(airport, ROW | {"gate": "B12"}, actor=coordinator)
    snapshot = airport_snapshot(airport)
    result = run_study(snapshot)
    assert (result.verdict != "clear", result.to_locate) == (True, ("Ramp",))
    assert "the rough position of Ramp may hide" in verdict_sentence(snapshot, result)
    assert "ft across and 10 ft in height" in positions_to_fix(snapshot, result)[0].advice
    assert Disclosure(snapshot, ["Charlie Cargo"]).result(result).to_locate == ()


def test_the_dashboard_the_api_and_the_report_name_it(airport, coordinator):
    add_station(airport, ROW | {"gate": "B12"}, actor=coordinator)
    study, client = study_airport(airport, actor=coordinator), client_for(coordinator)
    run_jobs()
    assert 'href="/airports/EX1/placing/"' in client.get("/airports/EX1/").text
    assert '"to_locate":["Ramp"]' in api_for(coordinator).get(f"/api/v1/studies/{study.pk}/").text
    pdf = PdfReader(io.BytesIO(client.get(f"/studies/{study.pk}/report.pdf").getvalue()))
    text = " ".join(" ".join(page.extract_text() for page in pdf.pages).split())
    assert "Find the exact position of Ramp" in text
    assert "ROUGH position, assumed to within 25" in text


def test_from_a_gates_name_to_an_inspected_station(airport, coordinator, airline):
    desk, pages = api_for(coordinator), client_for(coordinator)
    sent = {"airport": "EX1", "stations": [ROW | {"gate": "b12", "licensee": ""}]}
    made = api_for(airline).post("/api/v1/proposals/", sent)
    assert made.status_code < 300, made.json()
    run_jobs()
    pk = made.json()["id"]
    gate = airport.gates.get()
    with pytest.raises(StateError, match="the proposal “Ramp"):
        delete_feature(gate, actor=coordinator)
    change_feature(gate, {"name": "C1"}, actor=coordinator)
    proposal = Proposal.objects.get(pk=pk)
    assert proposal.revision.stations[0]["gate"] == "C1"
    desk.post(f"/api/v1/proposals/{pk}/restudy/")
    run_jobs()
    page = client_for(airline).get(f"/proposals/{pk}/").text
    assert "Positions to fix" in page
    assert f'<a href="/proposals/{pk}/edit/">Ramp</a>' in page
    proposal = Proposal.objects.get(pk=pk)
    assert "a rough position that may hide a conflict (Ramp)" in readiness_of(proposal).objections
    approved = desk.post(f"/api/v1/proposals/{pk}/approve/", {"reason": "To be placed.", "study_id": proposal.study_id})
    assert approved.status_code == 200, approved.json()
    assert "Known only roughly" in pages.get(f"/proposals/{pk}/inspection/").text

    proposal = Proposal.objects.get(pk=pk)
    save_inspection(proposal, {item.key: "yes" for item in checklist_of(proposal)}, None, actor=coordinator)
    with pytest.raises(StateError, match="Ramp is still rough"):
        pass_inspection(proposal, actor=coordinator)
    placing = f"/airports/EX1/placing/?station={Transmitter.objects.get(name='Ramp').pk}"
    typed = {"height": "8", "counted_from": "above_roof_ft"}
    assert pages.post(placing, typed | made_up.position(airport, -350, 100)).status_code == 302
    with pytest.raises(FieldErrors, match="outside what was studied"):
        pass_inspection(proposal, actor=coordinator)
    pages.post("/airports/EX1/placing/", {"undo": "1"})
    pages.post(placing, typed | made_up.position(airport, 200, -100))
    pass_inspection(proposal, actor=coordinator)
    assert figures(antenna_of(airport)) == pytest.approx((200, -100, 38, 0, 0), abs=0.1)
