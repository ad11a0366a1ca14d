"""Two licensees become one, and a licensee answers to its other names."""

import pytest

from analysis.models import Study
from analysis.proposals.models import Concurrence, Proposal
from analysis.proposals.services.studies import restudy_if_stale
from sites.licensees.lookalikes import settle_names
from sites.models import Airport, Event, Licensee, Role, Transmitter
from tests.helpers import STATION_B, add_stations, api_for, client_for, make_user, run_jobs

FAR = {"name": "Far", "frequency_mhz": "136.5", "power_w": 5, "east_ft": 9000, "north_ft": 0, "height_ft": 30}


def merge(user, name, into, reason="One airline."):
    pk = Licensee.objects.get(name=name).pk
    return api_for(user).post(f"/api/v1/licensees/{pk}/merge/", {"into": into, "reason": reason})


def propose(user):
    made = api_for(user).post("/api/v1/proposals/", {"airport": "EX1", "stations": [STATION_B]})
    run_jobs()
    return Proposal.objects.get(pk=made.json()["id"])


def placed(user, study):
    result = api_for(user).get(f"/api/v1/studies/{study.pk}/").json()
    return {one["name"] for one in result.get("result", result)["stations"] if one["east_ft"] is not None}


def test_everything_that_points_at_a_licensee_is_handed_over(coordinator, airline, neighbour):
    proposal, owned = propose(airline), set(Transmitter.objects.filter(licensee__name="Charlie Cargo"))
    old = Licensee.objects.get(name="Charlie Cargo")
    kept = Licensee.objects.create(name="Charlie Group")
    answer = merge(coordinator, "Charlie Cargo", "charlie group")
    assert answer.json()["other_names"] == ["Charlie Cargo"]
    assert set(kept.transmitters.all()) == owned != set()
    assert neighbour.roles.get().licensee == kept
    assert proposal.concurrences.filter(licensee=kept).exists()
    relations = [one for one in Licensee._meta.get_fields(include_hidden=True) if one.one_to_many]
    left = {one.related_model for one in relations if one.related_model._base_manager.filter(**{one.field.name: old})}
    assert left <= {Event}
    assert Event.objects.get(action="licensee.merged").reason == "One airline."
    assert Proposal.objects.get().is_stale
    assert client_for(airline).get(f"/licensees/{old.pk}/").url == f"/licensees/{kept.pk}/"
    assert api_for(airline).get("/api/v1/licensees/by-name/Charlie Cargo/").json()["id"] == kept.pk


def test_a_stored_study_opens_the_merged_licensees_stations_and_no_others(coordinator, airline):
    study = propose(airline).study
    own = set(Transmitter.objects.filter(licensee__name="Charlie Cargo").values_list("name", flat=True))
    assert placed(airline, study) == {"B"}
    assert merge(coordinator, "Charlie Cargo", "Bravo Airways").status_code == 200
    assert placed(airline, study) == {"B"} | own
    assert not Concurrence.objects.filter(licensee__name="Bravo Airways").exists()  # nobody concurs with themselves
    kept = Licensee.objects.get(name="Bravo Airways")
    refused = api_for(coordinator).post(f"/api/v1/licensees/{kept.pk}/remove-name/", {"name": "Charlie Cargo"})
    assert "stored studies bear that name" in refused.content.decode()


def test_a_merged_applicants_proposal_can_still_be_approved(coordinator, airline):
    proposal = propose(airline)
    before = set(Event.objects.visible_to(airline))
    Licensee.objects.create(name="Bravo Group")
    merge(coordinator, "Bravo Airways", "Bravo Group")
    api = api_for(coordinator)
    restudy_if_stale(Proposal.objects.get())
    run_jobs()
    body = {"reason": "Fine.", "study_id": Study.objects.filter(proposal=proposal).latest("pk").pk}
    assert api.post(f"/api/v1/proposals/{proposal.pk}/approve/", body).status_code == 200
    assert Transmitter.objects.get(name="B").licensee.name == "Bravo Group"
    assert set(Event.objects.visible_to(type(airline).objects.get(pk=airline.pk))) > before


