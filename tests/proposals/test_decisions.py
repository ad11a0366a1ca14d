import threading
from contextlib import suppress
from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connections, transaction
from django.db.models import ProtectedError

from analysis.proposals.assessment.acceptances import standing_reasons
from analysis.proposals.assessment.readiness import unproven_claims
from analysis.proposals.models import Decision, Proposal
from analysis.proposals.services import decisions, reservations
from analysis.proposals.services.measurements import add_measurement
from analysis.proposals.services.plans import adopt_plan
from analysis.studies.models import Study
from analysis.studies.services import study_airport
from sites.base.versions import LostUpdate, StateError
from sites.errors import FieldErrors
from sites.models import AntennaPair, Event, Mail, Transmitter
from tests.helpers import STATION_B, add_stations, make_user, run_jobs
from tests.proposals.steps import (
    BESIDE_QUIET,
    QUIET,
    approve,
    conflicts,
    fresh,
    install,
    revise,
    station,
    studied_again,
    submit,
)
from tests.rf.build import fitted


def test_approval_reserves_the_stations_and_tells_the_applicant(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET), reason="", conditions=["Paint it grey."])
    assert (proposal.state, station("Q").state, station("Q").licensee.name) == ("approved", "reserved", "Bravo Airways")
    assert Event.objects.get(action="proposal.approved").after["conditions"] == ["Paint it grey."]
    assert "Paint it grey." in Mail.objects.get(recipient=airline.email, subject__contains="Approved").body


