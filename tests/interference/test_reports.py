"""Interference reports at EX1 with B on the air, where 2A−B lands on C at −91.4 dBm (§2.3.1)."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from playwright.sync_api import expect

from analysis.interference.models import InterferenceReport
from sites.audit.models import Event
from sites.audit.views.filters import EventFilters
from sites.base.mail import Mail
from sites.models import Transmitter
from tests.browser import follow, log_in, look_over, press
from tests.helpers import STATION_B, add_stations, api_for, client_for
from tests.proposals.steps import station

REPORTS = "/api/v1/interference-reports/"
FIXED = {"outcome": "fixed", "resolution": "A cavity went on A.", "culprits": ["A", "B"]}


@pytest.fixture(autouse=True)
def b_on_the_air(ex1):
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways"}])


@pytest.fixture
def api(neighbour):
    return api_for(neighbour)


@pytest.fixture
def url(api, coordinator):
    return api.post(REPORTS, {"station": station("C").pk, "description": "Two voices\nat once."})["Location"]


def suspects(api, url):
    return api.get(f"{url}suspects/").json()["suspects"]


def mixes(api, url):
    return {one["mechanism"] for one in suspects(api, url) if one["stations"] == ["A", "B"]}


def test_a_report_is_recorded_and_the_coordinator_is_told(url):
    mail = Mail.objects.get()
    assert (mail.recipient, mail.subject) == ("coordinator@example.com", "[AFC EX1] Reported: interference on C")
    assert "Two voices\nat once." in mail.body
    assert f"/interference/{InterferenceReport.objects.get().pk}/" in mail.body
    assert Event.objects.get(action="report.reported").actor.username == "neighbour"
    on_the_topic = EventFilters({"topic": "interference"}, Event.objects.all()).qs
    assert on_the_topic.filter(action="report.reported").exists()


def test_a_licensees_reply_about_a_report_reaches_the_coordinator(url, coordinator):
    api_for(coordinator).post(f"{url}resolve/", FIXED)
    assert dict(Mail.objects.values_list("recipient", "reply_to")) == {
        "coordinator@example.com": "",
        "neighbour@example.com": "coordinator@example.com",
    }


def test_the_known_cause_ranks_first_and_goes_when_one_of_its_stations_is_ruled_out(api, url):
    first = suspects(api, url)[0]
    assert (first["formula"], first["host"]) == ("2×A − B", "A")
    assert first["level_dbm"] == pytest.approx(-91.4, abs=0.1)
    assert (first["sound"], first["s_per_hour"]) == ("other voices", 9)
    assert first["excess_db"] == pytest.approx(9.6, abs=0.1)
    api.patch(url, {"ruled_out": ["b"]})
    assert all("B" not in one["stations"] for one in suspects(api, url))


def test_a_receiver_that_signals_together_disturb_is_told_so(api, url, coordinator):
    assert api.get(f"{url}suspects/").json()["combined"] is None
    office = api_for(coordinator)
    made = office.post(REPORTS, {"station": station("A").pk, "description": "Hiss."})
    combined = office.get(f"{made['Location']}suspects/").json()["combined"]
    assert (combined["stations"], combined["s_per_hour"]) == (["B"], 180)  # whenever B sends
    assert "above all those of B" in client_for(coordinator).get(f"/interference/{made.json()['id']}/").text


def test_a_station_that_was_heard_narrows_the_list_and_leads_to_the_other_frequency(api, url):
    api.patch(url, {"heard": ["B"]})
    found = api.get(f"{url}suspects/").json()
    assert all("B" in one["stations"] for one in found["suspects"])
    others = {one["frequency_hz"]: one["stations"] for one in found["unknown_transmitters"]}
    assert others == {130_400_000: ["A"], 132_200_000: []}


@pytest.mark.parametrize(
    ("drop_db", "origin", "left"),
    [
        (3, "external", {"transmitter_im"}),
        (9, "receiver", {"receiver_im"}),
        (6, "mixed", {"transmitter_im", "receiver_im"}),
    ],
)
def test_the_attenuator_test_is_read_and_narrows_the_suspects(api, ex1, drop_db, origin, left):
    near = {"name": "Near", "frequency_mhz": "129.800", "role": "receiver", "licensee": "Charlie Cargo"}
    add_stations(ex1, [near | {"east_ft": 30, "north_ft": 100, "height_ft": 30}])
    body = {"station": station("Near").pk, "description": "Voices.", "pad_db": 3, "drop_db": drop_db}
    report = api.post(REPORTS, body).json()
    assert report["attenuator"]["origin"] == origin
    assert mixes(api, report["url"]) == left


def test_an_unknown_transmitter_is_found_from_bare_frequencies(api, neighbour):
    asked = {"heard_mhz": "146.70", "known_mhz": "146.52"}
    found = api.get("/api/v1/unknown-transmitters/", asked).json()["unknown_transmitters"]
    assert [one["frequency_hz"] for one in found] == [146_340_000, 146_610_000]
    assert "146.610" in client_for(neighbour).get("/interference/unknown-transmitter/", asked).text
    refusal = api.get("/api/v1/unknown-transmitters/", asked | {"known_mhz": "146.70"})
    assert list(refusal.json()["error"]["fields"]) == ["known_mhz"]


@pytest.mark.parametrize(
    "typed", ["130.4; 131", "130.400, 131.000", "130,4 131,0", "130.4 MHz and 131 MHz", [130.4, "131"]]
)
def test_two_known_frequencies_are_read_as_people_list_them(api, url, typed):
    assert api.patch(url, {"known_mhz": typed}).json()["known_mhz"] == ["130.400", "131.000"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"description": " "}, "description"),
        ({"description": "x" * 5001}, "description"),
        ({"began_on": "2099-01-01"}, "began_on"),
        ({"heard": ["Z"]}, "heard"),
        ({"heard": ["D"]}, "heard"),
        ({"heard": "A"}, "heard"),
        ({"ruled_out": ["C"]}, "ruled_out"),
        ({"heard": ["A"], "ruled_out": ["A"]}, "ruled_out"),
        ({"known_mhz": "129.800"}, "known_mhz"),
        ({"pad_db": 3}, "drop_db"),
        ({"pad_db": 0, "drop_db": 3}, "pad_db"),
        ({"station": 0}, "station"),
        ({"colour": "red"}, "colour"),
    ],
)
def test_bad_evidence_is_refused_by_field_and_changes_nothing(api, url, change, field):
    before = api.get(url).json()
    assert list(api.patch(url, change).json()["error"]["fields"]) == [field]
    assert api.get(url).json() == before


def test_only_the_receivers_owner_and_the_overseers_see_a_report_and_a_reader_cannot_change_it(url, airline, reader):
    assert api_for(airline).get(url).status_code == 404
    assert api_for(airline).get(REPORTS).json()["results"] == []
    assert api_for(airline).post(REPORTS, {"station": station("C").pk, "description": "x"}).status_code == 403
    assert api_for(reader).get(url).status_code == 200
    assert api_for(reader).post(f"{url}resolve/", FIXED).status_code == 403
    page = InterferenceReport.objects.get().get_absolute_url()
    assert client_for(reader).post(page, {"station": "A", "mark": "heard"}).status_code == 403


def test_a_resolved_report_keeps_its_ranking_until_it_is_opened_again(api, url, coordinator, ex1):
    ranking = suspects(api, url)
    resolved = api_for(coordinator).post(f"{url}resolve/", FIXED).json()
    assert (resolved["state"], resolved["culprits"], resolved["resolved_by"]) == ("resolved", ["A", "B"], "coordinator")
    assert Mail.objects.filter(recipient="neighbour@example.com", body__contains="A cavity went on A.").exists()
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways", "frequency_mhz": "136.500"}])
    assert suspects(api, url) == ranking
    assert api.patch(url, {"heard": ["A"]}).status_code == 409
    assert api.post(f"{url}reopen/", {"reason": "It is back."}).json()["state"] == "open"
    assert suspects(api, url) != ranking
    assert Event.objects.get(action="report.reopened").before["resolution"] == "A cavity went on A."


def test_evidence_follows_a_renamed_station_and_outlives_a_decommissioned_one(api, url, neighbour):
    api.patch(url, {"heard": ["A"], "ruled_out": ["B"]})
    Transmitter.objects.filter(name="A").update(name="Alpha ramp")
    Transmitter.objects.filter(name="B").update(state="decommissioned")
    report = api.get(url).json()
    assert (report["heard"], report["ruled_out"]) == (["Alpha ramp"], ["B"])
    assert api.patch(url, report).status_code == 200
    Transmitter.objects.filter(name="C").update(state="decommissioned")
    assert "C is decommissioned" in client_for(neighbour).get(f"/interference/{report['id']}/").text
    assert api.post(f"{url}resolve/", FIXED | {"culprits": ["B"]}).json()["state"] == "resolved"


def test_a_change_made_meanwhile_is_not_overwritten_and_what_was_typed_stays(api, url, neighbour):
    report = api.patch(url, {"description": "Data bursts."}).json()
    assert api.patch(url, {"description": "Mine."}, HTTP_IF_MATCH='"1"').status_code == 412
    form = {"form": "story", "description": "My own words.", "version": 1}
    page = client_for(neighbour).post(f"/interference/{report['id']}/", form).text
    assert all(text in page for text in ("Someone else changed this", "Data bursts.", "My own words."))
    assert api.get(url).json()["description"] == "Data bursts."


def test_the_lists_filter_and_take_no_more_queries_for_more_reports(api, url, neighbour):
    client = client_for(neighbour)

    def queries():
        with CaptureQueriesContext(connection) as made:
            api.get(REPORTS), client.get("/interference/")
        return len(made)

    api.patch(url, {"heard": ["A"]})
    queries()
    few = queries()
    for _ in range(3):
        api.post(REPORTS, {"station": station("C").pk, "description": "More.", "heard": ["B"]})
    assert queries() == few
    api.post(f"{url}resolve/", FIXED)
    counts = [
        len(api.get(f"{REPORTS}?{query}").json()["results"]) for query in ("state=open", "airport=ex1", "airport=X")
    ]
    assert counts == [3, 4, 0]


def test_a_licensee_reports_traces_and_resolves_interference(page, neighbour):
    log_in(page, neighbour)
    follow(page.get_by_role("link", name="Report interference"))
    page.get_by_label("What do you hear?").fill("<script>two voices</script>")
    press(page, "Report it")
    expect(page.locator(".verdict")).to_contain_text("A and B, mixing in the transmitter of A")
    press(page, "Rule out B")
    expect(page.locator(".verdict")).not_to_contain_text("mixing")
    press(page, "Undo B")
    press(page, "Heard A")
    expect(page.locator("#unknown")).to_contain_text("2×130.400 − 131.000")
    page.get_by_text("Make the attenuator test").click()
    page.get_by_label("Attenuator (dB)").fill("3")
    page.get_by_label("The interference fell by").fill("3 dB")
    press(page, "Read the test")
    expect(page.locator("#attenuator")).to_contain_text("made outside the receiver")
    look_over(page)
    page.get_by_label("What was found and done").fill("A cavity went on A.")
    page.get_by_role("checkbox", name="B Bravo Airways").check()
    press(page, "Resolve the report")
    expect(page.locator(".verdict")).to_contain_text("The cause was found and fixed: B.")
    expect(page.locator("#story")).to_contain_text("<script>two voices</script>")
