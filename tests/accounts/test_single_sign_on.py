"""Logins through a real OpenID Connect provider on loopback."""

import base64
import hashlib
import re
import runpy
import secrets
import socket
import time
from datetime import timedelta
from urllib.parse import parse_qsl, urlsplit

import jwt
import pytest
import requests
from cryptography.hazmat.primitives.asymmetric import rsa
from django.contrib.auth.models import User
from django.core.cache import cache
from django.test import Client
from django.utils import timezone
from playwright.sync_api import expect

from afc import environment
from afc.cli import main
from afc.commands.server import _demo_logins
from sites.accounts import services
from sites.accounts.logins import user_of_link
from sites.accounts.sso import provider as client_side
from sites.models import Event, Identity, Invitation, Mail
from tests.browser import follow
from tests.helpers import PASSWORD, client_for

pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")  # the provider's own


@pytest.fixture(scope="module")
def issuer():
    from oidc_provider_mock import run_server_in_thread

    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
        patch.setenv("no_proxy", "localhost,127.0.0.1")
        with run_server_in_thread(require_client_registration=True, require_nonce=True) as server:
            yield f"http://127.0.0.1:{server.server_port}"


def register(settings, issuer, site):
    body = {"redirect_uris": [f"{site}/login/sso/callback/"]}
    made = requests.post(f"{issuer}/oauth2/clients", json=body, timeout=30).json()
    settings.AFC_OIDC_ISSUER, settings.AFC_OIDC_NAME = issuer, "Example ID"
    settings.AFC_OIDC_CLIENT_ID, settings.AFC_OIDC_CLIENT_SECRET = made["client_id"], made["client_secret"]
    cache.clear()


@pytest.fixture
def sso(db, settings, issuer):
    """Goes through a login as the subject with these claims, and gives the page where it ends."""
    register(settings, issuer, "http://localhost")

    def answer(browser, subject, start="/login/sso/", **claims):
        requests.put(f"{issuer}/users/{subject}", json=claims, timeout=30).raise_for_status()
        there = browser.get(start)["Location"]
        return requests.post(there, {"sub": subject}, allow_redirects=False, timeout=30).headers["Location"]

    def log_in(browser, *args, **kwargs):
        return browser.get(answer(browser, *args, **kwargs), follow=True)

    log_in.answer = answer
    return log_in


@pytest.fixture
def browser():
    return new_browser()


def new_browser():
    return Client(SERVER_NAME="localhost")


def who(browser):
    return browser.get("/login/state/").json()["username"]


def verified(email):
    return {"email": email, "email_verified": True}


def test_a_verified_address_links_once_and_then_only_the_subject_counts(sso, browser, coordinator, reader):
    page = sso(browser, "s1", "/login/sso/?next=/airports/", **verified("Coordinator@example.com"))
    assert (who(browser), page.request["PATH_INFO"]) == ("coordinator", "/airports/")
    assert Event.objects.get(action="login.succeeded").after["method"] == "single sign-on"
    assert browser.session.get_expiry_date() <= timezone.now() + timedelta(hours=12)
    sso(moved := new_browser(), "s1", **verified(reader.email))
    assert who(moved) == "coordinator"
    assert "linked to another login" in sso(heir := new_browser(), "s2", **verified(coordinator.email)).text
    assert who(heir) == ""
    Identity.objects.update(issuer="https://earlier.example.com")
    sso(namesake := new_browser(), "s1")
    assert who(namesake) == ""


@pytest.mark.parametrize(
    ("claims", "trusted", "name"),
    [
        ({}, False, ""),
        ({}, True, "reader"),
        ({"email_verified": False}, True, ""),
        ({"email_verified": "false"}, False, ""),
    ],
)
def test_an_unverified_address_opens_no_account(sso, browser, reader, settings, claims, trusted, name):
    settings.AFC_OIDC_TRUST_EMAIL = trusted
    sso(browser, "s1", email=reader.email, **claims)
    assert who(browser) == name