def test_an_approval_that_fails_midway_leaves_nothing_behind(airline, coordinator, monkeypatch):
    proposal = submit(airline, QUIET)
    monkeypatch.setattr(reservations, "copy_measurements_to_inventory", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        approve(coordinator, proposal)
    assert (fresh(proposal).state, Transmitter.objects.filter(name="Q").count()) == ("submitted", 0)


def test_only_a_coordinator_of_the_airport_decides(airline, reader, outsider):
    proposal = submit(airline, QUIET)
    for user in (airline, reader, outsider):
        for decide in (decisions.approve_proposal, decisions.reject_proposal, decisions.request_changes):
            with pytest.raises(PermissionDenied):
                decide(proposal, actor=user, reason="No.")


@pytest.mark.parametrize(
    ("row", "unlocated", "words"),
    [
        (STATION_B, False, "5 conflicts"),
        (QUIET, True, "an incomplete study"),
        (QUIET | {"declarations": {"weatherproofing": "no"}}, False, "a required installation rule"),
    ],
)
def test_a_written_reason_is_needed_to_approve_over(airline, coordinator, ex1, row, unlocated, words):
    if unlocated:
        add_stations(ex1, [{"name": "Tower", "frequency_mhz": "120.750"}])
    proposal = submit(airline, row)
    with pytest.raises(FieldErrors, match=words):
        approve(coordinator, proposal, reason="  ")
    with pytest.raises(FieldErrors, match="study_id"):
        decisions.approve_proposal(proposal, actor=coordinator, reason="Unseen.")
    assert approve(coordinator, proposal).decisions.get().reason == "Accepted for the test."


def test_no_reason_approves_on_a_pending_failed_stale_or_unread_study(airline, coordinator, ex1):
    proposal = submit(airline, QUIET, study=False)
    with pytest.raises(StateError, match="not finished"):
        approve(coordinator, proposal)
    Study.objects.update(status="failed", error="It crashed.")
    with pytest.raises(StateError, match="failed"):
        approve(coordinator, proposal)
    read = revise(airline, proposal, QUIET).study_id
    ex1.mark_changed()
    with pytest.raises(StateError, match="has changed"):
        approve(coordinator, proposal)
    with pytest.raises(StateError, match="newer study"):
        decisions.approve_proposal(studied_again(proposal), actor=coordinator, study_id=read, reason="Fine.")
    with pytest.raises(LostUpdate):
        approve(coordinator, proposal, seen=1)


ALLOWED_FROM = {
    "approve_proposal": {"submitted", "changes_requested"},
    "reject_proposal": {"submitted", "changes_requested"},
    "request_changes": {"submitted"},
    "withdraw_proposal": {"submitted", "changes_requested", "approved"},
}


@pytest.mark.parametrize("move", ALLOWED_FROM)
def test_each_decision_is_possible_from_its_own_states_only(airline, coordinator, move):
    proposal, allowed = submit(airline, QUIET), set()
    for state in Proposal.State.values:
        with transaction.atomic():
            Proposal.objects.update(state=state)
            try:
                getattr(decisions, move)(fresh(proposal), actor=coordinator, reason="Because.")
                allowed.add(state)
            except StateError:
                pass
            transaction.set_rollback(True)
    assert allowed == ALLOWED_FROM[move]


def test_a_reason_stands_in_later_studies_until_the_finding_gets_worse(airline, coordinator, ex1):
    def standing():
        study = study_airport(ex1)
        run_jobs()
        reasons = standing_reasons(study)
        return {row.victim: reasons[row.key].reason for row in study.findings.all() if row.key in reasons}

    proposal = approve(coordinator, submit(airline, STATION_B), reason="They agreed.")
    assert standing() == dict.fromkeys("ABCD", "They agreed.")
    listener = {"role": "receiver", "east_ft": 0, "height_ft": 30}
    add_stations(ex1, [listener | {"name": "C", "frequency_mhz": "129.800", "north_ft": 900}])
    add_stations(ex1, [listener | {"name": "D", "frequency_mhz": "131.600", "north_ft": -2500}])
    assert set(standing()) == {"A", "B", "D"}
    decisions.withdraw_proposal(proposal, actor=airline, reason="Plans changed.")
    add_stations(ex1, [STATION_B])
    assert standing() == {}


def test_the_study_that_a_decision_rests_on_cannot_be_deleted(airline, coordinator):
    proposal = submit(airline, QUIET)
    decisions.request_changes(proposal, actor=coordinator, reason="Higher.")
    revise(airline, proposal, QUIET | {"height_ft": 40})
    with pytest.raises(ProtectedError):
        Decision.objects.get().study.delete()


def test_withdrawing_an_approval_frees_the_names_and_leaves_no_antenna(airline, coordinator, ex1):
    proposal = approve(coordinator, submit(airline, QUIET, QUIET | {"name": "R", "antenna": "Q", "role": "receiver"}))
    decisions.withdraw_proposal(proposal, actor=airline, reason="No budget.")
    assert not ex1.antennas.standing().filter(name="Q").exists()
    assert submit(airline, QUIET | {"north_ft": 500}).study.verdict == "clear"


def test_two_coordinators_cannot_both_approve_clashing_proposals(transactional_db, ex1, airline, neighbour):
    """Each thread has its own connection. DATABASE_URL runs this on PostgreSQL."""
    proposals = [submit(airline, QUIET), submit(neighbour, BESIDE_QUIET)]
    assert [proposal.study.verdict for proposal in proposals] == ["clear", "clear"]
    outcomes = approve_at_once(ex1, proposals)
    assert sorted(outcomes.values()) == ["approved", "stale"]
    (loser,) = (studied_again(proposal) for proposal in proposals if fresh(proposal).is_waiting)
    assert loser.study.verdict == "conflicts"
    assert Transmitter.objects.filter(state="reserved").count() == 1


def approve_at_once(airport, proposals):
    together, outcomes = threading.Barrier(2), {}
    reserve = decisions.reserve_stations

    def wait_for_the_other(*arguments):
        """Between the checks and the write. Both get here at once only if the lock is missing."""
        with suppress(threading.BrokenBarrierError):
            together.wait(0.5)
        reserve(*arguments)

    def decide(user, proposal):
        try:
            decisions.approve_proposal(proposal, actor=user, study_id=proposal.study_id)
            outcomes[proposal.pk] = "approved"
        except StateError as error:
            outcomes[proposal.pk] = "stale" if "has changed" in str(error) else str(error)
        finally:
            connections.close_all()

    users = [make_user(name, coordinates=[airport]) for name in ("first", "second")]
    threads = [threading.Thread(target=decide, args=pair) for pair in zip(users, proposals, strict=True)]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decisions, "reserve_stations", wait_for_the_other)
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    return outcomes


