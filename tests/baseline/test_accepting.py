"""The worked example has five conflicts: a product at C and at D, noise at B, and several together at A and at B."""

from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from analysis.baseline.models import ConflictAcceptance
from analysis.baseline.services import accept_conflicts, open_conflicts, withdraw_acceptance, withdraw_conflicts
from analysis.baseline.standing import standing_of, standing_reasons
from analysis.interference.models import InterferenceReport
from analysis.rf.study import find_conflicts
from analysis.studies.models import Study
from analysis.studies.results.comparison import Extent, has_grown
from analysis.studies.results.storage import load_news
from analysis.studies.services import study_airport
from analysis.upkeep.retention import prune_studies
from sites.audit.models import Event
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.stations.services.inventory import set_state
from tests.baseline.steps import LISTENER, NOISY, accept, as_of_engine_1, in_days, open_at
from tests.helpers import add_stations
from tests.studies.build import BRAVO_B, approve_b, finished, propose, row, studied


def test_conflicts_are_accepted_singly_by_receiver_and_all_at_once(ex1, coordinator):
    study = studied(ex1, BRAVO_B)
    assert open_at(study) == "ABBCD"
    accept(coordinator, study, study.findings.conflicts().filter(victim="C"), "Only at night.")
    assert open_at(study) == "ABBD"
    accept(coordinator, study, open_conflicts(study, victim="B"))
    assert open_at(study) == "AD"
    assert accept(coordinator, study).conflicts.count() == 2
    assert standing_of(study).is_settled
    assert standing_reasons(study)[study.findings.conflicts().get(victim="C").key].reason == "Only at night."
    study.refresh_from_db()
    assert (study.verdict, study.conflict_count) == ("conflicts", 5)
    first = Event.objects.filter(action="airport.conflicts_accepted").earliest("pk")
    assert (first.actor, first.reason, first.after["receivers"]) == (coordinator, "Only at night.", "C")
    with pytest.raises(StateError, match="no open conflict"):
        accept(coordinator, study)


def test_an_acceptance_outlives_its_study(ex1, coordinator):
    first = studied(ex1, BRAVO_B)
    accept(coordinator, first)
    studied(ex1)
    last = studied(ex1, row("Far", "120.000", 45_000))
    Study.objects.update(finished_at=timezone.now() - timedelta(days=1))
    prune_studies()
    assert not Study.objects.filter(pk=first.pk).exists()
    assert standing_of(last).is_settled


def test_a_conflict_that_gets_worse_comes_back_and_says_by_how_much(ex1, coordinator):
    accept(coordinator, studied(ex1, BRAVO_B | {"im_attenuation_db": 45}))
    study = studied(ex1, BRAVO_B | {"im_attenuation_db": 40})  # only the product that is made in B rises
    (back,) = standing_of(study).open
    assert (back.victim, back.lapse.sentence) == ("D", "It has got worse since it was accepted: it is 5.0 dB stronger.")
    accept(coordinator, study)
    assert standing_of(study).is_settled


@pytest.mark.parametrize(
    ("mechanism", "excess_db", "probability", "grown"),
    [
        ("blocking", 5.04, 0.01, False),
        ("blocking", 5.1, 0.01, True),
        ("blocking", 1, 0.0105, True),
        ("combined", 5.4, 0.0109, False),
        ("combined", 5.6, 0.01, True),
        ("combined", 5, 0.0112, True),
    ],
)
def test_only_an_estimate_is_given_room_to_move(mechanism, excess_db, probability, grown):
    assert has_grown(mechanism, Extent(excess_db, None, probability), Extent(5, None, 0.01)) is grown


def test_an_open_report_brings_back_what_it_names(ex1, coordinator):
    study = studied(ex1, BRAVO_B)
    accept(coordinator, study)
    station = ex1.transmitters.get(name="C")
    report = InterferenceReport.objects.create(airport=ex1, station=station, reported_by=coordinator)
    assert open_at(study) == "C"
    report.heard = [ex1.transmitters.get(name="A").pk]
    report.save()
    from_a = {one.key for one in study.findings.conflicts().caused_by(["A"])}
    assert {one.key for one in standing_of(study).open} == from_a
    assert {one.lapse.report_id for one in standing_of(study).open} == {report.pk}
    InterferenceReport.objects.update(resolved_at=timezone.now(), outcome="stopped")
    assert standing_of(study).is_settled


def test_conflicts_come_back_on_their_review_date(ex1, coordinator):
    study = studied(ex1, BRAVO_B)
    accept(coordinator, study)
    ConflictAcceptance.objects.update(review_on=in_days(1))
    assert open_at(study) == ""
    ConflictAcceptance.objects.update(review_on=in_days(0))
    assert [one.lapse.cause for one in standing_of(study).open] == ["review"] * 5
    assert standing_reasons(study) == {}