def test_an_administrator_links_only_from_their_own_account_page(sso, browser, administrator, reader):
    assert "link it on your account page" in sso(browser, "s1", **verified(administrator.email)).text
    for user, words in ((administrator, "Linked to Example ID"), (reader, "linked to another account")):
        browser.force_login(user)
        assert browser.get("/login/sso/?link=guess")["Location"] == "/account/"
        link = re.search(r'href="(/login/sso/\?link=\w+)"', browser.get("/account/").text)[1]
        assert words in sso(browser, "s1", link).text
    assert Identity.objects.get().user == administrator
    assert main(["user", "administrator", "--unlink"]) == 0
    assert not Identity.objects.exists()


def test_a_stranger_gets_no_account_or_one_with_no_role(sso, browser, reader, settings):
    assert "no account or invitation for new@example.com" in sso(browser, "s1", **verified("new@example.com")).text
    settings.AFC_OIDC_ADMITS = "anyone"
    assert "no role yet" in sso(browser, "s1", email="new@example.com", preferred_username="Reader@x").text
    user = Identity.objects.get().user
    assert (user.username, user.email, user.has_usable_password()) == ("Reader2", "", False)
    assert browser.get("/account/password/").status_code == 403


@pytest.mark.parametrize("by_link", [False, True])
def test_an_invitation_is_taken_by_its_link_or_by_a_verified_address(sso, browser, coordinator, ex1, by_link):
    services.invite_person(coordinator, "new@example.com", "read_only", ex1)
    if by_link:
        page = browser.get(re.search(r"/invitation/\S+", Mail.objects.get().body)[0]).text
        sso(browser, "s1", re.search(r'href="(/login/sso/[^"]+)"', page)[1])
    else:
        sso(new_browser(), "s1", f"/login/sso/?invited={Invitation.objects.get().pk}")
        assert not Identity.objects.exists()
        sso(browser, "s1", **verified("new@example.com"))
    user = User.objects.get(username=who(browser))
    assert (user.email, user.roles.get().airport, Invitation.objects.count()) == ("new@example.com", ex1, 0)


@pytest.mark.parametrize("is_linked", [False, True])
def test_a_disabled_user_gets_neither_in_nor_a_second_account(sso, browser, reader, settings, is_linked):
    settings.AFC_OIDC_ADMITS = "anyone"
    if is_linked:
        sso(browser, "s1", **verified(reader.email))
    main(["user", "reader", "--disable"])
    assert "account is disabled" in sso(browser, "s1", **verified(reader.email)).text
    assert (who(browser), User.objects.count()) == ("", 1)
    assert Event.objects.get(action="login.failed").subject_id == reader.pk


def test_an_answer_works_once_in_its_own_browser_and_leads_to_no_other_site(sso, browser, reader, monkeypatch):
    sent, post = [], requests.post
    monkeypatch.setattr(requests, "post", lambda url, data, **more: sent.append((url, data)) or post(url, data, **more))
    answer = sso.answer(browser, "s1", "/login/sso/?next=//elsewhere.example", **verified(reader.email))
    assert "another browser" in new_browser().get(answer, follow=True).text
    assert browser.get(answer)["Location"] == "/"
    # The provider ignores PKCE, so RFC 7636's check is made here.
    asked, verifier = dict(parse_qsl(urlsplit(sent[0][0]).query)), sent[1][1]["code_verifier"]
    digest = base64.urlsafe_b64encode(hashlib.sha256(verifier.encode()).digest()).decode().rstrip("=")
    assert (asked["code_challenge_method"], asked["code_challenge"]) == ("S256", digest)
    browser.get("/login/sso/callback/?error=x")
    assert who(browser) == "reader"
    assert "but not of Example ID" in browser.post("/logout/", follow=True).text
    browser.get(answer)
    assert who(browser) == ""
    assert "prompt=login" in browser.get("/login/sso/")["Location"]


@pytest.fixture(scope="module")
def keys():
    return [rsa.generate_private_key(65537, 2048) for _ in range(2)]


