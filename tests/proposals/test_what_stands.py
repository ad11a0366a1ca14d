"""How long a coordinator's written reason, and a neighbour's agreement or objection, hold."""

import pytest

from tests.helpers import STATION_B, add_stations, run_jobs
from tests.proposals.calls import act, call, events, read, shown, take_mail, whole_airport_study
from tests.proposals.steps import QUIET, approve, install, revise, submit

REASON = "They agreed."


def reasons_in(coordinator, study):
    """By victim, the reason that stands on the worked example's three conflicts."""
    findings = read(coordinator, f"{study}findings/")["results"]
    example = {("transmitter_noise", "B"), ("transmitter_im", "C"), ("transmitter_im", "D")}
    return {
        one["victim"]: one["accepted"] and one["accepted"]["reason"]
        for one in findings
        if (one["mechanism"], one["victim"]) in example
    }


def accepted_at_the_airport(coordinator):
    reasons = reasons_in(coordinator, whole_airport_study(coordinator))
    assert set(reasons) == set("BCD")
    return "".join(sorted(victim for victim, reason in reasons.items() if reason == REASON))


@pytest.mark.parametrize(
    ("name", "edit", "still_accepted"),
    [
        ("A", {"duty_cycle": 0.051}, ""),
        ("A", {"duty_cycle": 0.04}, "BCD"),
        ("B", {"duty_cycle": 0.1}, "B"),  # the noise that B hears does not depend on when B sends
        ("C", {"north_ft": 997}, "BCD"),  # 20 log(1000 / 997) is 0.03 dB
        ("C", {"north_ft": 990}, "BD"),  # and this 0.09 dB
    ],
)
def test_a_reason_stands_until_its_conflict_is_likelier_or_louder(airline, coordinator, name, edit, still_accepted):
    install(coordinator, approve(coordinator, submit(airline, STATION_B), reason=REASON))
    call(coordinator, "patch", f"airports/EX1/stations/{name}/", **edit)
    assert accepted_at_the_airport(coordinator) == still_accepted


def test_a_reason_for_a_change_stands_once_the_change_is_made(airline, coordinator, ex1):
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways", "east_ft": 9000}])
    install(coordinator, approve(coordinator, submit(airline, STATION_B), reason=REASON))
    assert accepted_at_the_airport(coordinator) == "BCD"


def test_a_reason_ends_with_its_proposal_but_stays_on_the_study_that_it_answered(airline, coordinator, ex1):
    proposal = install(coordinator, approve(coordinator, submit(airline, STATION_B), reason=REASON))
    act(coordinator, proposal, "decommission", reason="They have left.")
    add_stations(ex1, [STATION_B])
    assert accepted_at_the_airport(coordinator) == ""
    assert reasons_in(coordinator, f"studies/{proposal.study_id}/") == dict.fromkeys("BCD", REASON)


def request_to(neighbour):
    (request,) = read(neighbour, "concurrences/")["results"]
    return request


def answer(neighbour, verdict, comment="", status=None):
    path = f"concurrences/{request_to(neighbour)['id']}/answer/"
    return call(neighbour, "post", path, status, answer=verdict, comment=comment)


def reason_needed_for(coordinator, proposal):
    return shown(coordinator, proposal)["approval"]["reason_needed_for"]


def test_an_objection_counts_only_while_the_proposal_affects_the_objector(airline, neighbour, coordinator):
    proposal = submit(airline, STATION_B)
    answer(neighbour, "objected", "We hear enough already.")
    assert reason_needed_for(coordinator, proposal) == ["5 conflicts", "an objection from Charlie Cargo"]
    revise(airline, proposal, QUIET)
    assert reason_needed_for(coordinator, proposal) == []
    revise(airline, proposal, STATION_B | {"east_ft": 50})
    assert "an objection from Charlie Cargo" in reason_needed_for(coordinator, proposal)
    assert request_to(neighbour)["comment"] == "We hear enough already."
    revise(airline, proposal, QUIET)
    assert act(coordinator, proposal, "approve")["state"] == "approved"


def test_neither_silence_nor_agreement_nor_an_objection_taken_back_needs_a_reason(airline, neighbour, coordinator):
    proposal = submit(airline, STATION_B)
    assert reason_needed_for(coordinator, proposal) == ["5 conflicts"]
    answer(neighbour, "objected", "No.")
    answer(neighbour, "agreed")
    assert reason_needed_for(coordinator, proposal) == ["5 conflicts"]


def test_an_answer_is_kept_recorded_and_mailed_to_the_applicant(airline, neighbour):
    proposal = submit(airline, STATION_B)
    take_mail(airline)
    answer(neighbour, "objected", "No room.")
    kept = request_to(neighbour)
    assert (kept["answer"], kept["comment"], kept["recorded_by_coordinator"]) == ("objected", "No room.", False)
    assert kept["answered_at"] > kept["asked_at"]
    (own,), (applicants,) = events(neighbour, "concurrence.answered"), events(airline, "proposal.answered")
    assert (own["actor"], own["before"], own["after"]) == ("neighbour", {"answer": "pending"}, {"answer": "objected"})
    assert (applicants["subject_id"], applicants["reason"]) == (proposal.pk, "No room.")
    (mail,) = take_mail(airline)
    assert "Charlie Cargo objects" in mail
    assert "No room." in mail


