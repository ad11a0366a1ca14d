"""Concurrence, clashes, and what a licensee can learn of a rival's pending proposal."""

import json
import zlib

import pytest
from django.core.exceptions import PermissionDenied

from analysis.proposals.assessment.clashes import clashes_seen_by, unchecked_reason
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import Concurrence
from analysis.proposals.services import concurrence, decisions
from analysis.proposals.services.correspondence import add_comment
from sites.base.versions import LostUpdate, StateError
from sites.errors import FieldErrors
from sites.models import Licensee, Mail
from tests.chance import without_chance
from tests.helpers import STATION_B, api_for, client_for, run_jobs
from tests.proposals.steps import BESIDE_QUIET, QUIET, approve, fresh, revise, submit


def charlies_request():
    return Concurrence.objects.get(licensee__name="Charlie Cargo")


def kinds(user):
    return [item.kind for item in inbox_for(user)]


def test_each_licensee_with_a_station_in_a_conflict_is_asked(airline, neighbour):
    Licensee.objects.filter(name="Dune Regional").update(contact_email="dune@example.com")
    proposal = submit(airline, STATION_B)
    assert {one.licensee.name for one in proposal.concurrences.all()} == {"Alpha Air", "Charlie Cargo", "Dune Regional"}
    assert charlies_request().effects == [
        "C (129.800 MHz) would be disturbed by a pending station on 131.000 MHz, 9.6 dB over. "
        "Charlie Cargo's crews would be talked over for about 9 seconds in a busy hour."
    ]
    asking = Mail.objects.filter(subject__contains="Do you concur")
    assert set(asking.values_list("recipient", flat=True)) == {neighbour.email, "dune@example.com"}
    assert kinds(neighbour) == ["concur"]


def test_an_agreement_holds_until_it_gets_worse_and_lapses_with_the_conflict(airline, neighbour):
    proposal = submit(airline, STATION_B)
    concurrence.answer_request(charlies_request(), "agreed", actor=neighbour)
    revise(airline, proposal, STATION_B | {"east_ft": 70})
    revise(airline, proposal, STATION_B)
    assert (charlies_request().answer, kinds(neighbour)) == ("agreed", [])
    revise(airline, proposal, STATION_B | {"east_ft": 50})
    assert (charlies_request().answer, kinds(neighbour)) == ("pending", ["concur"])
    revise(airline, proposal, QUIET)
    assert (charlies_request().lapsed, kinds(neighbour)) == (True, [])
    with pytest.raises(StateError, match="closed"):
        concurrence.answer_request(charlies_request(), "objected", "Too late.", actor=neighbour)
    assert Mail.objects.filter(recipient=neighbour.email).count() == 3  # asked twice, and told of the lapse


def test_an_objection_needs_a_comment_and_cannot_be_approved_over_unseen(airline, neighbour, coordinator):
    proposal = submit(airline, QUIET, fittings=[{"station": "C", "filters": "Crystal filter"}])
    with pytest.raises(FieldErrors, match="why you object"):
        concurrence.answer_request(charlies_request(), "objected", actor=neighbour)
    concurrence.answer_request(charlies_request(), "objected", "No room in our rack.", actor=neighbour)
    with pytest.raises(LostUpdate):
        approve(coordinator, proposal, seen=proposal.version)
    with pytest.raises(FieldErrors, match="objection from Charlie Cargo"):
        approve(coordinator, proposal, reason="")


def test_a_coordinator_records_the_answer_of_one_who_has_no_account(airline, neighbour, coordinator, reader):
    submit(airline, STATION_B)
    (chore,) = (item for item in inbox_for(coordinator) if item.kind == "record_answer")
    assert chore.detail.startswith("Alpha Air and Dune Regional have no account")
    request = Concurrence.objects.get(licensee__name="Dune Regional")
    for user in (airline, neighbour, reader):
        with pytest.raises(PermissionDenied):
            concurrence.answer_request(request, "agreed", "Sure.", actor=user)
    concurrence.answer_request(request, "agreed", "By phone.", actor=coordinator)
    assert (request.answer, request.recorded_by_coordinator) == ("agreed", True)


def test_the_inbox_follows_whose_turn_it_is(airline, coordinator, reader):
    proposal = submit(airline, QUIET)
    assert (kinds(coordinator), kinds(airline), kinds(reader)) == (["decide"], [], [])
    add_comment(proposal, "Which roof?", actor=coordinator)
    assert kinds(airline) == ["reply"]
    decisions.request_changes(proposal, actor=coordinator, reason="Higher, please.")
    assert (kinds(coordinator), kinds(airline)) == ([], ["revise"])
    add_comment(proposal, "How high?", actor=airline)
    assert kinds(coordinator) == ["reply"]
    approve(coordinator, revise(airline, proposal, QUIET | {"height_ft": 40}))
    assert (kinds(coordinator), kinds(airline)) == (["inspect"], ["install"])


