"""One channel at O'Hare and at Midway, 13 NM apart: in the ranking, in studies, on its page and in the command."""

import json

import pytest
from playwright.sync_api import expect

from afc.cli import main
from analysis.proposals.contents import Contents
from analysis.proposals.services.submission import submit_proposal
from analysis.studies.services import study_airport
from sites.airports.services import create_airport
from sites.models import Licensee, Mail
from sites.stations.services.inventory import set_state
from tests.browser import become, follow, look_over
from tests.chance import without_chance
from tests.helpers import add_stations, api_for, client_for, make_user, run_jobs
from tests.proposals.steps import approve, fresh
from tests.reports.reading import text_of

RADIO = {"power_w": 5, "east_ft": 0, "north_ft": 0, "height_ft": 30, "coverage": "ramp"}
NEW = RADIO | {"name": "New", "frequency_mhz": "128.825"}
THERE = NEW | {"name": "Zulu ramp", "licensee": "Zulu Air"}
SECRETS = ("KMDW", "Midway", "Zulu")


@pytest.fixture
def ohare(administrator):
    return create_airport("KORD", actor=administrator)


@pytest.fixture
def midway(administrator):
    return create_airport("KMDW", actor=administrator)


@pytest.fixture
def local(ohare):
    return make_user("local", coordinates=[ohare])


def propose(user, airport, *rows, licensee="Bravo Airways"):
    owner = Licensee.objects.get_or_create(name=licensee)[0]
    proposal = submit_proposal(airport, owner, Contents(stations=rows), actor=user)
    run_jobs()
    return fresh(proposal)


def found(user, kind, station=RADIO):
    api = api_for(user)
    started = api.post(f"/api/v1/{kind}-searches/", {"airport": "KORD", "station": station})
    run_jobs()
    return api.get(started["Location"]).json()


def study_json(user, study):
    return api_for(user).get(f"/api/v1/studies/{study.pk}/").json()


def test_the_ranking_at_ohare_passes_over_a_channel_that_is_in_use_at_midway(ohare, midway, airline, local):
    assert found(airline, "channel")["result"]["best"]["frequency_mhz"] == "128.825"
    add_stations(midway, [THERE])
    result = found(airline, "channel")["result"]
    assert (result["best"]["frequency_mhz"], result["clear_count"], result["free_count"]) == ("128.850", 138, 137)
    passed_over = result["channels"][137]
    assert (passed_over["frequency_mhz"], passed_over["sharing"]) == (
        "128.825",
        "In use at KMDW (Zulu ramp), 13 NM away.",
    )
    assert "128.825" not in [offer["frequency_mhz"] for offer in found(airline, "offer")["result"]["offers"]]
    assert "KMDW" in found(airline, "offer", NEW)["result"]["offers"][0]["sharing"]
    for search in found(local, "channel"), found(local, "offer", NEW):
        assert "In use at another airport, 13 NM away." in json.dumps(search)
        assert not any(secret in json.dumps(search) for secret in SECRETS)


def test_a_roof_plan_passes_over_it_too(ohare, midway, airline):
    def planned():
        api = api_for(airline)
        started = api.post("/api/v1/roof-searches/", {"airport": "KORD", "stations": [RADIO | {"name": "New"}]})
        run_jobs()
        return api.get(started["Location"]).json()["result"]["stations"][0]["frequency_mhz"]

    first = planned()
    add_stations(midway, [THERE | {"frequency_mhz": first}])
    assert planned() != first


def test_each_reader_learns_of_the_other_airport_what_they_may_see(ohare, midway, airline, local, administrator):
    add_stations(midway, [THERE, THERE | {"name": "Zulu gate", "east_ft": 900}])
    proposal = propose(airline, ohare, NEW)
    study = proposal.study
    assert study.verdict == "warnings"
    assert study.summary == "No conflict was found, but the channel of New is in use at another airport, 13 NM away."

    def told(user):
        rows = study_json(user, study)["other_airports"]
        return [(row["airport"], row["station"], round(row["distance_nm"]), row["needed_nm"]) for row in rows]

    assert told(administrator) == [("KMDW", "Zulu gate", 13, 28.6), ("KMDW", "Zulu ramp", 13, 28.6)]
    assert told(airline) == [("KMDW", "Zulu gate", 13, None), ("KMDW", "Zulu ramp", 13, None)]
    assert told(local) == [(None, None, 13, None)]

    def papers(user):
        client, body = client_for(user), {"airport": "KORD", "licensee": "Bravo Airways", "stations": [NEW]}
        pages = [without_chance(client.get(one.get_absolute_url()).text) for one in (study, proposal)]
        checked = api_for(user).post("/api/v1/proposals/precheck/", body).content.decode()
        return [*pages, checked, text_of(client.get(f"/studies/{study.pk}/report.pdf").content)]

    assert all("KMDW" in text for text in papers(administrator))
    read = papers(local)
    assert all('"distance_nm":13' in text or "In use at another airport, 13 NM away." in text for text in read)
    approve(local, proposal, reason="")
    mails = [f"{mail.subject} {mail.body}" for mail in Mail.objects.all()]
    assert mails
    assert not [secret for text in (*read, *mails) for secret in SECRETS if secret in text]


