import pytest

from analysis.baseline.models import ConflictAcceptance
from analysis.baseline.standing import standing_of
from analysis.interference.models import InterferenceReport
from analysis.rf.study import find_conflicts
from tests.baseline.steps import LISTENER, NOISY, accept, in_days, open_at
from tests.helpers import add_stations, api_for, client_for
from tests.studies.build import BRAVO_B, approve_b, row, studied, text_of


def post(user, study, **body):
    terms = {"study_id": study.pk, "reason": "Known.", "review_on": str(in_days(30))}
    return api_for(user).post("/api/v1/acceptances/", terms | body, format="json")


def test_the_api_accepts_lists_and_withdraws(ex1, coordinator):
    study, api = studied(ex1, BRAVO_B), api_for(coordinator)
    at_c = study.findings.conflicts().get(victim="C").key
    assert post(coordinator, study, findings=[at_c]).json()["conflict_count"] == 1
    assert post(coordinator, study, filters={"victim": "B"}).json()["conflict_count"] == 2
    rest = post(coordinator, study, all=True)
    assert (rest.status_code, rest.json()["accepted_by"], open_at(study)) == (201, "coordinator", "")
    dashboard = api.get("/api/v1/airports/EX1/dashboard/").json()
    assert (dashboard["summary"], dashboard["study"]["verdict"]) == ("No conflict is open.", "conflicts")
    assert (dashboard["open_conflicts"], dashboard["accepted_conflicts"], dashboard["tasks"]) == (0, 5, [])

    assert api.delete(rest["Location"]).status_code == 204
    assert len(api.get("/api/v1/acceptances/?airport=ex1").json()["results"]) == 2
    left = api.post("/api/v1/airports/EX1/conflicts/withdraw/", {"findings": [at_c]}, format="json").json()
    accepted = [(one["victim"], one["decision"]["reason"]) for one in left["conflicts"] if one["accepted"]]
    assert accepted == [("B", "Known.")] * 2


def test_the_api_names_the_approval_that_accepted_a_conflict(ex1, coordinator):
    proposal = approve_b(ex1, coordinator, "Agreed by all.")
    studied(ex1)
    decision = api_for(coordinator).get("/api/v1/airports/EX1/conflicts/").json()["conflicts"][0]["decision"]
    assert (decision["proposal_id"], decision["acceptance_id"], decision["review_on"]) == (proposal.pk, None, None)
    client = client_for(coordinator)
    assert "Accepted by coordinator on" in text_of(client.get("/airports/EX1/accepted/"))
    assert "5 conflicts was withdrawn" in text_of(
        client.post("/airports/EX1/accepted/", {"decision": f"p{proposal.pk}"}, follow=True)
    )


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({}, "findings"),
        ({"all": True, "filters": {"victim": "B"}}, "findings"),
        ({"filters": {}}, "filters"),
        ({"filters": {"victim": " "}}, "filters.victim"),
        ({"filters": {"victm": "B"}}, "filters.victm"),
        ({"filters": {"mechanism": "ghosts"}}, "filters.mechanism"),
        ({"all": True, "review_on": "soon"}, "review_on"),
    ],
)
def test_a_request_that_is_not_plain_accepts_nothing(ex1, coordinator, body, field):
    answer = post(coordinator, studied(ex1, BRAVO_B), **body)
    assert (answer.status_code, list(answer.json()["error"]["fields"])) == (400, [field])
    assert not ConflictAcceptance.objects.exists()


def test_a_filtered_list_is_accepted_past_its_cut(ex1, coordinator):
    study = studied(ex1, *NOISY, LISTENER)
    wanted = [
        one for one in find_conflicts(study.snapshot) if (one.victim, one.mechanism) == ("L", "transmitter_noise")
    ]
    path = f"/studies/{study.pk}/accept/?station=L&part=suffers&mechanism=transmitter_noise"
    client = client_for(coordinator)
    assert len(wanted) == 22
    assert "This includes 2 past the cut" in text_of(client.get(path))
    client.post(path, {"count": 22, "reason": "It only listens now and then.", "review_on": in_days(9)})
    assert {one.sources[0] for one in standing_of(study).accepted} == {one["name"] for one in NOISY}


def test_the_page_accepts_only_what_it_showed(ex1, coordinator):
    study, client = studied(ex1, BRAVO_B), client_for(coordinator)
    path, sent = f"/studies/{study.pk}/accept/", {"count": 4, "reason": "Long known.", "review_on": in_days(9)}
    assert "The list has changed" in text_of(client.post(path, sent))
    assert "does not fit" in text_of(client.post(f"{path}?station=Z", sent))
    add_stations(ex1, [row("Far", "120.000", 9000)])
    text = text_of(client.post(path, sent | {"count": 5}))
    assert "Nothing was accepted. The airport has changed" in text
    assert "Long known." in text
    assert not ConflictAcceptance.objects.exists()


def test_a_conflict_that_returns_says_why_but_tells_no_licensee_of_a_neighbours_report(ex1, coordinator, neighbour):
    accept(coordinator, studied(ex1, BRAVO_B), reason="A matter for the coordinators.")
    a, c, d = (ex1.transmitters.get(name=name) for name in "ACD")
    assert "A matter for" not in text_of(client_for(neighbour).get(f"/stations/{c.pk}/findings/"))
    InterferenceReport.objects.create(airport=ex1, station=d, reported_by=coordinator, heard=[a.pk])
    text = text_of(client_for(coordinator).get("/airports/EX1/"))
    assert "Look again at 4 conflicts that had been accepted" in text
    assert "Open again. An open report tells of interference on D." in text
    for path in ("/", f"/stations/{c.pk}/findings/"):
        assert "was heard" not in text_of(client_for(neighbour).get(path))


def test_the_studys_own_page_sets_what_is_accepted_apart(ex1, coordinator):
    study, client = studied(ex1, BRAVO_B), client_for(coordinator)
    assert "accepted with a reason" not in text_of(client.get(study.get_absolute_url()))
    post(coordinator, study, filters={"victim": "B"})
    page = client.get(study.get_absolute_url())
    assert "2 conflicts are accepted with a reason, and 3 are open." in text_of(page)
    assert "1 more receiver with only accepted conflicts." in text_of(page)
    view = page.context["view"]
    assert view.sentence.startswith("Open conflicts disturb 3 of 4 stations")
    assert ([one.line.station for one in view.groups[0].victims], view.tone) == (["A", "D", "C"], "bad")
    assert [(one.line.station, one.line.badge, one.line.payers) for one in view.rest] == [("B", "Accepted", ())]
    post(coordinator, study, all=True)
    view = client.get(study.get_absolute_url()).context["view"]
    assert view.sentence.startswith("No conflict is open")
    assert (view.acceptance_sentence, view.tone) == (
        "5 conflicts are accepted with a reason, and none is open.",
        "warn",
    )
