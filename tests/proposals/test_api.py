import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.proposals.models import Proposal
from analysis.proposals.services.removal import decommission_proposal
from analysis.studies.models import Study
from sites.models import Event, Mail
from tests.helpers import STATION_B, api_for, run_jobs
from tests.proposals.steps import BESIDE_QUIET, QUIET, put_on_air, station, submit

PROPOSALS = "/api/v1/proposals/"
BODY = {"airport": "EX1", "licensee": "Bravo Airways", "stations": [STATION_B]}


def test_posting_b_gives_the_worked_example(airline):
    api = api_for(airline)
    answer = api.post(PROPOSALS, BODY)
    made = answer.json()
    assert (answer.status_code, answer["Location"], made["state"]) == (201, made["url"], "submitted")
    assert (api.get(made["study"]).json()["status"], made["verdict"]) == ("queued", None)
    run_jobs()
    findings = api.get(made["study"]).json()["findings"]
    mixes = {one["victim"]: round(one["level_dbm"], 1) for one in findings if one["mechanism"] == "transmitter_im"}
    assert mixes == {"C": -91.4, "D": -82.1}
    approval = api.get(made["url"]).json()["approval"]
    assert approval == {"blocker": "", "reason_needed_for": ["5 conflicts"], "doubt": "", "notice": ""}


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"stations": [STATION_B | {"frequency_mhz": "131.003"}]}, "stations[0].frequency_mhz"),
        ({"stations": [QUIET, STATION_B | {"power_w": "NaN"}]}, "stations[1].power_w"),
        ({"stations": [STATION_B | {"east_ft": 900_000}]}, "stations[0].east_ft"),
        ({"stations": [STATION_B | {"name": ["B"], "antenna": {}}]}, "stations[0].name"),
        ({"stations": ["B"]}, "stations[0]"),
        ({"stations": "B"}, "stations"),
        ({"stations": []}, "stations"),
        ({"stations": [{}] * 5000}, "stations"),
        ({"fittings": [{"station": "A", "power_w": 1}]}, "fittings[0].power_w"),
        ({"fittings": [{"station": "A", "filters": 7}]}, "fittings[0].filters"),
        ({"least_power_w": {"a": 1}}, "least_power_w"),
        ({"airport": "ZZZZ"}, "airport"),
        ({"licensee": "Bravo Airway"}, "licensee"),
        ({"pairs": []}, "pairs"),
    ],
)
def test_bad_input_is_named_and_nothing_is_saved(airline, changes, field):
    answer = api_for(airline).post(PROPOSALS, BODY | changes)
    assert answer.status_code == 400
    assert field in answer.json()["error"]["fields"]
    assert not Proposal.objects.exists()


@pytest.mark.parametrize("no_row", [None, "B", 7, []])
def test_a_station_that_is_no_object_hides_no_other_rows_fault_and_enters_no_draft(airline, no_row):
    def faults(answer):
        assert answer.status_code == 400
        return set(answer.json()["error"]["fields"])

    api, own = api_for(airline), f"{PROPOSALS}{submit(airline, QUIET).pk}/"
    rows = {"stations": [no_row, STATION_B | {"power_w": "NaN"}]}
    calls = {PROPOSALS: BODY | rows, f"{PROPOSALS}precheck/": BODY | rows, f"{own}precheck/": rows}
    for path, body in (calls | {f"{own}revisions/": rows}).items():
        assert faults(api.post(path, body)) == {"stations[0]", "stations[1].power_w"}
    assert faults(api.post(PROPOSALS, BODY | rows | {"draft": True})) == {"stations[0]"}
    assert faults(api.put(f"{own}draft/", rows)) == {"stations[0]"}
    assert Proposal.objects.count() == 1


def test_who_may_post(airline, neighbour, reader, outsider, coordinator):
    statuses = [api_for(user).post(PROPOSALS, BODY).status_code for user in (neighbour, reader, outsider, coordinator)]
    assert statuses == [403, 403, 400, 201]
    assert (
        api_for(airline).post(PROPOSALS, {"airport": "ex1", "stations": [QUIET]}).json()["licensee"] == "Bravo Airways"
    )


def test_a_post_that_is_sent_again_makes_one_proposal(airline):
    api = api_for(airline)
    first, second = (api.post(PROPOSALS, BODY, HTTP_IDEMPOTENCY_KEY="once").json() for _ in range(2))
    assert (first, Proposal.objects.count()) == (second, 1)


def test_the_precheck_answers_at_once_saves_nothing_and_hides_the_neighbours_figures(airline, neighbour):
    submit(neighbour, BESIDE_QUIET)
    api, counted = api_for(airline, read_only=True), (Proposal, Study, Event, Mail)
    before = [model.objects.count() for model in counted]
    found = api.post(f"{PROPOSALS}precheck/", BODY | {"stations": [STATION_B, QUIET]}).json()
    assert (found["verdict"], found["findings"][0]["responsible"]) == ("conflicts", ["Bravo Airways"])
    assert {one["name"]: one["power_w"] for one in found["stations"] if one["name"] in "AB"} == {"A": None, "B": 7}
    assert [clash["proposal"] for clash in found["clashes"]] == [None]
    assert [model.objects.count() for model in counted] == before


