import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from python_calamine import CalamineWorkbook

from analysis.studies.services import study_airport
from sites.models import Licensee
from tests.helpers import api_for, run_jobs
from tests.studies.build import BRAVO_B, another_airport, approve_b, failed, finished, propose, row, studied


def get(user, path, **query):
    response = api_for(user).get(f"/api/v1/{path}", query)
    assert response.status_code == 200, response.content
    return response.json()


def test_a_study_gives_the_worked_example(ex1, coordinator):
    study = get(coordinator, f"studies/{finished(propose(ex1).study).pk}/")
    assert (study["status"], study["verdict"], study["complete"], study["stale"]) == ("done", "conflicts", True, False)
    at_c = next(finding for finding in study["findings"] if finding["victim"] == "C")
    assert at_c["sources"] == [{"station": "A", "coefficient": 2}, {"station": "B", "coefficient": -1}]
    assert (at_c["level_dbm"], at_c["shortfall_db"]) == (-91.42, 9.58)
    assert at_c["responsible"] == ["Bravo Airways"]
    assert {"rule", "station", "result", "message"} == set(study["checks"][0])
    assert study["stations"][0]["power_w"] == 20


def test_a_study_that_is_not_done_has_no_verdict_and_no_list_of_findings(ex1, coordinator):
    queued = study_airport(ex1)
    for status, error in (("queued", ""), ("failed", "The disk was full.")):
        study = get(coordinator, f"studies/{queued.pk}/")
        assert (study["status"], study["error"], study["verdict"], study["conflict_count"]) == (
            status,
            error,
            None,
            None,
        )
        for path in ("findings/", "findings/1/", "findings.csv"):
            assert api_for(coordinator).get(f"/api/v1/studies/{queued.pk}/{path}").status_code == 409
        failed(queued)


def test_an_applicant_is_not_given_its_neighbours_figures(ex1, airline):
    pk = finished(propose(ex1).study).pk
    Licensee.objects.filter(name="Bravo Airways").update(name="Bravo Renamed")
    stations = {one["name"]: one for one in get(airline, f"studies/{pk}/")["stations"]}
    assert (stations["B"]["power_w"], stations["B"]["east_ft"]) == (7, 60)
    assert [stations["A"][key] for key in ("frequency_hz", "power_w", "east_ft")] == [130_400_000, None, None]
    for path in ("", "findings/", "findings/2/", "findings.csv"):
        body = api_for(airline).get(f"/api/v1/studies/{pk}/{path}").content.decode()
        assert "-91.42" in body
        assert "20 W" not in body
        assert "1,000 ft" not in body


def test_a_study_is_hidden_from_rivals_and_other_airports(ex1, airline, neighbour, outsider, reader):
    whole, proposed = studied(ex1), finished(propose(ex1).study)
    seen = {airline: [proposed.pk], neighbour: [], outsider: [], reader: [whole.pk, proposed.pk]}
    for user, ids in seen.items():
        assert [study["id"] for study in get(user, "studies/")["results"]] == ids
        for pk in {whole.pk, proposed.pk} - set(ids):
            for path in ("", "findings/", "findings/1/", "findings.xlsx"):
                assert api_for(user).get(f"/api/v1/studies/{pk}/{path}").status_code == 404
    assert [one["id"] for one in get(reader, "studies/", whole_airport="true", airport="ex1")["results"]] == [whole.pk]


def test_only_its_coordinator_may_have_an_airport_studied(ex1, coordinator, reader, airline, outsider):
    def ask(user):
        return api_for(user).post("/api/v1/studies/", {"airport": "ex1"})

    assert [ask(user).status_code for user in (reader, airline, outsider)] == [403, 403, 400]
    answer = ask(coordinator)
    assert (answer.status_code, answer.json()["status"]) == (201, "queued")
    assert ask(coordinator).json()["id"] == answer.json()["id"]
    run_jobs()
    assert api_for(coordinator).get(answer["Location"]).json()["verdict"] == "clear"


