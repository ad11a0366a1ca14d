"""A study keeps 20 findings for each receiver and mechanism. Nothing that follows from it may depend on that."""

import pytest

from analysis.proposals.assessment.acceptances import standing_reasons
from analysis.proposals.assessment.history import revision_history
from analysis.rf.study import run_study
from analysis.studies.results.storage import load_result
from sites.stations.services.inventory import set_state
from tests.helpers import add_stations
from tests.proposals.steps import approve, revise, station, submit
from tests.studies.build import row, studied

# A receiver with a row of 22 transmitters beside it, each of another licensee. The furthest is in its last conflict.
LISTENER = {"name": "L", "frequency_mhz": "136.900", "role": "receiver", "east_ft": 9000, "north_ft": 0}
LISTENER |= {"height_ft": 30}
NOISY = [
    row(f"T{n}", f"{136.5 + 0.025 * (n % 2):.3f}", 9000, 61 + n, licensee=f"Tenant {n}", role="transmitter")
    for n in range(22)
]


@pytest.fixture
def crowded(ex1, airline):
    add_stations(ex1, NOISY)
    proposal = submit(airline, LISTENER)
    assert not proposal.study.findings.involving(["T21"]).conflicts().exists()
    return proposal


def test_a_licensee_whose_conflict_is_past_the_cut_is_asked_to_concur(crowded):
    asked = {request.licensee.name: request.effects for request in crowded.concurrences.all()}
    assert set(asked) == {one["licensee"] for one in NOISY}
    assert asked["Tenant 21"] == ["T21 (136.525 MHz) would disturb a pending station on 136.900 MHz."]


def test_an_older_station_at_fault_pays_though_its_conflict_is_past_the_cut(ex1, airline):
    add_stations(ex1, [*NOISY[:-1], NOISY[-1] | {"declarations": {"filters-fitted": "no"}}])
    study = submit(airline, LISTENER).study
    uncut = run_study(study.snapshot, keep=None).findings
    payers = {payer for one in uncut if one.severity == "conflict" for payer in one.responsible}
    assert "Tenant 21" in payers
    assert not study.findings.conflicts().filter(responsible__contains="Tenant 21").exists()
    assert f"and {len(payers) - 2} others to fix" in study.summary
    assert "also for Tenant 21 to fix" in load_result(study).notes[-1]


def test_a_reason_stands_on_a_conflict_that_comes_out_from_past_the_cut(crowded, coordinator, ex1):
    approve(coordinator, crowded, reason="It only listens now and then.")
    for name in ("T0", "T1", "T2", "T3"):
        set_state(station(name), "decommissioned", actor=None, reason="Gone.")
    study = studied(ex1)
    uncovered = study.findings.conflicts().get(victim="L", source_1="T21", mechanism="transmitter_noise")
    assert standing_reasons(study)[uncovered.key].reason == "It only listens now and then."


def test_a_conflict_that_only_falls_past_the_cut_has_not_gone_with_a_revision(crowded, airline):
    across = revise(airline, crowded, LISTENER | {"north_ft": 143})  # now T0 is the furthest
    assert not across.study.findings.involving(["T0"]).conflicts().exists()
    assert revision_history(across)[-1].went.conflicts == 0


def test_nor_is_it_cleared_since_an_airports_last_study(ex1):
    studied(ex1, *NOISY, LISTENER)
    assert studied(ex1, LISTENER | {"north_ft": 143}).detail.outcome["since"]["cleared"] == 0
