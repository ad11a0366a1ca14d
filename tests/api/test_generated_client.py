"""The schema's form, and the main job through a Python client that is generated from it."""

import importlib
import io
import json
import re
import subprocess
import sys
import zipfile

import pytest

from sites.accounts.tokens import issue_token
from sites.base.api.postprocessing import HEADERS
from tests.helpers import STATION_B, run_jobs
from tests.release.describing import openapi_schema


@pytest.fixture(scope="module")
def schema():
    return openapi_schema()


def objects_in(node):
    if isinstance(node, dict):
        yield node
    if isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from objects_in(child)


def test_null_is_written_as_openapi_3_0_3_defines_it(schema):
    nullable = [one for one in objects_in(schema) if one.get("nullable") is True]
    assert nullable
    assert [one for one in nullable if "type" not in one or None not in one.get("enum", [None])] == []


def test_states_and_verdicts_are_enums(schema):
    free = [
        f"{component}.{name}"
        for component, one in schema["components"]["schemas"].items()
        for name, field in one.get("properties", {}).items()
        if re.search("(^|_)(state|status|verdict|severity|mechanism)$", name)
        and field.get("type") == "string"
        and "enum" not in field
    ]
    assert free == []


@pytest.mark.processes
def test_a_generated_client_does_the_main_job(schema, tmp_path, monkeypatch, live_server, coordinator):
    (tmp_path / "schema.json").write_text(json.dumps(schema))
    (tmp_path / "config.json").write_text('{"post_hooks": []}')
    options = "generate --path schema.json --config config.json --meta none --output-path afc_client --fail-on-warning"
    subprocess.run([sys.executable, "-m", "openapi_python_client", *options.split()], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    for path in tmp_path.glob("afc_client/api/*/*.py"):
        compile(path.read_bytes(), path.name, "exec")
    models = importlib.import_module("afc_client.models")
    client = importlib.import_module("afc_client").AuthenticatedClient(
        live_server.url, issue_token(coordinator, "test")[1], httpx_args={"trust_env": False}
    )
    declared = {re.sub(r"\W", "_", one["operationId"]): one for one in objects_in(schema) if "operationId" in one}

    def call(operation_id, *path, **arguments):
        tag = declared[operation_id]["tags"][0].replace("-", "_")
        module = importlib.import_module(f"afc_client.api.{tag}.{operation_id}")
        response = module.sync_detailed(*path, client=client, **arguments)
        assert response.status_code < 300, response.content
        stated = declared[operation_id]["responses"][str(response.status_code.value)]["headers"]
        assert {name for name in HEADERS if name in response.headers} == stated.keys() - {"Idempotent-Replayed"}
        run_jobs()
        return response.parsed

    with client:
        known = [models.SyncRowRequest(external_id="1", name="A", call_sign=None)]
        assert call("stations_sync", body=models.SyncRequest(airport="EX1", stations=known)).counts.changed == 1
        asked = {"airport": "EX1", "licensee": "Bravo Airways", "stations": [STATION_B]}
        proposal = call("proposals_create", body=models.NewProposalRequest.from_dict(asked), idempotency_key="b")
        study = call("studies_retrieve", proposal.study_id)
        assert (study.status, study.verdict.value) == (models.StudyStatus.DONE, "conflicts")
        search = call("remedy_searches_retrieve", call("studies_remedies_create", study.id).id)
        assert search.result.plans[0].clears
        call("remedy_searches_take_up_create", search.id, body=models.TakeUpPlanRequest(plan=1))
        proposal = call("proposals_retrieve", proposal.id)
        approval = models.ApprovalRequest(study_id=proposal.study_id, reason="The plan clears it.")
        approved = call("proposals_approve_create", proposal.id, body=approval, if_match=f'"{proposal.version}"')
        assert approved.state is models.ProposalState.APPROVED
        assert "study.done" in [event.action for event in call("events_list").results]

        exports = {
            kind.value: call("airports_export", "EX1", kind).payload.read() for kind in models.AirportsExportKind
        }
        assert b"B,EX1,Bravo Airways" in exports["csv"]
        assert "xl/workbook.xml" in zipfile.ZipFile(io.BytesIO(exports["xlsx"])).namelist()
        assert len(json.loads(exports["geojson"])["features"]) == 4
        assert b"<kml" in exports["kml"]
        assert call("studies_report_pdf_retrieve", study.id).payload.read().startswith(b"%PDF")
        assert call("studies_findings_export", study.id, models.StudiesFindingsExportKind.XLSX).payload.read(2) == b"PK"
        file = importlib.import_module("afc_client.types").File(io.BytesIO(exports["xlsx"]), "stations.xlsx")
        for body in (
            models.ImportUploadRequest(text=exports["csv"].decode()),
            models.ImportUploadRequestForm(file=file),
        ):
            assert call("imports_retrieve", call("imports_create", body=body).id).status.value == "done"
