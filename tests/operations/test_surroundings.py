"""What AFC relies on in other programs, and in the machine that it runs on."""

import io
import shutil
import smtplib
import sqlite3
import ssl
import subprocess
import sys
from pathlib import Path

import font_roboto
import pytest
from django.core.mail import get_connection
from django.db import connection
from django.test.utils import CaptureQueriesContext
from kombu import Connection
from packaging.requirements import Requirement

import start
from afc import connections
from afc.cli import main
from analysis.reports import paper
from sites.base.db import insert_all
from sites.base.mail import Mail, queue_mail
from sites.models import Licensee
from tests.needs import SAMPLES


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("", {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_check_hostname": True}),
        (f"?ssl_ca_certs={__file__}", {"ssl_cert_reqs": ssl.CERT_REQUIRED, "ssl_ca_certs": __file__}),
        ("?ssl_cert_reqs=none", {"ssl_cert_reqs": ssl.CERT_NONE, "ssl_check_hostname": False}),
    ],
)
def test_rediss_checks_the_certificate_unless_told_not_to(monkeypatch, query, expected):
    monkeypatch.setenv("REDIS_URL", f"rediss://127.0.0.1/0{query}")
    assert expected.items() <= Connection(connections.broker_url()).ssl.items()  # which connects to nothing


def test_postgresql_is_sent_no_options_at_start_up_and_still_probes(db, monkeypatch):
    monkeypatch.setenv("DATABASE_URL", "postgres://afc@127.0.0.1/afc")
    assert "options" not in connections.database(Path())["OPTIONS"]
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT source FROM pg_settings WHERE name = 'tcp_keepalives_idle'")
            assert cursor.fetchone() == ("session",)


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        (None, ["tls", "login"]),
        (ssl.SSLError("wrong version number"), ["tls", "plain", "starttls", "login"]),
        (ssl.SSLCertVerificationError(), ["tls", "refused"]),
    ],
)
def test_smtps_is_tls_from_the_first_byte_and_never_logs_in_without_it(monkeypatch, settings, fault, expected):
    steps = []

    class Plain:
        def __init__(self, *_, **__):
            steps.append("plain")

        def starttls(self, context):
            steps.append("starttls")

        def login(self, *_):
            steps.append("login")

    class Tls(Plain):
        def __init__(self, *_, **__):
            steps.append("tls")
            if fault:
                raise fault

    monkeypatch.setattr(smtplib, "SMTP", Plain)
    monkeypatch.setattr(smtplib, "SMTP_SSL", Tls)
    monkeypatch.setenv("EMAIL_URL", "smtps://afc:secret@127.0.0.1:465")
    for name, value in connections.mail(Path()).items():
        setattr(settings, name, value)
    try:
        get_connection().open()
    except ssl.SSLError:
        steps.append("refused")
    assert steps == expected


def test_many_rows_get_their_own_keys_on_an_old_sqlite(db):
    Licensee.objects.create(name="Gone").delete()
    rows = [Licensee(name=f"Airline {number}") for number in range(400)]
    is_sqlite = connection.vendor == "sqlite"
    limit = is_sqlite and connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, 999)
    with CaptureQueriesContext(connection) as queries:
        insert_all(rows)
    if is_sqlite:
        connection.connection.setlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER, limit)
        assert not any("RETURNING" in query["sql"] for query in queries)
    assert {row.pk: row.name for row in rows} == dict(Licensee.objects.values_list("pk", "name"))


def test_mail_is_queued_where_the_database_returns_no_keys(ex1, monkeypatch):
    monkeypatch.setattr(type(connection.features), "can_return_rows_from_bulk_insert", False)
    queue_mail(["a@example.com", "b@example.com"], "Subject", "Body", about=ex1, party="Alpha Air")
    assert len({mail.delivery_id for mail in Mail.objects.exclude(delivery=None)}) == 2


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii", "utf-8"])
def test_output_survives_any_encoding_and_any_file_name(monkeypatch, encoding):
    output = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "stderr", output)
    assert main(["study", str(SAMPLES / "example-1.csv")]) == 0
    assert main(["study", "no-such-\udce9-東.csv"]) == 2
    output.flush()
    assert b"18.9 dB over" in output.buffer.getvalue()


def test_the_fonts_load_under_a_folder_with_brackets(monkeypatch, tmp_path):
    folder = shutil.copytree(font_roboto.font_directory, tmp_path / "AFC [test]")
    monkeypatch.setattr(paper, "font_directory", str(folder))
    monkeypatch.setattr(font_roboto, "font_files", {})  # as its glob leaves it there
    assert ord("é") in paper._glyphs.__wrapped__()


@pytest.mark.parametrize(("python", "numpy"), [("3.11", "2.4"), ("3.14", "2.4"), ("3.15", "2.5")])
def test_each_python_gets_one_numpy_that_has_wheels_for_it(python, numpy):
    lines = (start.ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line.startswith("numpy")]
    assert [str(pin.specifier)[2:5] for pin in pins if pin.marker.evaluate({"python_version": python})] == [numpy]


def test_start_makes_anew_an_environment_that_a_failed_try_left(monkeypatch, tmp_path):
    made = []

    def create(folder, **options):
        made.append(options["clear"])
        raise subprocess.CalledProcessError(1, "ensurepip")

    (tmp_path / "python").touch()
    monkeypatch.setattr(start, "ENVIRONMENT", tmp_path)
    monkeypatch.setattr(start, "PYTHON", str(tmp_path / "python"))
    monkeypatch.setattr(start.venv, "create", create)
    with pytest.raises(SystemExit, match="python3-venv"):
        start.install("requirements.txt")
    assert made == [True]
