"""Best channel and best spot in the pages and the API, at EX1, where A (130.400) stands at the origin."""

from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from analysis.planning.channel_strip import BASELINE_PX, strip_blocks
from analysis.planning.models import ChannelSearch, SpotSearch
from tests.browser import follow, log_in, look_over, press
from tests.helpers import STATION_B, add_stations, api_for, client_for, run_jobs
from tests.proposals.steps import QUIET, fresh, revise, station, submit

NEWCOMER = {"power_w": 7, "east_ft": 60, "north_ft": 0, "height_ft": 30}
AREA = {"west_ft": -500, "east_ft": 600, "south_ft": -400, "north_ft": 400}


def found(user, kind, **body):
    api = api_for(user)
    started = api.post(f"/api/v1/{kind}-searches/", {"airport": "EX1", **body})
    assert started.status_code == 201, started.json()
    assert (started.json()["status"], started.json()["result"]) == ("queued", None)
    run_jobs()
    return api.get(started["Location"]).json()


def by_name(search):
    return {channel["frequency_mhz"]: channel for channel in search["result"]["channels"]}


def test_all_148_channels_are_ranked_and_the_best_passes_as_a_proposal(airline):
    search = found(airline, "channel", station=NEWCOMER)
    channels = by_name(search)
    assert len(channels) == 148
    # §2.3.1: on 131.000 the product at D is 18.9 dB over.
    assert channels["131.000"]["margin_db"] == pytest.approx(-18.9, abs=0.1)
    assert channels["131.000"]["excess_db"] == -channels["131.000"]["margin_db"]
    # A and B disturb each other whenever they send, 180 s an hour. The products at C and D need both, 9 s.
    assert channels["131.000"]["caused_s_per_hour"] == pytest.approx(180 + 9 + 9, abs=0.1)
    assert channels["131.000"]["suffered_s_per_hour"] == pytest.approx(180, abs=0.1)
    assert "Gulf of Mexico" in channels["136.750"]["restriction"]
    assert "ASRI assigns" in " ".join(search["result"]["notes"])
    assert search["result"]["best"] is None  # at 60 ft, A's noise, blocking and cross modulation add up on any channel
    further = NEWCOMER | {"east_ft": 150}
    best = found(airline, "channel", station=further)["result"]["best"]
    assert submit(airline, further | {"name": "B", "frequency_mhz": best["frequency_mhz"]}).study.conflict_count == 0


def test_coverage_and_emission_count_and_go_on_into_the_proposal(airline):
    client = client_for(airline)
    client.post("/airports/EX1/best-channel/", NEWCOMER | {"coverage": "ramp", "emission": "acars"})
    run_jobs()
    search = ChannelSearch.objects.get()
    assert by_name({"result": search.result})["131.000"]["suffered_s_per_hour"] < 180
    query = parse_qs(urlsplit(client.post(search.get_absolute_url(), {"frequency_mhz": "129.000"}).url).query)
    assert (query["coverage"], query["emission"]) == (["ramp"], ["acars"])


def test_a_search_by_the_first_engine_opens_and_says_what_it_left_out(airline):
    url = found(airline, "channel", station=NEWCOMER)["url"]
    search = ChannelSearch.objects.get()
    assert "Engine 1.0" not in client_for(airline).get(search.get_absolute_url()).text
    del search.result["engine_version"]
    for channel in filter(None, (search.result["best"], *search.result["channels"])):
        for name in ("excess_db", "caused_s_per_hour", "suffered_s_per_hour", "in_doubt", "effect"):
            del channel[name]
    search.save()
    assert "Engine 1.0 made this search" in client_for(airline).get(search.get_absolute_url()).text
    result = api_for(airline).get(url).json()["result"]
    assert (result["engine_version"], result["channels"][0]["in_doubt"]) == ("1.0", None)


def test_narrow_channels_go_by_their_names_and_all_have_a_bar_on_the_right_side_of_the_line(airline):
    search = found(airline, "channel", station=NEWCOMER, narrow=True)
    assert by_name(search)["131.010"]["frequency_hz"] == 131_008_333
    bars = [bar for block in strip_blocks(search["result"]["channels"]) for bar in block.bars]
    assert len(bars) == 444
    assert all((bar.y < BASELINE_PX) == bar.channel["clear"] for bar in bars)


