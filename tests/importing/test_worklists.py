"""A row that is left out is not forgotten, and an FAA station that will get no position is marked once."""

import json

import pytest

from afc.cli import main
from analysis.dashboards.agenda import agenda
from analysis.models import Proposal
from analysis.proposals.assessment.readiness import readiness_of
from analysis.proposals.services.studies import restudy_if_stale
from analysis.rf.planning.best_channel import rank_channels
from analysis.rf.planning.candidates import WIDE_CHANNELS, candidate_channels
from analysis.rf.planning.margins import Margin
from analysis.rf.serial import snapshot_from_json, snapshot_to_json
from analysis.studies.services import airport_snapshot
from sites.importing import services
from sites.models import Event, LeftOutRow, Mail, Transmitter
from tests.chance import without_chance
from tests.helpers import add_stations, api_for, client_for, run_jobs
from tests.importing.driving import HEADER, imported, preview, stations
from tests.reports.reading import text_of

BAD = f"{HEADER}Secret,Alpha Air,136.500 / 129.0,19.375 horses,9000,0,30\n"
GOOD = BAD.replace(" horses", "")
FAR = {"name": "Far", "frequency_mhz": "136.900", "power_w": 5, "east_ft": -9000, "north_ft": 0, "height_ft": 30}


def leave_out(user, text=BAD):
    assert services.apply(preview(user, text), leave_out_bad_rows=True).stage == "applied"
    return LeftOutRow.objects.order_by("pk").last()


def propose(user, **changes):
    made = api_for(user).post("/api/v1/proposals/", {"airport": "EX1", "stations": [FAR | changes]})
    run_jobs()
    return Proposal.objects.get(pk=made.json()["id"])


def result(user, proposal):
    return api_for(user).get(f"/api/v1/studies/{proposal.study_id}/").json()


def test_a_left_out_row_keeps_every_study_from_being_clear_and_tells_a_rival_only_that(coordinator, airline, ex1):
    proposal = propose(airline)
    assert proposal.study.verdict == "clear"
    leave_out(coordinator)
    restudy_if_stale(Proposal.objects.get())
    run_jobs()
    proposal, client = Proposal.objects.get(), client_for(airline)
    told = result(airline, proposal)
    assert (told["verdict"], told["complete"], told["left_out_rows"]) == ("warnings", False, 1)
    assert readiness_of(proposal).objections == ("an incomplete study",)
    page = client.get(proposal.study.get_absolute_url(), follow=True).text
    paper = text_of(client.get(f"/studies/{proposal.study_id}/report.pdf").getvalue())
    for shown in map(without_chance, (page, paper, json.dumps(told))):
        assert "1 row left out of an import" in shown
        assert "Secret" not in shown and "19.375" not in shown
    assert api_for(airline).get("/api/v1/left-out-rows/").json()["results"] == []
    assert "Mend or dismiss 1 row left out of an import" in [task.title for task in agenda(coordinator, ex1, None)]


def test_its_channels_are_taken(coordinator, airline, ex1):
    leave_out(coordinator)
    proposal = propose(airline, frequency_mhz="136.500")
    assert "a channel that is taken (Far)" in readiness_of(proposal).objections
    assert Mail.objects.filter(subject__contains="Studied, and is on a taken channel").exists()
    snapshot = snapshot_from_json(snapshot_to_json(proposal.study.snapshot))
    far = next(one for one in snapshot.stations if one.proposed)
    taken = {129_000_000, 136_500_000}
    ranking = rank_channels(snapshot, far)
    assert {one.frequency_hz for one in ranking.channels if one.margin.left_out and not one.margin.clear} == taken
    assert not ranking.complete
    # Offers and remedies choose among these.
    assert {one.frequency_hz for one in candidate_channels(snapshot, far, WIDE_CHANNELS) if one.taken} >= taken


@pytest.mark.parametrize(
    ("cell", "taken"), [("TBD", []), ("131.55 or maybe 131.6?", ["131.550", "131.600"]), ("124.174", ["124.175"])]
)
def test_what_can_be_read_of_a_bad_frequency_is_kept(coordinator, cell, taken):
    assert leave_out(coordinator, f"{HEADER}X,,{cell},5,9000,0,30").frequencies_mhz == taken


def test_a_line_taken_for_a_note_is_kept_if_it_names_a_channel_that_no_row_has(coordinator):
    imported(coordinator, f"{GOOD}Note: spare radio on 131.775\nNote: 129.0 is shared\n")
    assert [row.frequencies_mhz for row in LeftOutRow.objects.all()] == [["131.775"]]


def test_a_proposed_row_waits_on_the_worklist_but_bears_on_no_study(coordinator, ex1):
    assert leave_out(coordinator, BAD.replace("ft\n", "ft,status\n").replace("30\n", "30,proposed\n")).is_proposed
    assert airport_snapshot(ex1).left_out == ()


def test_a_later_import_settles_it_and_the_same_file_adds_no_twin(coordinator, ex1):
    leave_out(coordinator)
    leave_out(coordinator)
    leave_out(coordinator, BAD.replace("horses", "ponies"))
    imported(coordinator, GOOD.replace(" / 129.0", ""))
    assert LeftOutRow.objects.get().state == "open"  # 129.000 is still unaccounted for
    imported(coordinator, GOOD)
    assert LeftOutRow.objects.get().state == "imported"
    assert airport_snapshot(ex1).left_out == ()


