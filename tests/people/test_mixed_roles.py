"""A role gives its rights at its own airport, or for its own licensee, and adds nothing to the holder's other roles."""

import pytest

from sites.models import Airport, Invitation, Role
from tests.helpers import STATION_B, api_for, client_for, make_user
from tests.proposals.calls import act, call, read
from tests.proposals.steps import QUIET, submit


@pytest.fixture(params=["no role at EX1", "read-only at EX1", "read-only at EX1 and a member"])
def visitor(request, ex1, outsider):
    """A coordinator of EX2."""
    return make_user(
        "visitor",
        coordinates=[Airport.objects.get(code="EX2")],
        reads=[ex1] if "read-only" in request.param else [],
        member_of="Dune Regional" if "member" in request.param else None,
    )


def grants():
    return [list(model.objects.order_by("pk").values()) for model in (Role, Invitation)]


@pytest.mark.parametrize("kind", ["coordinator", "read_only"])
def test_a_coordinator_of_another_airport_changes_no_role_here(visitor, coordinator, ex1, kind):
    role = call(coordinator, "post", "invitations/", email=make_user("known").email, kind=kind, airport="EX1")["role"]
    waiting = call(coordinator, "post", "invitations/", email="new@example.com", kind=kind, airport="EX1")["invitation"]
    before, api, client = grants(), api_for(visitor), client_for(visitor)
    for path in (f"roles/{role['id']}/", f"invitations/{waiting['id']}/"):
        assert api.delete(f"/api/v1/{path}").status_code == 404
        assert client.post(f"/people/{path}withdraw/").status_code == 404
    for email in ("another@example.com", coordinator.email, visitor.email):
        body = {"email": email, "kind": kind}
        assert api.post("/api/v1/invitations/", body | {"airport": "EX1"}).status_code in (400, 403)
        assert client.post("/people/", body | {"airport": ex1.pk}).status_code in (200, 403)
    assert grants() == before


def test_a_coordinator_lists_the_members_and_the_roles_at_their_own_airports(visitor, coordinator, reader, airline):
    listed = {(role["username"], role["airport"]) for role in read(visitor, "roles/")["results"]}
    assert listed - {("visitor", None)} == {("visitor", "EX2"), ("outsider", "EX2"), ("airline", None)}
    assert read(reader, "roles/")["results"] == read(airline, "roles/")["results"] == []


def test_a_coordinator_of_another_airport_decides_and_edits_nothing_here(visitor, airline):
    proposal, api = submit(airline, STATION_B), api_for(visitor)
    asked = proposal.concurrences.get(licensee__name="Charlie Cargo")
    answers = [
        *(
            api.post(f"/api/v1/proposals/{proposal.pk}/{verb}/", {"reason": "Because."})
            for verb in ("approve", "reject", "request-changes", "withdraw", "install", "decommission")
        ),
        api.post(f"/api/v1/concurrences/{asked.pk}/answer/", {"answer": "agreed", "comment": "By phone."}),
        api.patch("/api/v1/airports/EX1/criteria/", {"margin_db": 0}),
        api.patch("/api/v1/airports/EX1/stations/A/", {"power_w": 1}),
    ]
    assert {answer.status_code for answer in answers} <= {403, 404}


def test_a_member_who_reads_an_airport_acts_for_its_own_licensee_alone(ex1, airline):
    both = make_user("both", reads=[ex1], member_of="Dune Regional")
    act(both, submit(airline, QUIET), "withdraw", 403)
    own = submit(both, QUIET, licensee="Dune Regional")
    act(both, own, "approve", 403)
    assert act(both, own, "withdraw")["state"] == "withdrawn"


def test_only_an_administrator_changes_their_own_roles(coordinator, ex1):
    chief = make_user("chief", administrator=True, reads=[ex1])
    call(coordinator, "delete", f"roles/{coordinator.roles.get().pk}/", 400)
    role = call(chief, "post", "invitations/", email=chief.email, kind="coordinator", airport="EX1")["role"]
    assert [(one["kind"], one["airport"]) for one in read(chief, "me/")["roles"]] == [("coordinator", "EX1")]
    call(chief, "delete", f"roles/{role['id']}/")
    assert (read(chief, "me/")["roles"], len(read(coordinator, "me/")["roles"])) == ([], 1)
