import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.snapshots import baseline_snapshot
from analysis.proposals.inbox import inbox_for
from analysis.proposals.models import RemovalTask
from analysis.proposals.services import decisions, inspection
from analysis.proposals.services.inspection import checklist_of
from analysis.proposals.services.removal import decommission_proposal, finish_removal
from analysis.rf.rules import DECLARED_RULES
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import AntennaPair
from tests.helpers import STATION_B, add_stations
from tests.proposals.steps import BESIDE_QUIET, QUIET, approve, conflicts, fresh, install, put_on_air, station, submit

OURS = QUIET | {"licensee": "Bravo Airways"}


def answer_all(coordinator, proposal, **exceptions):
    """`exceptions` are answers by the end of an item's key."""
    answers = {
        item.key: exceptions.get(item.key.split(".")[-1].replace("-", "_"), "yes") for item in checklist_of(proposal)
    }
    inspection.save_inspection(proposal, answers, "", actor=coordinator)


def test_the_checklist_holds_conditions_figures_and_every_declared_rule(airline, coordinator):
    row = QUIET | {"declarations": {"antenna-tag": "yes"}}
    condition, built, *rules = checklist_of(approve(coordinator, submit(airline, row), conditions=["Paint it grey."]))
    assert condition.question == "Paint it grey."
    assert ("Frequency", "136.500 MHz") in built.facts
    assert [item.rule for item in rules] == list(DECLARED_RULES)
    assert [item.rule.id for item in rules if item.declared] == ["antenna-tag"]
    assert not any(item.answer for item in rules)


def test_an_inspection_passes_only_when_it_is_whole_and_the_work_is_done(airline, coordinator):
    proposal = approve(coordinator, submit(airline, QUIET))
    with pytest.raises(PermissionDenied):
        answer_all(airline, proposal)
    with pytest.raises(FieldErrors, match="one of yes, no"):
        answer_all(coordinator, proposal, weatherproofing="n/a")
    answer_all(coordinator, proposal, jumpers="")
    with pytest.raises(StateError, match="1 item still"):
        inspection.pass_inspection(proposal, actor=coordinator)
    answer_all(coordinator, proposal, as_approved="no")
    with pytest.raises(StateError, match="not done"):
        inspection.pass_inspection(proposal, actor=coordinator, reason="No reason can stand in for it.")
    answer_all(coordinator, proposal, weatherproofing="no")
    with pytest.raises(FieldErrors, match="written reason"):
        inspection.pass_inspection(proposal, actor=coordinator)
    assert station("Q").state == "reserved"
    inspection.pass_inspection(proposal, actor=coordinator, reason="They seal it tomorrow.")
    q = station("Q")
    assert (q.state, q.installed_on, q.declarations["weatherproofing"]) == ("active", timezone.localdate(), "no")


def test_until_a_change_is_inspected_a_newcomer_must_suit_both_forms(airline, neighbour, coordinator, ex1):
    add_stations(ex1, [OURS])
    change = approve(coordinator, submit(airline, QUIET | {"east_ft": -9000}))
    assert station("Q").antenna.east_ft == 9000
    at_the_old, at_the_new = BESIDE_QUIET, BESIDE_QUIET | {"east_ft": -9060}
    assert ("transmitter_noise", "Q") in conflicts(submit(neighbour, at_the_old).study)
    assert ("transmitter_noise", "Q (as approved)") in conflicts(submit(neighbour, at_the_new).study)
    with pytest.raises(FieldErrors, match="not inspected yet"):
        submit(airline, removals=["Q"])
    install(coordinator, change)
    assert station("Q").antenna.east_ft == -9000
    assert submit(neighbour, at_the_old).study.verdict == "clear"


def test_an_approved_radio_for_a_neighbour_is_counted_early_and_an_approved_filter_is_not(airline, coordinator, ex1):
    fittings = [{"station": "A", "radio": "Older VHF"}, {"station": "C", "filters": "Crystal filter"}]
    approve(coordinator, submit(airline, QUIET, fittings=fittings))
    stations = {one.name: one for one in baseline_snapshot(Inventory(ex1)).stations}
    assert (stations["A"].radio.name, stations["A (as approved)"].radio.name) == ("Default VHF", "Older VHF")
    assert (stations["C"].filters, "C (as approved)" in stations) == ((), False)


