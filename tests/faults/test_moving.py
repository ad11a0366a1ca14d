"""Backups between real installs: from one database to the other, and from one release to the next."""

import json
import random
import re
import shutil
from contextlib import closing
from datetime import UTC, date, datetime

import pytest

from tests.attachments.made_up import photo
from tests.faults.install import ROOT

pytestmark = pytest.mark.processes
FILL = """
from afc.startup import setup_django
setup_django()
from afc.demo.load import load_demo
from afc.backups.upgrade import migrate
from sites.models import Licensee
from tests.helpers import run_jobs
migrate()
load_demo()
run_jobs()
Licensee.objects.create(name="Žluťoučký ✈ O'Hare; %s \\\\ air")
Licensee.objects.create(name="Gone").delete()

import random
from django.contrib.auth.models import User
from django.core.files.uploadedfile import SimpleUploadedFile
from analysis.attachments.services import add_attachment
from analysis.attachments.subjects import Subject
from sites.models import Transmitter
from tests.attachments.made_up import photo
station = Transmitter.objects.filter(airport__code="DEMO").first()
user = User.objects.filter(roles__kind="coordinator", roles__airport=station.airport).first()
for name, content in ("roof.jpg", photo()), ("sweep.bin", random.Random(1).randbytes(700_000)):
    add_attachment(Subject("station", station), SimpleUploadedFile(name, content), {}, actor=user)
"""
NEXT_LICENSEE_ID = """
from afc.startup import setup_django
setup_django()
from sites.models import Licensee
print(Licensee.objects.create(name="Next").pk)
"""
LATER_MIGRATION = """
from django.db import migrations

class Migration(migrations.Migration):
    dependencies = [("sites", "{last}")]
    operations = [
        migrations.RenameField("Licensee", "contact_phone", "telephone"),
        migrations.RunSQL("CREATE TABLE later_codes AS SELECT code FROM sites_airport"),
    ]
"""


def table_names(install):
    if "DATABASE_URL" in install.environment:
        names = install.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")
    else:
        names = install.sql("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite_%'")
    return sorted({name for (name,) in names} - {"django_migrations"})  # that one says when each database was made


def rows_of(install, table, kinds):
    """Read by the database's own driver, with SQLite's text and integers taken as the types that PostgreSQL gives."""
    but = " WHERE action <> 'backup.restored'" if table == "sites_event" else ""
    with closing(install.connect()) as connection:
        cursor = connection.cursor()
        cursor.execute(f"SELECT {', '.join(map(json.dumps, kinds))} FROM {table}{but}")
        rows = cursor.fetchall()
    readers = {"bytea": bytes}
    if "DATABASE_URL" not in install.environment:
        readers |= {
            "jsonb": lambda text: json.loads(str(text)),
            "date": date.fromisoformat,
            "timestamp with time zone": lambda text: datetime.fromisoformat(text).replace(tzinfo=UTC),
        }
    read = [readers.get(kind, lambda cell: cell) for kind in kinds.values()]
    return sorted(
        ([c if c is None else f(c) for f, c in zip(read, row, strict=True)] for row in rows), key=lambda r: r[0]
    )


def sqlite_schema(install):
    """The words of each table and index, as the order of columns means nothing."""
    made = install.sql("SELECT name, sql FROM sqlite_master WHERE sql IS NOT NULL")
    return {name: sorted(re.findall(r"\w+|[<>=]+", sql)) for name, sql in made}


@pytest.fixture(scope="module")
def original(new_install):
    install = new_install()
    install.run("python", "-c", FILL)
    install.backup = install.folder / "original.afcbackup"
    install.run("afc", "backup", install.backup)
    return install


def test_an_install_moves_to_postgresql_and_back_equal_table_by_table(original, new_install, postgres):
    server, back = new_install(DATABASE_URL=postgres.new_database("moved")), new_install()
    server.run("afc", "restore", original.backup)
    server.run("sh", "-c", f"afc backup - | env -u DATABASE_URL AFC_DATA_DIR='{back.folder}/data' afc restore -")

    assert table_names(original) == table_names(server) == table_names(back)
    assert sqlite_schema(original) == sqlite_schema(back)  # one made from the models, the other by the migrations
    counts = {}
    for table in table_names(original):
        columns = f"SELECT column_name, data_type FROM information_schema.columns WHERE table_name = '{table}'"

        kinds = dict(server.sql(f"{columns} ORDER BY ordinal_position"))
        expected = rows_of(original, table, kinds)
        assert rows_of(server, table, kinds) == expected, table
        assert rows_of(back, table, kinds) == expected, table
        counts[table] = len(expected)
    assert min(counts["sites_transmitter"], counts["analysis_finding"], counts["sites_event"]) >= 100

    chunks = "SELECT content FROM analysis_attachmentchunk ORDER BY attachment_id, number"
    for install in (server, back):
        assert b"".join(chunk for (chunk,) in install.sql(chunks)) == photo() + random.Random(1).randbytes(700_000)

    [(highest,)] = original.sql("SELECT max(id) FROM sites_licensee")
    for install in (server, back):  # the id after the highest belonged to "Gone"
        assert int(install.run("python", "-c", NEXT_LICENSEE_ID).stdout) == highest + 2

    [(study,)] = server.sql("SELECT study_id FROM analysis_finding GROUP BY 1 ORDER BY count(*) DESC LIMIT 1")
    assert "findings are the same" in server.run("afc", "replay", study).stdout


@pytest.fixture(scope="module")
def later_release(tmp_path_factory):
    """The variables for a release with one more migration than this."""
    folder = tmp_path_factory.mktemp("later")
    migrations = shutil.copytree(ROOT / "sites" / "migrations", folder / "later_migrations")
    last = max(path.stem for path in migrations.glob("0*.py"))
    (migrations / "9999_later.py").write_text(LATER_MIGRATION.format(last=last))
    (folder / "later.py").write_text("from afc.settings import *\nMIGRATION_MODULES = {'sites': 'later_migrations'}\n")
    return {"PYTHONPATH": f"{ROOT}:{folder}", "DJANGO_SETTINGS_MODULE": "later"}


def assert_migrated(install, original):
    assert install.sql("SELECT code FROM later_codes ORDER BY code") == [("DEMO",), ("EX1",)]
    phones = "SELECT {} FROM sites_licensee ORDER BY id"
    assert install.sql(phones.format("telephone")) == original.sql(phones.format("contact_phone"))


def test_a_later_release_restores_this_ones_backup(original, new_install, postgres, later_release):
    install = new_install(DATABASE_URL=postgres.new_database("later"), **later_release)
    install.run("afc", "restore", original.backup)
    assert_migrated(install, original)


def test_the_server_backs_up_before_it_migrates_and_that_backup_undoes_the_upgrade(
    original, new_install, later_release
):
    install = new_install()
    shutil.copytree(original.folder / "data", install.folder / "data")
    server = install.serve(**later_release)
    assert server.stop() == 0
    assert_migrated(install, original)
    [backup] = (install.folder / "data" / "backups").iterdir()
    assert f"backed up to {backup}" in server.output

    assert "from a later release" in install.run("afc", "serve", "--port", 0, status=2).stderr
    install.run("afc", "restore", backup, "--overwrite", "--no-backup")
    phones = "SELECT contact_phone FROM sites_licensee ORDER BY id"
    assert install.sql(phones) == original.sql(phones)
