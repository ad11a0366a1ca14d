"""Proposals on the one scale: doubts, claims, and acceptances and agreements that were stored without an excess."""

from analysis.proposals.assessment.acceptances import standing_reasons
from analysis.proposals.models import Acceptance, Concurrence
from analysis.proposals.services.concurrence import answer_request
from analysis.proposals.services.studies import request_restudy
from tests.helpers import STATION_B, add_stations, client_for, run_jobs
from tests.proposals.steps import approve, revise, submit
from tests.studies.build import row, studied, text_of

RAMP = {"name": "M", "frequency_mhz": "136.500", "power_w": 7, "coverage": "ramp"}
RAMP |= {"east_ft": 20_060, "north_ft": 0, "height_ft": 30}
RIVAL = row("N", "135.900", 20_000, coverage="ramp", antenna="Secret mast")


def test_a_doubt_is_told_to_both_and_the_neighbours_antenna_only_to_the_coordinator(airline, coordinator, ex1):
    add_stations(ex1, [RIVAL])
    proposal = submit(airline, RAMP)
    client = client_for(coordinator)
    text = text_of(client.get(proposal.get_absolute_url()))
    for words in ("it is in doubt until it is measured", "M and Secret mast: ", "M needs only ramp coverage"):
        assert words in text
    assert "if the roof reflects" in client.get(f"/api/v1/proposals/{proposal.pk}/").json()["approval"]["doubt"]
    client = client_for(airline)
    for path in (
        proposal.get_absolute_url(),
        f"/studies/{proposal.study_id}/",
        f"/api/v1/studies/{proposal.study_id}/",
    ):
        text = text_of(client.get(path))
        assert "the antenna of N" in text
        assert "Secret mast" not in text
        assert "N (ramp)" not in text


def test_an_agreement_stored_as_a_shortfall_holds_until_it_gets_worse(airline, coordinator):
    proposal = submit(airline, STATION_B)
    request = proposal.concurrences.get(licensee__name="Dune Regional")
    answer_request(request, "agreed", "By phone.", actor=coordinator)
    at_d = proposal.study.findings.conflicts().get(victim="D")
    Concurrence.objects.filter(pk=request.pk).update(basis={at_d.key: at_d.shortfall_db})
    request_restudy(proposal, actor=airline)
    run_jobs()
    assert Concurrence.objects.get(pk=request.pk).answer == "agreed"
    revise(airline, proposal, STATION_B | {"power_w": 10})
    assert Concurrence.objects.get(pk=request.pk).answer == "pending"


def test_a_neighbour_is_asked_again_when_it_would_be_disturbed_for_longer(airline, coordinator):
    proposal = submit(airline, STATION_B)
    request = proposal.concurrences.get(licensee__name="Dune Regional")
    answer_request(request, "agreed", "By phone.", actor=coordinator)
    revise(airline, proposal, STATION_B | {"duty_cycle": 0.2})
    assert Concurrence.objects.get(pk=request.pk).answer == "pending"


def test_an_acceptance_of_the_first_engine_outlasts_the_new_default_for_atc(airline, coordinator, ex1):
    add_stations(ex1, [row("A", "130.400", 0, licensee="Alpha Air", service="atc")])
    approve(coordinator, submit(airline, STATION_B))
    study = studied(ex1)
    at_d = study.findings.conflicts().get(victim="D", mechanism="transmitter_im")
    assert at_d.probability == 0.01
    Acceptance.objects.filter(key=at_d.key).update(probability=0.05 * 0.05)
    assert at_d.key not in standing_reasons(study)
    Acceptance.objects.update(excess_db=None)
    assert at_d.key in standing_reasons(study)


def test_two_pending_stations_clash_over_several_signals_together(airline, neighbour):
    # As in the worked example, 7 W at 60 ft and 600 kHz is just under each limit alone, and over them together.
    one = submit(airline, RAMP | {"coverage": ""})
    other = submit(neighbour, RAMP | {"name": "N", "frequency_mhz": "135.900", "east_ft": 20_000, "coverage": ""})
    assert (one.study.conflict_count, other.study.conflict_count) == (0, 0)
    sentences = one.revision.clashes.get().unnamed
    assert sentences
    assert all("no conflict alone together" in sentence and "N (" not in sentence for sentence in sentences)
