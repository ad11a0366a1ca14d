"""A restore loses nothing of others', revives no access, and misleads no reader of the feed."""

import gzip
import json
import lzma
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.contrib.auth.models import User
from django.db import connection, transaction
from django.test import Client
from django.utils import timezone

from afc.backups import installs
from afc.backups.clearing import drop_tables
from afc.backups.revocations import keep_revocations, read_revocations
from afc.cli import main
from sites.accounts.models import ApiToken, Identity, Invitation
from sites.accounts.services import invite_person, withdraw_grant
from sites.accounts.sso.identities import unlink_account
from sites.accounts.tokens import digest_of, revoke_token
from sites.audit.feed import record_restore
from sites.audit.log import log
from sites.errors import InputError
from sites.models import Event, Licensee, Role
from tests.helpers import api_for, client_for, make_user

RELEASED = Path(__file__).parents[1] / "release" / "1.0.0" / "all.afcbackup"


def sql(statement):
    with connection.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchall() if cursor.description else None


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("CREATE VIEW airport_report AS SELECT code FROM sites_airport", "view airport_report"),
        ("CREATE TABLE leases (airport bigint REFERENCES sites_airport (id))", "table leases"),
        ("ALTER TABLE sites_licensee ADD COLUMN account text", "column account of sites_licensee"),
        ("INSERT INTO django_migrations (app, name, applied) VALUES ('shop', '0001', '2026-01-01')", "app shop"),
        ("DELETE FROM django_migrations WHERE app = 'sessions'", "django_session, which AFC did not make"),
        ("trigger", "trigger watch"),
    ],
)
def test_what_would_be_lost_with_afcs_tables_is_named(db, statement, named):
    if statement == "trigger":
        action = "EXECUTE FUNCTION suppress_redundant_updates_trigger()"
        action = "BEGIN SELECT 1; END" if connection.vendor == "sqlite" else action
        statement = f"CREATE TRIGGER watch BEFORE UPDATE ON sites_airport FOR EACH ROW {action}"
    sql(statement)
    with pytest.raises(InputError, match=named), transaction.atomic():
        drop_tables()


def with_a_twin(folder):
    """The release's backup with two of its licensees spelt as one, as SQLite allowed. Gives their keys too."""
    entries = [json.loads(line) for line in gzip.decompress(RELEASED.read_bytes()).splitlines()]
    start = next(n for n, one in enumerate(entries) if isinstance(one, dict) and one.get("table") == "sites.licensee")
    columns, rows = entries[start]["columns"], entries[start + 1 : start + 3]
    for row, name in zip(rows, ("Aeroméxico", "AEROMÉXICO"), strict=True):
        row[columns.index("name")] = name
    path = folder / "twins.afcbackup"
    path.write_bytes(gzip.compress("\n".join(map(json.dumps, entries)).encode(), 1))
    return path, [row[columns.index("id")] for row in rows]


@pytest.mark.django_db(transaction=True)
def test_a_restore_spares_a_strangers_table_merges_twins_and_keeps_a_revocation(tmp_path, capsys):
    path, (kept, merged) = with_a_twin(tmp_path)
    secret = json.loads(lzma.decompress((RELEASED.parent / "held.json.xz").read_bytes()))["tokens"]
    ApiToken.objects.create(user=make_user("since"), digest=digest_of(secret["reader"]), revoked_at=timezone.now())
    sql("CREATE TABLE sites_survey AS SELECT 7 AS figure")
    try:
        assert main(["restore", str(path), "--overwrite", "--no-backup"]) == 0
        assert sql("SELECT figure FROM sites_survey") == [(7,)]
    finally:
        sql("DROP TABLE sites_survey")
    assert "the token stays revoked" in capsys.readouterr().out
    answers = {who: Client().get("/api/v1/me/", headers={"Authorization": f"Bearer {secret[who]}"}) for who in secret}
    assert {who for who, answer in answers.items() if answer.status_code != 200} == {"reader"}
    assert Event.objects.filter(action="backup.restored").count() == 1

    twin = Licensee.with_merged.get(pk=merged)
    assert (twin.name, twin.merged_into_id, Licensee.objects.named("AEROMÉXICO").pk) == ("AEROMÉXICO", kept, kept)
    assert not (twin.transmitters.exists() or twin.roles.exists() or twin.proposals.exists())
    assert Event.objects.get(action="licensee.merged").after["stations"] > 0


