import base64
import csv
import io
import re
from collections import Counter

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from analysis.dashboards.explorer import matrix
from analysis.dashboards.overview import Overview
from analysis.interference.models import InterferenceReport
from analysis.rf.study import find_conflicts, run_study
from analysis.studies.display.site_map import site_map_data
from analysis.studies.services import study_airport
from sites.base.memory import forget_all
from tests.baseline.steps import accept, as_of_engine_1
from tests.helpers import add_stations, api_for, client_for
from tests.proposals import steps
from tests.studies.build import BRAVO_B, another_airport, approve_b, failed, finished, propose, row, studied, text_of

TOWER = {"name": "Tower", "frequency_mhz": "118.300", "service": "atc"}


def dashboard(user, code="EX1", **query):
    return client_for(user).get(f"/airports/{code}/", query)


def titles(user):
    return [task.title for task in dashboard(user).context["overview"].tasks]


def test_only_overseers_see_an_airports_dashboard(ex1, coordinator, reader, airline, outsider):
    study = studied(ex1)
    for path in ("/airports/EX1/", "/api/v1/airports/EX1/dashboard/"):
        assert [client_for(user).get(path).status_code for user in (reader, airline, outsider)] == [200, 403, 404]
    assert "Study again" in text_of(dashboard(coordinator))
    assert "Study again" not in text_of(dashboard(reader))
    assert client_for(reader).post("/airports/EX1/study/").status_code == 403
    assert client_for(airline).get(f"/studies/{study.pk}/findings/picked/").status_code == 404
    assert dashboard(reader, "ex1").url == "/airports/EX1/"


def test_the_bar_of_a_picked_finding_names_its_sources_whatever_its_mechanism(ex1, coordinator):
    findings = studied(ex1, BRAVO_B).findings.order_by("rank")
    one_of_each = {one.mechanism: one for one in findings}
    assert {"transmitter_im", "transmitter_noise", "combined"} <= one_of_each.keys()
    for one in one_of_each.values():
        bar = re.search(r'<p class="picked">.*?</strong> from ([^:<]*)', dashboard(coordinator, finding=one.key).text)
        assert set(re.findall("[A-D]", bar[1])) == {one.source_1, one.source_2, one.source_3} - {""}


def test_an_empty_airport_says_what_to_do(ex1, coordinator):
    another_airport("NEW", coordinator)
    assert "No station is on file at NEW" in text_of(dashboard(coordinator, "NEW"))
    assert api_for(coordinator).get("/api/v1/airports/NEW/dashboard/").json()["cause_most"] == []


def test_the_dashboard_waits_for_a_study_and_then_reloads(ex1, coordinator):
    client = client_for(coordinator)

    def reloads():
        return "HX-Refresh" in client.get("/airports/EX1/", HTTP_HX_REQUEST="true")

    assert "has not been studied yet" in text_of(dashboard(coordinator))
    assert not reloads()
    client.post("/airports/EX1/study/")
    assert not reloads()
    finished(ex1.studies.get())
    assert reloads()


def test_a_study_that_ends_while_the_page_is_made_is_not_missed(ex1, coordinator):
    queued = study_airport(ex1)
    overview = Overview(coordinator, ex1)
    assert overview.study is None
    finished(queued)
    assert overview.awaits_a_study


def test_an_old_clear_result_never_stands_for_a_stale_or_failed_one(ex1, coordinator):
    studied(ex1)
    assert dashboard(coordinator).context["overview"].tone == "good"
    assert "Closest call" in text_of(dashboard(coordinator))
    add_stations(ex1, [BRAVO_B])
    assert dashboard(coordinator).context["overview"].tone == "warn"
    assert "Out of date" in text_of(dashboard(coordinator))
    failed(study_airport(ex1))
    text = text_of(dashboard(coordinator))
    assert "The last study failed, so nothing is known to be clear. The disk was full." in text
    assert "Clear:" not in text
    assert "the study shows no open conflict" not in text