def test_a_draft_keeps_anything_and_is_private_until_it_is_submitted(airline, coordinator, administrator):
    api = api_for(airline)
    url = api.post(PROPOSALS, BODY | {"stations": [{"name": "B\0", "power_w": "lots"}], "draft": True}).json()["url"]
    assert api.get(f"{url}draft/").json()["contents"]["stations"][0]["power_w"] == "lots"
    assert [api_for(user).get(url).status_code for user in (coordinator, administrator)] == [404, 404]
    assert not Event.objects.filter(subject_type="proposal").exists()
    assert api.post(f"{url}submit/").status_code == 400
    assert api.put(f"{url}draft/", {"stations": [QUIET]}, HTTP_IF_MATCH='"9"').status_code == 412
    assert api.put(f"{url}draft/", {"stations": [QUIET]}, HTTP_IF_MATCH='"1"').status_code == 200
    assert api.post(f"{url}submit/").json()["title"] == "Q on 136.500 MHz"
    assert api.delete(url).status_code == 409
    assert api.delete(api.post(f"{url}copy/").json()["url"]).status_code == 204


def test_unsent_changes_stay_on_their_own_side(airline, coordinator):
    url = f"{PROPOSALS}{submit(airline, QUIET).pk}/draft/"
    api_for(airline).put(url, {"stations": [QUIET | {"name": "Unsent"}]})
    assert "Unsent" not in api_for(coordinator).get(url).content.decode()
    assert api_for(airline).delete(url).status_code == 204
    assert api_for(airline).get(url).json()["contents"]["stations"][0]["name"] == "Q"


def test_a_whole_life_through_the_api(airline, neighbour, coordinator):
    applicant, asked, office = map(api_for, (airline, neighbour, coordinator))

    def post(api, path, body=None, status=200, **headers):
        answer = api.post(path if path.startswith("http") else url + path, body or {}, **headers)
        assert answer.status_code == status, answer.content
        run_jobs()
        return answer.json()

    url = applicant.post(PROPOSALS, BODY).json()["url"]
    post(office, "approve/", status=409)
    post(office, "request-changes/", status=400)
    post(office, "request-changes/", {"reason": "Turn it down."})
    post(applicant, "comments/", {"text": "Will do."}, 201)
    post(applicant, "revisions/", {"stations": [STATION_B | {"power_w": 5}]}, 412, HTTP_IF_MATCH='"1"')
    post(applicant, "revisions/", {"stations": [STATION_B | {"power_w": 5}]}, 201)
    (change,) = applicant.get(f"{url}revisions/").json()[1]["changes"]
    assert change["differences"] == [{"field": "power_w", "before": "7 W", "after": "5 W"}]
    post(applicant, "measurements/", {"antenna": "B", "other_antenna": "A", "distance_ft": 62}, 403)
    post(office, "measurements/", {"antenna": "B", "other_antenna": "A", "distance_ft": 62}, 201)
    (request,) = asked.get("/api/v1/concurrences/?answer=pending").json()["results"]
    assert post(asked, f"{request['url']}answer/", {"answer": "agreed"})["answer"] == "agreed"
    dropped, _ = post(office, "conditions/", {"conditions": ["Drop me.", "Keep me."]})["conditions"]
    assert office.delete(f"{url}conditions/{dropped['id']}/").status_code == 204
    approved = post(office, "approve/", {"reason": "Agreed.", "study_id": office.get(url).json()["study_id"]})
    assert [condition["text"] for condition in approved["conditions"]] == ["Keep me."]
    post(office, "install/", status=409)
    answers = {item["key"]: "yes" for item in applicant.get(f"{url}inspection/").json()["items"]}
    assert office.patch(f"{url}inspection/", {"answers": answers}).json()["inspected_by"] == "coordinator"
    assert (post(office, "install/")["state"], station("B").state) == ("installed", "active")
    states = [decision["state"] for decision in post(office, "decommission/", {"reason": "Gone."})["decisions"]]
    assert states == ["changes_requested", "approved", "installed", "decommissioned"]
    (task,) = applicant.get("/api/v1/removal-tasks/?done=false").json()["results"]
    assert post(applicant, f"{task['url']}finish/")["done"]


def test_a_stale_verdict_is_not_given_as_the_proposals(airline, ex1):
    url, api = f"{PROPOSALS}{submit(airline, QUIET).pk}/", api_for(airline)
    assert api.get(url).json()["verdict"] == "clear"
    ex1.mark_changed()
    assert api.get(url).json()["verdict"] is None
    assert api.get(f"{PROPOSALS}?verdict=clear").json()["results"] == []


def test_lists_take_the_same_number_of_queries_however_long(airline, coordinator):
    def add(number):
        row = QUIET | {"name": f"Q{number}"}
        decommission_proposal(put_on_air(coordinator, airline, row), actor=coordinator, reason="Gone.")
        submit(airline, STATION_B | {"name": f"B{number}"})

    def counts():
        found = {}
        for route in ("proposals", "concurrences", "removal-tasks", "inbox"):
            with CaptureQueriesContext(connection) as queries:
                assert api.get(f"/api/v1/{route}/").status_code == 200
            found[route] = len(queries)
        return found

    api = api_for(coordinator)
    add(0)
    counts()  # the token's first use is a write
    few = counts()
    add(1)
    add(2)
    assert counts() == few
