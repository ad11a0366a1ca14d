"""The report and the labels, from the pages and the API."""

from analysis.proposals.services.decisions import add_conditions, reject_proposal, withdraw_proposal
from analysis.studies.services import study_airport
from sites.models import Licensee
from tests.browser import log_in, look_over
from tests.helpers import STATION_B, add_stations, api_for, client_for, run_jobs
from tests.proposals.steps import BESIDE_QUIET, QUIET, approve, install, station, submit
from tests.reports.reading import pages_of, text_of


def test_the_page_and_the_api_give_the_report_with_remedies_that_nobody_had_sought(airline, coordinator):
    study = submit(airline, STATION_B).study
    page = client_for(coordinator).get(f"/studies/{study.pk}/report.pdf")
    api = api_for(coordinator).get(f"/api/v1/studies/{study.pk}/report.pdf", HTTP_ACCEPT="application/pdf")
    assert page["Content-Type"] == api["Content-Type"] == "application/pdf"
    assert text_of(page.content) == text_of(api.content)
    assert "from 5 to 0" in text_of(page.content)


def test_the_applicants_report_gives_no_figure_of_a_neighbour(airline, coordinator):
    study = submit(airline, STATION_B).study
    full, own = (
        text_of(client_for(user).get(f"/studies/{study.pk}/report.pdf").content) for user in (coordinator, airline)
    )
    # A's power, its IM attenuation, its level at an aircraft, the path to C, and where D stands.
    for figure in ("20 W", "A's IM attenuation", "−81.9", "1,000 ft", "−2,000"):
        assert figure in full
        assert figure not in own
    assert "A Alpha Air 130.400" in own
    assert "= Level at C −91.4 dBm" in own


def test_a_report_says_that_its_study_is_stale(airline, ex1):
    study = submit(airline, QUIET).study
    url, caution = f"/studies/{study.pk}/report.pdf", "has changed since"
    assert caution not in text_of(client_for(airline).get(url).content)
    add_stations(ex1, [STATION_B])
    assert caution in pages_of(client_for(airline).get(url).content)[0]


def test_a_report_warns_of_a_clash_with_a_rival_without_naming_it(airline, neighbour):
    study = submit(airline, QUIET).study
    submit(neighbour, BESIDE_QUIET)
    text = text_of(client_for(airline).get(f"/studies/{study.pk}/report.pdf").content)
    assert "clashes with 1 other pending proposal" in text
    assert "Secret" not in text


def test_an_approved_proposals_report_opens_with_the_filter_that_it_owes_a_neighbour(airline, coordinator):
    proposal = submit(airline, QUIET, fittings=[{"station": "A", "filters": "Bandpass cavity"}])
    approve(coordinator, proposal, conditions=["Paint the mast."])
    first = pages_of(client_for(airline).get(f"/studies/{proposal.study_id}/report.pdf").content)[0]
    for expected in ("Give A (Alpha Air) the filter Bandpass cavity", "was approved on this study", "Paint the mast."):
        assert expected in first
    assert "asks for no further work" not in first


def test_a_report_carries_the_approval_its_reason_and_conditions_and_orders_no_other_plan(airline, coordinator):
    proposal = approve(coordinator, submit(airline, STATION_B), "C & D <agree>.", conditions=["Paint the mast."])
    pdf = client_for(airline).get(f"/studies/{proposal.study_id}/report.pdf").content
    first = pages_of(pdf)[0]
    for expected in (f"approved on this study, by {coordinator} on", "Reason: C & D <agree>.", "5 of 5", "Paint the"):
        assert expected in first
    assert "Suggested cure" not in first
    assert f"No. 1, 2, 3, 4 and 5: accepted by {coordinator} on" in text_of(pdf)


def test_a_rejected_proposals_report_gives_the_reason_and_no_condition_of_approval(airline, coordinator):
    proposal = submit(airline, QUIET)
    add_conditions(proposal, ["Paint the mast."], actor=coordinator)
    reject_proposal(proposal, actor=coordinator, reason="The roof is full.")
    first = pages_of(client_for(airline).get(f"/studies/{proposal.study_id}/report.pdf").content)[0]
    assert "was rejected on this study" in first and "Reason: The roof is full." in first
    assert "Paint the mast." not in first


def test_a_withdrawn_approval_does_not_read_as_standing(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    withdraw_proposal(proposal, actor=airline, reason="The gate has moved.")
    first = pages_of(client_for(airline).get(f"/studies/{proposal.study_id}/report.pdf").content)[0]
    assert "The proposal has since been withdrawn, by" in first


def test_the_airports_report_gives_the_reasons_that_stand_on_its_conflicts(airline, coordinator, ex1):
    install(coordinator, approve(coordinator, submit(airline, STATION_B), "C and D agree."))
    study = study_airport(ex1)
    run_jobs()
    text = text_of(client_for(coordinator).get(f"/studies/{study.pk}/report.pdf").content)
    assert "Conflicts accepted in writing: 5 of 5" in text
    assert "Reason: C and D agree." in text


def test_there_is_no_report_of_a_study_that_is_not_done(airline):
    study = submit(airline, STATION_B, study=False).study
    assert api_for(airline).get(f"/api/v1/studies/{study.pk}/report.pdf").status_code == 409
    page = client_for(airline).get(f"/studies/{study.pk}/report.pdf", follow=True)
    assert "needs a study that is done" in page.text


def test_a_rival_finds_neither_the_report_nor_the_labels(airline, neighbour):
    proposal = submit(airline, STATION_B)
    for path in (f"/studies/{proposal.study_id}/report.pdf", f"/proposals/{proposal.pk}/labels/"):
        assert client_for(neighbour).get(path).status_code == 404
        assert api_for(neighbour).get(f"/api/v1{path}").status_code == 404


def test_a_transmitter_gets_a_tag_three_cable_labels_and_a_face_and_a_receiver_no_face(coordinator):
    def kinds(name):
        labels = api_for(coordinator).get(f"/api/v1/stations/{station(name).pk}/labels/").json()["labels"]
        return [label["kind"] for label in labels]

    assert kinds("A") == ["antenna_tag", "cable", "cable", "cable", "transmitter"]
    assert kinds("C") == ["antenna_tag", "cable", "cable", "cable"]


def test_the_sheet_names_what_is_not_on_file(coordinator):
    sheet = client_for(coordinator).get(f"/stations/{station('A').pk}/labels/").text
    assert "Not on file: the call sign, the owner&#x27;s contact" in sheet


def test_a_proposals_labels_print_on_one_page_as_typed(page, airline):
    Licensee.objects.filter(name="Bravo Airways").update(contact_phone="555-0100")
    proposal = submit(airline, STATION_B | {"frequency_mhz": "131.010", "call_sign": "W<i>1"}, study=False)
    log_in(page, airline)
    page.goto(f"/proposals/{proposal.pk}/labels/")
    assert "not approved" in page.inner_text("main")
    look_over(page)
    page.evaluate("() => { window.print = () => (window.printed = true); }")
    page.get_by_role("button", name="Print").click()
    assert page.evaluate("window.printed")
    (printed,) = pages_of(page.pdf(format="Letter"))
    assert printed.count("131.010 MHz") == 5
    assert "W<i>1" in printed
    assert "555-0100" in printed
    assert "Print" not in printed