def test_the_coordinators_inbox_has_the_worst_first(airline, coordinator):
    for row in (QUIET, STATION_B | {"name": "Near"}, STATION_B | {"name": "Nearer", "east_ft": 30}):
        submit(airline, row)
    assert [item.title.split()[0] for item in inbox_for(coordinator) if item.kind == "decide"] == [
        "Nearer",
        "Near",
        "Q",
    ]


def test_two_clear_proposals_that_clash_are_flagged_on_both(airline, neighbour, coordinator):
    ours = submit(airline, QUIET)
    theirs = submit(neighbour, BESIDE_QUIET, study=False)
    assert "still being checked" in unchecked_reason(ours)
    run_jobs()
    theirs = fresh(theirs)
    assert (ours.study.verdict, theirs.study.verdict, unchecked_reason(ours)) == ("clear", "clear", "")
    assert [clash.other for clash in clashes_seen_by(coordinator, ours)] == [theirs]
    assert [clash.other for clash in clashes_seen_by(coordinator, theirs)] == [ours]
    (clash,) = clashes_seen_by(airline, ours)
    assert clash.other is None
    assert "a pending station on 136.550 MHz" in clash.sentences[0]
    revise(neighbour, theirs, BESIDE_QUIET | {"east_ft": -9000})
    assert clashes_seen_by(coordinator, ours) == []


def test_a_clash_ends_when_the_other_leaves_the_queue(airline, neighbour, coordinator):
    ours = submit(airline, QUIET)
    decisions.withdraw_proposal(submit(neighbour, BESIDE_QUIET), actor=neighbour)
    assert clashes_seen_by(coordinator, ours) == []


def test_one_name_in_two_proposals_is_flagged_for_the_coordinator_alone(airline, neighbour, coordinator):
    ours = submit(airline, QUIET)
    submit(neighbour, QUIET | {"name": "q", "frequency_mhz": "136.900", "east_ft": -9000})
    assert "only one can have that name" in clashes_seen_by(coordinator, ours)[0].sentences[0]
    assert clashes_seen_by(airline, ours) == []


def test_a_rival_learns_no_name_of_a_pending_proposal(airline, neighbour, coordinator):
    """Bravo's proposal both harms Charlie's station and clashes with Charlie's own proposal."""
    hidden = [STATION_B | {"name": "Hush one", "call_sign": "HUSH1"}, BESIDE_QUIET | {"name": "Hush two"}]
    bravos, charlies = submit(airline, *hidden, note="Hush note"), submit(neighbour, QUIET)
    add_comment(bravos, "Hush comment", actor=airline)
    concurrence.answer_request(charlies_request(), "objected", "No.", actor=neighbour)
    client, api = client_for(neighbour), api_for(neighbour)
    pages = ["/", "/inbox/", "/proposals/", "/record/", charlies.get_absolute_url(), f"/proposals/{charlies.pk}/edit/"]
    pages += [charlies_request().get_absolute_url(), f"/studies/{charlies.study_id}/", "/search/?q=131.000"]
    routes = [
        "proposals",
        f"proposals/{charlies.pk}",
        f"studies/{charlies.study_id}",
        "concurrences",
        "inbox",
        "events",
    ]
    answers = [client.get(page) for page in pages] + [api.get(f"/api/v1/{route}/") for route in routes]
    answers.append(api.post("/api/v1/proposals/precheck/", {"airport": "EX1", "stations": [QUIET]}))
    assert [answer.status_code for answer in answers] == [200] * len(answers)
    for path in (bravos.get_absolute_url(), f"/api/v1/proposals/{bravos.pk}/", f"/studies/{bravos.study_id}/"):
        assert client.get(path).status_code == 404
    decisions.reject_proposal(bravos, actor=coordinator, reason="Hush reason")
    mail = Mail.objects.filter(recipient=neighbour.email).values_list("subject", "body")
    seen = " ".join([*(answer.content.decode() for answer in answers), json.dumps(list(mail))])
    seen = without_chance(seen + zlib.decompress(charlies.study.detail.packed_snapshot).decode()).lower()
    assert "pending station on 131.000" in seen
    assert "pending station on 136.550" in seen
    assert "hush" not in seen
    assert "bravo" not in seen


def test_a_long_inbox_is_paged(airline, coordinator, monkeypatch):
    monkeypatch.setattr("analysis.proposals.views.lists.INBOX_ROWS", 1)
    submit(airline, STATION_B)
    first, second = (client_for(coordinator).get("/inbox/", {"page": page}).content.decode() for page in (1, 2))
    assert "2 things wait" in first
    assert ("have no account" in first, "have no account" in second) == (False, True)
