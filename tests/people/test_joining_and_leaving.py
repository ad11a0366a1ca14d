"""Invitations, requests for access and tokens: whom they reach, how long they last, and what they put on the record."""

import re
from datetime import timedelta

import pytest
from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.dateparse import parse_datetime

from sites.accounts.services import accept_invitation, decline_request
from sites.base.versions import StateError
from sites.models import AccessRequest, ApiToken, Invitation
from tests.helpers import PASSWORD, api_for, make_user
from tests.proposals.calls import call, events, read, take_mail

NEWCOMER = User(email="new@example.com")
ASKING = {"name": "Station desk", "email": NEWCOMER.email, "organisation": "Echo Express"}


def invite(user, email=NEWCOMER.email, **body):
    return call(user, "post", "invitations/", email=email, **body)


def test_an_account_gets_the_live_invitations_to_its_own_address(client, coordinator, outsider):
    invite(outsider, kind="coordinator", airport="EX2")
    Invitation.objects.update(expires_at=timezone.now())
    invite(coordinator, "other@example.com", kind="coordinator", airport="EX1")
    invite(coordinator, NEWCOMER.email.upper(), kind="member", licensee="Alpha Air", airport="EX1")
    invite(coordinator, kind="read_only", airport="EX1", licensee="Alpha Air")
    expired, *_, link = (re.search(r"/invitation/\S+", mail)[0] for mail in take_mail(NEWCOMER))
    assert "password1" not in client.get(expired).text + client.get("/invitation/guess/").text
    client.post(link, {"username": "new", "password1": PASSWORD, "password2": PASSWORD})
    roles = read(User.objects.get(username="new"), "me/")["roles"]
    assert {(role["kind"], role["airport"], role["licensee"]) for role in roles} == {
        ("member", None, "Alpha Air"),
        ("read_only", "EX1", None),
    }
    assert [one["email"] for one in read(coordinator, "invitations/")["results"]] == ["other@example.com"]


def test_an_invitation_lasts_a_week_and_is_on_the_record_until_withdrawn(coordinator):
    start = timezone.now()
    invitation = invite(coordinator, kind="read_only", airport="EX1")["invitation"]
    assert start <= parse_datetime(invitation["expires_at"]) - timedelta(days=7) <= timezone.now()
    call(coordinator, "delete", f"invitations/{invitation['id']}/")
    recorded = events(coordinator, "invitation.sent", "invitation.withdrawn")
    role = {"role": "Read-only of EX1"}
    assert [(event["before"], event["after"]) for event in recorded] == [(None, role), (role, None)]


def test_a_role_is_mailed_to_an_account_in_use_and_never_given_to_a_disabled_one(coordinator, airline, neighbour):
    User.objects.filter(pk=neighbour.pk).update(is_active=False)
    assert invite(coordinator, neighbour.email, kind="read_only", airport="EX1")["role"] is None
    invite(coordinator, airline.email, kind="read_only", airport="EX1")
    assert ["Read-only of EX1" in mail for mail in take_mail(airline)] == [True]


def test_a_request_for_access_reaches_only_those_who_may_answer_it(client, administrator, coordinator, reader, airline):
    gone = make_user("gone", administrator=True)
    User.objects.filter(pk=gone.pk).update(is_active=False)
    client.post("/access/", ASKING)
    client.post("/access/", ASKING | {"email": "second@example.com"})
    users = (administrator, coordinator, reader, airline)
    assert [len(take_mail(user)) for user in (*users, gone)] == [2, 2, 0, 0, 0]
    assert [len(read(user, "access-requests/")["results"]) for user in users] == [2, 2, 0, 0]


def test_no_more_than_500_requests_wait(client, ex1):
    AccessRequest.objects.bulk_create(AccessRequest(**ASKING | {"email": f"{n}@example.com"}) for n in range(499))
    assert client.post("/access/", ASKING).status_code == 302
    assert "Too many requests are waiting" in client.post("/access/", ASKING | {"email": "late@example.com"}).text
    assert AccessRequest.objects.count() == 500


@pytest.mark.parametrize(
    ("verb", "organisation", "actions"),
    [
        ("admit", "Echo Express", ["licensee.created", "access_request.admitted"]),
        ("admit", "ALPHA AIR", ["access_request.admitted"]),
        ("decline", "Echo Express", ["access_request.declined"]),
    ],
)
def test_an_answer_closes_one_request_and_is_on_the_record(coordinator, verb, organisation, actions):
    other = AccessRequest.objects.create(**ASKING | {"email": "other@example.com"})
    asked = AccessRequest.objects.create(**ASKING | {"organisation": organisation})
    call(coordinator, "post", f"access-requests/{asked.pk}/{verb}/")
    assert [one["id"] for one in read(coordinator, "access-requests/")["results"]] == [other.pk]
    recorded = events(coordinator, "licensee.created", "access_request.admitted", "access_request.declined")
    assert [event["action"] for event in recorded if event["actor"]] == actions


def test_the_second_of_two_who_opened_one_request_or_invitation_is_refused(coordinator, outsider):
    asked = AccessRequest.objects.create(**ASKING)
    call(coordinator, "post", f"access-requests/{asked.pk}/admit/")
    with pytest.raises(StateError, match="has answered"):
        decline_request(outsider, asked, "No.")
    invitation = Invitation.objects.get()
    accept_invitation(invitation, User(username="first"))
    with pytest.raises(StateError, match="has been used"):
        accept_invitation(invitation, User(username="second"))


def test_a_token_is_known_by_its_prefix_and_recorded_for_its_owner_alone(airline, coordinator):
    made = call(airline, "post", "tokens/", name="planner")
    assert (made["prefix"], made["read_only"]) == (made["token"][:10], False)
    for _ in range(2):
        call(airline, "delete", f"tokens/{made['id']}/")

    def recorded(user):
        return [e["action"] for e in events(user, "token.created", "token.revoked") if e["subject_id"] == made["id"]]

    assert (recorded(airline), recorded(coordinator)) == (["token.created", "token.revoked"], [])
    assert ApiToken.objects.get(pk=made["id"]).state == "revoked"


@pytest.mark.parametrize(("seconds_ago", "is_noted"), [(0, False), (61, True)])
def test_a_tokens_use_is_noted_at_most_once_a_minute(airline, seconds_ago, is_noted):
    used, _, last = api_for(airline), api_for(airline), timezone.now() - timedelta(seconds=seconds_ago)
    ApiToken.objects.update(last_used_at=last)
    used.get("/api/v1/me/")
    assert [token.last_used_at > last for token in ApiToken.objects.order_by("pk")] == [is_noted, False]