def test_approved_stations_and_changes_count_and_pending_or_removed_ones_do_not(ohare, midway, administrator):
    def used():
        channels = found(administrator, "channel")["result"]["channels"]
        return sorted(one["frequency_mhz"] for one in channels if one["other_airports"])

    (standing,) = add_stations(midway, [THERE | {"other_frequencies_mhz": "129.010"}]).created
    rows = NEW | {"name": "Zulu ramp", "frequency_mhz": "131.000"}, NEW | {"frequency_mhz": "132.000", "east_ft": 9000}
    proposal = propose(administrator, midway, *rows, licensee="Zulu Air")
    assert used() == ["128.825", "129.000"]
    approve(administrator, proposal)
    assert used() == ["128.825", "129.000", "131.000", "132.000"]
    set_state(standing, "decommissioned", actor=None)
    assert used() == ["132.000"]


def test_a_made_up_airport_does_not_count_against_a_real_one(ohare, midway, airline):
    add_stations(midway, [THERE])
    midway.made_up = True
    midway.save()
    assert propose(airline, ohare, NEW).study.verdict == "clear"


def test_a_change_at_another_airport_is_told_and_makes_no_study_stale(ohare, midway, airline, local):
    add_stations(ohare, [NEW | {"name": "Old", "frequency_mhz": "136.500", "east_ft": 9000}])
    whole, proposal = study_airport(ohare), propose(airline, ohare, NEW)
    add_stations(midway, [THERE | {"name": "Unrelated", "frequency_mhz": "130.000"}])
    assert not any(study_json(local, one)["other_airports_changed"] for one in (whole, proposal.study))
    add_stations(midway, [THERE, THERE | {"name": "Second", "frequency_mhz": "136.500"}])
    for study in whole, proposal.study:
        answer = study_json(local, study)
        assert (answer["stale"], answer["other_airports"], answer["other_airports_changed"]) == (False, [], True)
    client = client_for(local)
    for url in whole.get_absolute_url(), "/airports/KORD/":
        assert "at other airports has changed since" in client.get(url).text
    for _ in range(2):
        client.get(proposal.get_absolute_url())
        run_jobs()
    assert [study.verdict for study in proposal.studies.order_by("pk")] == ["clear", "warnings"]


def test_leaving_a_networked_channel_shows_every_airport_that_it_touches(ohare, midway, airline, local, administrator):
    networked = NEW | {"licensee": "Bravo Airways", "network": "Bravo net"}
    add_stations(ohare, [networked])
    add_stations(midway, [networked | {"name": "South"}, THERE | {"east_ft": 900}])
    add_stations(create_airport("KLAX", actor=administrator), [networked | {"name": "West"}])
    proposal = propose(airline, ohare, networked | {"frequency_mhz": "131.000"})
    left = study_json(airline, proposal.study)["networks"][0]
    assert (left["frequency_mhz"], left["given_up"]) == ("128.825", True)
    assert [(one["airport"], one["stations"]) for one in left["airports"]] == [("KMDW", ["South"]), ("KLAX", ["West"])]
    assert "KLAX (West), 1,51" in client_for(airline).get(proposal.get_absolute_url()).text
    client = client_for(local)
    page, pdf = client.get(proposal.get_absolute_url()).text, client.get(f"/studies/{proposal.study_id}/report.pdf")
    for text in without_chance(page), text_of(pdf.content):
        assert "stations at 2 airports" in text
        assert "KLAX" not in text


