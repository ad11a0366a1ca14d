"""Logging in by any spelling, and carrying on after a login has ended."""

import html
import re

import pytest
from django.contrib.auth.models import User
from django.contrib.sessions.models import Session
from django.test import Client
from playwright.sync_api import expect

from analysis.studies.services import study_airport
from sites.accounts.forms import AccountForm
from sites.accounts.services import make_administrator
from sites.errors import InputError
from tests.browser import become, follow, look_over, press, settle
from tests.chance import without_chance
from tests.helpers import PASSWORD, RUNNING_JOBS, client_for

OWN_PAGE = {"Origin": "http://testserver"}


def logs_in(typed, password=PASSWORD):
    client = Client()
    client.post("/login/", {"username": typed, "password": password})
    return client.get("/login/state/").json()["username"]


def account(name, email=""):
    return User.objects.create_user(name, email, PASSWORD)


def test_a_name_in_any_case_or_an_address_logs_in(db):
    account("Émile", "Emile.R@example.com")
    assert {logs_in(typed) for typed in ("Émile", "éMILE", " emile.r@EXAMPLE.com ")} == {"Émile"}
    assert logs_in("émile", PASSWORD.upper()) == ""


def test_old_twins_log_in_by_their_exact_names_only(db):
    account("Pat", "desk@example.com"), account("pat", "desk@example.com")
    account("sam@example.com"), account("sam", "sam@example.com")
    typed = ("Pat", "pat", "PAT", "desk@example.com", "sam@example.com", "SAM@example.com")
    assert [logs_in(one) for one in typed] == ["Pat", "pat", "", "", "sam@example.com", ""]


def test_new_twins_are_refused_and_old_ones_can_still_be_edited(administrator):
    account("Émile", "desk@example.com")
    twin = account("émile", "desk@example.com")
    passwords = {"password1": PASSWORD, "password2": PASSWORD}
    for name in ("ÉMILE", "Desk@example.com"):
        assert list(AccountForm({"username": name, **passwords}).errors) == ["username"]
    with pytest.raises(InputError, match="that address"):
        make_administrator(User(username="new", email="DESK@example.com"))
    admin = client_for(administrator)
    added = admin.post("/admin/auth/user/add/", {"username": "new", "email": "DESK@example.com", **passwords})
    assert "Another account logs in with that address" in added.text
    path, kept = f"/admin/auth/user/{twin.pk}/change/", {"username": "émile", "email": twin.email, "is_active": "on"}
    assert "logs in with that name" in admin.post(path, kept | {"username": "Administrator"}).text
    assert admin.post(path, kept | {"first_name": "Émile"}).status_code == 302


def test_the_lockout_counts_all_spellings_and_tells_nothing_of_the_account(client, db):
    account("pat", "desk@example.com")

    def answers(*spellings):
        headers = {"X-Requested-With": "XMLHttpRequest"}
        tries = [client.post("/login/", {"username": one, "password": "wrong"}, headers=headers) for one in spellings]
        return [(one.status_code, one.text) for one in tries]

    real = answers("pat", "PAT", "Pat", "desk@example.com", "DESK@example.com")
    assert [status for status, _ in real] == [400, 400, 400, 400, 429]
    assert answers("kim", "KIM", "Kim", "kIm", "kiM") == real
    assert logs_in("pAt") == ""


def test_tries_during_a_lockout_do_not_lengthen_it(db, time_machine):
    account("pat")
    time_machine.move_to("2026-06-01 12:00Z")
    for _ in range(5):
        logs_in("pat", "wrong")
    time_machine.move_to("2026-06-01 12:14Z")
    assert logs_in("pat") == logs_in("pat", "wrong") == ""
    time_machine.move_to("2026-06-01 12:16Z")
    assert logs_in("pat") == "pat"


@pytest.mark.parametrize("header", [{"HX-Request": "true"}, {"X-Requested-With": "fetch"}, {"Sec-Fetch-Dest": "empty"}])
def test_a_script_never_gets_the_login_page(db, header):
    client = Client(enforce_csrf_checks=True, headers=header)
    for answer in client.get("/proposals/"), client.post("/account/"):
        assert (answer.status_code, answer["Content-Type"], answer["AFC-Renew-Login"]) == (403, "text/plain", "true")


