"""Remedies in the pages and the API, on the worked example."""

from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from playwright.sync_api import expect

from analysis.remedies.models import RemedySearch
from analysis.studies.services import study_airport
from sites.equipment.catalogue import bundled_catalogue
from sites.equipment.models import FilterType
from sites.models import Airport
from tests.browser import follow, log_in, look_over, press
from tests.helpers import STATION_B, add_stations, api_for, client_for, run_jobs
from tests.proposals.steps import QUIET, fresh, submit

STAY_PUT = {"move_across_ft": 0, "move_up_ft": 0}


@pytest.fixture
def proposal(airline):
    return submit(airline, STATION_B)


def sought(user, study, **body):
    api = api_for(user)
    started = api.post(f"/api/v1/studies/{study.pk}/remedies/", body)
    assert started.status_code == 201, started.json()
    run_jobs()
    return api.get(started.json()["url"]).json()


def measures(search):
    return [measure for plan in search["result"]["plans"] for measure in plan["measures"]]


def test_the_first_look_queues_one_search_that_everyone_then_shares(proposal, airline, reader):
    url = f"/api/v1/studies/{proposal.study_id}/remedies/"
    assert not RemedySearch.objects.exists()
    first = api_for(airline).get(url).json()
    assert (first["status"], first["result"]) == ("queued", None)
    run_jobs()
    second = api_for(reader).get(url).json()
    assert (second["id"], second["status"]) == (first["id"], "done")
    assert second["result"]["before"]["conflicts"] == 5


@pytest.mark.parametrize("number", [1, 2, 3])
def test_each_plan_becomes_a_revision_whose_own_study_agrees_with_it(proposal, airline, number):
    search = sought(airline, proposal.study)
    plan = search["result"]["plans"][number - 1]
    assert plan["clears"]
    assert plan["changes_frequency"] == plan["lightest_of_all"] == (number == 1)
    assert plan["lightest_keeping_frequency"] == (number == 2)
    answer = api_for(airline).post(f"{search['url']}take-up/", {"plan": number})
    assert (answer.status_code, answer.json()["revision"]) == (201, 2)
    run_jobs()
    study = api_for(airline).get(answer.json()["study"]).json()
    assert (study["conflict_count"], study["warning_count"]) == (0, plan["after"]["warnings"])


def test_a_price_that_is_entered_later_reaches_the_plans_and_leaves_the_study_current(proposal, airline, coordinator):
    def keeping():
        plans = sought(airline, proposal.study, limits=STAY_PUT)["result"]["plans"]
        return next(plan for plan in plans if plan["lightest_keeping_frequency"])

    assert (keeping()["parts_price"], keeping()["unpriced_parts"]) == ([], ["Bandpass cavity"] * 2)
    url = f"/api/v1/filter-types/{FilterType.objects.get(name='Bandpass cavity').pk}/"
    for body in ({"price": 650.1}, {"price": 650.1, "currency": "dollars"}):
        refused = api_for(coordinator).patch(url, body)
        assert refused.status_code == 400 and "such as USD" in refused.content.decode()
    assert api_for(coordinator).patch(url, {"price": 650.1, "currency": "usd"}).status_code == 200
    assert (keeping()["parts_price"], keeping()["unpriced_parts"]) == ([{"amount": 1300.2, "currency": "USD"}], [])
    assert not fresh(proposal).study.is_stale
    page = client_for(airline).get(RemedySearch.objects.latest("pk").get_absolute_url()).content.decode()
    assert "Parts come to 1,300.20 USD. The sum leaves out fitting." in page
    assert "Lightest of all" in page and "Lightest that keeps the frequency" in page


def test_the_limits_that_the_applicant_gave_with_the_revision_are_the_default(airline):
    study = submit(airline, STATION_B, **STAY_PUT, least_power_w=7).study
    search = sought(airline, study)
    assert search["limits"].items() >= (STAY_PUT | {"least_power_w": 7}).items()
    assert {measure["kind"] for measure in measures(search)}.isdisjoint({"move", "power"})


def test_a_filter_on_a_neighbours_radio_is_at_the_applicants_cost_and_tells_nothing_of_its_power(
    proposal, airline, coordinator
):
    def effects_on_a(user):
        search = sought(user, proposal.study, limits=STAY_PUT)
        on_a = [measure for measure in measures(search) if measure["station"] == "A"]
        assert {(measure["owner"], *measure["payers"]) for measure in on_a} == {("Alpha Air", "Bravo Airways")}
        return [one for plan in search["result"]["plans"] for one in plan["effects"] if one["station"] == "A"]

    # §2.2.1: 20 W gives −82 dBm at 200 miles.
    assert effects_on_a(coordinator)[0]["aircraft_before_dbm"] == pytest.approx(-82, abs=0.2)
    assert all(one["aircraft_before_dbm"] is None and "dBm" not in one["text"] for one in effects_on_a(airline))


