"""Each step of a proposal's life: what it changes, what it leaves alone, and what it records and mails."""

from datetime import date

import pytest
from django.utils import timezone

from tests.helpers import STATION_B, add_stations, api_for, run_jobs
from tests.proposals.calls import act, call, events, read, shown, take_mail
from tests.proposals.steps import QUIET, approve, fresh, install, put_on_air, station, submit

OURS = QUIET | {"licensee": "Bravo Airways"}
FAR = QUIET | {"name": "Far", "frequency_mhz": "136.900", "east_ft": -9000}
ON_QS_ANTENNA = {"name": "R", "frequency_mhz": "129.000", "role": "receiver", "antenna": "Q"}


def tasks(user):
    return read(user, "removal-tasks/")["results"]


def test_decommissioning_spares_a_station_that_has_gone_to_another_licensee(airline, coordinator):
    proposal = put_on_air(coordinator, airline, QUIET, FAR)
    call(coordinator, "patch", "airports/EX1/stations/Far/", licensee="Charlie Cargo")
    act(coordinator, proposal, "decommission", reason="Bravo has left.")
    assert (station("Q").state, station("Far").state) == ("decommissioned", "active")
    assert [task["station"] for task in tasks(coordinator)] == ["Q"]


def test_decommissioning_spares_a_station_that_the_proposal_only_fitted(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET, fittings=[{"station": "A", "filters": "Isolator"}]))
    install(coordinator, proposal)
    call(coordinator, "patch", "airports/EX1/stations/A/", licensee="Bravo Airways")
    act(coordinator, proposal, "decommission", reason="Not needed.")
    assert (station("Q").state, station("A").state) == ("decommissioned", "active")


def test_a_proposal_is_decommissioned_with_its_last_station(airline, coordinator):
    proposal = put_on_air(coordinator, airline, QUIET, FAR)
    install(coordinator, approve(coordinator, submit(airline, removals=["Q"])))
    assert shown(airline, proposal)["state"] == "installed"
    install(coordinator, approve(coordinator, submit(airline, removals=["Far"])))
    ended = shown(airline, proposal)
    assert (ended["state"], ended["version"]) == ("decommissioned", proposal.version + 1)
    assert [one["state"] for one in read(airline, "proposals/")["results"]].count("installed") == 2


def test_a_station_that_is_off_the_air_already_gets_no_second_task(airline, coordinator):
    proposal = put_on_air(coordinator, airline, QUIET, FAR)
    install(coordinator, approve(coordinator, submit(airline, removals=["Q"])))
    decisions = act(coordinator, proposal, "decommission", reason="Bravo has left.")["decisions"]
    assert sorted(task["station"] for task in tasks(airline)) == ["Far", "Q"]
    assert [decision["state"] for decision in decisions] == ["approved", "installed", "decommissioned"]


def test_a_shared_antenna_is_down_once_each_of_its_tasks_is_done(airline, coordinator):
    act(coordinator, put_on_air(coordinator, airline, QUIET, ON_QS_ANTENNA, FAR), "decommission", reason="Gone.")
    finish = {task["station"]: f"removal-tasks/{task['id']}/finish/" for task in tasks(airline)}
    call(airline, "post", finish["Q"])
    call(airline, "post", finish["Q"], 409)
    assert station("Q").antenna.removed_on is None
    call(airline, "post", finish["R"])
    assert (station("Q").antenna.removed_on, station("Far").antenna.removed_on) == (timezone.localdate(), None)
    assert [event["after"] for event in events(airline, "proposal.taken_down")] == [{"station": "Q"}, {"station": "R"}]


def test_a_withdrawn_approval_leaves_an_antenna_that_stood_before(airline, coordinator, ex1):
    add_stations(ex1, [OURS])
    act(airline, approve(coordinator, submit(airline, ON_QS_ANTENNA)), "withdraw", reason="No budget.")
    assert (station("R").state, station("Q").state) == ("decommissioned", "active")
    assert station("Q").antenna.removed_on is None


def test_only_the_withdrawal_of_an_approval_needs_a_reason(airline, coordinator):
    act(airline, submit(airline, QUIET), "withdraw")
    refusal = act(airline, approve(coordinator, submit(airline, QUIET)), "withdraw", 400)
    assert list(refusal["error"]["fields"]) == ["reason"]


def proposal_in(state, airline, coordinator):
    proposal = submit(airline, QUIET)
    if state != "submitted":
        proposal = approve(coordinator, proposal)
    if state == "approved":
        inspect(coordinator, proposal)
    return install(coordinator, proposal) if state == "installed" else fresh(proposal)


def inspect(coordinator, proposal, **exceptions):
    """Answer yes to all. `exceptions` are answers by the end of an item's key."""
    path = f"proposals/{proposal.pk}/inspection/"
    keys = [item["key"] for item in read(coordinator, path)["items"]]
    answers = {key: exceptions.get(key.split(".")[-1].replace("-", "_"), "yes") for key in keys}
    return call(coordinator, "patch", path, answers=answers)