def test_withdrawing_opens_them_again(ex1, coordinator):
    study = studied(ex1, BRAVO_B)
    acceptance = accept(coordinator, study)
    withdraw_conflicts(coordinator, ex1, study.findings.conflicts().filter(victim="D"))
    assert open_at(study) == "D"
    withdraw_acceptance(coordinator, acceptance, "A mistake.")
    assert open_at(study) == "ABBCD"
    assert Event.objects.filter(action="airport.acceptance_withdrawn").latest("pk").before["conflicts"] == 4


def test_what_an_approval_accepted_counts_and_can_be_withdrawn(ex1, coordinator):
    approve_b(ex1, coordinator, "Agreed by all.")
    study = studied(ex1)
    assert standing_of(study).is_settled
    at_c = study.findings.conflicts().get(victim="C")
    withdraw_conflicts(coordinator, ex1, [at_c])
    assert open_at(study) == "C"
    assert at_c.key not in standing_reasons(study)
    accept(coordinator, study)
    assert standing_of(study).is_settled


def test_only_a_coordinator_accepts_and_only_on_the_airport_as_it_is(ex1, coordinator, reader, airline):
    with pytest.raises(StateError, match="by approving it"):
        accept(coordinator, finished(propose(ex1, row("E", "129.000", 5000, licensee="Bravo Airways")).study))
    old = studied(ex1, BRAVO_B)
    for user in (reader, airline):
        with pytest.raises(PermissionDenied):
            accept(user, old)
    new = studied(ex1)
    with pytest.raises(StateError, match="newer study"):
        accept(coordinator, old)
    add_stations(ex1, [row("Far", "120.000", 45_000)])
    with pytest.raises(StateError, match="has changed since"):
        accept(coordinator, new)
    assert not ConflictAcceptance.objects.exists()


@pytest.mark.parametrize(
    ("findings", "reason", "days", "field"),
    [
        (None, " ", 9, "reason"),
        (None, "Why", 0, "review_on"),
        (None, "Why", 1900, "review_on"),
        ("x", "Why", 9, "findings"),
    ],
)
def test_bad_input_names_its_field(ex1, coordinator, findings, reason, days, field):
    with pytest.raises(FieldErrors) as refusal:
        accept_conflicts(coordinator, studied(ex1, BRAVO_B), findings, reason, in_days(days))
    assert list(refusal.value.errors) == [field]


def test_accepting_all_reaches_past_the_cut_and_covers_nothing_that_comes_later(ex1, coordinator):
    study = studied(ex1, *NOISY, LISTENER)
    assert standing_of(study).may_hide_more
    assert accept(coordinator, study).conflicts.count() == len(find_conflicts(study.snapshot)) > study.conflict_count
    assert standing_of(studied(ex1)).is_settled

    later = studied(ex1, NOISY[0] | {"name": "T22", "north_ft": 84})  # the weakest of all, so it is not listed
    assert not later.findings.conflicts().involving(["T22"]).filter(mechanism="transmitter_noise").exists()
    unlisted = [one for one in standing_of(later).open if not one.is_listed]
    assert ("L", "transmitter_noise", ("T22",)) in [(one.victim, one.mechanism, one.sources) for one in unlisted]


def test_a_new_conflict_stays_new_until_it_is_gone(ex1):
    studied(ex1)
    studied(ex1, BRAVO_B)
    later = studied(ex1, row("Far", "120.000", 45_000))
    assert later.detail.outcome["since"]["new"] == 0
    assert [one.change for one in load_news(later).values()] == ["new"] * 5
    set_state(ex1.transmitters.get(name="B"), "decommissioned", actor=None, reason="Gone.")
    assert load_news(studied(ex1)) == {}


def test_a_worse_conflict_stays_so_until_it_eases(ex1):
    studied(ex1, BRAVO_B | {"im_attenuation_db": 45})
    studied(ex1, BRAVO_B | {"im_attenuation_db": 35})
    eased = studied(ex1, BRAVO_B | {"im_attenuation_db": 40})
    assert [(one.victim, one.change) for one in load_news(eased).values()] == [("D", "worse")]
    assert load_news(studied(ex1, BRAVO_B | {"im_attenuation_db": 45})) == {}


@pytest.mark.parametrize(("added", "victims"), [((), ""), ((("P", "120.000", 40_000), ("Q", "120.050", 40_080)), "PQ")])
def test_another_engine_alone_makes_nothing_new(ex1, coordinator, added, victims):
    old = as_of_engine_1(studied(ex1, BRAVO_B))
    with pytest.raises(StateError, match=r"Engine 1\.0 made this study"):
        accept(coordinator, old)
    if added:
        add_stations(ex1, [row(*one) for one in added])
    new = finished(study_airport(ex1))
    assert {one.victim for one in load_news(new).values()} == set(victims)
    since = new.detail.outcome["since"]
    assert (since["worse"], since["cleared"], since["engine_before"]) == (0, 0, "1.0")
