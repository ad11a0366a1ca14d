"""What the release stored opens whole, in place and from its backup, on the kind of database that the suite runs on."""

import html
import json
import lzma
import os
import shutil
import subprocess
import sys
import uuid
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

import psycopg2
import pytest

from analysis.rf.study import ENGINE_VERSION
from tests.chance import without_chance
from tests.release.comparing import lost_values
from tests.release.pins import FOLDER, pinned
from tests.release.visiting import rows_of

HELD, RELEASED = pinned("held"), pinned("visit")
BACKUP = FOLDER / "all.afcbackup"
LICENSEES = ("airline", "neighbour")


def run_sql(url, sql):
    with closing(psycopg2.connect(url)) as connection:
        connection.autocommit = True
        connection.cursor().execute(sql)


@contextmanager
def empty_database():
    """The URL of a new PostgreSQL database, or a blank for SQLite."""
    server = urlsplit(os.environ.get("DATABASE_URL", ""))
    if not server.scheme.startswith("postgres"):
        yield ""
        return
    name, maintenance = f"test_release_{uuid.uuid4().hex}", server._replace(path="/postgres").geturl()
    run_sql(maintenance, f"CREATE DATABASE {name}")
    try:
        yield server._replace(path=f"/{name}").geturl()
    finally:
        run_sql(maintenance, f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture(scope="module", params=["in place", "restored"])
def today(request, tmp_path_factory):
    """What today's code gives, once it has opened the release's data."""
    folder = tmp_path_factory.mktemp("data")
    shutil.copy(FOLDER / "secret_key", folder)
    (folder / "held.json").write_text(json.dumps(HELD))
    with empty_database() as url:
        command = ["migrate"]
        if request.param == "restored":
            command = ["restore", BACKUP]
        elif url:
            run_sql(url, lzma.decompress((FOLDER / "postgres.sql.xz").read_bytes()).decode())
        else:
            (folder / "afc.sqlite3").write_bytes(lzma.decompress((FOLDER / "afc.sqlite3.xz").read_bytes()))
        environment = {name: value for name, value in os.environ.items() if not name.startswith("AFC_")}
        environment |= {"AFC_DATA_DIR": str(folder), "DATABASE_URL": url, "REDIS_URL": ""}
        environment |= {
            "AFC_LOG_LEVEL": "ERROR",
            "AFC_ALLOWED_HOSTS": "testserver",
            "DJANGO_SETTINGS_MODULE": "afc.settings",
        }
        visiting = [sys.executable, "-m", "tests.release.visiting", folder, *command]
        subprocess.run(visiting, cwd=FOLDER.parents[2], env=environment, check=True)
    return json.loads((folder / "visit.json").read_text()) | {"rows": rows_of(folder / "after.afcbackup")}


def test_the_pinned_data_holds_one_of_everything():
    rows = rows_of(BACKUP)
    states = "draft submitted changes_requested approved rejected withdrawn installed decommissioned"
    assert {row["state"] for row in rows["analysis.proposal"].values()} == set(states.split())
    jobs = {table: {row["status"] for row in rows[table].values() if "lane" in row} for table in rows}
    assert [states for states in jobs.values() if states] == [{"queued", "done"}] * 7
    assert [table for table in rows if table.startswith(("analysis.", "sites.")) and not rows[table]] == []


def test_every_stored_value_is_still_there(today):
    rows = rows_of(BACKUP)
    for airport in {study["airport_id"] for study in rows["analysis.study"].values()}:
        rows["sites.airport"][str(airport)]["inventory_version"] += 1  # which makes its studies stale
    assert list(lost_values(rows, today["rows"])) == []


def test_the_releases_airports_keep_their_tenants_positions_private(today):
    assert {today["rows"]["sites.airport"][pk]["shows_nearby_antennas"] for pk in rows_of(BACKUP)["sites.airport"]} == {
        False
    }


def test_stored_findings_and_studies_gain_their_excess(today):
    rows, worst_db = today["rows"], {}
    for finding in rows["analysis.finding"].values():
        criteria = rows["analysis.studydetail"][str(finding["study_id"])]["snapshot"]["criteria"]
        allowed_db = criteria["noise_conflict_db"] if finding["mechanism"] in ("transmitter_noise", "blocking") else 0
        if finding["shortfall_db"] is None:
            assert finding["excess_db"] is None
            continue
        assert finding["excess_db"] == pytest.approx(finding["shortfall_db"] - allowed_db)
        if finding["severity"] == "conflict":
            worst_db.setdefault(finding["study_id"], []).append(finding["excess_db"])
    assert worst_db
    for study in rows["analysis.study"].values():
        assert study["worst_excess_db"] == max(worst_db.get(study["id"], ()), default=None)


def after_the_upgrade(answer):
    """The release's answer with what differs on purpose: studies are stale, and findings worded by excess."""
    if isinstance(answer, list):
        return [after_the_upgrade(item) for item in answer]
    if not isinstance(answer, dict):
        return answer
    expected = {key: after_the_upgrade(value) for key, value in answer.items()}
    if "stale" in answer and answer.get("status") == "done":
        expected["stale"] = True
    elif "stale" in answer:
        del expected["stale"]  # a search that has not run rests on nothing yet
    if "approval" in answer and answer["state"] in ("submitted", "changes_requested"):
        expected["verdict"] = None
        del expected["approval"]
    if {"cursor", "results"} <= answer.keys():
        del expected["cursor"]  # a restore moves the end of the feed
    if {"mechanism", "description"} <= answer.keys():
        del expected["description"]
    return expected


def test_nobody_approves_on_the_old_engine(today):
    answers, work = today["answers"]["coordinator"], today["work"]
    assert answers[f"{HELD['waiting']}/"]["approval"]["blocker"]
    assert work["engines"][str(work["approved_on"])] == ENGINE_VERSION


def test_a_study_names_the_engine_that_ran_it(today):
    ran = {"done": "1.0", "queued": ENGINE_VERSION}
    studies, engines = rows_of(BACKUP)["analysis.study"], today["work"]["engines"]
    kept = {pk: study["status"] for pk, study in studies.items() if pk in engines}
    assert set(kept.values()) == set(ran)
    assert {pk: engines[pk] for pk in kept} == {pk: ran[status] for pk, status in kept.items()}


def test_the_coordinator_gets_the_answers_that_the_release_gave(today):
    assert (
        list(lost_values(after_the_upgrade(RELEASED["answers"]["coordinator"]), today["answers"]["coordinator"])) == []
    )


@pytest.mark.parametrize("who", LICENSEES)
def test_a_licensee_is_shown_and_refused_just_what_it_was(today, who):
    """A list may not grow, so a term, note or check that was withheld stays so."""
    assert list(lost_values(after_the_upgrade(RELEASED["answers"][who]), today["answers"][who])) == []


@pytest.mark.parametrize("who", LICENSEES)
def test_no_new_field_or_page_gives_a_rivals_equipment_away(today, who):
    secrets = [secret for owner, secrets in HELD["secrets"].items() if owner != who for secret in secrets]
    shown = {path: json.dumps(answer) for path, answer in today["answers"][who].items()}
    shown |= {path: html.unescape(text) for path, (_, text) in today["pages"][who].items()}
    shown = {path: without_chance(text) for path, text in shown.items()}
    assert [(path, secret) for path, text in shown.items() for secret in secrets if secret in text] == []
    whole = json.dumps(today["answers"]["coordinator"])
    assert [secret for secret in secrets if secret not in whole] == []


def test_every_page_and_report_opens_as_it_did(today):
    statuses = {who: {path: status for path, (status, _) in got.items()} for who, got in today["pages"].items()}
    assert list(lost_values(RELEASED["pages"], statuses)) == []


def test_sessions_passwords_tokens_and_invitations_still_let_people_in(today):
    assert today["logins"] == {
        "session": 200,
        "no session": 302,
        "password": 302,
        "token": 200,
        "read-only token, writing": 403,
        "invitation": True,
    }


def test_the_releases_messages_run_its_queued_jobs_and_work_goes_on(today):
    work, tables = today["work"], rows_of(BACKUP)
    queued = {f"{table} {pk}" for table in tables for pk, row in tables[table].items() if row.get("status") == "queued"}
    assert queued <= set(work["jobs"])
    assert {job: state for job, state in work["jobs"].items() if state != "done"} == {}
    assert {step: status for step, status in work["steps"].items() if status >= 300} == {
        f"remedy-searches/{HELD['remedies']}/take-up": 409  # its plan rests on a study of engine 1.0
    }
