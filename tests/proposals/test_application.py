"""An application in the airline's own words: what AFC assumes, what it offers, and saving as it is typed."""

import re

import pytest

from analysis.planning.models import OfferSearch
from analysis.proposals.contents import Contents
from analysis.proposals.contents.assumptions import with_answers, with_offer
from analysis.proposals.forms import form_data
from analysis.proposals.models import Proposal, WorkingCopy
from analysis.proposals.services.submission import add_revision
from analysis.studies.results.storage import load_result
from sites.roofs.services import add_gate, add_roof
from tests.helpers import add_stations, api_for, client_for, run_jobs
from tests.proposals.steps import QUIET, fresh, station
from tests.proposals.test_pages import text
from tests.reports.reading import text_of
from tests.roofs.made_up import box, position

ANSWERS = {"purpose": "De-icing", "gate": "gate b-12", "radio_model": "Acme 100"}


@pytest.fixture
def terminal(ex1):
    """A roof 40 ft up, from 2,000 to 2,600 ft east, with gate B12 on its north edge."""
    add_roof(ex1, {"name": "Terminal 1", "height_ft": 40, "outline": box(ex1, 2000, -100, 2600, 100)}, actor=None)
    add_gate(ex1, {"name": "B12", **position(ex1, 2300, 100)}, actor=None)


@pytest.fixture
def draft(airline, terminal):
    client = client_for(airline)
    return client, client.post("/proposals/new/", {"airport": "EX1"})["Location"]


def row():
    return WorkingCopy.objects.get().typed["stations"][0]


def offer_button(client, page):
    client.get(page)
    run_jobs()
    return re.search(r'value="(take:\d+:0)"', text(client.get(page)))[1]


def test_three_answers_become_a_proposal_and_the_rest_is_marked_as_afcs(draft, coordinator):
    client, basics = draft
    offer = client.post(basics, ANSWERS)["Location"]
    assert "<progress" in text(client.get(offer))
    review = client.post(offer, {"go": offer_button(client, offer)})["Location"]
    client.post(review, {"go": "submit"})
    run_jobs()
    proposal = Proposal.objects.get()
    (asked,) = proposal.revision.stations
    assert (asked["name"], asked["gate"], asked["coverage"]) == ("Bravo Airways de-icing", "B12", "ramp")
    assert (asked["service"], asked["power_w"] <= 10) == ("local", True)
    assert (proposal.study.conflict_count, OfferSearch.objects.count()) == (0, 1)
    page = text(client_for(coordinator).get(proposal.get_absolute_url()))
    for mark in ("Power (assumed)", "Coverage (assumed)", "Frequency (offered by AFC)", "AFC assumed the coverage"):
        assert mark in page
    assert "Gate (" not in page
    assumption = "coverage (ramp) and power (5 W) of Bravo Airways de-icing, which the applicant did not state"
    paper = text_of(client.get(f"/studies/{proposal.study_id}/report.pdf").content)
    assert assumption in page and assumption in paper
    assert "ramp coverage*" in paper and " 5* " in paper

    form = client.get(basics).context["form"]
    client.post(basics, {**form.data, "power_w": "5"})
    client.post(review, {"go": "submit"})
    assumed = set(fresh(proposal).revision.assumed[asked["name"]])
    assert {"coverage", "frequency_mhz", "latitude"} <= assumed
    assert "power_w" not in assumed


def test_what_is_assumed_follows_the_answers_and_what_is_stated_stays(draft):
    client, basics = draft
    client.post(basics, ANSWERS)
    client.post(basics, {"purpose": "Dispatch"})
    assert (row()["coverage"], row()["service"], row()["power_w"]) == ("high", "enroute", "25")
    assert 'placeholder="Assumed: 25"' in text(client.get(basics))
    client.post(basics, {"purpose": "Dispatch", "coverage": "ramp", "power_w": "3"})
    assert (row()["coverage"], row()["power_w"], sorted(row()["assumed"])) == ("ramp", "3", ["name", "role", "service"])
    client.post(basics, {"purpose": "other", "use": "Catering"})
    assert (row()["use"], row()["coverage"]) == ("Catering", "")