def test_a_coordinator_who_records_an_agreement_says_who_gave_it(airline, neighbour, coordinator):
    submit(airline, STATION_B)
    path = f"concurrences/{request_to(neighbour)['id']}/answer/"
    assert list(call(coordinator, "post", path, 400, answer="agreed")["error"]["fields"]) == ["comment"]


def test_whoever_is_asked_again_starts_from_a_blank_answer(airline, neighbour, coordinator):
    proposal = submit(airline, STATION_B)
    first = request_to(neighbour)
    call(coordinator, "post", f"concurrences/{first['id']}/answer/", answer="agreed", comment="By phone.")
    revise(airline, proposal, STATION_B | {"east_ft": 50})
    again = request_to(neighbour)
    assert (again["answer"], again["comment"], again["answered_at"]) == ("pending", "", None)
    assert (again["recorded_by_coordinator"], again["asked_at"] > first["asked_at"]) == (False, True)


def test_an_agreement_is_to_the_figures_that_stood_when_it_was_given(airline, neighbour):
    proposal = submit(airline, STATION_B | {"east_ft": 50})
    revise(airline, proposal, STATION_B | {"east_ft": 70})
    answer(neighbour, "agreed")
    revise(airline, proposal, STATION_B)
    assert request_to(neighbour)["answer"] == "pending"


def test_an_agreement_to_a_fitting_holds_until_the_fitting_is_another(airline, neighbour):
    crystal, cavity = ([{"station": "C", "filters": name}] for name in ("Crystal filter", "Bandpass cavity"))
    proposal = submit(airline, QUIET, fittings=crystal)
    answer(neighbour, "agreed")
    revise(airline, proposal, QUIET | {"height_ft": 40}, fittings=crystal)
    assert request_to(neighbour)["answer"] == "agreed"
    revise(airline, proposal, QUIET, fittings=cavity)
    assert request_to(neighbour)["answer"] == "pending"


def test_a_neighbour_is_written_to_only_when_there_is_news(airline, neighbour):
    proposal = submit(airline, STATION_B)

    def after(row):
        """What a revision brings the neighbour: events, mails, and steps in its request's version."""
        actions = ("concurrence.asked", "concurrence.changed", "concurrence.lapsed")
        known, version = len(events(neighbour, *actions)), request_to(neighbour)["version"]
        take_mail(neighbour)
        revise(airline, proposal, row)
        new = [event["action"] for event in events(neighbour, *actions)[known:]]
        return new, len(take_mail(neighbour)), request_to(neighbour)["version"] - version

    assert request_to(neighbour)["version"] == 1
    assert after(STATION_B) == ([], 0, 0)
    assert after(STATION_B | {"east_ft": 70}) == (["concurrence.changed"], 0, 1)
    assert after(STATION_B) == (["concurrence.changed"], 0, 1)
    assert after(QUIET) == (["concurrence.lapsed"], 1, 1)
    assert after(QUIET) == ([], 0, 0)
    assert after(STATION_B) == (["concurrence.asked"], 1, 1)
    first, *_, last = events(neighbour, "concurrence.asked")
    assert (first["before"], last["before"]["answer"]) == (None, "pending")


@pytest.mark.parametrize(
    ("verb", "outcome"), [("approve", "been approved"), ("reject", "not go ahead"), ("withdraw", "not go ahead")]
)
@pytest.mark.parametrize("last_row", [STATION_B, QUIET], ids=["affected", "no longer affected"])
def test_a_neighbour_hears_the_outcome_if_it_is_affected(airline, neighbour, coordinator, verb, outcome, last_row):
    proposal = revise(airline, submit(airline, STATION_B), last_row)
    take_mail(neighbour)
    act(coordinator, proposal, verb, reason="So be it.", **{"study_id": proposal.study_id} if verb == "approve" else {})
    assert [outcome in mail for mail in take_mail(neighbour)] == ([True] if last_row is STATION_B else [])
    answer(neighbour, "agreed", status=409)


def test_nobody_is_asked_about_a_proposal_that_was_withdrawn_or_revised_before_its_study(airline, neighbour):
    act(airline, submit(airline, STATION_B, study=False), "withdraw")
    act(airline, submit(airline, STATION_B, study=False), "revisions", stations=[QUIET])
    run_jobs()
    assert read(neighbour, "concurrences/")["results"] == []


def test_an_applicant_is_not_asked_to_concur_with_itself(neighbour):
    asked = shown(neighbour, submit(neighbour, STATION_B))["concurrences"]
    assert {request["licensee"] for request in asked} == {"Alpha Air", "Dune Regional"}


def test_a_reason_stands_at_its_own_airport_alone(airline, coordinator, outsider):
    approve(coordinator, submit(airline, STATION_B), reason=REASON)
    listener = {"role": "receiver", "east_ft": 0, "north_ft": 1000, "height_ft": 30}
    twins = [
        STATION_B | {"name": "A", "frequency_mhz": "130.400", "power_w": 20, "im_attenuation_db": 60, "east_ft": 0},
        STATION_B,
        listener | {"name": "C", "frequency_mhz": "129.800"},
    ]
    add_stations(outsider.roles.get().airport, twins)
    assert reasons_in(outsider, whole_airport_study(outsider, "EX2")) == {"B": None, "C": None}
