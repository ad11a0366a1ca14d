from datetime import timedelta

from django.contrib.auth.models import User
from django.core import serializers
from django.utils import timezone
from rest_framework.test import APIClient

from sites.models import ApiToken, Event, IdempotentRequest
from tests.browser import log_in, press
from tests.helpers import api_for


def me(secret):
    return APIClient().get("/api/v1/me/", HTTP_AUTHORIZATION=f"Bearer {secret}")


def test_a_token_is_made_used_and_revoked_in_the_pages(page, airline):
    log_in(page, airline)
    page.goto("/account/")
    page.get_by_label("Name", exact=True).fill("<b>planner</b>")
    press(page, "Make the token")
    secret = page.locator("#new-token").inner_text()
    assert me(secret).json()["username"] == "airline"
    assert ApiToken.objects.get().last_used_at is not None
    press(page, "Revoke <b>planner</b>")
    page.get_by_text("The token <b>planner</b> is revoked.").wait_for()
    assert me(secret).json()["error"]["message"] == "That token is revoked."


def test_no_table_holds_a_token(airline):
    secret = api_for(airline).post("/api/v1/tokens/", {"name": "n"}, headers={"Idempotency-Key": "k"}).json()["token"]
    stored = [*ApiToken.objects.all(), *Event.objects.all(), IdempotentRequest.objects.get()]
    assert secret not in serializers.serialize("json", stored)
    assert me(secret).status_code == 200


def test_an_expired_token_is_refused(airline):
    answer = api_for(airline, expires_at=timezone.now() - timedelta(seconds=1)).get("/api/v1/me/")
    assert (answer.status_code, answer.json()["error"]["message"]) == (401, "That token is expired.")


def test_a_disabled_users_token_is_refused(airline):
    api = api_for(airline)
    User.objects.update(is_active=False)
    assert api.get("/api/v1/me/").status_code == 401


def test_a_read_only_token_reads_and_does_not_write(airline):
    api = api_for(airline, read_only=True)
    assert api.get("/api/v1/tokens/").status_code == 200
    assert api.post("/api/v1/tokens/", {"name": "wider"}).status_code == 403


def test_a_token_cannot_make_one_that_outlives_it(airline):
    api = api_for(airline, expires_at=timezone.now() + timedelta(days=1))
    assert list(api.post("/api/v1/tokens/", {"name": "forever"}).json()["error"]["fields"]) == ["expires_at"]


def test_another_users_token_cannot_be_revoked(airline, administrator):
    api_for(airline)
    assert api_for(administrator).delete(f"/api/v1/tokens/{airline.api_tokens.get().pk}/").status_code == 404