def test_the_days_tasks_come_most_pressing_first(ex1, coordinator):
    studied(ex1)
    assert titles(coordinator) == []
    studied(ex1, BRAVO_B, TOWER)
    propose(ex1, row("E", "129.000", 5000, licensee="Bravo Airways"))
    station = ex1.transmitters.get(name="C")
    InterferenceReport.objects.create(airport=ex1, station=station, reported_by=coordinator, description="Voices")
    assert titles(coordinator) == [
        "Trace 1 report of interference",
        "Decide 1 proposal",
        "Look into 5 new or worse conflicts",
        "End or accept the interference at B",
        "Give 1 station a position",
    ]


def test_new_conflicts_stay_a_task_and_one_owners_own_stand_apart(ex1, coordinator):
    approve_b(ex1, coordinator, "Agreed by all.")
    studied(ex1)
    assert titles(coordinator) == []
    assert "5 conflicts are accepted with a reason" in text_of(dashboard(coordinator))
    studied(ex1, row("P", "120.000", 6000, service="atc"), row("Q", "120.050", 6080, service="atc", licensee="FAA"))
    studied(ex1, row("R", "136.800", -6000), row("S", "136.850", -6080))
    studied(ex1)
    # Each pair has noise and blocking, both ways.
    assert titles(coordinator) == [
        "Look into 8 new or worse conflicts",
        "Protect air traffic control from 4 conflicts",
        "Tell Echo Air of 4 conflicts among its own stations",
    ]
    forget_all()  # so that the cards are rendered, and their context is caught
    response = dashboard(coordinator, show="own")
    assert [line.station for line in response.context["receivers"].leading] == ["P", "Q"]
    assert {one.item.finding.victim for one in response.context["rows"]} == {"R", "S"}


def test_those_who_cause_and_suffer_most_are_counted_from_the_conflicts(ex1, administrator):
    study = studied(another_airport("MID", stations=50))
    conflicts = [finding for finding in run_study(study.snapshot).findings if finding.severity == "conflict"]
    counts = {
        "suffer_most": Counter(finding.victim for finding in conflicts),
        "cause_most": Counter(source.station for finding in conflicts for source in finding.sources),
    }
    answer = api_for(administrator).get("/api/v1/airports/MID/dashboard/").json()
    for name, expected in counts.items():
        assert [(one["station"], one["conflicts"]) for one in answer[name]] == expected.most_common(5)
    assert len(dashboard(administrator, "MID").context["tasks"]) == 5


def test_the_table_filters_sorts_and_exports_the_same_rows(ex1, coordinator):
    study = studied(ex1, BRAVO_B)

    def victims(**query):
        shown = [one.item.finding.victim for one in dashboard(coordinator, **query).context["rows"]]
        exported = client_for(coordinator).get(f"/studies/{study.pk}/findings.csv", query).content.decode("utf-8-sig")
        assert [one["victim"] for one in csv.DictReader(io.StringIO(exported))] == shown
        return "".join(shown)

    assert victims(show="conflicts") == victims(show="open") == victims(show="conflicts", sort="-excess")
    assert victims(show="conflicts", sort="frequency") == "CABBD"
    assert victims(mechanism="transmitter_im", show="conflicts", sort="-level") == "DC"
    assert sorted(victims(show="conflicts", station="B", part="causes")) == ["A", "C", "D"]
    assert victims(show="conflicts", station="B", part="suffers") == "BB"
    assert victims(licensee="Dune Regional") == victims(frequency_mhz="131,6") == "D"
    assert victims(show="accepted") == victims(show="protected") == victims(show="new") == ""


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"station": "Z"}, "Z is not in this study"),
        ({"frequency_mhz": "130.403"}, "is on no channel"),
        ({"sort": "password"}, "Select a valid choice"),
        ({"finding": "0" * 16}, "It may have cleared"),
        ({"finding": "\0"}, "It may have cleared"),
    ],
)
def test_a_link_that_no_longer_fits_says_so(ex1, coordinator, query, message):
    studied(ex1, BRAVO_B)
    assert message in text_of(dashboard(coordinator, **query))