def test_an_objection_outlasts_an_agreement(coordinator, airline):
    proposal = propose(airline)
    proposal.concurrences.filter(licensee__name="Charlie Cargo").update(answer="objected")
    Concurrence.objects.create(proposal=proposal, licensee=Licensee.objects.create(name="Zulu"), answer="agreed")
    merge(coordinator, "Charlie Cargo", "Zulu")
    assert proposal.concurrences.get(licensee__name="Zulu").answer == "objected"


def test_a_coordinator_may_not_merge_what_reaches_other_airports(coordinator, administrator, neighbour):
    elsewhere = Airport.objects.create(code="EX9", name="Elsewhere", latitude=40, longitude=-100)
    add_stations(elsewhere, [FAR | {"licensee": "Zulu"}])
    assert merge(coordinator, "Zulu", "Charlie Cargo").status_code == 403
    assert merge(coordinator, "Charlie Cargo", "Zulu").status_code == 403  # its members would see EX9
    assert merge(neighbour, "Charlie Cargo", "Zulu").status_code == 403
    make_user("both", member_of="Zulu").roles.create(kind="member", licensee=neighbour.roles.get().licensee)
    assert merge(administrator, "Charlie Cargo", "Zulu").status_code == 200
    assert Role.objects.filter(licensee__name="Zulu").count() == 2


@pytest.mark.parametrize(("into", "reason"), [("Nobody", "x"), ("Charlie Cargo", "x"), ("Bravo Airways", "")])
def test_a_bad_merger_changes_nothing(coordinator, airline, into, reason):
    assert merge(coordinator, "Charlie Cargo", into, reason).status_code == 400
    assert Licensee.objects.filter(name="Charlie Cargo").exists()


def test_the_page_says_what_will_happen_before_it_merges(coordinator, airline):
    client, url = client_for(coordinator), f"/licensees/{Licensee.objects.get(name='Charlie Cargo').pk}/merge/"
    sent = {"into": "Bravo Airways", "reason": "Bought."}
    assert "This cannot be undone" in client.post(url, sent).text
    assert Licensee.objects.filter(name="Charlie Cargo").exists()
    done = client.post(url, sent | {"confirmed": airline.roles.get().licensee_id}, follow=True)
    assert "Also known as Charlie Cargo" in done.text


def test_another_name_stands_for_the_licensee_everywhere(coordinator, airline):
    api, bravo = api_for(coordinator), airline.roles.get().licensee
    client_for(coordinator).post(f"/licensees/{bravo.pk}/names/", {"name": "BRV"})
    assert api.post("/api/v1/stations/", FAR | {"airport": "EX1", "licensee": "brv"}).json()["licensee"] == bravo.name
    sent = {"airport": "EX1", "licensee": "BRV", "stations": [STATION_B | {"licensee": "BRV"}]}
    assert api.post("/api/v1/proposals/", sent).json()["licensee"] == bravo.name
    for rows in ("stations", "proposals"):
        assert len(api.get(f"/api/v1/{rows}/?licensee=brv").json()["results"]) == 1
    assert "another name of Bravo Airways" in api.post("/api/v1/licensees/", {"name": "Brv"}).content.decode()
    assert api.post(f"/api/v1/licensees/{bravo.pk}/add-name/", {"name": "Charlie Cargo"}).status_code == 400
    assert api.post(f"/api/v1/licensees/{bravo.pk}/remove-name/", {"name": "brv"}).json()["other_names"] == []


def test_spellings_abbreviations_and_chains_of_answers():
    typed = ["ALPHA AIR", "Alpha Air, Inc.", "Alpha Air", "BRV", "Bravo Airways", "UPS"]
    found = settle_names(typed, [], {})
    assert (found.doubtful, found.short_for) == ({"Alpha Air, Inc.": ["Alpha Air"]}, {"BRV": ["Bravo Airways"]})
    chained = settle_names(typed, ["Zulu"], {"BRV": "Bravo Airways", "Bravo Airways": "Zulu"}, {"UPS": "Zulu"})
    assert [chained.chosen[name] for name in typed[3:]] == ["Zulu"] * 3
