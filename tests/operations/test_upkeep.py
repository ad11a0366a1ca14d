import re
from dataclasses import replace
from datetime import timedelta

import pytest
from django.utils import timezone

from analysis.models import Finding, Study, StudyRound
from analysis.proposals.contents import Contents
from analysis.proposals.services.decisions import reject_proposal
from analysis.proposals.services.submission import submit_proposal
from analysis.studies import services
from analysis.studies.packing import pack_snapshot
from analysis.upkeep.replay import differences_on_replay
from analysis.upkeep.retention import prune_rounds, prune_studies
from analysis.upkeep.services import start_round, study_stale_airports, study_stale_proposals
from sites.base.jobs.maintenance import prune_jobs
from sites.base.memory import forget_all
from sites.errors import InputError
from sites.models import Airport, Licensee
from tests.helpers import STATION_B, add_stations, client_for, run_jobs


def fall_quiet():
    Airport.objects.update(inventory_changed_at=timezone.now() - timedelta(minutes=1))


def age(**span):
    Study.objects.update(finished_at=timezone.now() - timedelta(**span))


def studied(airport, **options):
    study = services.study_airport(airport, **options)
    run_jobs()
    return study.pk


def kept(**filters):
    return sorted(Study.objects.filter(**filters).values_list("pk", flat=True))


@pytest.fixture
def proposal(ex1, airline):
    bravo = Licensee.objects.get(name="Bravo Airways")
    proposal = submit_proposal(ex1, bravo, Contents(stations=[STATION_B]), actor=airline)
    run_jobs()
    proposal.refresh_from_db()
    return proposal


def test_a_burst_of_edits_causes_one_study(ex1, outsider, settings):
    settings.AFC_QUIET_SECONDS = 50
    for power_w in range(5, 10):
        add_stations(ex1, [STATION_B | {"power_w": power_w}])
        study_stale_airports()
    assert not Study.objects.exists()
    fall_quiet()
    for _ in range(2):
        study_stale_airports()
        run_jobs()
    study = Study.objects.get()  # and none of the outsider's airport, which has no stations
    assert (study.status, study.is_stale) == ("done", False)
    assert [station.power_w for station in study.snapshot.stations if station.name == "B"] == [9]


def test_many_stale_airports_go_in_the_batch_lane(ex1):
    for code in ("EX2", "EX3"):
        add_stations(Airport.objects.create(code=code, name="Made up", latitude=40, longitude=-100), [STATION_B])
    fall_quiet()
    study_stale_airports()
    assert list(Study.objects.values_list("lane", flat=True)) == ["batch"] * 3


def test_an_airport_of_which_no_snapshot_can_be_taken_gets_one_failed_study(ex1, monkeypatch):
    def refuse(airport):
        raise InputError("A names a radio that is gone.")

    monkeypatch.setattr(services, "airport_snapshot", refuse)
    fall_quiet()
    for _ in range(2):
        study_stale_airports()
        run_jobs()
    assert list(Study.objects.values_list("status", "error")) == [("failed", "A names a radio that is gone.")]


def test_a_stale_proposal_is_studied_again_at_once_but_never_twice_at_a_time(ex1, proposal):
    for _ in range(3):
        ex1.mark_changed()
        study_stale_proposals()
    assert len(kept(proposal=proposal)) == 2
    for _ in range(2):
        run_jobs()
        study_stale_proposals()
    proposal.refresh_from_db()
    assert (len(kept(proposal=proposal)), proposal.study.status, proposal.study.is_stale) == (3, "done", False)


def test_pruning_keeps_the_latest_two_and_those_that_someone_may_be_reading(ex1, coordinator):
    add_stations(ex1, [STATION_B])
    asked_for, routine, previous, latest = studied(ex1, actor=coordinator), studied(ex1), studied(ex1), studied(ex1)
    prune_studies()
    assert kept() == [asked_for, routine, previous, latest]
    age(hours=1)
    prune_studies()
    assert kept() == [asked_for, previous, latest]
    age(days=31)
    prune_studies()
    assert kept() == [previous, latest]
    assert set(Finding.objects.values_list("study", flat=True)) == {previous, latest}


def test_failed_studies_push_out_no_result_and_go_once_there_is_a_newer_one(ex1):
    ids = [studied(ex1) for _ in range(5)]
    Study.objects.filter(pk__in=[ids[1], ids[3], ids[4]]).update(status="failed", verdict="")
    age(hours=1)
    prune_studies()
    assert kept() == [ids[0], ids[2], ids[3], ids[4]]


def test_a_study_that_a_decision_rests_on_is_never_pruned(ex1, proposal, coordinator):
    for _ in range(5):
        ex1.mark_changed()
        study_stale_proposals()
        run_jobs()
    proposal.refresh_from_db()
    reject_proposal(proposal, actor=coordinator, reason="Too close.")
    first, decided_on, _, _, previous, latest = kept(proposal=proposal)
    proposal.decisions.update(study=decided_on)
    age(days=3650)
    prune_studies()
    assert kept(proposal=proposal) == [first, decided_on, previous, latest]


def test_a_study_whose_report_was_printed_is_never_pruned(ex1, coordinator):
    reported, _, previous, latest = (studied(ex1) for _ in range(4))
    assert client_for(coordinator).get(f"/studies/{reported}/report.pdf").status_code == 200
    age(days=3650)
    prune_studies()
    assert kept() == [reported, previous, latest]


def test_a_throw_away_job_is_deleted_once_its_time_is_up_unless_it_is_held(ex1, proposal, monkeypatch):
    monkeypatch.setattr(Study, "kept_for", timedelta(days=1))
    studied(ex1)
    age(days=2)
    recent, pending = studied(ex1), services.study_airport(ex1).pk
    prune_jobs()
    assert kept() == [proposal.study_id, recent, pending]


def test_an_old_round_is_deleted_once_it_has_ended_and_its_studies_stay(ex1):
    start_round(None)
    StudyRound.objects.update(created_at=timezone.now() - timedelta(days=31))
    prune_rounds()
    run_jobs()
    prune_rounds()
    assert (StudyRound.objects.count(), Study.objects.count()) == (0, 1)


def test_a_stored_study_runs_again_the_same_after_the_inventory_has_changed(ex1, proposal):
    add_stations(ex1, [STATION_B | {"name": "A", "frequency_mhz": "129.000", "east_ft": 900}])
    assert proposal.study.conflict_count
    assert differences_on_replay(proposal.study) == []


def test_a_replay_names_what_differs(proposal):
    study = proposal.study
    louder = [replace(one, power_w=one.power_w * 10) if one.name == "A" else one for one in study.snapshot.stations]
    study.detail.packed_snapshot = pack_snapshot(replace(study.snapshot, stations=tuple(louder)))
    study.detail.save()
    forget_all()
    study = Study.objects.get(pk=study.pk)
    changed = r"Changed: transmitter_im at D from B, A, from a conflict at -82\.\d+ dBm to a conflict at -72\.\d+ dBm"
    assert re.search(changed, "\n".join(differences_on_replay(study)))
