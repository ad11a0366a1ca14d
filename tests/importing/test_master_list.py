"""A coordinator's own list, with its places in words, at an airport with and without a map."""

import pytest

from sites.exporting.services import export_inventory
from sites.importing.plan import Options
from sites.importing.plan.planner import plan_import
from sites.roofs.services import add_gate, add_roof
from tests.helpers import api_for
from tests.importing.driving import counts, imported, preview, stations
from tests.needs import SAMPLES
from tests.roofs import made_up

LIST = "Name,Freq,Power (W),Location,East (ft),North (ft),Height (ft)\n"


@pytest.fixture
def mapped(ex1):
    """Concourse B is 30 ft high, with gates B12 and B14 beside it. The shed's height is not known."""
    add_roof(
        ex1, {"name": "Concourse B", "outline": made_up.box(ex1, -400, -150, 400, 150), "height_ft": 30}, actor=None
    )
    add_roof(ex1, {"name": "Shed", "outline": made_up.box(ex1, 5000, 0, 5080, 60)}, actor=None)
    for name, east_ft in (("B12", 100), ("B14", 300), ("T1", -300)):
        add_gate(ex1, {"name": name, **made_up.position(ex1, east_ft, -200)}, actor=None)
    return ex1


def planned(text, airport="EX1"):
    plan = plan_import(text.encode(), Options(airport=airport), None)
    assert not plan.errors and not plan.questions
    return plan.airports[0].to_save, " ".join(map(str, plan.notices))


def test_the_master_list_leaves_only_a_lost_minus_sign_and_a_missing_frequency(db):
    plan = plan_import((SAMPLES / "master-list.xlsx").read_bytes(), Options(airport="KORD"), None)
    assert [(error.row, error.column) for error in plan.errors] == [(19, "Long"), (45, "Freq(s)")]
    assert {question.key for question in plan.questions} <= {"licensee"}
    assert [question.key for question in plan.table.suggestions] == ["removed", "coverage_from_use"]
    assert len(plan.questions) + len(plan.table.suggestions) + 1 <= 6  # and the airport
    assert sum(len(station.channels) for station in plan.airports[0].to_save) == 51  # row 19 has the 52nd


def test_a_location_finds_one_gate_and_one_roof_or_none(mapped):
    expected = {
        "Terminal 1 Concourse B roof, near B12": ("B12", "Concourse B"),
        "Concourse B rooftop above gate b-14": ("B14", "Concourse B"),
        "near gate B12": ("B12", ""),
        "B14": ("B14", ""),
        "Shed": ("", "Shed"),
        "near the shed": ("", ""),
        "Terminal 9 roof, near Z1": ("", ""),
        "Room B12": ("", ""),
        "T1": ("", ""),
        "between B12 and B14": ("", ""),
        "near B12, near B14": ("", ""),
        "moved from gate B12": ("", ""),
    }
    saved, notices = planned(LIST + "".join(f'R{n},130.4,10,"{place}",,,\n' for n, place in enumerate(expected)))
    assert {station.location: (station.gate, station.roof) for station in saved} == expected
    assert "Rows 2, 3, 4, 5 and 6: a position or a height is assumed" in notices
    assert "Rows 7, 8, 9, 10, 11, 12 and 13: it gives no position" in notices


def test_a_height_from_the_roof_costs_no_row(mapped):
    rows = ",0,0,roof +10\n", ",0,0,3.048 m above roof\n", "Shed,5040,30,roof +10\n", ",9000,0,roof +10\n"
    saved, notices = planned(LIST + "".join(f"R{n},130.4,10,{row}" for n, row in enumerate(rows)))
    assert [(one.above_roof_ft, one.height_ft, one.located, one.rough) for one in saved] == [
        (10, None, True, False),
        (10, None, True, False),
        (None, None, True, True),
        (None, None, False, False),
    ]
    assert "The height of Shed is not on file" in notices
    assert dict(saved[3].extra) == {"Listed, from the roof": "roof +10", "Listed place": "9000, 0"}


def test_an_unknown_power_leaves_a_station_unlocated_until_it_is_given_and_then_changes_nothing(mapped, coordinator):
    unknown = f"{LIST}R,130.4,?,near B12,100,-140,40\n"
    imported(coordinator, unknown)
    assert (stations(mapped)["R"].located, stations(mapped)["R"].power_w) == (False, None)
    imported(coordinator, unknown.replace("?", "10"))
    station = stations(mapped)["R"]
    assert (station.east_ft, station.power_w, station.gate, station.extra) == (100, 10, "B12", ())
    assert counts(preview(coordinator, unknown)) == {"unchanged": 1}


def test_other_columns_are_kept_exported_and_not_lost_to_a_table_that_lacks_them(mapped, coordinator):
    imported(coordinator, "Name,Freq,Use,Location,Key,Rack\nR,131.55,ACARS,Room 4,at the desk,top\n")
    imported(coordinator, "Name,Freq,Rack\nR,131.55,bottom\n")
    assert dict(stations(mapped)["R"].extra) == {"Key": "at the desk", "Rack": "bottom"}
    assert set(counts(preview(coordinator, export_inventory(mapped, "csv", None)))) <= {"unchanged", "notices"}


def test_a_suggestion_stops_no_import_and_is_applied_only_on_an_answer(ex1, coordinator):
    api, text = api_for(coordinator), "Name,Freq,Use,Notes\nR,129.1,Ramp,\nS,129.2,Ops,REMOVED 2021\n"
    job = api.post("/api/v1/imports/", {"text": text, "airport": "EX1"}, format="json").json()
    assert (job["stage"], job["counts"]["created"], job["report"]["questions"]) == ("preview", 2, [])
    answers = {one["key"]: one["choices"] for one in job["report"]["suggestions"]}
    assert answers == {"removed": ["keep", "leave-out"], "coverage_from_use": ["yes", "no"]}
    api.patch(f"/api/v1/imports/{job['id']}/", {"removed": "leave-out", "coverage_from_use": "yes"}, format="json")
    api.post(f"/api/v1/imports/{job['id']}/apply/")
    assert (stations(ex1)["R"].coverage, "S" in stations(ex1)) == ("ramp", False)