def test_a_measured_isolation_counts_until_the_antenna_moves(airline, coordinator):
    proposal = submit(airline, STATION_B)
    figure = {"antenna": "B", "other_antenna": "A", "isolation_db": 45}
    with pytest.raises(PermissionDenied):
        add_measurement(proposal, figure, actor=airline)
    add_measurement(proposal, figure, actor=coordinator)
    run_jobs()
    assert conflicts(fresh(proposal).study)["transmitter_im", "D"] == pytest.approx(18.9 - 5, abs=0.1)
    assert conflicts(revise(airline, proposal, STATION_B | {"east_ft": -60}).study)["transmitter_im", "D"] > 18.5
    approve(coordinator, revise(airline, proposal, STATION_B))
    assert AntennaPair.objects.get().isolation_db == 45


def test_a_figure_measured_at_a_moving_antennas_new_spot_counts(airline, coordinator, ex1):
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways", "east_ft": 9000}])
    proposal = submit(airline, STATION_B)
    add_measurement(proposal, {"antenna": "B", "other_antenna": "A", "isolation_db": 35}, actor=coordinator)
    run_jobs()
    assert conflicts(fresh(proposal).study)["transmitter_im", "D"] == pytest.approx(18.9 + 5, abs=0.1)
    proposal = approve(coordinator, proposal)
    assert not AntennaPair.objects.exists()
    install(coordinator, proposal)
    assert AntennaPair.objects.get().isolation_db == 35


def test_a_plan_becomes_a_revision_whose_study_counts_a_filter_on_a_neighbour(airline, coordinator):
    proposal = submit(airline, STATION_B)
    snapshot, cavity = proposal.study.snapshot, (fitted("C2037 3.2 dB"),)
    planned = [replace(one, filters=cavity) if one.name in "AB" else one for one in snapshot.stations]
    plan = (proposal.study, replace(snapshot, stations=tuple(planned)), ["Fit a cavity on A.", "Fit a cavity on B."])
    with pytest.raises(PermissionDenied):
        adopt_plan(*plan, actor=airline, as_conditions=True)
    revision = adopt_plan(*plan, actor=coordinator, as_conditions=True)
    run_jobs()
    proposal = fresh(proposal)
    assert revision.fittings == [{"station": "A", "filters": "C2037 3.2 dB", "radio": ""}]
    assert conflicts(proposal.study) == {}
    assert [condition.text for condition in proposal.standing_conditions()] == plan[2]
    assert "C2037 3.2 dB" in proposal.concurrences.get(lapsed=False, licensee__name="Alpha Air").effects[0]
    with pytest.raises(StateError, match="has changed"):
        adopt_plan(*plan, actor=coordinator)

    proposal = approve(coordinator, proposal, reason="Alpha Air agreed in the lease.")
    assert station("A").as_data().filters == ()
    install(coordinator, proposal)
    assert (station("A").as_data().filters, station("A").licensee.name) == ((("C2037 3.2 dB", None),), "Alpha Air")


def test_a_plans_conditions_go_with_the_revision_that_carried_them(airline, coordinator):
    study = submit(airline, STATION_B).study
    moved = [
        replace(one, antenna=replace(one.antenna, east_ft=160.0)) if one.proposed else one
        for one in study.snapshot.stations
    ]
    planned = replace(study.snapshot, stations=tuple(moved))
    revision = adopt_plan(study, planned, ["Move B."], actor=coordinator, as_conditions=True)
    assert revision.stations[0]["east_ft"] == 160
    assert revise(airline, study.proposal, STATION_B).standing_conditions() == []


def test_figures_that_only_the_applicant_vouches_for_are_pointed_out(airline):
    assert unproven_claims(submit(airline, STATION_B).study.snapshot) == []
    flattering = STATION_B | {"im_attenuation_db": 90, "duty_cycle": 0.001, "gain_dbi": -10}
    assert len(unproven_claims(submit(airline, flattering).study.snapshot)) == 3
