"""A whole roof at once, in the API and the pages. A (130.400, 20 W) stands at the origin, at the west end of Pier."""

import math
from itertools import combinations

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from playwright.sync_api import expect

from afc.backups.dump import save_backup
from afc.cli import main
from analysis.planning.roofs.models import RoofSearch
from analysis.proposals.models import Proposal
from sites.models import Airport, Transmitter
from sites.roofs.services import add_gate, add_roof
from tests.browser import become, look_over, press
from tests.helpers import api_for, client_for, run_jobs
from tests.roofs.made_up import box, position

URL, FORM = "/api/v1/roof-searches/", "/airports/EX1/plan-roof/"


@pytest.fixture(autouse=True)
def roofs(ex1, monkeypatch):
    monkeypatch.setattr("analysis.rf.roof_planning.planner._LAYOUT_WORK_A_STATION", 1)
    monkeypatch.setattr("analysis.rf.roof_planning.planner._FITTING_WORK", 1)
    add_roof(ex1, {"name": "Pier", "outline": box(ex1, -40, -40, 500, 40), "height_ft": 24}, actor=None)
    add_roof(ex1, {"name": "Shed", "outline": box(ex1, 100, 150, 250, 170)}, actor=None)
    add_gate(ex1, {"name": "B2", **position(ex1, 100, -70)}, actor=None)


def planned(user, stations, **body):
    answer = api_for(user).post(URL, {"airport": "EX1", "stations": stations, **body}, format="json")
    assert answer.status_code == 201, answer.content
    run_jobs()
    search = api_for(user).get(answer.json()["url"]).json()
    assert search["status"] == "done", search["error"]
    return search


def proposed(user, search):
    answer = api_for(user).post(f"{URL}{search['id']}/propose/")
    assert answer.status_code == 201, answer.content
    run_jobs()
    return list(Proposal.objects.filter(pk__in=answer.json()["proposals"]).order_by("pk"))


def test_the_proposal_is_the_plan_and_its_own_study_has_no_conflict(airline):
    rows = [
        {},
        {"gate": "b2", "power_w": 25},
        {"frequency_mhz": "136.500", "east_ft": 0, "north_ft": 25, "height_ft": 30},
    ]
    search = planned(airline, rows, common={"roof": "Pier", "coverage": "low"})
    plan = search["result"]
    assert plan["whole"] and plan["stations"][2]["frequency_mhz"] == "136.500" and plan["stations"][2]["moved_ft"]
    assert math.dist((100, -40), (plan["stations"][1]["east_ft"], plan["stations"][1]["north_ft"])) <= 150
    [proposal] = proposed(airline, search)
    antennas = [one.antenna for one in proposal.study.snapshot.stations if one.proposed]
    assert [(one.east_ft, one.north_ft) for one in antennas] == [
        (s["east_ft"], s["north_ft"]) for s in plan["stations"]
    ]
    assert proposal.study.conflict_count == 0 and proposal.study.verdict == plan["verdict"]
    assert all(math.dist(*((one.east_ft, one.north_ft) for one in two)) >= 60 for two in combinations(antennas, 2))
    assert {"frequency_mhz", "power_w", "east_ft"} <= set(proposal.revision.assumed[plan["stations"][0]["name"]])
    assert api_for(airline).post(f"{URL}{search['id']}/propose/").status_code == 409


def test_a_licensee_is_told_what_to_fit_to_a_neighbours_radio_and_nothing_of_it(airline, neighbour):
    search = planned(
        airline,
        [{"frequency_mhz": "131.100", "east_ft": 0, "north_ft": 61, "height_ft": 30, "power_w": 50}],
        options={"max_added_loss_db": 2},
    )
    [fitting] = [one for one in search["result"]["fittings"] if one["station"] == "A"]
    assert fitting.keys() == {"station", "owner", "filters", "payers"} and fitting["payers"] == ["Bravo Airways"]
    assert api_for(neighbour).get(search["url"]).status_code == 404
    [proposal] = proposed(airline, search)
    assert "A" in [one["station"] for one in proposal.revision.fittings] and proposal.study.conflict_count == 0


def test_a_coordinator_plans_for_two_licensees_and_each_gets_a_proposal(coordinator, airline, neighbour):
    rows = [{"licensee": name} for name in ("Bravo Airways", "Charlie Cargo", "Bravo Airways")]
    proposals = proposed(coordinator, planned(coordinator, rows, common={"roof": "Pier"}))
    assert [(str(one.licensee), len(one.revision.stations)) for one in proposals] == [
        ("Bravo Airways", 2),
        ("Charlie Cargo", 1),
    ]


def test_a_standing_station_moves_with_its_channel_and_power(neighbour):
    own = Transmitter.objects.get(licensee__name="Charlie Cargo")
    [proposal] = proposed(neighbour, planned(neighbour, [{"name": own.name}], common={"roof": "Pier"}))
    [row], was = proposal.revision.stations, proposal.revision.before[own.name]
    assert (row["frequency_mhz"], row["power_w"], row["roof"]) == (was["frequency_mhz"], was["power_w"], "Pier")


