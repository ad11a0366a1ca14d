"""The antennas near a spot, with the airport's setting on and off. A stands at (0, 0), 30 ft up; B asks for (60, 0)."""

import pytest
from django.template.loader import render_to_string

from analysis.rf.inputs import Antenna
from analysis.studies.survey.nearby import nearby_antennas
from analysis.studies.survey.offsets import offset_from
from sites.airports.services import change_airport, create_airport
from sites.models import Transmitter
from tests.helpers import STATION_B, add_stations, api_for, client_for
from tests.proposals.steps import submit
from tests.reports.test_report import text_of as pdf_text
from tests.studies.build import finished, row, text_of

SPOT = Antenna(name="", east_ft=60, north_ft=0, height_ft=30)


@pytest.fixture(params=[True, False], ids=["shown", "private"])
def shown(request, ex1, coordinator):
    """E stands 30 ft east, 40 ft north and 10 ft higher. R is approved and unbuilt, and F is 201 ft away."""
    others = [row("R", "129.000", 60, -70), row("F", "128.850", 261), row("E", "136.500", 90, 40, height_ft=40)]
    add_stations(ex1, [one | {"call_sign": f"WX{one['name']}1"} for one in others])
    Transmitter.objects.filter(name="R").update(state="reserved")
    change_airport(ex1, {"shows_nearby_antennas": request.param}, actor=coordinator)
    return request.param


def names(nearby):
    return [tag.name for one in nearby.antennas for tag in one.tags]


def test_only_standing_antennas_in_reach_are_listed_and_only_to_those_who_may_know(
    shown, ex1, airline, neighbour, coordinator
):
    submit(neighbour, STATION_B | {"name": "Pending", "north_ft": 100}, study=False)
    assert names(nearby_antennas(coordinator, ex1, SPOT)) == ["E", "A"]
    for member in airline, neighbour:
        nearby = nearby_antennas(member, ex1, SPOT)
        assert names(nearby) == [one["name"] for one in nearby.for_map] == (["E", "A"] if shown else [])
        part = " ".join(render_to_string("parts/nearby_antennas.html", {"nearby": nearby}).split())
        assert ("50 ft north-east</strong>, 10 ft higher" in part) is shown
        assert ("Echo Air, WXE1, 136.500 MHz" in part) is shown
        assert part.count("Too near") == shown
        assert ("Ask its coordinator" in part) is not shown
        assert "No standing antenna" not in part
    assert names(nearby_antennas(neighbour, ex1, Antenna(name="", east_ft=0, north_ft=900))) == ["C"]


@pytest.mark.parametrize(
    ("east_ft", "height_ft", "doubt_ft", "spacing"),
    [
        (119, 54, 0, "too_near"),
        (120, 30, 0, "enough"),
        (60, 55, 0, "enough"),
        (60, 5, 0, "enough"),
        (200, 30, 81, "may_be_too_near"),
        (200, 30, 80, "enough"),
    ],
)
def test_spacing_takes_60_ft_across_or_25_ft_up_or_down(east_ft, height_ft, doubt_ft, spacing):
    offset = offset_from(SPOT, Antenna(name="X", east_ft=east_ft, north_ft=0, height_ft=height_ft, doubt_ft=doubt_ft))
    assert (offset.spacing, offset.rough) == (spacing, doubt_ft > 0)


def test_the_precheck_gives_tags_and_distances_and_no_equipment(shown, airline):
    body = {"airport": "EX1", "stations": [STATION_B]}
    (nearby,) = api_for(airline).post("/api/v1/proposals/precheck/", body).json()["nearby"]
    assert (nearby["station"], bool(nearby["withheld"])) == ("B", not shown)
    nearest = {
        "stations": [{"name": "E", "licensee": "Echo Air", "call_sign": "WXE1", "frequency_mhz": "136.500"}],
        "distance_ft": 51.0,
        "horizontal_ft": 50.0,
        "bearing": {"direction": "north-east", "above_ft": 10.0, "rough": False, "spacing": "too_near"},
        "east_ft": 90.0,
        "north_ft": 40.0,
    }
    assert nearby["antennas"][:1] == ([nearest] if shown else [])


def test_the_survey_tells_the_same_in_the_api_on_the_page_and_on_paper(shown, airline, neighbour, coordinator):
    path = f"/studies/{finished(submit(airline, STATION_B, study=False).study).pk}/"

    def figures(user):
        found = api_for(user).get(f"/api/v1{path}survey/").json()["neighbours"]
        return {one["name"]: (one["distance_ft"], one["isolation_db"] is not None) for one in found}

    assert figures(coordinator) == {"E": (51, True), "A": (60, True), "R": (70, True)}
    told = {"E": (51, False), "A": (60, False)} if shown else {"E": (None, False), "A": (None, False)}
    assert figures(airline) == told | {"R": (None, False)}
    assert api_for(neighbour).get(f"/api/v1{path}survey/").status_code == 404
    page = text_of(client_for(airline).get(f"{path}survey/"))
    assert ("north-east, 10 ft higher Too near" in page) is shown
    paper = " ".join(pdf_text(client_for(airline).get(f"{path}report.pdf").getvalue()).split())
    assert ("north-east, 10 ft higher; too near" in paper) is shown


def test_a_stations_own_page_follows_the_setting(shown, ex1, airline):
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways"}])
    found = api_for(airline).get(f"/api/v1/stations/{Transmitter.objects.get(name='B').pk}/neighbours/").json()
    assert [one["distance_ft"] is not None for one in found] == [shown, shown, False]  # A, E and R


def test_the_setting_is_on_for_a_new_airport_is_recorded_and_makes_no_study_stale(ex1, coordinator, airline):
    assert create_airport("KORD", None).shows_nearby_antennas
    version, off = ex1.inventory_version, {"shows_nearby_antennas": False}
    assert api_for(airline).patch("/api/v1/airports/EX1/", off).status_code == 403
    assert api_for(coordinator).patch("/api/v1/airports/EX1/", off).json()["shows_nearby_antennas"] is False
    assert api_for(coordinator).patch("/api/v1/airports/EX1/", {"shows_nearby_antennas": None}).status_code == 400
    ex1.refresh_from_db()
    assert (ex1.shows_nearby_antennas, ex1.inventory_version) == (False, version)
    page = text_of(client_for(coordinator).get("/airports/EX1/edit/"))
    assert page.count("Show applicants the antennas near their spot") == 2  # the field, and the record of its change