def test_the_matrix_holds_the_guidelines_figures(ex1, coordinator):
    # §1.6 asks 79 dB of a 100 W transmitter 0.2 to 1 MHz away, and §2.2.1 gives 40 dB for 60 ft.
    # A conflict begins 28 dB short of that.
    others = (row(f"F{n}", f"12{n}.000", 3000 * n, service="atc") for n in (1, 2, 3))
    study = studied(ex1, BRAVO_B | {"power_w": 100}, *others)
    context = dashboard(coordinator, station="B").context
    close_up = context["close_up"]
    from_b = next(cells for station, cells in close_up.rows if station.name == "B")
    cell = from_b[[station.name for station in close_up.receivers].index("A")]
    assert (cell.needed_db, cell.available_db, cell.excess_db) == pytest.approx((51, 40, 11), abs=0.1)
    assert cell.grade == "conflict"

    whole = context["views"]["matrix"]
    place = whole["names"].index("B") * 7 + whole["names"].index("A")
    assert [base64.b64decode(whole[name])[place] for name in ("excess", "available")] == [128 + 11, 40]
    assert place in whole["conflicts"]

    worst = api_for(coordinator).get(f"/api/v1/studies/{study.pk}/isolation/?station=A").json()["pairs"][0]
    assert (worst["transmitter"], worst["receiver"], worst["required_db"]) == ("B", "A", 79)


