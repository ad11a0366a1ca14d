"""Disabling a user, the record of logins, and the operator's login link."""

import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.test import Client

from afc.cli import main
from sites.accounts.logins import login_link
from sites.models import Event, Mail, Webhook
from tests.helpers import PASSWORD, api_for, client_for


def who(browser):
    return browser.get("/login/state/").json()["username"]


def in_the_admin(user, active):
    fields = {"username": user.username, "email": user.email} | ({"is_active": "on"} if active else {})
    client_for(User.objects.get(is_superuser=True)).post(f"/admin/auth/user/{user.pk}/change/", fields)


def at_the_command_line(user, active):
    main(["user", user.username, "--enable" if active else "--disable"])


def by_sql(user, active):
    in_the_admin(user, True) if active else User.objects.filter(pk=user.pk).update(is_active=False)


@pytest.mark.parametrize("switch", [in_the_admin, at_the_command_line, by_sql])
def test_enabling_again_revives_nothing(administrator, reader, airline, switch):
    browser, api, other, other_api = client_for(reader), api_for(reader), client_for(airline), api_for(airline)
    webhook = Webhook.objects.create(owner=reader, target_url="https://example.com/")
    Client().post("/password/", {"email": reader.email})
    reset, link = re.search(r"/password/\S+", Mail.objects.get().body)[0], login_link(reader)
    assert (Client().get(reset).status_code, Client().get(link).status_code) == (302, 200)
    for active in (False, True):
        switch(reader, active)
        assert User.objects.get(pk=reader.pk).is_active == active
        assert (who(browser), api.get("/api/v1/me/").status_code) == ("", 401)
        assert (Client().get(reset).status_code, Client().get(link).status_code) == (200, 302)
        assert not Webhook.objects.live().filter(pk=webhook.pk).exists()
    assert (who(other), other_api.get("/api/v1/me/").status_code) == ("airline", 200)
    browser.post("/login/", {"username": "reader", "password": PASSWORD})
    in_the_admin(reader, True)  # no change
    assert who(browser) == "reader"


@pytest.mark.parametrize("logout", ["/logout/", "/admin/logout/"])
def test_logins_are_read_by_their_user_and_administrators_alone(administrator, coordinator, airline, logout):
    browser = Client()
    for name, password in (("my secret typed here", "x"), ("AIRLINE", "wrong"), ("airline", ""), ("airline", PASSWORD)):
        browser.post("/login/", {"username": name, "password": password})
    assert "Wrong password." in browser.get("/record/?topic=logins").text
    browser.post(logout)

    def read(user, query=""):
        events = api_for(user).get(f"/api/v1/events/?topic=logins{query}").json()["results"]
        return [(event["action"], event["subject_name"], event["after"]) for event in events]

    how = {"method": "password", "address": "127.0.0.1"}
    expected = [("login.failed", "airline", how), ("login.succeeded", "airline", how), ("login.ended", "airline", None)]
    assert read(airline) == read(administrator) == expected
    assert read(coordinator) == read(administrator, "&airport=EX1") == []


def test_failures_cannot_fill_the_record(reader):
    for _ in range(12):
        Client().post("/login/", {"username": "reader", "password": "wrong"})
    reasons = list(Event.objects.filter(action="login.failed").order_by("pk").values_list("reason", flat=True))
    assert (len(reasons), reasons[0]) == (10, "Wrong password.")
    assert reasons[-1].startswith("Locked after wrong passwords. No more than 10")


def test_a_login_link_says_when_its_address_is_only_the_default(reader, capsys, monkeypatch):
    for address in ("", "https://afc.example.com"):
        monkeypatch.setenv("AFC_BASE_URL", address)
        main(["user", "reader", "--login-link"])
        assert ("AFC_BASE_URL is not set" in capsys.readouterr().err) == (not address)


def test_a_login_link_works_once_for_ten_minutes(reader, capsys, time_machine):
    main(["user", "reader", "--login-link"])
    link, first, second = capsys.readouterr().out.strip(), Client(), Client()
    first.get(link)
    assert who(first) == ""
    for browser in (first, second):
        browser.post(link)
    assert (who(first), who(second)) == ("reader", "")
    reader.refresh_from_db()
    link = login_link(reader)
    time_machine.move_to(reader.last_login + timedelta(minutes=11))
    assert "has expired" in second.post(link, follow=True).text