@pytest.mark.parametrize(("typed", "result"), [("2.15", "pass"), ("0 dBd", "pass"), ("", "not_stated")])
def test_a_unity_gain_passes_its_rule_only_if_it_is_typed(draft, typed, result):
    client, basics = draft
    antenna = basics.replace("basics", "antenna")
    client.post(antenna, {"gain_dbi": "2.15"})
    client.post(antenna, {"gain_dbi": typed})
    client.post(basics, ANSWERS | {"frequency_mhz": "136.5", "asked_to_confirm": "1"})
    assert bool(form_data(row())["gain_dbi"]) == bool(typed)
    proposal = Proposal.objects.get()
    add_revision(proposal, Contents(stations=[row()]), actor=proposal.created_by)
    run_jobs()
    assert [one.result for one in load_result(fresh(proposal).study).checks if one.rule == "antenna-gain"] == [result]


def test_a_spot_needs_a_height_only_off_the_roofs(draft):
    client, basics = draft
    assert "/offer/" in client.post(basics, {"east_ft": "2300", "north_ft": "0"})["Location"]
    assert row()["assumed"]["roof"] == "Terminal 1"
    assert "id_height_ft_error" in text(client.post(basics, {"east_ft": "9000", "north_ft": "0"}, follow=True))


@pytest.mark.parametrize("changed", ["draft", "airport"])
def test_a_stale_offer_cannot_be_taken_and_is_made_again(draft, ex1, changed):
    client, basics = draft
    offer = client.post(basics, ANSWERS)["Location"]
    button = offer_button(client, offer)
    if changed == "draft":
        client.post(basics, ANSWERS | {"power_w": "9"})
    else:
        ex1.mark_changed()
    assert "it was not taken" in text(client.post(offer, {"go": button}, follow=True))
    assert row()["frequency_mhz"] == ""
    assert offer_button(client, offer) != button


def test_an_offer_keeps_a_stated_channel_and_counts_the_drafts_other_stations(draft):
    client, basics = draft
    offer = client.post(basics, ANSWERS | {"frequency_mhz": "129.100"})["Location"]
    review = client.post(offer, {"go": offer_button(client, offer)})["Location"]
    assert row()["frequency_mhz"] == "129.100"
    second = client.post(review, {"go": "add"})["Location"]
    offer = client.post(second, ANSWERS)["Location"]
    assert "It would pass" in text(client.post(offer, {"go": offer_button(client, offer)}, follow=True))
    names = [one["name"] for one in WorkingCopy.objects.get().typed["stations"]]
    assert names == ["Bravo Airways de-icing", "Bravo Airways de-icing 2"]


def test_the_main_path_has_no_jargon_and_shows_the_antennas_nearby(draft):
    client, basics = draft
    beside_a = {"purpose": "De-icing", "east_ft": "100", "north_ft": "0", "height_ft": "30"}
    panel = text(client.post(basics, beside_a, HTTP_HX_REQUEST="true"))
    assert "100 ft west" in panel
    offer = client.post(basics, ANSWERS)["Location"]
    offer_button(client, offer)
    assert not re.search("dBm|dBi|ntermodulation", panel + text(client.get(basics)) + text(client.get(offer)))


def test_a_page_follows_its_own_saves_and_neither_a_late_one_nor_another_tab_undoes_them(draft):
    client, basics = draft

    def save(page_id, count, model):
        body = {"go": "autosave", "version": 1, "page_id": page_id, "page_count": count, "radio_model": model}
        return client.post(basics, body).json()

    assert save("one", 1, "A")["version"] == 2
    assert save("one", 3, "Acme")["version"] == 3
    assert save("one", 2, "Ac")["version"] == 3
    assert "another tab" in save("two", 9, "Other")["refusal"]
    assert row()["radio_model"] == "Acme"


def test_a_draft_that_states_no_assumptions_gets_none(airline, terminal):
    body = {"airport": "EX1", "stations": [{"name": "Old"}], "draft": True}
    edit = f"/proposals/{api_for(airline).post('/api/v1/proposals/', body).json()['id']}/edit/"
    assert "id_power_w_error" in text(client_for(airline).post(f"{edit}1/basics/", ANSWERS, follow=True))


@pytest.mark.parametrize("place", [{"gate": "B12"}, {"roof": "Terminal 1"}])
def test_the_api_takes_a_gate_or_roof_and_makes_the_same_offer(airline, terminal, place):
    api, asked = api_for(airline), {"name": "N", "power_w": 5, **place}
    rough = {"airport": "EX1", "stations": [asked | {"frequency_mhz": QUIET["frequency_mhz"]}]}
    assert api.post("/api/v1/proposals/precheck/", rough).status_code == 200
    search = api.post("/api/v1/offer-searches/", {"airport": "EX1", "station": asked}).json()
    run_jobs()
    offer = api.get(search["url"]).json()["result"]["offers"][0]
    assert (offer["passes"], offer["roof"], 2000 < offer["east_ft"] < 2600) == (True, "Terminal 1", True)
    taken = api.post("/api/v1/proposals/precheck/", {"airport": "EX1", "stations": [asked | offer["changes"]]})
    assert taken.json()["summary"] == offer["study_summary"]
    assert api.post("/api/v1/proposals/", rough).status_code == 201


