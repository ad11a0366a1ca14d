"""Uses a data folder as its people would, and notes what they get. The release and today's code both run this.

It runs in a process of its own, so that it meets the product's real settings, secret key and password hashers.
"""

import gzip
import io
import json
import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import time_machine
from celery.signals import before_task_publish
from django.apps import apps
from django.conf import settings
from django.test import Client
from pypdf import PdfReader

# The data is made on this day and visited an hour later, so its sessions and links never run out.
MADE_AT = datetime(2025, 1, 15, 12, tzinfo=UTC)
VISITED_AT = MADE_AT + timedelta(hours=1)
READERS = ("coordinator", "airline", "neighbour")
# The API paths and the pages of each row.
ADDRESSES = {
    "analysis.Proposal": (["proposals/{}/", "proposals/{}/revisions/", "proposals/{}/comments/"], ["proposals/{}/"]),
    "analysis.Study": (["studies/{}/", "studies/{}/findings/?limit=1000"], ["studies/{}/"]),
    "analysis.Concurrence": (["concurrences/{}/"], ["concurrences/{}/"]),
    "analysis.RemedySearch": (["remedy-searches/{}/"], []),
    "analysis.ChannelSearch": (["channel-searches/{}/"], ["channel-searches/{}/"]),
    "analysis.SpotSearch": (["spot-searches/{}/"], ["spot-searches/{}/"]),
    "analysis.InterferenceReport": (["interference-reports/{}/"], ["interference/{}/"]),
    "analysis.RemovalTask": (["removal-tasks/{}/"], []),
    "sites.Import": (["imports/{}/"], ["imports/{}/"]),
    "sites.Transmitter": (["stations/{}/"], []),
}


def api_for(who, held):
    return Client(raise_request_exception=False, headers={"Authorization": f"Bearer {held['tokens'][who]}"})


def browser_for(who):
    browser = Client(raise_request_exception=False)
    browser.force_login(apps.get_model("auth.User").objects.get(username=who), settings.AUTHENTICATION_BACKENDS[-1])
    return browser


def ids_of(label, **filters):
    return list(apps.get_model(label)._base_manager.filter(**filters).order_by("pk").values_list("pk", flat=True))


def answers(held):
    """By reader and path: the API's JSON, or the status with which it refuses."""
    paths = ["me/", "roles/", "tokens/", "invitations/", "access-requests/", "pairs/", "events/?limit=1000"]
    paths += [path.format(pk) for label, (api, _) in ADDRESSES.items() for pk in ids_of(label) for path in api]
    got = {}
    for who in READERS:
        client = api_for(who, held)
        responses = {path: client.get(f"/api/v1/{path}") for path in paths}
        got[who] = {path: one.json() if one.status_code == 200 else one.status_code for path, one in responses.items()}
    return got


def pages():
    """By reader and path: the status, and the text of the page, table or PDF."""
    paths = [f"/{path.format(pk)}" for label, (_, web) in ADDRESSES.items() for pk in ids_of(label) for path in web]
    for pk in ids_of("analysis.Proposal", study__status="done"):
        study = apps.get_model("analysis.Proposal").objects.get(pk=pk).study_id
        paths += [f"/studies/{study}/{end}" for end in ("findings/1/", "findings.csv", "report.pdf")]
    shared = ["/concurrences/", "/channel-searches/", "/spot-searches/", "/interference/", "/proposals/"]
    shared += [f"/studies/{pk}/" for pk in ids_of("analysis.Study", airport__code="EX2")]
    got = {}
    for who in READERS:
        browser = browser_for(who)
        asked = [path for path in paths if who == "coordinator" or path.startswith(tuple(shared))]
        got[who] = {path: _status_and_text(browser.get(path), read=who != "coordinator") for path in asked}
    return got


def _status_and_text(response, *, read):
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        sheets = PdfReader(io.BytesIO(content)).pages
        return response.status_code, "\n".join(sheet.extract_text() for sheet in sheets) if read else ""
    return response.status_code, content.decode() if read else ""


def logins(held):
    """The status that each way in gives."""
    returning, invited = Client(), Client()
    returning.cookies.load(held["cookies"])
    form = {"username": "airline", "password": held["password"]}
    reader = api_for("reader", held)
    return {
        "session": returning.get("/account/").status_code,
        "no session": Client().get("/account/").status_code,
        "password": Client().post("/login/", form).status_code,
        "token": reader.get("/api/v1/me/").status_code,
        "read-only token, writing": reader.post("/api/v1/tokens/", {"name": "x"}, "application/json").status_code,
        "invitation": "invited@example.com" in invited.get(held["invitation"]).text,
    }


def job_states():
    models = [model for model in apps.get_models() if hasattr(model, "Lane") and hasattr(model, "status")]
    return {
        f"{model._meta.label_lower} {job.pk}": job.error or job.status
        for model in models
        for job in model.objects.all()
    }


def work(held, messages):
    """Deliver the messages, then carry on with what the release left. Returns how each job and step ended."""
    from afc.celery import app

    def deliver():
        while messages:
            message = messages.pop(0)
            app.tasks[message["task"]].apply(message["args"], message["kwargs"], throw=True)
            jobs.update(job_states())  # a later job may delete an earlier one

    def post(who, path, **body):
        steps[path] = api_for(who, held).post(f"/api/v1/{path}/", body, "application/json").status_code
        deliver()

    app.loader.import_default_modules()
    jobs, steps = {}, {}
    deliver()
    post("airline", f"remedy-searches/{held['remedies']}/take-up", plan=1)
    study_id = api_for("coordinator", held).get(f"/api/v1/{held['waiting']}/").json()["study_id"]
    post("coordinator", f"{held['waiting']}/approve", reason="Accepted.", study_id=study_id)
    post("coordinator", f"imports/{held['import']}/apply")
    engines = dict(apps.get_model("analysis.StudyDetail").objects.values_list("study", "engine_version"))
    return {"jobs": jobs, "steps": steps, "engines": engines, "approved_on": study_id}


def rows_of(backup):
    """A backup's rows, by table and key. docs/operations.md gives the format."""
    tables = {}
    for entry in map(json.loads, gzip.decompress(Path(backup).read_bytes()).splitlines()[1:-1]):
        if isinstance(entry, dict):
            columns, rows = entry["columns"], tables.setdefault(entry["table"], {})
            key = next(name for name in ("id", "session_key", "study_id", *columns) if name in columns)
        else:
            row = dict(zip(columns, map(_parsed, entry), strict=True))
            assert rows.setdefault(str(row[key]), row) is row
    return tables


def _parsed(cell):
    """Each database writes a JSON column's text in its own way."""
    try:
        return json.loads(cell) if isinstance(cell, str) and cell.startswith(("{", "[")) else cell
    except ValueError:
        return cell


@time_machine.travel(VISITED_AT, tick=False)
def visit(held):
    def note_message(sender, body, **_):
        messages.append({"task": sender, "args": body[0], "kwargs": body[1]})

    messages = list(held["messages"])
    before_task_publish.connect(note_message)
    return {"answers": answers(held), "logins": logins(held), "pages": pages(), "work": work(held, messages)}


def main(folder, *command):
    """Run `afc COMMAND`, back up what it leaves, and visit. `folder` holds held.json, and takes the results."""
    from afc.cli import main as afc

    folder = Path(folder)
    assert afc(command) == 0
    assert afc(["backup", str(folder / "after.afcbackup")]) == 0
    (folder / "visit.json").write_text(json.dumps(visit(json.loads((folder / "held.json").read_text()))))


if __name__ == "__main__":
    main(*sys.argv[1:])