def test_a_withdrawn_change_is_no_longer_counted(airline, neighbour, coordinator, ex1):
    add_stations(ex1, [OURS])
    decisions.withdraw_proposal(
        approve(coordinator, submit(airline, QUIET | {"east_ft": -9000})), actor=airline, reason="No."
    )
    assert submit(neighbour, BESIDE_QUIET | {"east_ft": -9060}).study.verdict == "clear"
    assert station("Q").state == "active"


def test_a_removed_station_counts_until_it_is_seen_to_be_off_the_air(airline, neighbour, coordinator):
    first = put_on_air(coordinator, airline, QUIET)
    removal = approve(coordinator, submit(airline, removals=["Q"]))
    assert submit(neighbour, BESIDE_QUIET).study.verdict == "conflicts"
    install(coordinator, removal)
    assert (station("Q").state, fresh(first).state) == ("decommissioned", "decommissioned")
    assert removal.removal_tasks.get().text == "Remove the antenna and cable of Q."
    assert conflicts(submit(neighbour, BESIDE_QUIET).study) == {}


def test_a_new_radio_on_an_antenna_that_is_to_move_does_not_move_it_early(airline, coordinator, ex1):
    add_stations(ex1, [OURS])
    second = {"name": "R", "frequency_mhz": "129.000", "role": "receiver", "antenna": "Q"}
    proposal = approve(coordinator, submit(airline, QUIET | {"east_ft": -9000}, second))
    assert (station("Q").antenna.east_ft, station("R").antenna.east_ft) == (9000, -9000)
    install(coordinator, proposal)
    assert station("Q").antenna == station("R").antenna
    assert ex1.antennas.filter(name__startswith="Q").get().east_ft == -9000


def test_a_filter_entered_ahead_of_the_inspection_is_not_counted_twice(airline, coordinator, ex1):
    fitting = {"station": "Q", "filters": "Isolator"}
    add_stations(ex1, [QUIET | {"licensee": "Alpha Air"}])
    proposal = approve(coordinator, submit(airline, STATION_B, fittings=[fitting]))
    add_stations(ex1, [QUIET | {"licensee": "Alpha Air", "filters": "Isolator; Bandpass cavity", "power_w": 9}])
    install(coordinator, proposal)
    record = station("Q").as_data()
    assert (sorted(name for name, _ in record.filters), record.power_w) == (["Bandpass cavity", "Isolator"], 9)


def test_decommissioning_leaves_a_task_until_the_antenna_is_down(airline, neighbour, coordinator, ex1):
    proposal = put_on_air(coordinator, airline, QUIET)
    with pytest.raises(PermissionDenied):
        decommission_proposal(proposal, actor=airline, reason="We are leaving.")
    decommission_proposal(proposal, actor=coordinator, reason="They have left.")
    assert [antenna.name for antenna in ex1.antennas.retired()] == ["Q"]
    assert [item.kind for item in inbox_for(airline)] == ["remove"]
    with pytest.raises(PermissionDenied):
        finish_removal(RemovalTask.objects.get(), actor=neighbour)
    finish_removal(RemovalTask.objects.get(), actor=airline)
    assert (list(ex1.antennas.retired()), inbox_for(airline)) == ([], [])


def test_a_shared_antenna_stays_when_one_radio_goes(airline, coordinator, ex1):
    add_stations(ex1, [OURS])
    proposal = put_on_air(
        coordinator, airline, {"name": "R", "frequency_mhz": "129.000", "role": "receiver", "antenna": "Q"}
    )
    decommission_proposal(proposal, actor=coordinator, reason="Not needed.")
    task = RemovalTask.objects.get()
    assert "antenna stays" in task.text
    finish_removal(task, actor=airline)
    assert station("Q").antenna.removed_on is None


def test_a_new_antenna_does_not_inherit_a_retired_namesakes_measured_isolation(airline, coordinator):
    proposal = put_on_air(coordinator, airline, STATION_B | {"east_ft": 9000})
    AntennaPair.objects.create(antenna_a=station("A").antenna, antenna_b=station("B").antenna, isolation_db=120)
    decommission_proposal(proposal, actor=coordinator, reason="Moved.")
    assert conflicts(submit(airline, STATION_B).study)["transmitter_im", "D"] == 18.9