@pytest.mark.parametrize(
    ("change", "accepted"),
    [
        ({}, True),
        ({"iat": 30}, True),
        ({"exp": -120}, False),
        ({"exp": None}, False),
        ({"iss": "https://other.example.com"}, False),
        ({"aud": "another client"}, False),
        ({"azp": "another client"}, False),
        ({"nonce": "another"}, False),
        ({"nonce": None}, False),
        ({"sub": ""}, False),
        ({"alg": "none"}, False),
        ({"alg": "HS256"}, False),
        ({"alg": "RS256"}, False),  # by a key that the provider does not list
    ],
    ids=str,
)
def test_only_a_sound_id_token_is_accepted(sso, browser, reader, settings, monkeypatch, keys, change, accepted):
    asked = dict(parse_qsl(urlsplit(browser.get("/login/sso/")["Location"]).query))
    claims = {"iss": settings.AFC_OIDC_ISSUER, "aud": asked["client_id"], "nonce": asked["nonce"], "sub": "s1"}
    claims |= {"iat": 0, "exp": 300} | verified(reader.email) | change
    claims = {
        name: v + int(time.time()) if name in ("iat", "exp") else v for name, v in claims.items() if v is not None
    }
    key = {None: keys[0], "RS256": keys[1], "HS256": secrets.token_hex(32), "none": None}[change.get("alg")]
    token = jwt.encode(claims, key, change.get("alg", "RS256"))
    listed = jwt.algorithms.RSAAlgorithm.to_jwk(keys[0].public_key(), as_dict=True)
    monkeypatch.setattr(client_side._Client, "get_token", lambda *_: {"id_token": token})
    monkeypatch.setattr(client_side, "_fetch", lambda _: {"keys": [listed]})
    page = browser.get("/login/sso/callback/", {"state": asked["state"], "code": "x"}, follow=True)
    assert (who(browser), "cannot accept" in page.text) == (("reader", False) if accepted else ("", True))


def test_a_login_that_is_cancelled_or_cannot_reach_the_provider_says_so(sso, browser, reader, settings, monkeypatch):
    there = browser.get("/login/sso/?next=/airports/")["Location"]
    back = requests.post(there, {"action": "deny"}, allow_redirects=False, timeout=30).headers["Location"]
    assert "cancelled or refused" in browser.get(back, follow=True).text
    settings.AFC_OIDC_CLIENT_SECRET = "wrong"
    assert "cannot accept" in sso(browser, "s1", **verified(reader.email)).text
    monkeypatch.setattr(client_side, "TIMEOUT_SECONDS", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        settings.AFC_OIDC_ISSUER = f"http://127.0.0.1:{silent.getsockname()[1]}"
        assert "cannot reach Example ID" in browser.get("/login/sso/", follow=True).text
    browser.post("/login/", {"username": "reader", "password": PASSWORD})
    assert who(browser) == "reader"


def test_with_passwords_off_no_page_takes_one_and_the_operator_has_a_way_in(sso, browser, ex1, settings, capsys):
    settings.AFC_PASSWORDS = False
    typed = {"username": "first", "email": "first@example.com"}
    assert "Link this account" in browser.post(services.setup_path(), typed, follow=True).text
    first = User.objects.get()
    assert not first.has_usable_password()
    first.set_password(PASSWORD)
    first.save()
    services.invite_person(first, "new@example.com", "read_only", ex1)
    invitation = re.search(r"/invitation/\S+", Mail.objects.get().body)[0]
    for path in ("/login/", "/admin/login/", invitation):
        assert 'type="password"' not in Client().get(path, follow=True).text
    for path in ("/login/", "/password/", "/password/x/y/", invitation):
        assert Client().post(path, typed | {"password": PASSWORD}).status_code == 403
    admin = client_for(first)
    for path in ("/account/password/", f"/admin/auth/user/{first.pk}/password/"):
        assert admin.get(path).status_code == 403
    assert admin.get(f"/admin/auth/user/{first.pk}/change/").status_code == 200
    admin.post("/admin/auth/user/add/", {"username": "added", "email": "added@example.com"})
    assert not User.objects.get(username="added").has_usable_password()
    main(["admin", "second"])
    browser.post(capsys.readouterr().out.split()[-1])
    assert who(browser) == "second"


def test_turning_passwords_off_ends_only_the_logins_made_with_one(sso, browser, reader, settings, monkeypatch):
    sso(browser, "s1", **verified(reader.email))
    (other := Client()).post("/login/", {"username": "reader", "password": PASSWORD})
    assert who(other) == "reader"
    for name in ("AFC_OIDC_ISSUER", "AFC_OIDC_CLIENT_ID", "AFC_OIDC_CLIENT_SECRET"):
        monkeypatch.setenv(name, getattr(settings, name))
    monkeypatch.setenv("AFC_PASSWORDS", "off")
    settings.AUTHENTICATION_BACKENDS = runpy.run_module("afc.settings")["AUTHENTICATION_BACKENDS"]
    assert (who(browser), who(other)) == ("reader", "")


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"AFC_PASSWORDS": "off"}, "nobody could log in"),
        ({"AFC_OIDC_ISSUER": "https://id.example.com", "AFC_OIDC_CLIENT_ID": "afc"}, "AFC_OIDC_CLIENT_SECRET"),
        ({"AFC_OIDC_ISSUER": "http://id.example.com"}, "must begin with https://"),
        ({"AFC_METRICS_TOKEN": "short"}, "AFC_METRICS_TOKEN"),
    ],
)
def test_settings_that_cannot_work_are_refused(monkeypatch, given, named):
    for name, value in given.items():
        monkeypatch.setenv(name, value)
    with pytest.raises(environment.BadSetting, match=named):
        environment.refuse_bad_settings()