def revocations_after(change):
    """What a database would tell in which `change` was made after the backup. This one stays as the backup."""
    backed_up_at = timezone.now()
    with transaction.atomic():
        change()
        revoked = read_revocations(backed_up_at)
        transaction.set_rollback(True)
    return revoked


def test_access_that_ended_after_the_backup_stays_ended(administrator, coordinator, reader, airline, ex1):
    api, browser, staying = api_for(coordinator), client_for(coordinator), client_for(airline)
    invitation = invite_person(administrator, "new@example.com", "read_only", airport=ex1)

    def change():
        revoke_token(ApiToken.objects.get(), coordinator)
        User.objects.filter(pk=reader.pk).update(is_active=False, password="later")
        log(administrator, "user.changed", reader)
        withdraw_grant(administrator, coordinator.roles.get())
        withdraw_grant(administrator, Invitation.objects.get(pk=invitation.pk))
        browser.session.delete()

    assert len(keep_revocations(revocations_after(change))) == 5
    assert api.get("/api/v1/me/").status_code == 401
    assert (browser.get("/account/").status_code, staying.get("/account/").status_code) == (302, 200)
    assert User.objects.values_list("is_active", "password").get(pk=reader.pk) == (False, "later")
    assert set(Role.objects.values_list("user__username", flat=True)) == {"reader", "airline"}
    assert not Invitation.objects.exists()


def test_a_link_to_single_sign_on_that_was_ended_stays_ended(coordinator, reader):
    for user in (coordinator, reader):
        Identity.objects.create(user=user, issuer="https://login.example.com", subject=user.username)
    keep_revocations(revocations_after(lambda: unlink_account(reader, "It was somebody else's.")))
    assert Identity.objects.get().user == coordinator


def test_a_backup_that_is_newer_than_the_database_loses_no_access(administrator, coordinator, ex1):
    standby = read_revocations(timezone.now())
    User.objects.update(password="later")
    Role.objects.create(user=administrator, kind="read_only", airport=ex1)
    invite_person(administrator, "new@example.com", "read_only", airport=ex1)
    assert keep_revocations(standby) == []


def test_a_cursor_over_undone_events_is_refused_however_many_follow(coordinator, ex1):
    api = api_for(coordinator)

    def feed(since):
        return api.get(f"/api/v1/events/?since={since}&action=airport.changed")

    def work(count):
        for _ in range(count):
            log(coordinator, "airport.changed", ex1, airport_id=ex1.pk)

    in_the_backup = feed(0).data["cursor"]
    with transaction.atomic():
        work(2)
        undone = feed(in_the_backup).data["cursor"]
        transaction.set_rollback(True)
    record_restore(timezone.now(), {})
    work(5)
    assert "A backup was restored" in feed(undone).data["error"]["fields"]["since"][0]
    assert len(feed(0).data["results"]) == len(feed(in_the_backup).data["results"]) == 5
    assert feed(feed(0).data["cursor"]).data["results"] == []
    assert "Backup" in client_for(make_user("root", administrator=True)).get("/record/").text


@pytest.mark.django_db(transaction=True)
def test_a_backup_of_a_database_that_was_left_behind_replaces_no_good_one(ex1, tmp_path, capsys):
    path, changed_at = tmp_path / "nightly.afcbackup", timezone.now().isoformat()
    header = {"format": "afc-backup", "format_version": 1, "database": "the successor", "changed_at": changed_at}
    path.write_bytes(good := gzip.compress(json.dumps(header).encode()))
    assert main(["backup", str(path)]) == 2
    assert "is a backup of the successor" in capsys.readouterr().err
    assert path.read_bytes() == good
    assert main(["backup", str(path), "--force"]) == 0
    assert str(connection.settings_dict["NAME"]) in capsys.readouterr().out


def test_the_data_folder_remembers_a_move_until_sqlite_is_worked_in_again(ex1, settings, tmp_path, monkeypatch, capsys):
    settings.DATA_DIR = tmp_path
    (tmp_path / "afc.sqlite3").touch()
    seeming = SimpleNamespace(vendor="postgresql", settings_dict={"NAME": "afc", "HOST": "db", "PORT": ""})
    monkeypatch.setattr(installs, "connection", seeming)
    installs.note_move()
    seeming.vendor, seeming.introspection = "sqlite", connection.introspection
    assert main(["backup", str(tmp_path / "first.afcbackup")]) == 2
    assert "moved to the PostgreSQL database" in capsys.readouterr().err
    log(None, "airport.changed", ex1)
    assert installs.moved_to() == ""