def test_the_best_spot_passes_as_a_proposal_and_none_that_is_as_good_is_nearer(airline):
    result = found(airline, "spot", station=STATION_B, area=AREA)["result"]
    spots, best = [spot for row in result["spots"] for spot in row], result["best"]
    assert len(spots) == 2500
    assert all(spot["clear"] == (spot["margin_db"] >= 0 and not spot["crowded"]) for spot in spots)
    clear = [spot for spot in spots if spot["clear"]]
    assert all(spot["in_doubt"] for spot in clear)
    good = [spot for spot in clear if spot["margin_db"] >= 3] or clear
    nearest_ft = min(abs(complex(spot["east_ft"] - 60, spot["north_ft"])) for spot in good)
    assert best["distance_ft"] == pytest.approx(nearest_ft)
    there = {"east_ft": None, "north_ft": None, "latitude": best["latitude"], "longitude": best["longitude"]}
    assert submit(airline, STATION_B | there).study.conflict_count == 0


def test_the_area_and_the_position_each_stand_in_for_the_other(airline):
    def asked(**body):
        return api_for(airline).post("/api/v1/spot-searches/", {"airport": "EX1", **body}).json()

    assert asked(station=STATION_B)["area"] == {"west_ft": -240, "east_ft": 360, "south_ft": -300, "north_ft": 300}
    middle = asked(station=STATION_B | {"east_ft": None, "north_ft": None}, area=AREA)["station"]
    assert (middle["east_ft"], middle["north_ft"]) == (50, 0)


def test_where_no_spot_is_clear_the_page_offers_the_least_bad_and_recommends_none(airline):
    search = found(airline, "spot", station=STATION_B, area={name: ft / 4 for name, ft in AREA.items()})
    assert search["result"]["best"] is None
    page = client_for(airline).get(f"/spot-searches/{search['id']}/").text
    assert "No spot in this area is clear" in page
    assert "Propose the least bad spot" in page


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"airport": "ZZZZ"}, "airport"),
        ({"proposal": 10**20}, "proposal"),
        ({"station": STATION_B | {"power_w": "NaN"}}, "station.power_w"),
        ({"station": STATION_B | {"frequency_mhz": None}}, "station.frequency_mhz"),
        ({"station": STATION_B | {"name": "a"}}, "station.name"),
        ({"station": STATION_B | {"antenna": "A"}}, "station.antenna"),
        ({"station": STATION_B | {"licensee": "Alpha Air"}}, "station.licensee"),
        ({"area": AREA | {"east_ft": -600}}, "area.east_ft"),
        ({"area": AREA | {"north_ft": None}}, "area.north_ft"),
    ],
)
def test_bad_input_and_a_neighbours_name_are_refused_by_field(airline, change, field):
    answer = api_for(airline).post("/api/v1/spot-searches/", {"airport": "EX1", "station": STATION_B} | change)
    assert list(answer.json()["error"]["fields"]) == [field]
    assert not SpotSearch.objects.exists()


def test_one_user_cannot_fill_the_queue(airline):
    api, body = api_for(airline), {"airport": "EX1", "station": NEWCOMER}
    assert [api.post("/api/v1/channel-searches/", body).status_code for _ in range(6)] == [201] * 5 + [409]


def test_a_search_is_seen_only_by_whoever_asked_and_counts_no_rivals_pending_station(airline, neighbour, coordinator):
    submit(neighbour, QUIET | {"name": "Secret", "east_ft": 130})
    search = found(airline, "channel", station=NEWCOMER)
    assert "Secret" not in str(search)
    assert {api_for(user).get(search["url"]).status_code for user in (neighbour, coordinator)} == {404}
    assert client_for(airline).get(f"/airports/EX1/best-channel/?station={station('A').pk}").status_code == 403


def test_a_result_says_when_the_airport_has_changed_or_a_position_is_unknown(airline, ex1):
    search = found(airline, "channel", station=NEWCOMER)
    add_stations(ex1, [{"name": "Listed", "frequency_mhz": "136.500"}])
    assert api_for(airline).get(search["url"]).json()["stale"]
    assert "has changed since this search" in client_for(airline).get(f"/channel-searches/{search['id']}/").text
    again = found(airline, "channel", station=NEWCOMER)
    assert not by_name(again)["136.500"]["clear"]
    assert "cannot be certain" in client_for(airline).get(f"/channel-searches/{again['id']}/").text


