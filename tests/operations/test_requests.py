import logging
from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.db import OperationalError
from django.test import Client
from django.urls import get_resolver, reverse

from afc.web import health, middleware
from afc.web.middleware import client_address
from sites.accounts.tokens import issue_token
from sites.base.jobs.workers import note_alive
from sites.base.logs import Formatter
from tests.helpers import api_for, client_for

MEGABYTE = 1024 * 1024


@pytest.fixture
def log(caplog):
    caplog.handler.setFormatter(Formatter())
    caplog.set_level(logging.INFO, "afc")
    return caplog


def test_health_needs_neither_a_user_nor_the_database(client):
    assert client.get("/healthz").json() == {"status": "ok"}


def test_only_the_health_checks_answer_under_any_host_name(db, client):
    statuses = [
        client.get(path, headers={"Host": "balancer.test"}).status_code for path in ("/healthz", "/readyz", "/")
    ]
    assert statuses == [200, 503, 400]


def test_a_write_that_is_sent_on_to_https_keeps_its_method(client, settings):
    settings.SECURE_SSL_REDIRECT = True
    assert [send("/api/v1/licensees/").status_code for send in (client.post, client.get)] == [308, 301]


def test_readiness_waits_for_a_worker(db, client):
    response = client.get("/readyz")
    assert (response.status_code, response.json()["database"], response.json()["workers"]) == (503, "ok", "down")
    note_alive("test")
    assert client.get("/readyz").status_code == 200


@pytest.mark.parametrize(("given", "is_kept"), [("edge-7f3a.1", True), ("two words", False), ("x" * 65, False)])
def test_a_requests_id_is_in_its_answer_and_in_each_of_its_log_lines(db, client, log, given, is_kept):
    request_id = client.get("/nowhere/", headers={"X-Request-ID": given})["X-Request-ID"]
    assert (request_id == given) == is_kept
    assert [f"[{request_id}]" in line for line in log.text.splitlines()] == [True, True]


@pytest.mark.parametrize(("host", "status"), [("testserver", 403), ("other.example", 400)])
def test_a_refusal_is_logged_in_one_line(airline, log, host, status):
    assert client_for(airline).get("/operations/", headers={"Host": host}).status_code == status
    (refusal,) = (record for record in log.records if record.name.startswith("django."))
    assert len(Formatter().format(refusal).splitlines()) == 1


def test_a_failure_is_logged_with_its_traceback(coordinator, log, monkeypatch):
    monkeypatch.setattr("analysis.upkeep.views.render", lambda *_: 1 / 0)
    client = client_for(coordinator)
    client.raise_request_exception = False
    assert client.get("/operations/").status_code == 500
    assert "Traceback (most recent call last)" in log.text


def test_no_secret_in_a_link_reaches_the_log(db, client, log):
    secret = "s3cr3t-Value_0123456789"
    links = {"invitation": [secret], "setup": [secret], "login-link": [secret], "password-set": ["MQ", secret]}
    for name, args in links.items():
        client.get(reverse(name, args=args), {"next": secret})
        Client(enforce_csrf_checks=True).post(reverse(name, args=args))
    assert len(log.records) >= 6
    assert secret not in log.text


def test_every_route_with_a_secret_in_its_path_is_known_to_the_log():
    routes = {str(route.pattern) for route in get_resolver().url_patterns}
    assert {route.split("/")[0] for route in routes if "secret>" in route or "token>" in route} == {
        "invitation",
        "login",
        "password",
        "setup",
    }


def test_no_token_or_password_in_a_traceback_reaches_the_log(coordinator, log):
    token = issue_token(coordinator, "test")[1]
    try:
        raise ValueError(f"{token} at redis://:hunter2@cache:6379 and postgres://afc:p@ss@db/afc")
    except ValueError:
        logging.getLogger("library").exception("Failed")
    assert log.text.endswith("afc_*** at redis://:***@cache:6379 and postgres://afc:***@db/afc\n")


