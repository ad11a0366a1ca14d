"""The best spot, and a plan's move, where the airport has roofs. A (130.400) stands at the origin."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from analysis.planning.models import SpotSearch
from analysis.remedies.models import RemedySearch
from analysis.remedies.services import ask_for_remedies, revise_with_plan
from sites.roofs.services import add_gate, add_roof
from tests.browser import log_in, look_over, press
from tests.helpers import STATION_B, api_for, client_for, run_jobs
from tests.planning.test_finders import AREA, found
from tests.proposals.steps import fresh, submit
from tests.roofs.made_up import box, position

RADIO = {"frequency_mhz": "136.500", "power_w": 7}


@pytest.fixture(autouse=True)
def roofs(ex1, monkeypatch):
    monkeypatch.setattr("analysis.planning.tasks.CELLS_A_SIDE", 20)
    add_roof(ex1, {"name": "Pier", "outline": box(ex1, -40, -40, 500, 40), "height_ft": 24}, actor=None)
    add_roof(ex1, {"name": "Hangar", "outline": box(ex1, 100, 150, 300, 350), "height_ft": 60}, actor=None)
    add_gate(ex1, {"name": "B2", **position(ex1, 100, -70)}, actor=None)


def cells(search):
    return [spot for row in search["result"]["spots"] for spot in row if spot]


def test_an_area_is_searched_on_its_roofs_each_at_its_own_height(airline):
    search = found(airline, "spot", station=RADIO | {"east_ft": 60, "north_ft": 0, "height_ft": 30}, area=AREA)
    assert {(one["roof"], one["height_ft"]) for one in cells(search)} == {("Pier", 30), ("Hangar", 66)}
    assert all(abs(one["north_ft"]) <= 34 for one in cells(search) if one["roof"] == "Pier")
    assert search["result"]["best"]["roof"] in ("Pier", "Hangar")


@pytest.mark.parametrize(("place", "roof"), [({"roof": "hangar"}, "Hangar"), ({"gate": "b2"}, "Pier")])
def test_a_roof_or_a_gate_chooses_the_roof_and_the_spot_is_proposed_exactly(airline, place, roof):
    assert {one["roof"] for one in cells(found(airline, "spot", station=RADIO | place))} == {roof}
    search = SpotSearch.objects.get()
    number = next(n for n, spot in enumerate(one for row in search.result["spots"] for one in row) if spot)
    query = parse_qs(urlsplit(client_for(airline).post(search.get_absolute_url(), {"spot": number}).url).query)
    assert query["roof"] == [roof] and {"east_ft", "north_ft", "above_roof_ft"} <= query.keys()


def test_an_unknown_roof_is_refused_by_name(airline):
    answer = api_for(airline).post("/api/v1/spot-searches/", {"airport": "EX1", "station": RADIO | {"roof": "Dome"}})
    assert answer.status_code == 400 and "has no roof" in answer.content.decode()


@pytest.mark.parametrize("place", [{"east_ft": 60, "north_ft": 0}, {"gate": "B2"}])
def test_a_plan_that_moves_an_antenna_on_a_roof_clears_as_a_revision(airline, place):
    radio = {name: value for name, value in STATION_B.items() if name not in ("east_ft", "north_ft", "height_ft")}
    proposal = submit(airline, radio | place | {"above_roof_ft": 6})
    assert [roof.name for roof in proposal.study.snapshot.roofs] == ["Pier"]
    search = ask_for_remedies(proposal.study, {"move_across_ft": 300, "max_added_loss_db": 0}, actor=airline)
    run_jobs()
    search = RemedySearch.objects.get(pk=search.pk)
    plans = search.remedies.plans
    number, plan = next((n, plan) for n, plan in enumerate(plans, start=1) if plan.measures[0].spot)
    revise_with_plan(search, number, actor=airline)
    run_jobs()
    study = fresh(proposal).study
    [antenna] = [one.antenna for one in study.snapshot.stations if one.proposed]
    assert (antenna.east_ft, antenna.north_ft, antenna.height_ft) == pytest.approx(plan.measures[0].spot)
    assert study.conflict_count == 0 and not antenna.rough and abs(antenna.north_ft) <= 34.1


def test_a_station_manager_names_a_gate_and_reads_which_roof_the_spot_is_on(page, airline):
    log_in(page, airline)
    page.goto("/airports/EX1/best-spot/")
    page.fill("[name=frequency_mhz]", "136.500")
    page.fill("[name=gate]", "B2")
    press(page, "Map the area")
    expect(page.locator(".answer")).to_contain_text("spot is on Pier")
    look_over(page)