def test_the_check_tries_the_provider(db, settings, issuer, capsys):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        faults = {
            issuer: None,
            f"{issuer}/realms/staf": "404",
            f"http://127.0.0.1:{unused.getsockname()[1]}": "nothing answers there",
        }
        for settings.AFC_OIDC_ISSUER, words in faults.items():
            main(["check"])
            said = re.findall("error: Single sign-on.*", capsys.readouterr().out)
            assert [words in line for line in said] == ([True] if words else [])


def test_with_passwords_off_the_demo_prints_links_that_work(settings, reader):
    settings.AFC_PASSWORDS = False
    lines = _demo_logins({"reader": "made-up"})
    assert "made-up" not in "".join(lines)
    assert user_of_link(lines[0].rstrip("/").rpartition("/")[2]) == reader


def test_a_page_outlives_its_login_by_way_of_the_provider(page, live_server, issuer, settings, reader):
    from django.contrib.sessions.models import Session

    register(settings, issuer, live_server.url)
    settings.AFC_PASSWORDS = False
    Identity.objects.create(user=reader, issuer=issuer, subject="s9")
    # The provider's page names a style sheet on the internet.
    page.context.route(re.compile("^https://"), lambda route: route.fulfill(body="", content_type="text/css"))

    def authorise(tab):
        tab.locator("input[name=sub]").fill("s9")
        with tab.expect_navigation():
            tab.locator("input[name=sub]").press("Enter")

    page.goto("/account/")
    follow(page.get_by_role("link", name="Log in with Example ID"))
    authorise(page)
    page.get_by_label("Name").fill("Typed before")
    Session.objects.all().delete()
    follow(page.get_by_role("button", name="Make the token"))
    page.get_by_role("button", name="Log in and send it").click()
    with page.context.expect_page() as opened:
        page.get_by_role("dialog").get_by_role("link", name="Log in with Example ID").click()
    authorise(opened.value)
    expect(opened.value.get_by_role("heading", name="You are logged in")).to_be_visible()
    opened.value.close()
    page.evaluate("dispatchEvent(new Event('focus'))")  # a headless tab never loses it
    expect(page.get_by_role("cell", name="Typed before", exact=True)).to_be_visible()
    page.problems[:] = [one for one in page.problems if not re.search(f"^https://|^{issuer}|status of 40[34]", one)]
