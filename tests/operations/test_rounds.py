import pytest

from analysis.models import Study, StudyRound
from sites.base.jobs.workers import note_alive
from sites.base.mail import queue_mail
from sites.models import Airport, Mail
from tests.browser import log_in
from tests.helpers import STATION_B, add_stations, api_for, client_for, run_jobs

ROUNDS = "/api/v1/study-rounds/"


@pytest.fixture
def two_airports(outsider):
    add_stations(Airport.objects.get(code="EX2"), [STATION_B])


def test_a_coordinators_round_takes_their_own_airports_and_shows_its_progress(two_airports, coordinator, outsider):
    api = api_for(coordinator)
    started = api.post(ROUNDS).json()
    assert (started["status"], started["airport_count"], started["finished_count"]) == ("running", 1, 0)
    assert api.post(ROUNDS).json()["id"] == started["id"]
    assert api_for(outsider).get(started["url"]).status_code == 404
    run_jobs()
    assert api.get(started["url"]).json() == started | {"status": "done", "finished_count": 1}
    assert list(Study.objects.values_list("airport__code", "lane", "status")) == [("EX1", "batch", "done")]
    assert api.post(ROUNDS).json()["id"] != started["id"]


def test_only_a_coordinator_starts_a_round(airline, reader):
    for user in (airline, reader):
        assert api_for(user).post(ROUNDS).status_code == 403
        assert client_for(user).post("/operations/").status_code == 403
    assert not StudyRound.objects.exists()


def test_a_round_lists_the_airports_that_failed(two_airports, administrator):
    started = api_for(administrator).post(ROUNDS).json()
    run_jobs()
    Study.objects.filter(airport__code="EX2").update(status="failed", verdict="", error="It ran past the limit.")
    failures = api_for(administrator).get(started["url"]).json()["failures"]
    assert failures == [{"airport": "EX2", "error": "It ran past the limit."}]
    assert "It ran past the limit." in client_for(administrator).get("/operations/").text


def test_the_page_follows_a_round_to_its_end(two_airports, administrator, page):
    log_in(page, administrator)
    page.goto("/operations/")
    page.get_by_role("button", name="Study all airports again").click()
    page.get_by_text("studied 2 airports").wait_for()
    assert Study.objects.filter(status="done").count() == 2


def test_only_the_administrator_reads_whom_unsent_mail_is_for(coordinator, administrator):
    queue_mail(["desk@example.com"], "A rival's proposal", "")
    Mail.objects.update(last_error="Connection refused")
    seen = client_for(coordinator).get("/operations/").text
    assert "1 message could not be sent" in seen
    assert "desk@example.com" not in seen
    assert "desk@example.com" in client_for(administrator).get("/operations/").text


def test_a_coordinator_is_told_when_a_lane_has_no_worker(coordinator, airline, settings, monkeypatch):
    def told(user):
        return "Studies are not running" in client_for(user).get("/account/").text

    assert (told(coordinator), told(airline)) == (True, False)
    note_alive("one", ["interactive"])
    assert told(coordinator)
    note_alive("other", ["batch"])
    assert not told(coordinator)
    settings.AFC_LOST_SECONDS = 0
    monkeypatch.setattr("sites.base.jobs.workers._believed_until", 0.0)  # two seconds later
    assert told(coordinator)