def test_a_search_can_keep_to_the_applicants_own_radios(proposal, airline):
    search = sought(airline, proposal.study, limits=STAY_PUT | {"own_stations_only": True})
    assert {measure["station"] for measure in measures(search)} == {"B"}


def test_only_a_coordinator_lets_a_networked_channel_change(airline, coordinator):
    study = submit(airline, STATION_B | {"frequency_mhz": "130.400", "network": "Bravo net", "east_ft": 900}).study
    asked = {"limits": {"change_networked": True}}
    assert api_for(airline).post(f"/api/v1/studies/{study.pk}/remedies/", asked).status_code == 403
    assert client_for(airline).post(f"/studies/{study.pk}/remedies/", {"change_networked": "yes"}).status_code == 403
    assert "frequency" not in {measure["kind"] for measure in measures(sought(airline, study))}
    assert sought(coordinator, study, **asked)["result"]["plans"][0]["changes_frequency"]


def test_a_reader_neither_sets_limits_nor_takes_up_a_plan_and_a_rival_sees_nothing(proposal, reader, neighbour):
    search = sought(reader, proposal.study)
    url = f"/api/v1/studies/{proposal.study_id}/remedies/"
    assert api_for(reader).post(url, {"limits": STAY_PUT}).status_code == 403
    assert api_for(reader).post(f"{search['url']}take-up/", {"plan": 1}).status_code == 403
    assert "with this plan" not in client_for(reader).get(f"/studies/{proposal.study_id}/remedies/").text
    assert {api_for(neighbour).get(path).status_code for path in (url, search["url"])} == {404}


def test_only_a_coordinator_makes_conditions_of_a_plan(proposal, airline, coordinator):
    search = sought(airline, proposal.study)
    url, body = f"{search['url']}take-up/", {"plan": 1, "as_conditions": True}
    assert api_for(airline).post(url, body).status_code == 403
    assert api_for(coordinator).post(url, body).status_code == 201
    conditions = [condition.text for condition in fresh(proposal).standing_conditions()]
    assert conditions == [measure["text"] for measure in search["result"]["plans"][0]["measures"]]


def test_like_filters_become_one_condition_that_counts_them(airline, coordinator):
    proposal = submit(airline, STATION_B | {"frequency_mhz": "130.475", "east_ft": 150}, **STAY_PUT)
    search = sought(coordinator, proposal.study, limits={"change_frequency": False})
    plan = search["result"]["plans"][0]["measures"]
    count = sum((one["station"], one["filter"]) == ("A", "Bandpass cavity") for one in plan)
    assert count > 1
    api_for(coordinator).post(f"{search['url']}take-up/", {"plan": 1, "as_conditions": True})
    conditions = [condition.text for condition in fresh(proposal).standing_conditions()]
    assert f"Fit a bandpass cavity to A (Alpha Air): {count} of them, in cascade." in conditions


def test_a_plan_that_engine_1_stored_opens_says_so_and_can_be_taken_up(proposal, airline):
    search = sought(airline, proposal.study)
    stored = RemedySearch.objects.get(pk=search["id"]).result
    del stored["harm"]
    for plan in stored["plans"]:
        del plan["harm"], plan["spare_db"], plan["in_doubt"]
        for measure in plan["measures"]:
            del measure["saves_s_per_hour"]
    RemedySearch.objects.filter(pk=search["id"]).update(result=stored)
    page = client_for(airline).get(f"/studies/{proposal.study_id}/remedies/", {"search": search["id"]}).text
    assert "Engine 1.0 made this search" in page and "It leaves" not in page
    assert api_for(airline).get(search["url"]).json()["result"]["plans"][0]["spare_db"] is None
    assert api_for(airline).post(f"{search['url']}take-up/", {"plan": 1}).status_code == 201


def test_an_installation_gets_the_bundled_attenuators_and_keeps_its_own_edits(db):
    pads = FilterType.objects.filter(kind="attenuator")
    pads.exclude(name="Attenuator 6 dB").delete()
    pads.update(relative_cost=9)
    migration = import_module("sites.migrations.0005_bundled_attenuators")
    migration.add_attenuators(apps, SimpleNamespace(connection=connection))
    assert pads.get(name="Attenuator 6 dB").relative_cost == 9
    for name in ("Attenuator 3 dB", "Attenuator 10 dB"):
        assert pads.get(name=name).as_entry().items() >= bundled_catalogue().filters[name].items()