def test_a_form_with_a_stale_token_comes_back_whole_but_not_to_another_site(airline):
    client, typed = Client(enforce_csrf_checks=True), {"name": '"><b>Ramp & gate', "days": "30", "password": "secret"}
    client.force_login(airline, "django.contrib.auth.backends.ModelBackend")
    for headers in {"Origin": "https://other.example"}, {"Origin": "null"}, {}:
        assert "Ramp" not in without_chance(client.post("/account/", typed, headers=headers).text)
    page = client.post("/account/", typed, headers=OWN_PAGE).text
    held = {name: html.unescape(value) for name, value in re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', page)}
    assert held.keys() == {"csrfmiddlewaretoken", "name", "days"}
    assert client.post("/account/", held, headers=OWN_PAGE).status_code == 200
    assert [token["name"] for token in client.get("/api/v1/tokens/").json()["results"]] == [typed["name"]]


def log_in_again(page, password=PASSWORD):
    page.get_by_role("dialog").get_by_label("Password").fill(password)
    page.get_by_role("dialog").get_by_role("button", name="Log in").click()


def forgive_refusals(page):
    page.problems[:] = [one for one in page.problems if not re.search("(status of|Status Error Code) 40[03]", one)]


def test_a_step_outlives_its_login(page, airline):
    draft = client_for(airline).post(
        "/api/v1/proposals/", {"airport": "EX1", "draft": True, "stations": [{"name": "B"}]}, "application/json"
    )
    become(page, airline)
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"/proposals/{draft.json()['id']}/edit/1/antenna/")
    settle(page)
    Session.objects.all().delete()
    box = page.locator("#editor [name$=latitude]")
    box.fill("41.9786")
    expect(page.get_by_role("alert").filter(has_text="Your login has ended")).to_be_visible()
    assert page.locator("[type=password]").count() == 0
    page.get_by_role("button", name="Log in again").click()
    log_in_again(page, "wrong")
    expect(page.get_by_role("dialog")).to_contain_text("do not match")
    with page.expect_response(lambda answer: "/edit/" in answer.url and answer.ok) as checked:
        log_in_again(page)
    assert "41.9786" in checked.value.request.post_data
    expect(page.get_by_text("Your login has ended")).to_have_count(0)
    expect(box).to_have_value("41.9786")
    forgive_refusals(page)


def test_forms_outlive_their_login_with_their_text_and_their_file(page, coordinator):
    become(page, coordinator)
    page.goto("/account/")
    page.get_by_label("Name").fill("Ramp tablet")
    page.context.clear_cookies()
    follow(page.locator("form", has=page.get_by_label("Name")).get_by_role("button"))
    look_over(page)
    page.get_by_role("button", name="Log in and send it").click()
    page.get_by_label("Username or e-mail").fill("COORDINATOR@example.com")
    with page.expect_navigation():
        log_in_again(page)
    expect(page.locator("main")).to_contain_text("Ramp tablet")

    page.goto("/imports/new/?airport=EX1")
    page.locator("[type=file]").first.set_input_files("tests/samples/example-1.csv")
    Session.objects.all().delete()
    page.locator("form:has([type=file]) button.primary").first.click()
    with page.expect_navigation():
        log_in_again(page)
    expect(page.locator("main")).to_contain_text("example-1.csv")
    assert re.search(r"/imports/\d+/", page.url)
    forgive_refusals(page)


def test_a_poll_rests_without_a_login_and_never_reloads_over_typed_text(page, ex1, coordinator):
    become(page, coordinator)
    page.clock.install()
    with RUNNING_JOBS:
        page.goto(study_airport(ex1).get_absolute_url())
        page.get_by_role("searchbox").fill("Alpha")
        Session.objects.all().delete()
        expect(page.get_by_text("Your login has ended")).to_be_visible()
        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.clock.run_for(5000)
        assert asked == []
    page.get_by_role("button", name="Log in again").click()
    log_in_again(page)
    expect(page.get_by_text("There is something new to show here.")).to_be_visible()
    expect(page.get_by_role("searchbox")).to_have_value("Alpha")
    press(page, "Reload the page")
    expect(page.locator("progress")).to_have_count(0)
    forgive_refusals(page)
