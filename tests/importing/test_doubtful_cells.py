"""What a list only hints at, or does not know, costs no position and makes no study clear."""

import pytest

from analysis.rf.study import run_study
from analysis.studies.services import airport_snapshot
from sites.airports.services import create_airport
from tests.helpers import client_for, make_user
from tests.importing.driving import counts, imported, preview, stations

pytestmark = pytest.mark.django_db
HEADER = "Name,Freq,Power (W),East (ft),North (ft),Height (ft),Notes\n"
SHARING = HEADER + "A,129.0,10,0,0,40,{}\nB,131.9,10,4000,0,45,\n"


@pytest.fixture
def airport():
    return create_airport("KORD", None)


@pytest.fixture
def user(airport):
    return make_user("coordinator", coordinates=[airport])


def studied(airport):
    result = run_study(airport_snapshot(airport))
    return result.verdict, [(one.station, one.field) for one in result.to_confirm]


@pytest.mark.parametrize("note", ["shared ant w/ next row", "same antenna as B"])
def test_a_shared_antenna_keeps_a_study_from_being_clear_until_it_is_joined(airport, user, note):
    imported(user, SHARING.format(note), "KORD")
    assert studied(airport) == ("warnings", [("A", "antenna")])
    imported(user, SHARING.format(note), "KORD", shared_antennas="join")
    assert {(one.antenna, one.east_ft, one.height_ft) for one in stations(airport).values()} == {("B", 4000, 45)}
    assert studied(airport) == ("conflicts", [])
    assert counts(preview(user, SHARING.format(note), "KORD"))["unchanged"] == 2


def test_an_antenna_of_its_own_is_confirmed_only_for_the_rows_that_were_asked_about(airport, user):
    text = SHARING.format("on the combiner")
    imported(user, text, "KORD", shared_antennas="own")
    assert studied(airport) == ("clear", [])
    imported(user, f"{text}C,130.2,10,0,4000,40,shares an antenna\n", "KORD")
    assert studied(airport) == ("warnings", [("C", "antenna")])


@pytest.mark.parametrize("note", ["on the combiner", "shared ant w/ next row?", "was on same antenna as B"])
def test_a_note_that_names_no_row_for_certain_joins_none(airport, user, note):
    imported(user, SHARING.format(note), "KORD", shared_antennas="join")
    assert studied(airport) == ("warnings", [("A", "antenna")])


def test_an_assumed_figure_gives_way_to_a_real_one_and_never_replaces_it(airport, user):
    doubtful = f"{HEADER}A,129.0,?,0,0,roof +10,\n"
    imported(user, doubtful, "KORD")
    assert studied(airport) == ("warnings", [("A", "height_ft"), ("A", "power_w")])
    assert counts(preview(user, doubtful, "KORD"))["unchanged"] == 1
    imported(user, f"{HEADER}A,129.0,25,0,0,50,\n", "KORD")
    assert (studied(airport), stations(airport)["A"].extra) == (("clear", []), ())
    imported(user, doubtful, "KORD")
    assert (studied(airport), stations(airport)["A"].height_ft) == (("clear", []), 50)


def test_a_row_outside_the_air_band_is_not_taken_for_enroute(airport, user):
    imported(user, "Name,Freq\nA,460.725\nB,99.1\nC,162.55\nD,130.4\n", "KORD")
    assert [one.service for one in stations(airport).values()] == ["uhf", "broadcast", "other", "enroute"]


def test_only_a_notice_that_is_marked_as_weighty_stands_outside_the_fold(user):
    job = preview(user, f"{HEADER}A,129.0,10,0,0,40,amplifier\nB,130.4,10,900,0,40,cavity\n", "KORD")
    shown = client_for(user).get(f"/imports/{job.pk}/").context
    assert [line.message[:28] for line in shown["weighty"]] == ["Row 2 speaks of an amplifier"]
    assert [line.message[:24] for line in shown["notices"]] == ["Row 3 speaks of a filter"]


def test_the_next_edition_names_the_station_that_it_lacks_and_a_few_rows_do_not(user):
    imported(user, "Name,Freq\nA,129.0\nB,130.4\nC,131.9\nD,130.0\nE,130.1\n", "KORD")
    (notice,) = preview(user, "Name,Freq\nA,129.0\nC,131.9\nD,130.0\nE,130.1\n", "KORD").entries["notices"]
    assert "in no row that was read: B." in notice["message"]
    assert preview(user, "Name,Freq\nA,129.0\n", "KORD").entries["notices"] == []


def test_an_export_keeps_what_is_only_assumed_and_joins_no_rows_by_their_order(airport, user, administrator):
    imported(user, f"{HEADER}B,131.9,10,4000,0,45,\nA,129.0,?,0,0,unk,shared ant w/ next row\n", "KORD")
    exported = client_for(user).get("/airports/KORD/export.xlsx").getvalue()
    before = stations(airport)
    job = preview(administrator, exported, "KORD", shared_antennas="join")
    assert (job.summary["questions"], counts(job)["unchanged"], counts(job)["doubts"]) == ([], len(before), 2)
    assert not any(column["unrecognised"] for column in job.summary["columns"])