@pytest.mark.parametrize(
    ("proxies", "forwarded", "client"),
    [
        (0, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.9, 192.0.2.1", "192.0.2.1"),
        (2, "192.0.2.9, 192.0.2.1, 192.0.2.200", "192.0.2.1"),
        (2, "192.0.2.1", "127.0.0.1"),
        (1, "192.0.2.1:51234", "192.0.2.1"),
        (1, "[2001:db8::1]:443", "2001:db8::1"),
        (1, "2001:db8::1", "2001:db8::1"),
        (1, "unknown", "127.0.0.1"),
        (1, "", "127.0.0.1"),
    ],
)
def test_the_clients_address_is_the_one_that_our_own_proxies_vouch_for(rf, settings, proxies, forwarded, client):
    settings.AFC_PROXIES = proxies
    assert client_address(rf.get("/", headers={"X-Forwarded-For": forwarded})) == client


@pytest.mark.parametrize(
    ("path", "size", "limit"),
    [("/api/v1/proposals/", 3 * MEGABYTE, "2.5 MB"), ("/api/v1/imports/", 22 * MEGABYTE, "20 MB")],
)
def test_a_body_over_the_limit_is_refused_unread(client, path, size, limit):
    response = client.generic("POST", path, CONTENT_LENGTH=str(size))  # none is sent, and the database is shut
    assert (response.status_code, response.json()["error"]["code"]) == (413, "too_large")
    assert f"limit of {limit}" in response.json()["error"]["message"]


def test_an_upload_over_the_limit_gets_a_page_and_one_within_it_is_let_through(db, client):
    refused = client.generic("POST", "/imports/new/", CONTENT_LENGTH=str(22 * MEGABYTE))
    assert (refused.status_code, "limit of 20 MB" in refused.text) == (413, True)
    assert client.post("/imports/new/", b"x" * 20 * MEGABYTE, content_type="text/csv").status_code == 302


def test_a_body_of_unstated_length_is_refused_for_that(client):
    assert client.generic("POST", "/api/v1/proposals/", headers={"Transfer-Encoding": "chunked"}).status_code == 411


def test_too_many_requests_from_one_address_wait_for_the_next_minute(db, client, settings, monkeypatch):
    settings.AFC_REQUESTS_A_MINUTE, now = 2, 45.0
    monkeypatch.setattr(middleware, "time", SimpleNamespace(time=lambda: now, monotonic=lambda: now))
    cache.clear()
    answers = [client.get("/api/v1/me/") for _ in range(3)]
    assert [answer.status_code for answer in answers] == [401, 401, 429]
    assert (answers[2]["Retry-After"], answers[2].json()["error"]["code"]) == ("15", "throttled")
    assert client.get("/login/").status_code == 429
    assert client.get("/healthz").status_code == 200
    assert client.get("/login/", REMOTE_ADDR="127.0.0.2").status_code == 200
    now = 60.0
    assert client.get("/login/").status_code == 200


def test_refusals_are_pages_that_say_why(airline):
    client = client_for(airline)
    stale_form = Client(enforce_csrf_checks=True)
    for response, status, words in (
        (client.get("/nowhere/"), 404, "There is no such page"),
        (client.get("/operations/"), 403, "Only a coordinator may"),
        (client.get("/", headers={"Host": "other.example"}), 400, "AFC_ALLOWED_HOSTS"),
        (stale_form.post("/login/"), 403, "The form has expired"),
        (client.post("/account/", {f"f{n}": "" for n in range(5001)}), 400, "limit of 5,000"),
    ):
        assert (response.status_code, words in response.text) == (status, True), words
        assert "Go to the home page" in response.text


def test_an_unknown_endpoint_has_the_one_error_shape(airline):
    assert api_for(airline).get("/api/v2/").json()["error"]["code"] == "not_found"


@pytest.mark.parametrize(("error", "status"), [(KeyError("private detail"), 500), (OperationalError("private"), 503)])
def test_a_failure_gives_its_requests_id_and_no_detail_without_the_database(monkeypatch, error, status):
    def broken():
        raise error

    monkeypatch.setattr(health, "readiness", broken)
    response = Client(raise_request_exception=False).get("/readyz")
    assert response.status_code == status
    assert response["X-Request-ID"] in response.text
    assert "private" not in response.text


def test_a_writer_that_waits_out_sqlites_lock_is_told_to_try_again(coordinator, monkeypatch):
    def locked(actor):
        raise OperationalError("database is locked")

    monkeypatch.setattr("analysis.upkeep.api.start_round", locked)
    api = api_for(coordinator)
    api.raise_request_exception = False
    response = api.post("/api/v1/study-rounds/")
    assert (response.status_code, response["Retry-After"]) == (503, "5")
    assert "busy" in response.json()["error"]["message"]