@pytest.mark.parametrize(
    ("state", "verb", "new_state", "news"),
    [
        ("submitted", "approve", "approved", "Approved"),
        ("submitted", "reject", "rejected", "Rejected"),
        ("submitted", "request-changes", "changes_requested", "Changes requested"),
        ("submitted", "withdraw", "withdrawn", "Withdrawn"),
        ("approved", "install", "installed", "Passed its inspection"),
        ("installed", "decommission", "decommissioned", "Decommissioned"),
    ],
)
def test_a_decision_needs_the_current_version_and_is_recorded_and_mailed(
    airline, coordinator, state, verb, new_state, news
):
    proposal = proposal_in(state, airline, coordinator)
    take_mail(airline)
    api, path = api_for(coordinator), f"/api/v1/proposals/{proposal.pk}/{verb}/"
    statuses = [
        api.post(path, {"reason": "As discussed."}, headers={"If-Match": f'"{version}"'}).status_code
        for version in (proposal.version + 1, proposal.version)
    ]
    assert statuses == [412, 200]
    (event,) = events(airline, f"proposal.{new_state}")
    assert (event["actor"], event["reason"]) == ("coordinator", "As discussed.")
    assert (event["before"]["state"], event["after"]["state"]) == (state, new_state)
    (mail,) = take_mail(airline)
    assert news in mail
    assert "As discussed." in mail
    assert "Conditions" not in mail
    assert "Still to mend" not in mail


@pytest.mark.parametrize("verb", ["install", "decommission"])
def test_what_is_not_approved_is_neither_installed_nor_decommissioned(airline, coordinator, verb):
    act(coordinator, submit(airline, QUIET), verb, 409, reason="Too early.")


def test_conditions_and_the_study_are_fixed_by_the_decision(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET), conditions=["Paint it grey."])
    approved = shown(airline, proposal)
    act(coordinator, proposal, "conditions", 409, conditions=["Too late."])
    call(coordinator, "delete", f"proposals/{proposal.pk}/conditions/{approved['conditions'][0]['id']}/", 409)
    act(coordinator, proposal, "restudy", 409)
    act(airline, proposal, "revisions", 409, stations=[FAR])
    assert shown(airline, proposal) == approved
    assert "not waiting" in approved["approval"]["blocker"]


def test_a_condition_stands_once_and_each_change_is_on_the_record(airline, coordinator):
    proposal = submit(airline, QUIET)
    act(coordinator, proposal, "conditions", conditions=["Tag it.", "Tag it."])
    act(coordinator, proposal, "conditions", conditions=["Tag it."])
    tag, _ = act(coordinator, proposal, "conditions", conditions=["Tag it.", "Earth it."])["conditions"]
    call(coordinator, "delete", f"proposals/{proposal.pk}/conditions/{tag['id']}/")
    changes = events(airline, "proposal.conditions_changed")
    assert [(event["before"]["conditions"], event["after"]["conditions"]) for event in changes] == [
        ([], ["Tag it."]),
        (["Tag it."], ["Tag it.", "Earth it."]),
        (["Tag it.", "Earth it."], ["Earth it."]),
    ]


def test_a_proposal_takes_100_conditions_of_1000_characters(airline, coordinator):
    proposal = submit(airline, QUIET)
    act(coordinator, proposal, "conditions", 400, conditions=["x" * 1001])
    act(coordinator, proposal, "conditions", conditions=[f"Condition {number}." for number in range(99)])
    act(coordinator, proposal, "conditions", conditions=["x" * 1000])
    assert "at most 100" in act(coordinator, proposal, "conditions", 400, conditions=["More."])["error"]["message"]


