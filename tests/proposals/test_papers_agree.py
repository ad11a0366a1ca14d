"""The page, the PDF, the mail and the API say the same of a proposal in every state, and only what is true."""

import pytest

from analysis.proposals.services.inspection import checklist_of
from sites.models import Airport, Licensee, Mail
from tests.helpers import STATION_B, add_stations, client_for, run_jobs
from tests.proposals.calls import act, call, read, shown, take_mail
from tests.proposals.steps import QUIET, fresh, revise, submit
from tests.reports.reading import text_of as text_of_pdf
from tests.studies.build import text_of

OWN = "Bravo Airways pays for the work on its own stations."
NO_COST = "It does not go ahead, so no cost is assigned."
CLEAR, NO_WORSE = "Clear: no conflict was found", "Clear: this change makes nothing worse"
# By kind: what is asked, how its verdict begins, who pays, and its last two states in words.
KINDS = {
    "addition": (
        {"stations": [STATION_B], "move_across_ft": 0, "move_up_ft": 0, "least_power_w": 7},
        "This proposal does not pass",
        f"{OWN} To end the conflicts that remain, Bravo Airways pays.",
        ("Installed", "Decommissioned"),
    ),
    "change": ({"stations": [QUIET | {"power_w": 4}]}, NO_WORSE, OWN, ("Changed", "Decommissioned")),
    "removal": ({"removals": ["Q"]}, NO_WORSE, OWN, ("Removed", "Closed")),
    "work on a neighbour": (
        {"stations": [QUIET | {"power_w": 4}], "fittings": [{"station": "C", "radio": "Modern VHF"}]},
        NO_WORSE,
        f"{OWN} For the cure at C (Charlie Cargo), Bravo Airways pays.",
        ("Changed", "Decommissioned"),
    ),
}
NEIGHBOURS = {"addition": ["Alpha Air", "Charlie Cargo", "Dune Regional"], "work on a neighbour": ["Charlie Cargo"]}


@pytest.mark.parametrize("kind", KINDS)
def test_page_pdf_mail_and_api_agree_in_every_state(ex1, airline, neighbour, coordinator, kind):
    contents, verdict, who_pays, (done, ended) = KINDS[kind]
    add_stations(ex1, [QUIET | {"licensee": "Bravo Airways"}])
    browser, names = client_for(airline), NEIGHBOURS.get(kind, [])

    def propose():
        draft = call(airline, "post", "proposals/", airport="EX1", draft=True, **contents)
        assert (draft["state_label"], draft["statement"], draft["mail"]) == ("Draft", None, [])
        call(airline, "post", f"proposals/{draft['id']}/submit/")
        run_jobs()
        return ex1.proposals.get(pk=draft["id"])

    def agree(proposal, state, label, standings, pays=who_pays):
        api = shown(airline, proposal)
        stated = api["statement"]
        assert (api["state"], api["state_label"], stated["who_pays"]) == (state, label, pays)
        assert stated["payers"] == ([] if pays == NO_COST else ["Bravo Airways"])
        assert stated["summary"].startswith(verdict)
        assert {one["licensee"]: one["standing"] for one in api["concurrences"]} == standings
        page, mail = text_of(browser.get(proposal.get_absolute_url())), take_mail(airline)[-1]
        pdf = text_of_pdf(browser.get(f"/studies/{api['study_id']}/report.pdf").content)
        harm = stated["summary"].removeprefix("This proposal does not pass: ")
        for name, text in {"page": page, "mail": mail, "PDF": pdf}.items():
            plain = " ".join(text.replace(":", " ").lower().split())
            for words in (label, harm, pays, *(f"{who} {standing}" for who, standing in standings.items())):
                assert " ".join(words.replace(":", " ").lower().split()) in plain, (name, state, words)
            assert "nobody has anything to pay" not in plain
            if kind != "addition":
                assert "go on the air" not in plain, (name, state)
                assert "Installed" not in text.replace("Installed on", ""), (name, state)
            if "fittings" in contents and pays != NO_COST:
                assert "give c (charlie cargo) a new radio" in plain, (name, state)
                assert "ip5 of at least 60, 28 and 22 dbm" in plain, (name, state)

    for verb, state in (("reject", "rejected"), ("withdraw", "withdrawn")):
        proposal = propose()
        act(coordinator, proposal, verb, reason="Not now.")
        agree(proposal, state, state.capitalize(), dict.fromkeys(names, "Not asked"), NO_COST)
    proposal = propose()
    agree(proposal, "submitted", "Submitted", dict.fromkeys(names, "Not asked yet"))
    assert take_mail(neighbour) == []

    act(airline, proposal, "ask-neighbours")
    act(coordinator, proposal, "request-changes", reason="Think again.")
    standings = dict.fromkeys(names, "Not answered")
    agree(proposal, "changes_requested", "Changes requested", standings)
    if names:
        request = proposal.concurrences.get(licensee__name="Charlie Cargo")
        call(neighbour, "post", f"concurrences/{request.pk}/answer/", answer="agreed")
        standings["Charlie Cargo"] = "Agrees"
    act(coordinator, proposal, "approve", study_id=proposal.study_id, reason="So be it." * (kind == "addition"))
    agree(proposal, "approved", "Approved", standings)
    answers = {item.key: "yes" for item in checklist_of(fresh(proposal))}
    call(coordinator, "patch", f"proposals/{proposal.pk}/inspection/", answers=answers)
    act(coordinator, proposal, "install")
    agree(proposal, "installed", done, standings)
    act(coordinator, proposal, "decommission", reason="It is over.")
    agree(proposal, "decommissioned", ended, standings)