def test_the_matrix_marks_just_the_pairs_that_the_study_calls_conflicts(ex1, administrator):
    # P and Q stand as R and S do, but need to hear only the ramp.
    ramp = {"coverage": "ramp"}
    pairs = row("P", "120.000", 6000, **ramp), row("Q", "120.400", 6065, **ramp)
    study = studied(another_airport("MID", stations=30), *pairs, row("R", "136.400", -6000), row("S", "136.800", -6065))
    assert any(one.raised_db for one in run_study(study.snapshot).receivers)
    whole = dashboard(administrator, "MID").context["views"]["matrix"]
    names = whole["names"]
    marked = {(names[cell // len(names)], names[cell % len(names)]) for cell in whole["conflicts"]}
    direct = [one for one in find_conflicts(study.snapshot) if one.mechanism in ("transmitter_noise", "blocking")]
    assert marked == {(one.sources[0].station, one.victim) for one in direct}
    assert (("R", "S") in marked, ("P", "Q") in marked) == (True, False)


def test_the_dashboard_leads_with_the_receivers_disturbed_longest(ex1, coordinator):
    studied(ex1, BRAVO_B)
    receivers = api_for(coordinator).get("/api/v1/airports/EX1/dashboard/").json()["receivers"]
    # A and B each key 5% of the time, and a product needs both.
    assert [one["station"] for one in receivers[2:]] == ["D", "C"]
    assert [one["disturbed_s_per_hour"] for one in receivers] == pytest.approx([180, 180, 9, 9], abs=0.5)
    assert (receivers[2]["sound"], receivers[0]["sound"]) == ("other voices", "hiss")
    assert "Dune Regional's crews would be talked over for about 9 seconds" in text_of(dashboard(coordinator))


def test_a_pair_in_doubt_is_a_task_that_leads_to_its_form(ex1, coordinator, reader):
    study = studied(another_airport("ROOF", coordinator), row("P", "120.000", 0), row("Q", "121.600", 130))
    assert study.verdict == "warnings"
    (task,) = [one for one in dashboard(coordinator, "ROOF").context["overview"].tasks if "Measure" in one.title]
    assert task.title == "Measure the isolation between P and Q"
    form = client_for(coordinator).get(task.path).context["form"]
    assert (form["antenna_a"].value(), form["antenna_b"].value()) == ("P", "Q")


def test_a_study_of_engine_1_still_shows_and_tells_no_time(ex1, coordinator, neighbour):
    study = as_of_engine_1(studied(ex1, BRAVO_B))
    text = text_of(dashboard(coordinator, finding=study.findings.get(rank=1).key))
    assert "Engine 1.0 made it." in text
    assert "Dune Regional's crews would be talked over." in text
    assert "Accept" not in text.replace("Accepted", "")
    for user in (coordinator, neighbour):
        for path in ("/", f"/stations/{ex1.transmitters.get(name='C').pk}/findings/"):
            assert "talked over for" not in text_of(client_for(user).get(path))


def test_past_its_size_the_matrix_keeps_the_stations_in_most_conflicts(ex1, coordinator, monkeypatch):
    monkeypatch.setattr(matrix, "MOST_STATIONS", 2)
    studied(ex1, BRAVO_B)
    whole = dashboard(coordinator).context["views"]["matrix"]
    assert (whole["names"], whole["roof_starts"], whole["left_out"]) == (["A", "B"], [0], 2)


def test_an_airport_with_no_position_at_all_still_has_a_dashboard(ex1, coordinator):
    studied(another_airport("BARE", coordinator), TOWER, TOWER | {"name": "Ground", "frequency_mhz": "121.900"})
    assert "Not on the map or in the matrix: 2 stations" in text_of(dashboard(coordinator, "BARE", station="Tower"))


def test_the_map_shows_a_licensee_its_own_antennas_only(ex1, coordinator, neighbour):
    def shown(user):
        return [(one["name"], one["north_ft"]) for one in site_map_data(user, ex1)["antennas"]]

    assert shown(coordinator) == [("A", 0), ("C", 1000), ("D", -2000)]
    assert shown(neighbour) == [("C", 1000)]


def test_the_dashboards_queries_do_not_grow_with_the_airport(ex1, administrator):
    client = client_for(administrator)

    def queries(code, stations):
        study = studied(another_airport(code, stations=stations))
        first = study.findings.get(rank=1)
        accept(administrator, study, study.findings.conflicts().exclude(victim=first.victim))
        counts = []
        for path in (f"/airports/{code}/", f"/studies/{study.pk}/", f"/studies/{study.pk}/findings/picked/"):
            forget_all()
            with CaptureQueriesContext(connection) as captured:
                assert client.get(path, {"finding": first.key, "station": first.victim}).status_code == 200
            counts.append(len(captured))
        return counts

    client.get("/")
    another_airport("NBR", stations=30)  # so that both have a neighbour on their channels
    assert queries("SML", 90) == queries("BIG", 140)  # both have lists that are cut, which takes a query more


def test_the_dashboard_names_approved_work_that_its_study_does_not_count_yet(ex1, airline, coordinator):
    add_stations(ex1, [BRAVO_B | {"east_ft": 9000}])
    proposal = steps.approve(coordinator, steps.submit(airline, BRAVO_B))
    assert studied(ex1).conflict_count == 0
    note = "The approved work on B is not counted until it passes its inspection."
    assert note in text_of(dashboard(coordinator))
    assert api_for(coordinator).get("/api/v1/airports/EX1/dashboard/").json()["notes"] == [note]
    steps.install(coordinator, proposal)
    assert studied(ex1).conflict_count == 5
    assert note not in text_of(dashboard(coordinator))


def test_several_pairs_in_doubt_are_one_task(ex1, coordinator):
    roofs = [row("P", "120.000", 0), row("Q", "121.600", 130), row("R", "124.100", 30000), row("S", "125.700", 30130)]
    studied(another_airport("ROOF", coordinator), *roofs)
    (task,) = [one for one in dashboard(coordinator, "ROOF").context["overview"].tasks if "Measure" in one.title]
    assert (task.title, task.path) == ("Measure the isolation of 2 pairs of antennas", "/airports/ROOF/pairs/")
