"""The report's first page is one page, and is true in every state."""

import re
from dataclasses import replace

from analysis.proposals.services.decisions import reject_proposal
from analysis.reports.report import study_report
from analysis.reports.sections.context import ReportContext
from analysis.rf.study import run_study
from analysis.studies.services import study_airport
from tests.attachments.made_up import attach, photo
from tests.helpers import STATION_B, add_stations, client_for, run_jobs
from tests.proposals.calls import act, call
from tests.proposals.steps import QUIET, approve, fresh, install, submit
from tests.reports.reading import pages_of
from tests.rf.build import snapshot, station

QUESTIONS = ("Who is affected", "The work", "Who pays", "Who agreed", "What to measure", "What to do")


def split(pdf):
    first, *appendix = pages_of(pdf)
    assert "Appendix 1. Behind the first page" in appendix[0]
    assert "Checked by" in first
    return first, " ".join(appendix)


def printed(user, study_id):
    return split(client_for(user).get(f"/studies/{study_id}/report.pdf").content)


def test_an_undecided_proposal_answers_every_question_and_a_rejected_one_orders_nothing(airline, coordinator):
    proposal = submit(airline, STATION_B)
    first, _ = printed(airline, proposal.study_id)
    for words in (*QUESTIONS, "Not decided yet", "Add B on 131.000 MHz", "not part of the proposal yet"):
        assert words in first
    assert "Not answered: Alpha Air, Charlie Cargo and Dune Regional." in first
    reject_proposal(proposal, actor=coordinator, reason="The roof is full.")
    first, appendix = printed(airline, proposal.study_id)
    assert "No work is to be done" in first and "no cost is assigned" in first
    assert "Suggested cure" not in first and "Measures of plan 1 that it pays for" not in appendix


def test_a_stale_study_and_a_superseded_one_say_so_in_the_headline(airline, ex1):
    proposal = submit(airline, QUIET)
    study_id = proposal.study_id
    add_stations(ex1, [STATION_B])
    assert "this study is out of date" in printed(airline, study_id)[0]
    act(airline, proposal, "revisions", stations=[QUIET | {"power_w": 4}])
    run_jobs()
    first, _ = printed(airline, study_id)
    assert "Superseded" in first and "Do not act on this report" in first


def test_much_work_on_neighbours_is_counted_and_listed_whole_in_the_appendix(airline, coordinator, ex1, monkeypatch):
    monkeypatch.setattr("analysis.reports.services._remedies", lambda study: None)  # a search here is slow
    names = [f"Concourse {n} operations and ramp control" for n in range(30)]
    rows = [
        {"name": name, "licensee": f"Carrier {n}", "frequency_mhz": f"{129 + n / 20:.3f}", "north_ft": 80 + 10 * n}
        for n, name in enumerate(names)
    ]
    add_stations(ex1, [STATION_B | row for row in rows])
    fittings = [{"station": name, "filters": "Bandpass cavity"} for name in names[:20]]
    proposal = submit(airline, STATION_B, fittings=fittings)
    request = proposal.concurrences.get(licensee__name="Carrier 19")
    call(coordinator, "post", f"concurrences/{request.pk}/answer/", answer="objected", comment="Said by Kim.")
    approve(coordinator, fresh(proposal), "Needed. " * 200, conditions=[f"Paint mast {n}." for n in range(15)])
    first, appendix = printed(airline, proposal.study_id)
    assert all(words in first for words in (*QUESTIONS, "Approved in spite of conflicts", "Objects: Carrier 19."))
    assert "(Carrier 19) the filter" in first  # the objector's comes first
    left = 20 - first.count("the filter Bandpass cavity")
    assert f"And {left} more ({left} on neighbours' radios, {left} not agreed): see appendix 1." in first
    assert appendix.count("the filter Bandpass cavity") == 20
    assert "Paint mast 14." in appendix and appendix.count("Needed.") >= 200


def test_long_names_in_another_script_leave_the_times_on_the_page():
    stations = [
        station(f"{'東' * 12}{n}", 130 + n / 20, 30 * n, licensee=f"{'Ж' * 60}{n}", proposed=not n) for n in range(8)
    ]
    airport = snapshot(*stations[:-1], replace(stations[-1], service="atc"))
    context = ReportContext(facts=["京" * 200] * 3, cautions=["Take care. " * 60] * 9)
    first, appendix = split(study_report(airport, run_study(airport), context=context))
    assert all(words in first for words in (*QUESTIONS, "in a busy hour", "more receivers", "See appendix 4."))
    assert appendix.count("care.") == 9 * 60


def test_a_study_as_built_is_labelled_until_it_passes_and_files_are_listed(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    attach(airline, "Roof <east>.jpg", photo(), inspection=proposal.pk)
    call(airline, "post", f"proposals/{proposal.pk}/inspection/as-built/", station="Q", power_w=3)
    run_jobs()
    built_id = proposal.studies.latest("pk").pk
    first, appendix = printed(airline, built_id)
    assert "As built: differs from the approval" in first and "3 W (approved:" in first
    assert "approved on another study" in first and "Superseded" not in first
    assert re.search(r"10\. Attachments .* Roof .?east.?\.jpg Photo Inspection", appendix)
    assert f"Study {built_id} is of what was built" in printed(airline, proposal.study_id)[0]
    install(coordinator, proposal)
    first, _ = printed(airline, built_id)
    assert "Installed: the work has passed" in first and "Do the work" not in first
    assert "The inspection has its own checklist" in first and "no answer on file" not in first


def test_a_removal_and_a_whole_airport_say_what_they_are(airline, coordinator, ex1):
    add_stations(ex1, [STATION_B | {"licensee": "Bravo Airways"}])
    study = study_airport(ex1)
    run_jobs()
    first, _ = printed(coordinator, study.pk)
    assert "Review of the whole airport" in first and "Not decided" not in first
    made = call(airline, "post", "proposals/", airport="EX1", removals=["B"])
    run_jobs()
    proposal = ex1.proposals.get(pk=made["id"])
    act(coordinator, proposal, "approve")
    first, _ = printed(airline, proposal.study_id)
    assert "Take B off the air." in first and "no receiver that would be worse off" in first


def test_an_incumbent_that_shares_a_cure_is_not_said_to_pay_for_the_new_station(airline, ex1):
    proposal = submit(airline, QUIET)
    proposal.revisions.update(cost_sharers={"Q": [ex1.transmitters.get(name="A").licensee_id]})
    first, _ = printed(airline, proposal.study_id)
    assert "MHz. Bravo Airways pays, and shares the cost of the cure with Alpha Air." in first