def test_it_is_mended_on_its_page_in_the_units_of_its_file(coordinator, ex1):
    row = leave_out(coordinator, sheet := BAD.replace("height_ft", "Height (m)"))
    client, url = client_for(coordinator), f"/left-out/{row.pk}/"
    refused = client.post(url, {"cell_3": "many"}).text
    assert 'value="many"' in refused and "is not a number" in refused
    assert "was imported" in client.post(url, {"cell_3": "25"}, follow=True).text
    secret = stations(ex1)["Secret"]
    assert (secret.power_w, len(secret.channels), round(secret.height_ft, 1)) == (25, 2, 98.4)
    assert LeftOutRow.objects.get().state == "imported"
    assert preview(coordinator, sheet).counts["bad_rows"] == 0


def test_it_is_dismissed_with_a_reason_and_reopened(coordinator, reader, ex1):
    url, api = f"/api/v1/left-out-rows/{leave_out(coordinator).pk}/", api_for(coordinator)
    assert api.post(f"{url}dismiss/", {}).status_code == 400
    assert api_for(reader).post(f"{url}dismiss/", {"reason": "Gone."}).status_code == 403
    assert api.post(f"{url}dismiss/", {"reason": "Gone."}).json()["state"] == "dismissed"
    assert airport_snapshot(ex1).left_out == ()
    assert Event.objects.get(action="row.dismissed").reason == "Gone."
    assert api.post(f"{url}mend/", {}).status_code == 409
    assert preview(coordinator, BAD).counts["bad_rows"] == 0
    assert preview(coordinator, BAD.replace("129.0", "129.1")).counts["bad_rows"] == 1
    assert api.post(f"{url}reopen/", {}).json()["state"] == "open"
    assert "power_w" in api.post(f"{url}mend/", {}).json()["error"]["fields"]
    assert api.post(f"{url}mend/", {"cells": {"power_w": "5"}}).json()["stage"] == "applied"


def test_several_are_dismissed_at_once(coordinator, ex1):
    leave_out(coordinator, f"{BAD}Y,,TBD,5,0,0,30\nZ,,TBD,5,0,0,30")
    ticked = {"row": [row.pk for row in LeftOutRow.objects.exclude(name="Secret")]}
    client, url = client_for(coordinator), "/airports/EX1/left-out/"
    assert client.post(url, ticked).text.count(" checked") == 2
    client.post(url, ticked | {"reason": "Never built."})
    assert [row.name for row in LeftOutRow.objects.open()] == ["Secret"]


def test_a_study_of_a_file_with_skipped_rows_is_incomplete(tmp_path, capsys):
    (table := tmp_path / "list.csv").write_text(f"{BAD}Near,,130.4,5,0,0,30\n")
    main(["study", str(table), "--leave-out-bad-rows", "--format", "json"])
    told = json.loads(capsys.readouterr().out)
    assert (told["verdict"], told["complete"], told["left_out_rows"]) == ("warnings", False, 1)
    main(["study", str(table), "--correct", "2:power_w=5", "--format", "json"])
    assert json.loads(capsys.readouterr().out)["complete"]


def test_marked_stations_need_no_reason_but_stay_unchecked_and_keep_their_channels(coordinator, airline, ex1):
    faa = [
        {"name": name, "frequency_mhz": mhz, "service": "atc"}
        for name, mhz in (("TWR", "120.75 / 121.9"), ("APP", "119.0 / 136.5"))
    ]
    add_stations(ex1, faa)
    client, url = client_for(coordinator), "/airports/EX1/unlocated/"
    assert "Nothing was saved" in client.post(url, {"all": "", "kind": "elsewhere"}).text
    marked = client.post(url, {"all": "", "kind": "elsewhere", "reason": "At the TRACON."}, follow=True).text
    assert "No station at EX1 waits for a position" in marked
    proposal = propose(airline)
    told = result(airline, proposal)
    assert (told["verdict"], told["complete"]) == ("warnings", False)
    assert told["excused"] == told["unlocated"] != []
    assert "Not checked:" in client_for(airline).get(proposal.study.get_absolute_url(), follow=True).text
    assert readiness_of(proposal).is_ready
    assert readiness_of(propose(airline, name="On", frequency_mhz="136.5")).objections == (
        "a channel that is taken (On)",
    )

    body = {"airport": "EX1", "stations": [Transmitter.objects.get(name="TWR").pk]}
    assert api_for(coordinator).post("/api/v1/unplaced-marks/remove/", body).json() == {"count": 1}
    restudy_if_stale(Proposal.objects.get(pk=proposal.pk))
    run_jobs()
    assert readiness_of(Proposal.objects.get(pk=proposal.pk)).objections == ("an incomplete study",)


def test_a_tenants_station_cannot_be_marked(coordinator, ex1):
    (station,) = add_stations(ex1, [{"name": "Ramp", "frequency_mhz": "129.1"}]).created
    body = {"airport": "EX1", "stations": [station.pk], "kind": "unknowable", "reason": "Who knows."}
    assert "not Ramp" in api_for(coordinator).post("/api/v1/unplaced-marks/", body).text


@pytest.mark.parametrize("margin_db", [5, -5])
def test_a_ranking_says_that_a_channel_is_taken_with_or_without_a_conflict(margin_db):
    assert "not yet on file" in Margin(margin_db=margin_db, worst=None, cautions=0, caution=None, left_out=True).reason