def test_a_full_roof_says_what_it_holds_and_a_stale_plan_is_not_proposed(airline):
    search = planned(airline, [{}] * 4, common={"roof": "Shed"})  # 138 by 8 ft within its edge
    assert search["result"]["limits"][0].startswith("Shed holds 3 antennas at 60 ft")
    assert len(search["result"]["unplaced"]) == 1 and not search["result"]["whole"]
    Airport.objects.update(inventory_version=99)
    assert api_for(airline).post(f"{URL}{search['id']}/propose/").status_code == 409


@pytest.mark.parametrize(
    ("body", "field", "words"),
    [
        ({"stations": [{}] * 31}, "stations", "at most 30"),
        ({"table": "name,frequency_mhz\n" + "x,\n" * 31}, "table", "at most 30"),
        ({"stations": []}, "stations", "no proposed station"),
        ({"stations": [{"licensee": "Charlie Cargo"}]}, "stations[0].licensee", "no licensee that you can"),
        ({"stations": [{"name": "A"}]}, "stations[0].name", "another licensee's station"),
        ({"stations": [{"antenna": "A"}]}, "stations[0].antenna", "another licensee's antenna"),
        ({"stations": [{"role": "receiver"}]}, "stations[0].frequency_mhz", "must state it"),
        ({"stations": [{}], "options": {"pinned_spots": ["Z"]}}, "pinned_spots", "“Z”"),
        ({"stations": [{}], "options": {"spare_db": 99}}, "spare_db", "0 to 10"),
    ],
)
def test_bad_input_is_refused_by_field(airline, body, field, words):
    answer = api_for(airline).post(URL, {"airport": "EX1", "common": {"roof": "Pier"}, **body}, format="json")
    assert words in " ".join(answer.json()["error"]["fields"][field]) and not RoofSearch.objects.exists()


def test_a_file_fills_the_rows_and_a_fault_keeps_them(airline):
    table = b"Station;Frequency;Power (W);Gate;Cable;Cable length (m)\nOne;;7,5;B2;LMR-400;10\nA;136,5;;;;\n"
    client, sent = client_for(airline), {"roof": "Pier", "file": SimpleUploadedFile("new.csv", table)}
    form = client.post(FORM, sent).context["form"]
    one, other = form.rows()[:2]
    assert "another licensee's station" in other.errors["name"][0]
    client.post(FORM, {"roof": "Pier", "count": 3, **one.data, **other.data, "s2-name": "Two"})
    rows = RoofSearch.objects.get().stations
    assert [(row["frequency_mhz"], row["power_w"]) for row in rows] == [(None, 7.5), ("136.500", 10), (None, 10)]
    assert rows[0]["cable_length_ft"] == pytest.approx(32.8, abs=0.05) and rows[0]["gate"] == "B2"
    again = client.get(f"{FORM}?again={RoofSearch.objects.get().pk}").context["form"]
    assert [row.get("power_w") for row in again.stations] == [7.5, None, None]


def test_a_station_manager_plans_a_roof_pins_a_station_and_submits_it(page, airline):
    become(page, airline)
    page.goto(FORM)
    page.get_by_label("Roof", exact=True).select_option("Pier")
    page.get_by_label("How many stations in all").fill("5")
    page.get_by_label("Gate, row 1").fill("B2")
    look_over(page)
    press(page, "Plan the roof")
    expect(page.locator(".answer")).to_contain_text("places all 5 stations with no conflict")
    expect(page.locator("#map .planned")).to_have_count(5)
    look_over(page)
    first = RoofSearch.objects.get().result["stations"][1]
    page.get_by_label(f"Pin the channel of {first['name']}").check()
    page.get_by_label(f"Pin the spot of {first['name']}").check()
    press(page, "Plan again with these pins")
    press(page, "Submit as a proposal")
    expect(page.get_by_role("heading", level=1)).to_contain_text("5 stations on Pier")
    row = Proposal.objects.get().revision.stations[1]
    assert all(row[column] == first[column] for column in ("frequency_mhz", "east_ft", "north_ft"))
    assert not RoofSearch.objects.latest("pk").result["stations"][1]["chose_channel"]


@pytest.mark.parametrize("table", ["Station\tGate\tWatts\nOne\tB2\t5\nTwo\t\t10\n", "Name\nOne\nTwo\n"])
def test_a_table_needs_no_column_of_frequencies(airline, table):
    stations = planned(airline, [], table=table, common={"roof": "Pier"})["result"]["stations"]
    assert [(one["name"], one["chose_channel"]) for one in stations] == [("One", True), ("Two", True)]


@pytest.mark.django_db(transaction=True)
def test_a_restored_plan_still_knows_its_proposal(airline, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    [proposal] = proposed(airline, planned(airline, [{}], common={"roof": "Pier"}))
    save_backup(tmp_path / "all.afcbackup")
    RoofSearch.objects.get().proposals.clear()
    assert main(["restore", str(tmp_path / "all.afcbackup"), "--overwrite"]) == 0
    assert list(RoofSearch.objects.get().proposals.all()) == [proposal]