def test_all_findings_are_paged_beyond_the_worst_200_at_a_fixed_cost(ex1, administrator):
    study = studied(another_airport("MID", stations=30))
    assert [one["rank"] for one in get(administrator, f"studies/{study.pk}/")["findings"]] == list(range(1, 201))
    client, url, ranks = api_for(administrator), f"/api/v1/studies/{study.pk}/findings/?limit=150", []
    while url:
        page = client.get(url).json()
        url, ranks = page["next"], ranks + [one["rank"] for one in page["results"]]
    assert ranks == list(range(1, study.finding_count + 1))

    def queries(path):
        with CaptureQueriesContext(connection) as captured:
            client.get(path)
        return len(captured)

    findings = f"/api/v1/studies/{study.pk}/findings/?limit="
    assert queries(findings + "2") == queries(findings + "300")
    studied(ex1), studied(ex1)
    assert queries("/api/v1/studies/?limit=1") == queries("/api/v1/studies/")


def test_findings_are_filtered(ex1, coordinator):
    path = f"studies/{finished(propose(ex1).study).pk}/findings/"

    def victims(**query):
        return "".join(one["victim"] for one in get(coordinator, path, **query)["results"])

    assert victims(severity="conflict") == "DCBAB"
    assert victims(mechanism="transmitter_im") == "DC"
    assert victims(station="C") == victims(victim="C") == victims(licensee="charlie cargo") == "C"
    assert victims(source="B", severity="conflict") == "DCA"
    assert victims(frequency_mhz="131.6") == "D"
    assert victims(min_shortfall_db=30) == "B"
    assert victims(responsible="Bravo Airways", severity="conflict") == "DCBAB"
    assert victims(responsible="Bravo") == victims(source="C") == ""
    for name, value in (
        ("colour", "red"),
        ("severity", "bad"),
        ("frequency_mhz", "130.403"),
        ("min_shortfall_db", "nan"),
    ):
        answer = api_for(coordinator).get(f"/api/v1/{path}", {name: value})
        assert (answer.status_code, list(answer.json()["error"]["fields"])) == (400, [name])


def test_findings_are_exported_with_names_as_text(ex1, coordinator):
    study = studied(ex1, BRAVO_B | {"name": "=B1"})
    client, path = api_for(coordinator), f"/api/v1/studies/{study.pk}/findings"
    answer = client.get(f"{path}.csv?severity=conflict", HTTP_ACCEPT="text/csv")
    rows = list(csv.DictReader(io.StringIO(answer.content.decode("utf-8-sig"))))
    assert [one["victim"] for one in rows] == ["D", "C", "'=B1", "A", "'=B1"]
    assert (rows[1]["frequency_mhz"], rows[1]["level_dbm"], rows[1]["victim_licensee"]) == (
        "129.800",
        "-91.42",
        "Charlie Cargo",
    )

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(client.get(f"{path}.xlsx").content))
    header, _, _, third, *_ = workbook.get_sheet_by_name("Findings").to_python()
    cells = dict(zip(header, third, strict=True))
    assert (cells["victim"], cells["shortfall_db"]) == ("=B1", pytest.approx(32.0, abs=0.05))
    assert dict(workbook.get_sheet_by_name("Study").to_python())["Verdict"] == study.summary


def test_a_standing_reason_is_given_but_not_to_a_rival(ex1, coordinator, neighbour):
    approve_b(ex1, coordinator, "C is to move in May.")
    study = studied(ex1, row("Far", "120.000", 9000))
    [at_c] = get(coordinator, f"studies/{study.pk}/findings/", victim="C")["results"]
    assert at_c["accepted"]["reason"] == "C is to move in May."
    [at_c] = get(neighbour, f"stations/{ex1.transmitters.get(name='C').pk}/findings/")["results"]
    assert at_c["accepted"]["reason"] == ""