def test_a_proposals_other_stations_count_and_a_choice_changes_only_its_own(airline):
    proposal = submit(airline, STATION_B, QUIET | {"east_ft": 130})
    search = found(airline, "channel", station=STATION_B, proposal=proposal.pk)
    assert "Q" in by_name(search)["136.525"]["reason"]
    client_for(airline).post(f"/channel-searches/{search['id']}/", {"frequency_mhz": "129.000"})
    channels = {row["name"]: row["frequency_mhz"] for row in fresh(proposal).revision.stations}
    assert channels == {"B": "129.000", "Q": "136.500"}


def test_a_choice_does_not_overwrite_a_later_revision(airline):
    proposal = submit(airline, STATION_B)
    search = found(airline, "channel", station=STATION_B, proposal=proposal.pk)
    revise(airline, proposal, STATION_B | {"power_w": 5})
    page = client_for(airline).post(f"/channel-searches/{search['id']}/", {"frequency_mhz": "129.000"}, follow=True)
    assert "has been revised since this search" in page.text
    assert fresh(proposal).revision.number == 2


def test_a_standing_station_does_not_stand_in_its_own_way_and_leads_to_a_change(coordinator):
    search = found(coordinator, "channel", station=NEWCOMER | {"name": "A", "east_ft": 0})
    assert by_name(search)["130.400"]["clear"]
    answer = client_for(coordinator).post(f"/channel-searches/{search['id']}/", {"frequency_mhz": "130.500"})
    query = parse_qs(urlsplit(answer.url).query)
    assert (query["change"], query["frequency_mhz"]) == ([str(station("A").pk)], ["130.500"])


def test_a_station_manager_picks_a_spot_reads_the_strip_and_starts_a_proposal(page, airline):
    log_in(page, airline)
    page.goto("/airports/EX1/best-channel/")
    page.locator("#map").click(position={"x": 380, "y": 150})
    press(page, "Rank the channels")
    expect(page.locator(".invalid")).to_contain_text("height")
    look_over(page)
    page.get_by_label("Antenna height").fill("10 m")
    press(page, "Rank the channels")
    expect(page.locator(".answer")).to_contain_text("ASRI assigns the channel")
    search = ChannelSearch.objects.get()
    assert search.station["east_ft"] > 0
    assert search.station["north_ft"] > 0
    look_over(page)
    page.locator(".strip a", has_text="130.400 MHz").click()
    expect(page.locator("tr:target .why")).to_be_visible()
    expect(page.locator("tr:target")).to_contain_text("130.400")
    follow(page.locator(".answer").get_by_role("button"))
    follow(page.locator("main button.primary"))
    expect(page.get_by_label("Frequency (MHz)", exact=True)).to_have_value(search.result["best"]["frequency_mhz"])


def test_a_station_manager_draws_an_area_reads_the_heat_map_and_moves_the_proposal(page, airline):
    proposal = submit(airline, STATION_B, study=False)
    log_in(page, airline)
    page.goto(f"/airports/EX1/best-spot/?proposal={proposal.pk}")
    page.get_by_role("button", name="Draw the area").click()
    page.locator("#map").click(position={"x": 70, "y": 420})
    page.locator("#map").click(position={"x": 560, "y": 50})
    press(page, "Map the area")
    expect(page.locator(".answer")).to_contain_text("of where you asked")
    area = SpotSearch.objects.get().area
    assert area["west_ft"] < -300 < 400 < area["east_ft"]
    expect(page.locator("#map .best-spot")).to_have_text("★")
    page.locator("#map").press("Enter")
    expect(page.locator("#picked")).to_contain_text("Conflict at")
    look_over(page)
    press(page, "Move the proposal there")
    expect(page.locator("main")).to_contain_text("No conflict was found")


def test_the_best_channel_names_a_waiting_proposal_for_it_but_not_a_rivals(airline, neighbour):
    far = NEWCOMER | {"east_ft": 3000}
    own, rivals = (found(user, "channel", station=far) for user in (airline, neighbour))
    best = own["result"]["best"]["frequency_mhz"]
    assert rivals["result"]["best"]["frequency_mhz"] == best
    submit(airline, far | {"name": "B", "frequency_mhz": best})
    assert f"{best} MHz is already asked for" in client_for(airline).get(f"/channel-searches/{own['id']}/").text
    assert "already asked for" not in client_for(neighbour).get(f"/channel-searches/{rivals['id']}/").text
