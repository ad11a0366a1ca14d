"""The pages as a browser without JavaScript uses them."""

import re

import pytest

from analysis.proposals.models import Proposal, WorkingCopy
from tests.chance import without_chance
from tests.helpers import STATION_B, add_stations, api_for, client_for, make_user, run_jobs
from tests.proposals.steps import QUIET, approve, fresh, revise, station, submit

RADIO = {"name": "B", "frequency_mhz": "131.000", "power_w": "7"}
BRAVO = {"licensee": "Bravo Airways"}
ANTENNA = {"east_ft": "60", "north_ft": "0", "height_ft": "30"}


def text(response):
    assert response.status_code == 200
    return " ".join(without_chance(response.content.decode()).split())


@pytest.fixture
def form(airline):
    """A client, and the path of a new draft's form."""
    client = client_for(airline)
    return client, client.post("/proposals/new/", {"airport": "EX1"})["Location"].removesuffix("1/basics/")


def test_the_form_goes_step_by_step_to_a_submitted_proposal(form):
    client, edit = form
    assert client.post(f"{edit}1/radio/", RADIO)["Location"] == f"{edit}1/antenna/"
    assert "It would not pass" in text(client.post(f"{edit}1/antenna/", ANTENNA | {"go": "check"}))
    assert client.post(f"{edit}1/installation/", {"antenna-tag": "yes"})["Location"] == edit
    assert "18.9 dB over" in text(client.get(edit))
    assert client.post(edit, {"go": "add", "note": "Two radios."})["Location"] == f"{edit}2/basics/"
    assert "It was not submitted" in text(client.post(edit, {"go": "submit"}))
    client.post(edit, {"go": "stations:1"})
    client.post(edit, {"go": "submit", "note": "One radio.", "move_across_ft": "10 m"})
    revision = Proposal.objects.get(state="submitted").revision
    assert (revision.note, revision.move_across_ft) == ("One radio.", pytest.approx(32.81, abs=0.01))
    assert [row["declarations"] for row in revision.stations] == [{"antenna-tag": "yes"}]
    assert not WorkingCopy.objects.exists()


def test_a_draft_keeps_invalid_typing_and_says_what_is_wrong(form):
    client, edit = form
    typed = RADIO | {"name": "A & B <i>", "frequency_mhz": "131.00x"}
    refused = text(client.post(f"{edit}1/radio/", typed, follow=True))
    assert 'id="id_frequency_mhz_error"' in refused
    assert "id_height_ft_error" not in refused
    assert 'value="131.00x"' in text(client.get(f"{edit}1/radio/"))
    review = text(client.get(edit))
    assert "A &amp; B &lt;i&gt;" in review
    assert f"{edit}1/basics/?check" in review


def test_the_live_precheck_saves_nothing(form):
    client, edit = form
    client.post(f"{edit}1/radio/", RADIO)
    before = WorkingCopy.objects.values().get()
    assert "Where it will stand" in text(client.post(f"{edit}1/antenna/", {}, HTTP_HX_REQUEST="true"))
    assert "talked over for about 9 seconds" in text(client.post(f"{edit}1/antenna/", ANTENNA, HTTP_HX_REQUEST="true"))
    assert WorkingCopy.objects.values().get() == before


def test_a_colleagues_save_is_not_overwritten_unseen(form):
    client, edit = form
    client_for(make_user("colleague", member_of="Bravo Airways")).post(f"{edit}1/radio/", RADIO | {"version": 1})
    refused = text(client.post(f"{edit}1/radio/", RADIO | {"name": "Mine", "version": 1}))
    assert "Someone else changed this" in refused
    assert 'value="Mine"' in refused
    assert WorkingCopy.objects.get().typed["stations"][0]["name"] == "B"


def test_a_revision_that_passes_through_every_step_untouched_is_the_same(airline):
    row = STATION_B | {"frequency_mhz": "131.010", "filters": "Notch cavity @ 130.400", "grounding_kit": False}
    proposal = submit(airline, row | {"declarations": {"jumpers": "n/a"}, "licence_expires": "2040-01-31"})
    client, edit = client_for(airline), f"/proposals/{proposal.pk}/edit/"
    for step in ("basics", "radio", "antenna", "installation"):
        assert client.post(f"{edit}1/{step}/", client.get(f"{edit}1/{step}/").context["form"].data).status_code == 302
    client.post(edit, {"go": "submit"})
    first, second = proposal.revisions.all()
    assert second.stations == first.stations


def test_the_form_opens_whatever_the_api_left_in_a_draft(airline):
    row = {"name": {"a": 1}, "power_w": [1, None], "declarations": 5, "filters": True, "odd": 1.5}
    body = {"airport": "EX1", "stations": [row], "fittings": [{"station": "A"}], "move_up_ft": [], "draft": True}
    edit = f"/proposals/{api_for(airline).post('/api/v1/proposals/', body).json()['id']}/edit/"
    for path in ("", "1/basics/?check", "1/radio/?check", "1/antenna/", "1/installation/?check"):
        assert client_for(airline).get(edit + path).status_code == 200


def test_a_station_page_leads_to_its_change_or_removal_for_its_owner_only(airline, neighbour, ex1):
    add_stations(ex1, [QUIET | BRAVO])
    client, new = client_for(airline), "/proposals/new/?{}=" + str(station("Q").pk)
    assert client_for(neighbour).post(new.format("remove")).status_code == 403
    step = client.post(new.format("change"))["Location"]
    client.post(step, {"name": "Renamed", "frequency_mhz": "136.500", "power_w": "8"})
    client.post(step.removesuffix("1/radio/"), {"go": "submit"})
    client.post(client.post(new.format("remove"))["Location"], {"go": "submit"})
    assert [proposal.title for proposal in Proposal.objects.waiting().order_by("pk")] == ["Change Q", "Remove Q"]