def test_an_inspection_is_saved_in_parts(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    path = f"proposals/{proposal.pk}/inspection/"
    first, second, *_ = (item["key"] for item in read(coordinator, path)["items"])
    call(coordinator, "patch", path, answers={first: "yes"}, notes="Windy.")
    call(coordinator, "patch", path, answers={second: "no"})
    saved = call(coordinator, "patch", path, answers={second: "no"})
    assert ([item["answer"] for item in saved["items"][:3]], saved["notes"]) == (["yes", "no", ""], "Windy.")
    assert len(events(airline, "proposal.inspected")) == 2
    refusal = call(coordinator, "patch", path, 400, answers={"no-such-item": "yes"})
    assert list(refusal["error"]["fields"]) == ["answers.no-such-item"]


def test_an_inspection_passes_with_advice_unmet_and_the_mail_lists_it(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    inspect(coordinator, proposal, coordination="no")
    take_mail(airline)
    act(coordinator, proposal, "install")
    (mail,) = take_mail(airline)
    assert "Still to mend:\n- Q: " in mail
    assert mail.count("\n- Q: ") == 1


@pytest.mark.parametrize(("change", "is_newcomer"), [({"power_w": 6}, True), ({"call_sign": "KQ12"}, False)])
def test_only_a_change_that_can_raise_a_level_makes_a_station_the_newcomer(
    airline, coordinator, ex1, change, is_newcomer
):
    add_stations(ex1, [OURS | {"installed_on": "2001-02-03"}])
    put_on_air(coordinator, airline, QUIET | change)
    assert station("Q").installed_on == (timezone.localdate() if is_newcomer else date(2001, 2, 3))


def test_a_fitting_does_not_make_the_neighbour_the_newcomer(airline, coordinator):
    call(coordinator, "patch", "airports/EX1/stations/A/", installed_on="2001-02-03")
    proposal = submit(airline, QUIET, fittings=[{"station": "A", "radio": "Older VHF"}])
    install(coordinator, approve(coordinator, proposal))
    assert station("A").installed_on == date(2001, 2, 3)


def test_a_submission_and_its_revision_are_recorded_and_mailed(airline, coordinator):
    proposal = submit(airline, QUIET)
    revised = act(airline, proposal, "revisions", stations=[QUIET | {"power_w": 6}], note="A little more.")
    (first,), (second,) = events(airline, "proposal.submitted"), events(airline, "proposal.revised")
    assert (first["before"], first["after"]["Q: power_w"], second["reason"]) == (None, "5", "A little more.")
    differing = {key: value for key, value in second["after"].items() if second["before"][key] != value}
    assert differing == {"revision": 2, "Q: power_w": "6"}
    assert not {"Q: name", "Q: call_sign"} & set(first["after"])
    assert [mail.split(":")[0] for mail in take_mail(coordinator)] == [
        "[AFC EX1] Submitted",
        "[AFC EX1] Revision 2 submitted",
    ]
    assert revised["submitted_at"] == proposal.submitted_at.isoformat().replace("+00:00", "Z")


def test_asking_for_a_study_again_replaces_one_that_has_ended_and_no_other(airline):
    proposal = submit(airline, QUIET)
    second = act(airline, proposal, "restudy")["study_id"]
    assert second != proposal.study_id
    assert act(airline, proposal, "restudy")["study_id"] == second
    run_jobs()
    assert shown(airline, proposal)["verdict"] == "clear"


def test_a_study_belongs_to_its_own_proposal_and_revision(airline):
    first, second = submit(airline, QUIET), submit(airline, FAR)
    assert shown(airline, first)["study_id"] == first.study_id != second.study_id
    assert shown(airline, first)["revision"]["study"].endswith(f"/studies/{first.study_id}/")


def test_a_title_that_was_given_outlasts_a_revision(airline):
    body = {"airport": "EX1", "stations": [QUIET]}
    assert list(call(airline, "post", "proposals/", 400, **body, title="x" * 201)["error"]["fields"]) == ["title"]
    for given, after in (({"title": "x" * 200}, "x" * 200), ({}, "Far on 136.900 MHz")):
        path = f"proposals/{call(airline, 'post', 'proposals/', **body, **given)['id']}/"
        assert call(airline, "post", f"{path}revisions/", stations=[FAR])["title"] == after


def test_an_applicant_neither_sets_its_own_conditions_nor_passes_its_own_inspection(airline, coordinator):
    proposal = submit(airline, QUIET)
    (condition,) = act(coordinator, proposal, "conditions", conditions=["Tag it."])["conditions"]
    act(airline, proposal, "conditions", 403, conditions=["None."])
    call(airline, "delete", f"proposals/{proposal.pk}/conditions/{condition['id']}/", 403)
    inspect(coordinator, approve(coordinator, proposal))
    act(airline, proposal, "install", 403)


def test_an_inspection_does_not_pass_on_a_station_that_was_edited_out_of_fit(airline, coordinator, ex1):
    cable = {"cable": "LMR-400", "cable_length_ft": 50}
    add_stations(ex1, [OURS | cable])
    proposal = approve(coordinator, submit(airline, QUIET | cable | {"outdoor_cable_ft": 40}))
    call(coordinator, "patch", "airports/EX1/stations/Q/", cable_length_ft=20)
    inspect(coordinator, proposal)
    assert "no longer fit" in act(coordinator, proposal, "install", 409)["error"]["message"]
    assert shown(airline, proposal)["state"] == "approved"


def test_unsent_changes_outlast_a_request_for_changes(airline, coordinator):
    proposal = submit(airline, QUIET)
    path = f"proposals/{proposal.pk}/draft/"
    call(airline, "put", path, stations=[FAR])
    act(coordinator, proposal, "request-changes", reason="Further off, please.")
    assert read(airline, path)["contents"]["stations"][0]["name"] == "Far"
    act(coordinator, proposal, "reject", reason="Too late.")
    assert not proposal.working_copies.exists()


def test_a_withdrawal_leaves_a_reserved_station_that_was_struck_out_before(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    q = station("Q")
    call(coordinator, "post", f"stations/{q.pk}/decommission/", reason="Never built.")
    call(coordinator, "post", f"antennas/{q.antenna_id}/remove/")
    assert act(airline, proposal, "withdraw", reason="No budget.")["state"] == "withdrawn"


def test_an_approval_is_recorded_with_what_it_overruled(airline, coordinator):
    proposal = approve(coordinator, submit(airline, STATION_B))
    (event,) = events(airline, "proposal.approved")
    assert (event["after"]["approved_over"], event["after"]["study"]) == ("5 conflicts", proposal.study_id)


def test_a_reader_does_not_have_a_proposal_studied_again(airline, reader):
    act(reader, submit(airline, QUIET), "restudy", 403)
