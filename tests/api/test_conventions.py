"""What every endpoint shares, shown on the tokens endpoint."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connections
from playwright.sync_api import expect
from rest_framework.throttling import UserRateThrottle

from sites.accounts.tokens import issue_token
from sites.models import ApiToken
from tests.browser import log_in
from tests.helpers import api_for

TOKENS = "/api/v1/tokens/"


@pytest.fixture
def api(airline):
    return api_for(airline)


def post_text(api, text):
    return api.post(TOKENS, text, content_type="application/json")


def test_every_fault_in_a_body_is_named_in_one_shape(api):
    error = api.post(TOKENS, {"nme": "x", "read_only": "perhaps"}).json()["error"]
    assert error["code"] == "invalid"
    assert sorted(error["fields"]) == ["name", "nme", "read_only"]
    assert "nme: There is no such field." in error["message"]


@pytest.mark.parametrize(
    ("query", "field"),
    [("colour=red", "colour"), ("limit=0", "limit"), ("limit=many", "limit"), ("cursor=cD1hYmM=", "cursor")],
)
def test_a_bad_query_parameter_is_named(api, query, field):
    answer = api.get(f"{TOKENS}?{query}")
    assert (answer.status_code, list(answer.json()["error"]["fields"])) == (400, [field])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("{", "parse error"),
        ("[]", "Expected a dictionary"),
        ("[" * 21 + "]" * 21, "more than 20 levels"),
        ("[" * 100_000, "more than 20 levels"),
        ('{"\\ud800": 1}', "surrogate"),
        ('{"name": ' + "9" * 5000 + "}", "parse error"),
    ],
    ids=lambda value: value[:20],
)
def test_unreadable_json_is_refused_with_its_cause(api, text, cause):
    answer = post_text(api, text)
    assert answer.status_code == 400
    assert cause in answer.json()["error"]["message"]


def test_a_body_past_the_limit_is_refused(api, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 1000
    assert api.post(TOKENS, {"name": "x" * 1000}).status_code == 413


def test_paging_neither_skips_nor_repeats_while_rows_come_and_go(api, airline):
    for number in range(6):
        issue_token(airline, f"t{number}")
    first = api.get(f"{TOKENS}?limit=3").json()
    ApiToken.objects.filter(name="t0").delete()
    issue_token(airline, "t6")
    second = api.get(first["next"]).json()
    assert [row["name"] for row in first["results"] + second["results"]] == ["test", "t0", "t1", "t2", "t3", "t4"]


def test_a_post_sent_again_with_its_key_is_done_once(api):
    first, second = (api.post(TOKENS, {"name": "once"}, headers={"Idempotency-Key": "k"}) for _ in range(2))
    assert (second.status_code, second.json()["id"], second["Idempotent-Replayed"]) == (201, first.json()["id"], "true")
    assert ApiToken.objects.filter(name="once").count() == 1


def test_a_key_is_bound_to_its_request_and_its_user(api, neighbour):
    key = {"Idempotency-Key": "k"}
    assert api.post(TOKENS, {}, headers=key).status_code == 400  # a refusal does not use the key up
    assert api.post(TOKENS, {"name": "one"}, headers=key).status_code == 201
    assert api.post(TOKENS, {"name": "two"}, headers=key).status_code == 409
    assert api_for(neighbour).post(TOKENS, {"name": "two"}, headers=key).status_code == 201


def test_twin_posts_at_once_are_done_once(transactional_db, airline):
    def post(api):
        try:
            return api.post(TOKENS, {"name": "once"}, headers={"Idempotency-Key": "k"}).json()["id"]
        finally:
            connections.close_all()

    with ThreadPoolExecutor(4) as pool:
        ids = set(pool.map(post, [api_for(airline) for _ in range(4)]))
    assert ids == {ApiToken.objects.get(name="once").pk}


def test_too_many_requests_are_told_when_to_come_back(api, monkeypatch):
    monkeypatch.setattr(UserRateThrottle, "THROTTLE_RATES", {"user": "2/min"})
    answers = [api.get(TOKENS) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [200, 200, 429]
    assert 0 < int(answers[2]["Retry-After"]) <= 60
    assert answers[2].json()["error"]["code"] == "throttled"


def test_the_interactive_docs_work_with_nothing_from_another_host(page, airline):
    log_in(page, airline)
    page.goto("/api/v1/docs/")
    page.locator('[data-tag="me"]').click()
    page.locator('[data-path="/api/v1/me/"]').click()
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Bravo Airways")
