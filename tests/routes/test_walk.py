"""Every route, as every role, an outsider and nobody."""

import io
import re
import zipfile
from collections import defaultdict
from copy import deepcopy
from urllib.parse import urlsplit

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve
from pypdf import PdfReader
from rest_framework.test import APIClient

from sites.models import Event, Mail
from tests.helpers import api_for, client_for
from tests.routes.expectations import ENDPOINTS, EVERYONE, PAGES
from tests.routes.world import DRAFT_NAME, NEIGHBOUR_POWER_W, PENDING_NAME, make_users, make_world

# What each role must never be shown, wherever it goes.
SECRETS = {
    "administrator": [DRAFT_NAME],
    "coordinator": [DRAFT_NAME],
    "reader": [DRAFT_NAME],
    "airline": [NEIGHBOUR_POWER_W[:4]],
    "neighbour": [DRAFT_NAME, PENDING_NAME, NEIGHBOUR_POWER_W[:4]],
    **dict.fromkeys(["outsider", "roleless", "nobody"], (DRAFT_NAME, PENDING_NAME, "Worked example", "131.600")),
}


def routes(patterns, namespace=""):
    for pattern in patterns:
        if not isinstance(pattern, URLResolver):
            yield namespace + pattern.name, pattern.callback
        elif pattern.namespace != "admin":  # Django guards all of these alike, and /admin/ stands for them
            yield from routes(pattern.url_patterns, f"{pattern.namespace}:" if pattern.namespace else namespace)


def test_every_route_and_api_method_has_an_expectation():
    stated = defaultdict(set)
    for path, _, methods in PAGES + ENDPOINTS:
        stated[resolve(urlsplit(re.sub(r"{\w+}", "1", path)).path).view_name] |= set(methods)
    missing = [
        name
        for name, view in routes(get_resolver().url_patterns)
        if not stated[name] or set(getattr(view, "actions", ())) - {"head"} - stated[name]
    ]
    assert missing == []


def readable(response):
    content = response.getvalue()
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    if content.startswith(b"PK"):
        workbook = zipfile.ZipFile(io.BytesIO(content))
        return " ".join(workbook.read(name).decode() for name in workbook.namelist())
    return content.decode("latin-1" if content.startswith((b"RIFF", b"\xff\xd8")) else "utf-8")  # a picture is no text


def is_refusal(response):
    if response.status_code == 400 and "json" in response["Content-Type"]:
        # Where the body names the subject, one that the user cannot see is a bad value.
        return bool({"airport", "licensee", "station"} & set(response.json()["error"]["fields"]))
    return response.status_code in (401, 403, 404) or "login/?next=" in response.get("Location", "")


def shows(text, secret):
    """Whether the secret stands there, other than inside a longer word or figure, or as a time's seconds."""
    return re.search(rf"(?<![\w.-])(?<!\d\d:\d\d:){re.escape(secret)}", text) is not None


def test_a_times_seconds_are_not_taken_for_a_secret():
    assert not shows('{"at":"2026-12-20T09:41:19.375012Z"}', "19.3")
    assert shows('{"power_w":19.375}', "19.3")
    assert shows("<td>19.38 W</td>", "19.3")


def faults(role, policy, response, wrote):
    text = readable(response)
    if response.status_code in (405, 500):
        yield "is broken"
    elif (role in policy.allowed) == is_refusal(response):
        yield "is refused" if role in policy.allowed else "is let in"
    elif role in policy.hidden_from and response.status_code != 404:
        yield "is told that it exists"
    if role not in policy.allowed and wrote:
        yield "changed something"
    yield from (f"is shown {secret}" for secret in SECRETS[role] if shows(text, secret))


def walk(role, client, expectations, ids):
    client.raise_request_exception = False
    cookies, events = client.cookies, Event.objects.count()
    for template, body, methods in expectations:
        data = {
            name: ids[value[1:-1]] if value in ("{station}", "{airport_study}") else value
            for name, value in body.items()
        }
        for method, policy in methods.items():
            client.cookies = deepcopy(cookies)  # each request starts from the same world, logging out too
            with transaction.atomic():
                response = getattr(client, method)(template.format(**ids), None if method == "get" else data)
                for fault in faults(role, policy, response, wrote=Event.objects.count() != events):
                    yield f"{role}: {method.upper()} {template} ({response.status_code}) {fault}"
                transaction.set_rollback(True)


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_a_role_reaches_what_it_should_and_learns_no_secret(ex1, role):
    users = make_users(ex1)
    ids, user = make_world(ex1, users), users.get(role)
    browser, api = (client_for(user), api_for(user)) if user else (Client(), APIClient())
    api.default_format = "json"
    found = [*walk(role, browser, PAGES, ids), *walk(role, api, ENDPOINTS, ids)]
    assert not found, "\n".join(found)


def test_a_neighbours_mail_does_not_name_a_pending_proposal(ex1):
    users = make_users(ex1)
    ids = make_world(ex1, users)
    assert api_for(users["coordinator"]).post(f"/api/v1/proposals/{ids['proposal']}/ask-neighbours/").status_code == 200
    mail = " ".join(f"{one.subject} {one.body}" for one in Mail.objects.filter(recipient=users["neighbour"].email))
    assert "129.800" in mail
    assert PENDING_NAME not in mail
    assert "Bravo" not in mail