def test_a_plan_from_a_stale_study_is_refused(proposal, airline, ex1):
    search = sought(airline, proposal.study)
    add_stations(ex1, [QUIET])
    assert api_for(airline).post(f"{search['url']}take-up/", {"plan": 1}).status_code == 409
    page = client_for(airline).get(f"/studies/{proposal.study_id}/remedies/").text
    assert "cannot be taken up" in page
    assert "with this plan" not in page
    refusal = client_for(airline).post(f"/remedy-searches/{search['id']}/plans/1/", follow=True).text
    assert "has changed since this plan was made" in refusal
    assert fresh(proposal).revision.number == 1


def test_a_second_click_makes_no_second_revision(proposal, airline):
    url = f"{sought(airline, proposal.study)['url']}take-up/"
    assert [api_for(airline).post(url, {"plan": 1}).status_code for _ in range(2)] == [201, 409]


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"limits": {"move_across_ft": -1}}, "limits.move_across_ft"),
        ({"limits": {"least_power_w": "NaN"}}, "limits.least_power_w"),
        ({"limits": {"measures": 3}}, "limits.measures"),
        ({"limits": []}, "limits"),
        ({"finding": 999}, "finding"),
    ],
)
def test_a_bad_request_is_refused_by_field(proposal, airline, body, field):
    answer = api_for(airline).post(f"/api/v1/studies/{proposal.study_id}/remedies/", body)
    assert list(answer.json()["error"]["fields"]) == [field]
    assert not RemedySearch.objects.exists()


def test_the_form_keeps_a_bad_limit_and_says_why(proposal, airline):
    page = client_for(airline).post(f"/studies/{proposal.study_id}/remedies/", {"move_up_ft": "900 ft"}).text
    assert 'value="900 ft"' in page
    assert "from 0 to 500 ft" in page


def test_there_are_no_remedies_before_the_study_is_done(airline):
    study = submit(airline, STATION_B, study=False).study
    assert api_for(airline).get(f"/api/v1/studies/{study.pk}/remedies/").status_code == 409


def test_an_airports_measures_are_sought_only_when_someone_looks_and_never_ahead_of_a_proposal(ex1, coordinator):
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways"}])
    study = study_airport(Airport.objects.get(pk=ex1.pk))
    run_jobs()
    client, part = client_for(coordinator), f"/studies/{study.pk}/remedies/part/"
    assert part in client.get("/airports/EX1/").text
    assert not RemedySearch.objects.exists()
    assert "Waiting to start" in client.get(part).text
    assert RemedySearch.objects.get().lane == "batch"
    run_jobs()
    assert "all 5 conflicts" in client.get(part).text
    assert len(measures(sought(coordinator, study, limits={"measures": 1}))) == 1


def test_one_findings_remedies_are_shown_and_cannot_become_a_revision(proposal, airline):
    rank = proposal.study.findings.get(victim="D", severity="conflict").rank
    search = sought(airline, proposal.study, finding=rank)
    part = client_for(airline).get(f"/studies/{proposal.study_id}/findings/{rank}/remedies/").text
    assert measures(search)[0]["text"] in part
    assert api_for(airline).post(f"{search['url']}take-up/", {"plan": 1}).status_code == 409


def test_a_failed_search_says_why_and_can_be_tried_again(proposal, airline):
    client, part = client_for(airline), f"/studies/{proposal.study_id}/remedies/part/"
    client.get(part)
    RemedySearch.objects.update(status="failed", error="It ran past the limit.")
    assert "It ran past the limit." in client.get(part).text
    client.post(part)
    run_jobs()
    assert "clear all 5 conflicts" in client.get(part).text


def test_a_station_manager_finds_the_fix_on_the_proposal_limits_it_and_takes_it_up(page, airline):
    proposal = submit(airline, STATION_B | {"name": "B <i>"}, study=False)
    log_in(page, airline)
    page.goto(f"/proposals/{proposal.pk}/")
    follow(page.get_by_role("link", name="Compare the 3 plans"))
    page.get_by_label("Most movement across").fill("0")
    page.get_by_label("Most movement up").fill("0")
    press(page, "Search within these limits")
    expect(page.locator(".verdict")).to_contain_text("Most movement across: 0 ft")
    text = page.inner_text("main")
    assert "Alpha Air owns it; Bravo Airways pays." in text
    assert "B <i> New filters lose" in text
    assert "−86.5" in text  # 7 W at 200 miles, by §2.2.1's formula
    assert "Move the antenna" not in text
    look_over(page)
    follow(page.get_by_role("button", name="Revise the proposal with this plan").first)
    expect(page.locator(".differences")).to_contain_text("Filters")
    assert fresh(proposal).revision.number == 1
    look_over(page)
    press(page, "Submit the revision")
    expect(page.locator("main")).to_contain_text("No conflict was found")
    assert fresh(proposal).revision.number == 2