def take_up_a_plan_with_work_on_a(airline):
    proposal = submit(airline, STATION_B, ask=False, move_across_ft=0, move_up_ft=0, least_power_w=7)
    search = call(airline, "post", f"studies/{proposal.study_id}/remedies/")
    run_jobs()
    plans = read(airline, f"remedy-searches/{search['id']}/")["result"]["plans"]
    plan = next(plan for plan in plans if any(one["station"] == "A" for one in plan["measures"]))
    call(airline, "post", f"remedy-searches/{search['id']}/take-up/", plan=plans.index(plan) + 1)
    run_jobs()
    return proposal, {payer for one in plan["measures"] if one["station"] == "A" for payer in one["payers"]}


@pytest.mark.parametrize(
    ("radio", "payers"), [("", ["Bravo Airways"]), ("Aircraft VHF", ["Bravo Airways", "Alpha Air"])]
)
def test_a_plan_that_is_taken_up_keeps_its_payers(ex1, airline, radio, payers):
    """§1: the newcomer pays, and an incumbent that breaks a rule shares the cost."""
    a = STATION_B | {"name": "A", "licensee": "Alpha Air", "frequency_mhz": "130.4", "east_ft": 0, "power_w": 20}
    add_stations(ex1, [a | {"im_attenuation_db": 60, "radio": radio}])
    proposal, planned = take_up_a_plan_with_work_on_a(airline)
    assert planned == set(payers)
    (work,) = (item for item in shown(airline, proposal)["statement"]["work"] if item["station"] == "A")
    assert (work["on_neighbour"], work["agreed"], work["payers"]) == (True, False, payers)
    (cure,) = proposal.concurrences.get(licensee__name="Alpha Air").cure
    assert ("The applicant and Alpha Air share the cost" if radio else "The applicant pays") in cure


def test_work_on_a_neighbour_needs_its_agreement_to_that_work_or_a_reason(airline, neighbour, coordinator):
    proposal = submit(airline, QUIET, fittings=[{"station": "C", "filters": "Crystal filter"}])
    needed = ["work on C without the agreement of Charlie Cargo"]
    assert shown(coordinator, proposal)["approval"]["reason_needed_for"] == needed
    assert list(act(coordinator, proposal, "approve", 400)["error"]["fields"]) == ["reason"]
    call(neighbour, "post", f"concurrences/{proposal.concurrences.get().pk}/answer/", answer="agreed")
    assert shown(coordinator, proposal)["approval"]["reason_needed_for"] == []
    act(airline, proposal, "revisions", stations=[QUIET], fittings=[{"station": "C", "radio": "Modern VHF"}])
    assert shown(airline, proposal)["statement"]["work"][1]["agreed"] is False  # even before its study has ended
    run_jobs()
    take_mail(neighbour)
    act(coordinator, proposal, "approve", reason="Their lease allows it.")
    (mail,) = take_mail(neighbour)
    outcome = "It has been approved, with the work on C. Ask the coordinator who will do it, and when."
    assert f"{outcome} Your answer, as it is on file: not asked." in mail
    request_page = proposal.concurrences.get().get_absolute_url()
    assert outcome in text_of(client_for(neighbour).get(request_page))
    act(airline, proposal, "withdraw", reason="No longer needed.")
    assert "It will not go ahead." in text_of(client_for(neighbour).get(request_page))


def test_a_lapsed_request_tells_of_the_doubt_that_remains(ex1, airline, neighbour):
    """60 ft apart, two ramp radios pass by the guidelines' isolation, and not on a roof that reflects."""
    ramp = QUIET | {"coverage": "ramp", "power_w": 20}
    add_stations(ex1, [ramp | {"name": "N", "frequency_mhz": "136.900", "licensee": "Charlie Cargo"}])
    proposal = submit(airline, ramp | {"east_ft": 9060, "frequency_mhz": "136.875"})
    take_mail(neighbour)
    revise(airline, proposal, ramp | {"east_ft": 9060, "frequency_mhz": "136.500"})
    doubt = "A doubt remains: N would have a conflict if the roof reflects."
    assert doubt in take_mail(neighbour)[-1]
    assert doubt in text_of(client_for(neighbour).get(proposal.concurrences.get(lapsed=True).get_absolute_url()))


def test_a_client_of_the_release_works_as_it_did_at_an_airport_of_the_release(airline, neighbour, coordinator):
    call(coordinator, "patch", "airports/EX1/", strict_concurrence=False)
    fittings = [{"station": "C", "filters": "Crystal filter"}]
    made = call(airline, "post", "proposals/", airport="EX1", stations=[QUIET], fittings=fittings)
    run_jobs()
    proposal = Airport.objects.get().proposals.get(pk=made["id"])
    assert Mail.objects.filter(recipient=neighbour.email, subject__contains="Do you concur").count() == 1
    approval = shown(coordinator, proposal)["approval"]
    assert (approval["reason_needed_for"], "without the agreement of Charlie" in approval["notice"]) == ([], True)
    by_page = client_for(coordinator).post(proposal.get_absolute_url(), {"action": "approve"})
    assert "takes a written reason" in by_page.content.decode()
    assert act(coordinator, proposal, "approve")["state"] == "approved"
    assert call(coordinator, "post", "airports/", code="KORD")["strict_concurrence"] is False
    added = client_for(coordinator).post("/airports/new/", {"code": "KMDW"}, follow=True)
    assert "Here the API can approve work" in text_of(added)


def test_work_on_the_applicants_own_other_station_needs_nobodys_agreement(ex1, airline, coordinator):
    ex1.transmitters.filter(name="C").update(licensee=Licensee.objects.get(name="Bravo Airways"))
    proposal = submit(airline, QUIET, fittings=[{"station": "C", "filters": "Crystal filter"}])
    assert act(coordinator, proposal, "approve")["statement"]["who_pays"] == OWN
