"""The installer's part, and work that was built otherwise than approved."""

from analysis.dashboards.agenda import agenda
from analysis.proposals.inbox import inbox_for
from analysis.proposals.services.inspection import checklist_of
from analysis.studies.models import Study
from sites.models import AntennaPair, Mail
from sites.roofs.services import add_gate, add_roof
from tests.helpers import STATION_B, add_stations, client_for, run_jobs
from tests.proposals.calls import act, call, events, read, shown, take_mail
from tests.proposals.steps import BESIDE_QUIET, QUIET, approve, conflicts, fresh, install, station, submit
from tests.roofs.made_up import box, position

# Where the guidelines' example has B, whose product with A is then 18.9 dB too strong at D.
AT_B = {"east_ft": 60}
FAR_B = STATION_B | {"east_ft": 9000}


def checklist(user, proposal):
    return read(user, f"proposals/{proposal.pk}/inspection/")


def answer_yes(user, proposal, path="inspection/"):
    answers = {item.key: "yes" for item in checklist_of(proposal)}
    return call(user, "patch", f"proposals/{proposal.pk}/{path}", answers=answers)


def built(user, proposal, name, **columns):
    """State it, and return the assessment once it is studied."""
    act(user, proposal, "inspection/as-built", station=name, **columns)
    run_jobs()
    return checklist(user, proposal)["as_built"]


def test_the_installer_asks_and_the_coordinator_sends_back_and_then_confirms(airline, coordinator, ex1):
    proposal = approve(coordinator, submit(airline, QUIET))
    assert "still to answer" in act(airline, proposal, "inspection/ready", 409)["error"]["message"]
    items = answer_yes(airline, proposal, "inspection/installer/")["items"]
    assert {(item["installer_answer"], item["answer"]) for item in items} == {("yes", "")}
    take_mail(coordinator)
    assert act(airline, proposal, "inspection/ready")["ready_by"] == "airline"
    assert "Ready for inspection" in take_mail(coordinator)[0]
    assert [item.detail for item in inbox_for(coordinator)] == ["Bravo Airways says that it is ready."]
    assert (inbox_for(airline), agenda(coordinator, ex1, None)[0].title) == ([], "Inspect 1 installation")
    assert "still to answer" in act(coordinator, proposal, "install", 409)["error"]["message"]
    assert " checked" not in client_for(coordinator).get(f"/proposals/{proposal.pk}/inspection/").text

    act(coordinator, proposal, "inspection/send-back", 400)
    assert act(coordinator, proposal, "inspection/send-back", reason="Seal it.")["ready_at"] is None
    assert "Seal it." in take_mail(airline)[-1]
    assert "Seal it." in client_for(airline).get(proposal.get_absolute_url()).text
    assert "sent it back" in inbox_for(airline)[0].detail
    assert act(airline, proposal, "inspection/ready")["sent_back_for"] == ""
    assert install(coordinator, proposal).current_revision.number == 1
    call(airline, "patch", f"proposals/{proposal.pk}/inspection/installer/", 409, notes="Late.")