def test_a_link_can_bring_a_new_spot_for_a_standing_station(airline, ex1):
    add_stations(ex1, [{**QUIET, "east_ft": "", "north_ft": "", "latitude": 41.98, "longitude": -87.9} | BRAVO])
    client = client_for(airline)
    step = client.post(f"/proposals/new/?change={station('Q').pk}&east_ft=500&north_ft=-700")["Location"]
    client.post(step.removesuffix("1/radio/"), {"go": "submit"})
    (row,) = Proposal.objects.get().revision.stations
    assert (row["latitude"], row["east_ft"], row["north_ft"], row["power_w"]) == (None, 500, -700, 5)


def test_a_coordinator_enters_and_drops_a_measured_figure(airline, coordinator):
    proposal, client = submit(airline, STATION_B), client_for(coordinator)
    path, pair = f"/proposals/{proposal.pk}/measurements/", {"antenna": "B", "other_antenna": "A"}
    assert "or both" in text(client.post(path, pair))
    client.post(path, pair | {"isolation_db": "45 dB"})
    assert "45.0 dB of isolation" in text(client.get(path))
    client.post(path, {"drop": proposal.measurements.get().pk})
    assert (proposal.measurements.count(), fresh(proposal).study.snapshot.pairs) == (0, ())


def test_the_page_answers_each_reader_in_their_own_terms(airline, coordinator, reader):
    proposal = submit(airline, STATION_B, study=False)
    path, office, applicant = proposal.get_absolute_url(), client_for(coordinator), client_for(airline)
    assert "<progress" in text(applicant.get(path))
    run_jobs()
    assert applicant.get(path, HTTP_HX_REQUEST="true")["HX-Refresh"] == "true"
    assert "It has 5 conflicts, so approving it takes a written reason" in text(office.get(path))
    assert "It will not pass as it stands" in text(applicant.get(path))
    assert 'name="action"' not in text(client_for(reader).get(path))
    revise(airline, proposal, QUIET)
    assert "You may approve this." in text(office.get(path))


def test_what_people_write_stays_text(airline, coordinator):
    markup = "A & B <i>"
    proposal = submit(airline, STATION_B | {"name": markup}, note=markup)
    client_for(airline).post(proposal.get_absolute_url(), {"action": "comment", "text": markup})
    approve(coordinator, proposal, reason=markup, conditions=[markup])
    for path in ("/proposals/", "/inbox/", proposal.get_absolute_url(), f"/proposals/{proposal.pk}/inspection/"):
        page = text(client_for(coordinator).get(path))
        assert ("A &amp; B &lt;i&gt;" in page, markup in page, "&amp;amp;" in page) == (True, False, False)


def test_a_stale_answer_is_never_shown_and_a_refused_decision_keeps_its_text(airline, coordinator, ex1):
    proposal = submit(airline, QUIET)
    ex1.mark_changed()
    decision = {"action": "approve", "study_id": proposal.study_id, "reason": "A long, careful reason."}
    refused = text(client_for(coordinator).post(proposal.get_absolute_url(), decision))
    assert "The airport has changed" in refused
    assert "A long, careful reason." in refused
    assert "You may approve" not in refused
    assert (fresh(proposal).state, fresh(proposal).is_stale) == ("submitted", False)
    run_jobs()
    again = text(client_for(coordinator).post(proposal.get_absolute_url(), decision | {"action": "look_again"}))
    assert "You may approve" in again
    assert "A long, careful reason." in again


def test_an_inspection_that_cannot_pass_yet_keeps_its_answers(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET, QUIET | {"name": "R", "north_ft": 900}))
    path, key = f"/proposals/{proposal.pk}/inspection/", f"station.{station('R').pk}.jumpers"
    assert "still to answer" in text(client_for(coordinator).post(f"{path}?sheet=2", {key: "no", "install": ""}))
    assert fresh(proposal).inspection.answers == {key: "no"}
    assert client_for(airline).post(path, {key: "yes"}).status_code == 403
    assert text(client_for(airline).get(f"{path}?sheet=all")).count("match every one of these figures") == 2


def test_a_form_that_was_opened_before_another_revision_does_not_undo_it_unseen(airline, coordinator):
    proposal, client = submit(airline, QUIET), client_for(airline)
    step = f"/proposals/{proposal.pk}/edit/1/radio/"
    opened = dict(re.findall(r'type="hidden" name="(version|revision)" value="(\d+)"', text(client.get(step))))
    revise(coordinator, proposal, QUIET | {"filters": "Crystal filter"})
    assert "Someone else changed this" in text(client.post(step, RADIO | opened))
    assert not WorkingCopy.objects.exists()


def test_looking_into_the_form_again_leaves_no_second_empty_draft(form):
    client, edit = form
    assert client.post("/proposals/new/", {"airport": "EX1"})["Location"] == f"{edit}1/basics/"
    client.post(f"{edit}1/radio/", RADIO)
    assert client.post("/proposals/new/", {"airport": "EX1"})["Location"] != f"{edit}1/basics/"


def test_a_coordinator_is_led_on_from_the_start_page_and_keeps_the_airports_tabs(airline, coordinator):
    office, applicant = client_for(coordinator), client_for(airline)
    assert '<a href="/licensees/new/">Add one</a>' in text(office.get("/proposals/new/"))
    assert "Add one" not in text(applicant.get("/proposals/new/"))
    assert 'aria-current="page">Proposals' in text(office.get("/proposals/?airport=ex1"))
    assert 'class="tabs"' not in text(applicant.get("/proposals/?airport=EX1"))