@pytest.mark.parametrize("height", [{"height_ft": "75"}, {"height_ft": "38"}, {"above_roof_ft": "4"}, {}])
@pytest.mark.parametrize("roof_ft", [40, None])
def test_the_draft_that_takes_an_offer_is_what_was_studied(draft, ex1, height, roof_ft):
    client, basics = draft
    ex1.roofs.update(height_ft=roof_ft)
    offer = client.post(basics, ANSWERS | height)["Location"]
    if roof_ft is None and "above_roof_ft" in height:
        assert "is not on file" in text(client.get(offer))
        return
    review = client.post(offer, {"go": offer_button(client, offer)})["Location"]
    client.post(review, {"go": "submit"})
    run_jobs()
    study, offered = Proposal.objects.get().study, OfferSearch.objects.get().result["offers"][0]
    (antenna,) = (one.antenna for one in study.snapshot.stations if one.proposed)
    for figure in ("east_ft", "north_ft", "height_ft"):
        assert getattr(antenna, figure) == pytest.approx(offered[figure], abs=0.1)
    assert study.summary == offered["study_summary"]


def test_a_change_to_a_standing_station_takes_an_offer_in_its_own_draft(airline, ex1):
    add_stations(ex1, [QUIET | {"licensee": "Bravo Airways", "frequency_mhz": "130.425", "east_ft": 300}])
    client = client_for(airline)
    step = client.post(f"/proposals/new/?change={station('Q').pk}")["Location"]
    typed = client.get(step).context["form"].data | {"go": "offer-channel"}
    offer = client.post(step, typed)["Location"]
    client.post(client.post(offer, {"go": offer_button(client, offer)})["Location"], {"go": "submit"})
    run_jobs()
    proposal = Proposal.objects.get()
    assert (proposal.title, proposal.study.conflict_count) == ("Change Q", 0)
    assert proposal.revision.stations[0]["frequency_mhz"] != "130.425"


def crowded_offer(client, basics, ex1, mhz, **answers):
    """The offer's page for a station on a hut that has room only 60 to 90 ft from A, which sends on 130.400."""
    add_roof(ex1, {"name": "Hut", "height_ft": 20, "outline": box(ex1, -90, -12, 10, 12)}, actor=None)
    offer = client.post(basics, {"purpose": "De-icing", "roof": "Hut", "frequency_mhz": mhz, **answers})["Location"]
    return offer, offer_button(client, offer)


def test_an_offers_filters_are_shown_and_go_with_its_spot(draft, ex1):
    client, basics = draft
    offer, button = crowded_offer(client, basics, ex1, "131.500")
    client.post(offer, {"go": button})
    filters = row()["assumed"]["filters"]
    form = client.get(basics).context["form"]
    assert f"Filters: {filters}" in text(client.post(basics, form.data, HTTP_HX_REQUEST="true"))
    offer_button(client, offer)
    page = text(client.get(offer))
    assert "You have taken an offer" in page and f"already in your draft: {filters}" in page
    client.post(basics, {"gate": "B12", "roof": "", "latitude": "", "longitude": ""})
    assert not row()["filters"]


def test_filters_that_the_applicant_stated_outlast_an_offers_spot():
    taken = with_offer({"filters": "Isolator"}, {"filters": "Isolator; Bandpass cavity", "latitude": 41.0})
    assert "Isolator" in with_answers(taken, {"latitude": ""})["filters"]


def test_where_no_offer_passes_the_page_names_the_further_work(draft, ex1):
    client, basics = draft
    offer, _ = crowded_offer(client, basics, ex1, "131.000", coverage="high", power_w="5")
    page = text(client.get(offer))
    assert "Nothing that was tried passes" in page
    assert re.search(r"with this work as well\. .*Fit an? [^.]* to A \(.*Bravo Airways", page)
    assert "Find me another channel" in page


def test_an_offer_at_an_airport_with_no_station_on_file_says_so(draft, ex1):
    client, basics = draft
    offer = client.post(basics, ANSWERS)["Location"]
    offer_button(client, offer)
    assert "No station is on file" not in text(client.get(offer))
    ex1.transmitters.all().delete()
    assert "No station is on file" in text(client.get(offer))