def test_each_side_is_led_to_the_others_noes_and_to_what_is_unanswered(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    page, sealed = proposal.get_absolute_url(), f"station.{station('Q').pk}.weatherproofing"
    answers = {item.key: "yes" for item in checklist_of(proposal) if item.key != sealed}
    refused = client_for(airline).post(f"{page}installation/", answers | {"ready": ""}).content.decode()
    assert f'href="#{sealed}">Go to the first one' in refused
    assert f'id="{sealed}"' in refused
    client_for(airline).post(f"{page}installation/", {sealed: "no", "ready": ""})
    listed = f'href="#{sealed}">Outdoor connections sealed</a> (required)'
    assert listed in client_for(coordinator).get(f"{page}inspection/").content.decode()
    assert listed not in client_for(airline).get(f"{page}inspection/").content.decode()
    client_for(coordinator).post(f"{page}inspection/", {sealed: "no", "send_back": "", "to_mend": "Seal it."})
    assert Mail.objects.get(recipient=airline.email, subject__contains="Sent back").reply_to == coordinator.email
    assert listed in client_for(airline).get(f"{page}inspection/").content.decode()


def test_harmless_differences_pass_with_no_reason_and_enter_the_inventory(airline, coordinator):
    second = {"name": "R", "frequency_mhz": "129.000", "role": "receiver", "antenna": "Q"}
    proposal = approve(coordinator, submit(airline, QUIET | {"im_attenuation_db": 60}, second))
    answer_yes(coordinator, proposal)
    act(airline, proposal, "inspection/as-built", station="q", east_ft=9020, height_ft="10 m")
    assert "still to answer" in act(coordinator, proposal, "install", 409)["error"]["message"]
    answer_yes(coordinator, proposal)
    assert "has not finished" in act(coordinator, proposal, "install", 409)["error"]["message"]
    found = built(airline, proposal, "Q", power_w=4, radio="Modern VHF", cable="LMR-400", cable_length_ft=40)
    differing = {one["station"]: {its["field"] for its in one["differences"]} for one in found["stations"]}
    assert differing["R"] == {"east_ft", "height_ft"}
    assert differing["Q"] - differing["R"] == {"power_w", "radio", "im_attenuation_db", "cable", "cable_length_ft"}
    assert (found["reason_needed_for"], station("Q").antenna.east_ft) == ([], 9000)
    install(coordinator, proposal)
    q, after = station("Q").as_data(), shown(airline, proposal)
    assert (q.east_ft, round(q.height_ft, 1), q.power_w, q.radio, q.im_attenuation_db) == (
        9020,
        32.8,
        4,
        "Modern VHF",
        None,
    )
    assert station("R").antenna == station("Q").antenna
    assert (after["study_id"], after["revision"]["stations"][0]["power_w"]) == (found["study_id"], 4)
    assert "Q: Power 4 W (approved: 5 W)" in events(airline, "proposal.installed")[0]["after"]["as_built"]
    assert "Revision 2 taken at the inspection" in client_for(airline).get(proposal.get_absolute_url()).text


def test_what_is_worse_passes_only_with_a_reason_on_the_study_that_was_read(airline, neighbour, coordinator):
    proposal = approve(coordinator, submit(airline, FAR_B))
    found = built(airline, proposal, "B", **AT_B)
    assert conflicts(Study.objects.get(pk=found["study_id"]))["transmitter_im", "D"] == 18.9
    assert "new or worse conflict" in found["reason_needed_for"][0]
    answer_yes(airline, proposal, "inspection/installer/")
    act(airline, proposal, "inspection/ready")
    mail = take_mail(coordinator)[-1]
    assert "B: Feet east 60 ft (approved: 9000 ft)" in mail
    assert ("does not pass" in mail, "Clear" in mail) == (True, False)
    answer_yes(coordinator, proposal)
    act(coordinator, proposal, "install", 400, study_id=found["study_id"])
    act(coordinator, proposal, "install", 400, reason="Known.")
    act(coordinator, proposal, "install", 409, reason="Known.", study_id=proposal.study_id)
    take_mail(neighbour)
    passed = act(coordinator, proposal, "install", reason="Known.", study_id=found["study_id"])
    assert (passed["verdict"], station("B").antenna.east_ft) == ("conflicts", 60)
    assert "built otherwise than approved" in take_mail(neighbour)[0]
    assert {one.reason for one in proposal.acceptances.all()} == {"Known."}


def test_an_accepted_conflict_needs_a_new_reason_only_if_it_has_grown(airline, coordinator):
    proposal = approve(coordinator, submit(airline, STATION_B))
    assert built(airline, proposal, "B", radio_model="Any 100")["reason_needed_for"] == []
    assert "new or worse" in built(airline, proposal, "B", power_w=9)["reason_needed_for"][0]
    assert built(airline, proposal, "B", as_approved=True) is None


def test_a_station_that_came_in_between_is_counted(airline, coordinator, ex1):
    proposal = approve(coordinator, submit(airline, QUIET))
    first = built(airline, proposal, "Q", east_ft=-9000)
    answer_yes(coordinator, proposal)
    add_stations(ex1, [BESIDE_QUIET | {"east_ft": -9060, "licensee": "Alpha Air"}])
    act(coordinator, proposal, "install", 409)
    run_jobs()
    assert (first["verdict"], checklist(airline, proposal)["as_built"]["verdict"]) == ("clear", "conflicts")


def test_a_measured_isolation_holds_only_at_the_approved_spot(airline, coordinator):
    proposal = approve(coordinator, submit(airline, FAR_B))
    AntennaPair.objects.create(antenna_a=station("A").antenna, antenna_b=station("B").antenna, isolation_db=120)
    stayed, moved = (built(airline, proposal, "B", **columns)["study_id"] for columns in ({"power_w": 6}, AT_B))
    assert [len(Study.objects.get(pk=pk).snapshot.pairs) for pk in (stayed, moved)] == [1, 0]


def test_a_change_that_was_only_paperwork_is_inspected_in_full_once_it_is_built_otherwise(airline, coordinator, ex1):
    add_stations(ex1, [QUIET | {"licensee": "Bravo Airways"}])
    proposal = approve(coordinator, submit(airline, QUIET | {"call_sign": "WXY1"}))
    assert len(checklist_of(proposal)) == 1
    built(airline, proposal, "Q", power_w=8)
    assert len(checklist_of(proposal)) > 1
    install(coordinator, proposal)
    assert (station("Q").power_w, station("Q").call_sign) == (8, "WXY1")


def test_other_work_on_a_neighbours_station_takes_a_reason_and_tells_nothing_of_it(
    airline, neighbour, coordinator, ex1
):
    add_stations(
        ex1, [QUIET | {"name": "N", "east_ft": -9000, "licensee": "Charlie Cargo", "filters": "Crystal filter"}]
    )
    row = QUIET | {"frequency_mhz": "136.900"}
    proposal = approve(coordinator, submit(airline, row, fittings=[{"station": "N", "filters": "Isolator"}]))
    act(airline, proposal, "inspection/as-built", 400, station="N", power_w=1)
    found = built(airline, proposal, "N", filters="Bandpass cavity")
    assert "neighbour's station" in found["reason_needed_for"][-1]
    assert "Crystal" not in str(checklist(airline, proposal))
    form = client_for(airline).get(f"/proposals/{proposal.pk}/as-built/{station('N').pk}/").context["form"]
    assert form.initial == {"filters": "Bandpass cavity", "radio": ""}
    answer_yes(coordinator, proposal)
    act(coordinator, proposal, "install", reason="Its owner agreed.", study_id=found["study_id"])
    assert sorted(name for name, _ in station("N").as_data().filters) == ["Bandpass cavity", "Crystal filter"]
    assert "N was given the filter Bandpass cavity" in take_mail(neighbour)[-1]
    assert fresh(proposal).current_revision.fittings[0]["filters"] == "Bandpass cavity"


def test_the_installer_gives_the_exact_spot_of_what_was_approved_by_its_gate(airline, coordinator, ex1):
    add_roof(ex1, {"name": "Shed", "outline": box(ex1, 8900, -100, 9100, 100), "height_ft": 30}, actor=None)
    add_gate(ex1, {"name": "Z1", **position(ex1, 9000, -120)}, actor=None)
    proposal = approve(
        coordinator, submit(airline, {"name": "Q", "frequency_mhz": "136.500", "power_w": 5, "gate": "Z1"})
    )
    browser, path = client_for(airline), f"/proposals/{proposal.pk}/"
    assert "Known only roughly" in browser.get(f"{path}inspection/").text
    typed = {"gate": "Z1", "roof": "", "power_w": "5", "above_roof_ft": "8", "height_ft": "", **position(ex1, 9050, 20)}
    assert browser.post(f"{path}as-built/{station('Q').pk}/", typed).status_code == 302
    run_jobs()
    assert "Known only roughly" not in browser.get(f"{path}inspection/").text
    install(coordinator, proposal)
    q = station("Q").as_data()
    assert (q.rough, q.above_roof_ft, q.gate) == (False, 8, "Z1")


def test_bad_figures_are_refused_by_column_and_the_form_keeps_them(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    for column, value in ("power_w", "lots"), ("frequency_mhz", "136.600"), ("station", "A"), ("radio", {"a": 1}):
        refused = act(airline, proposal, "inspection/as-built", 400, **{"station": "Q", column: value})
        assert list(refused["error"]["fields"]) == [column]
    page = client_for(airline).post(f"/proposals/{proposal.pk}/as-built/{station('Q').pk}/", {"power_w": "lots"})
    assert (list(page.context["form"].errors), 'value="lots"' in page.text) == (["power_w"], True)
    assert checklist(airline, proposal)["as_built"] is None