def test_a_plan_that_changes_a_networked_channel_shows_them_too(ohare, midway, administrator):
    add_stations(ohare, [THERE | {"east_ft": 3000}])
    add_stations(midway, [NEW | {"name": "South", "licensee": "Bravo Airways", "network": "Bravo net"}])
    study = propose(administrator, ohare, NEW | {"network": "Bravo net"}).study
    limits = {"limits": {"change_networked": True}}
    search = api_for(administrator).post(f"/api/v1/studies/{study.pk}/remedies/", limits).json()
    run_jobs()
    page = client_for(administrator).get(f"/studies/{study.pk}/remedies/?search={search['id']}")
    assert "KMDW (South), 13 NM away" in page.text


def test_a_channels_endpoint_shows_what_its_reader_may_see(ohare, midway, airline, local, administrator):
    add_stations(midway, [THERE | {"network": "Zulu net", "frequency_mhz": "128.835"}])

    def usage(user):
        return api_for(user).get("/api/v1/channels/128.825/").json()

    def facts(user):
        (station,) = usage(user)["airports"][0]["stations"]
        return station["name"], station["frequency_mhz"], station["coverage"], station["network"]

    assert facts(administrator) == ("Zulu ramp", "128.835", "ramp", "Zulu net")
    assert facts(airline) == ("Zulu ramp", "128.835", None, None)
    assert (usage(local)["airports"], usage(local)["nearest_unseen"]) == (
        [],
        {"distance_nm": 13, "from_airport": "KORD"},
    )
    client = client_for(local)
    assert not any(secret in without_chance(client.get("/channels/128.825/").text) for secret in SECRETS)
    assert (client.get("/channels/131/").url, client.get("/channels/ramp/").status_code) == ("/channels/131.000/", 404)
    assert client_for(make_user("nobody")).get("/channels/128.825/").status_code == 403


def test_a_station_leads_to_the_map_of_its_channel(page, ohare, midway, administrator):
    (station,) = add_stations(ohare, [NEW]).created
    add_stations(midway, [THERE])
    become(page, administrator)
    page.goto(f"/stations/{station.pk}/")
    follow(page.get_by_role("link", name="128.825", exact=True))
    expect(page.locator(".channel-map .code")).to_have_count(2)
    south, north = (dot.bounding_box() for dot in page.locator(".channel-map circle").all())
    assert south["x"] > north["x"]  # Midway is south-east of O'Hare
    assert south["y"] > north["y"]
    look_over(page)


def test_the_data_link_channels_are_a_criterion(ohare, local):
    api, url = api_for(local), "/api/v1/airports/KORD/criteria/"
    assert 131_550_000 in api.get(url).json()["data_link_hz"]
    assert api.patch(url, {"data_link_hz": [128_825_000, "131.55"]}).json()["data_link_hz"] == [
        128_825_000,
        131_550_000,
    ]
    assert "aeronautical band" in api.patch(url, {"data_link_hz": "460"}).json()["error"]["fields"]["data_link_hz"][0]
    assert 'value="128.825, 131.550"' in client_for(local).get("/airports/KORD/criteria/").text
    assert found(local, "channel")["result"]["best"]["frequency_mhz"] == "128.850"


def test_the_command_checks_the_other_airports_of_its_table(tmp_path, capsys):
    table = tmp_path / "chicago.csv"
    table.write_text(
        "airport,name,licensee,status,frequency_mhz,power_w,east_ft,north_ft,height_ft,coverage\n"
        "ORD,New,Bravo,proposed,130.000,5,0,0,30,ramp\n"
        "MDW,Zulu ramp,Zulu,active,130.000,5,0,0,30,ramp\n"
        "MDW,Broken,Zulu,active,130.000,lots,0,900,30,ramp\n"
        "LAX,West,Zulu,active,130.000,5,0,0,30,high\n"
    )
    words = ["study", str(table), "--airport", "ORD"]
    assert main([*words, "--set", "data_link_hz=130000000"]) == 0
    out, err = (" ".join(text.split()) for text in capsys.readouterr())
    assert "New, 130.000 MHz. In use at KMDW (Zulu ramp), 13 NM away, where 29 NM are needed." in out
    assert "130.000 MHz is on this airport's list of data-link channels" in out
    assert "The first is row 4." in err
    assert main([*words, "--format", "json"]) == 0
    assert [one["airport"] for one in json.loads(capsys.readouterr().out)["other_airports"]] == ["KMDW"]
