import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.core.cache import cache
from django.utils import timezone

from sites.models import AccessRequest, Event, Invitation, Licensee, Mail, Role
from tests.helpers import PASSWORD, api_for, client_for

ASKING = {"name": "Station desk", "email": "desk@example.com", "organisation": "Echo Express", "note": "EX1"}
ACCOUNT = {"username": "echo", "password1": PASSWORD, "password2": PASSWORD}


def link_mailed_to(address):
    return re.search(r"https?://[^/]+(/\S+)", Mail.objects.filter(recipient=address).latest("pk").body)[1]


def invite(user, **body):
    return api_for(user).post("/api/v1/invitations/", {"email": "new@example.com"} | body)


def test_an_airline_asks_is_admitted_and_makes_its_account(client, coordinator):
    assert client.post("/access/", ASKING).status_code == 302
    assert link_mailed_to(coordinator.email) == "/people/"
    client_for(coordinator).post(f"/people/requests/{AccessRequest.objects.get().pk}/", {"admit": ""})
    assert client.post(link_mailed_to("desk@example.com"), ACCOUNT).status_code == 302
    role = Role.objects.get(user__username="echo")
    assert (role.kind, role.licensee.name, role.user.email) == ("member", "Echo Express", "desk@example.com")
    assert client.get("/account/").status_code == 200
    assert Event.objects.get(action="role.granted").actor == coordinator
    assert not AccessRequest.objects.exists()


def test_a_declined_request_is_told_why_and_gets_no_role(client, coordinator):
    client.post("/access/", ASKING)
    path = f"/api/v1/access-requests/{AccessRequest.objects.get().pk}/decline/"
    assert api_for(coordinator).post(path, {"reason": "Not a tenant."}).status_code == 204
    assert "Not a tenant." in Mail.objects.get(recipient="desk@example.com").body
    assert not Invitation.objects.exists()


def test_the_request_page_suggests_the_licensee_that_exists(client, coordinator):
    client.post("/access/", ASKING | {"organisation": "BRAVO airways."})
    page = client_for(coordinator).get(f"/people/requests/{AccessRequest.objects.get().pk}/")
    assert page.context["form"].initial["licensee"] == Licensee.objects.get(name="Bravo Airways").pk


def test_asking_twice_looks_the_same_and_leaves_one_request(client, coordinator):
    answers = [client.post("/access/", ASKING | {"email": email}) for email in ("a@example.com", "A@example.com") * 2]
    assert {answer.status_code for answer in answers} == {302}
    assert AccessRequest.objects.count() == 1


def test_one_address_cannot_make_afc_send_mail_without_end(client, coordinator):
    answers = [client.post("/access/", ASKING | {"email": f"{n}@example.com"}) for n in range(11)]
    cache.clear()
    assert "more than 10 requests" in answers[-1].text
    assert AccessRequest.objects.count() == 10


def test_an_invitation_works_once(client, coordinator):
    assert invite(coordinator, kind="read_only", airport="ex1").status_code == 201
    link = link_mailed_to("new@example.com")
    client.post(link, ACCOUNT)
    client.post(link, ACCOUNT | {"username": "second"})
    assert list(User.objects.filter(email="new@example.com").values_list("username", flat=True)) == ["echo"]


def test_an_expired_invitation_makes_no_account(client, coordinator):
    invite(coordinator, kind="read_only", airport="EX1")
    Invitation.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    client.post(link_mailed_to("new@example.com"), ACCOUNT)
    assert not User.objects.filter(username="echo").exists()


def test_an_address_with_an_account_gets_the_role_at_once(coordinator, airline):
    answer = invite(coordinator, email=airline.email.upper(), kind="read_only", airport="EX1").json()
    assert (answer["role"]["username"], answer["invitation"]) == ("airline", None)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"kind": "member"}, "licensee"),
        ({"kind": "member", "licensee": "Nobody"}, "licensee"),
        ({"kind": "coordinator"}, "airport"),
        ({"kind": "coordinator", "airport": "EX2"}, "airport"),
        ({"kind": "member", "licensee": "Alpha Air", "email": "coordinator@example.com"}, "email"),
    ],
)
def test_a_coordinator_gives_no_role_abroad_and_none_to_themselves(coordinator, outsider, body, field):
    assert list(invite(coordinator, **body).json()["error"]["fields"]) == [field]
    assert not Invitation.objects.exists()


def test_a_withdrawn_role_ends_its_access(coordinator, reader):
    token = api_for(reader)
    assert token.get("/api/v1/me/").json()["roles"][0]["airport"] == "EX1"
    client_for(coordinator).post(f"/people/roles/{reader.roles.get().pk}/withdraw/")
    assert token.get("/api/v1/me/").json()["roles"] == []
    assert Event.objects.get(action="role.withdrawn").before == {"role": "Read-only of EX1"}


def test_a_forgotten_password_is_reset_by_mail_and_ends_a_lockout(client, airline):
    def log_in(password):
        return client.post("/login/", {"username": "airline", "password": password})

    assert [log_in("wrong").status_code for _ in range(5)] == [200, 200, 200, 200, 429]
    assert "15 minutes" in log_in(PASSWORD).text
    client.post("/password/", {"email": airline.email})
    form_path = client.get(link_mailed_to(airline.email))["Location"]
    client.post(form_path, {"new_password1": "another long one", "new_password2": "another long one"})
    assert log_in("another long one").status_code == 302


def test_a_reset_for_a_stranger_looks_the_same_and_sends_nothing(client, airline):
    assert client.post("/password/", {"email": "stranger@example.com"}).status_code == 302
    assert not Mail.objects.exists()
