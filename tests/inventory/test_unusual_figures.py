"""Unusual figures in the inventory: who is asked, who may confirm, and what a study says until then."""

import pytest
from playwright.sync_api import expect

from analysis.proposals.assessment.readiness import readiness_of, unproven_claims
from analysis.proposals.models import WorkingCopy
from analysis.proposals.services.decisions import approve_proposal
from analysis.rf.study import run_study
from analysis.studies.services import airport_snapshot
from sites.exporting.services import export_inventory
from sites.models import Airport
from sites.tables.single import read_airport_table
from tests.browser import log_in, press
from tests.helpers import api_for, client_for, run_jobs
from tests.inventory.build import form_of, inventory_version, propose, row, save, station, submit, text_of

NEW, UNUSUAL = "/airports/EX1/stations/new/", "/airports/EX1/unusual/"
LOUD = "/api/v1/airports/EX1/stations/Loud/"


def to_confirm(airport):
    return [(one.station, one.field) for one in run_study(airport_snapshot(airport)).to_confirm]


def test_the_form_asks_and_a_tick_confirms_only_the_figure_that_was_shown(ex1, coordinator):
    client = client_for(coordinator)
    asked = submit(client, NEW, **row("Loud", power_w=2000))
    assert "The power, 2,000 W, is unusual for a company radio" in text_of(asked)
    ticked = form_of(asked) | {"confirmed_values": "power_w=2000"}
    assert client.post(NEW, ticked | {"power_w": "3000"}).status_code == 200
    assert client.post(NEW, ticked).status_code == 302
    assert (station(ex1, "Loud").confirmed_values, to_confirm(ex1)) == ({"power_w": "2000"}, [])


def test_the_api_gives_a_notice_and_a_confirmation_lapses_for_good(ex1, coordinator):
    api = api_for(coordinator)
    made = api.put(LOUD, row("Loud", power_w=2000))
    assert (made.status_code, made.json()["notices"][0]["field"]) == (201, "power_w")
    assert to_confirm(ex1) == [("Loud", "power_w")]
    assert api.patch(LOUD, {"confirmed_values": {"power_w": "2000"}}).json()["notices"] == []
    assert api.put(LOUD, row("Loud", power_w=2000)).json()["notices"] == []
    api.patch(LOUD, {"power_w": 20})
    assert api.patch(LOUD, {"power_w": 2000}).json()["confirmed_values"] == {}


def test_the_coordinator_confirms_on_one_page_and_an_export_carries_it(ex1, coordinator):
    made = save(ex1, row("Tall", height_ft=450)).created[0]
    client, version = client_for(coordinator), inventory_version(ex1)
    assert submit(client, f"/stations/{made.pk}/edit/", notes="Not asked again for this").status_code == 302
    assert "changed since" in text_of(client.post(UNUSUAL, {"confirm": "height_ft=400;Tall"}))
    assert "1 figure was confirmed" in text_of(client.post(UNUSUAL, {"confirm": "height_ft=450;Tall"}, follow=True))
    assert (to_confirm(ex1), inventory_version(ex1)) == ([], version + 2)
    for kind in ("csv", "xlsx"):
        assert read_airport_table(export_inventory(ex1, kind, None)).records[-1].confirmed_values == (
            ("height_ft", "450"),
        )
    api_for(coordinator).patch(f"/api/v1/antennas/{made.antenna_id}/", {"height_ft": 451})
    assert to_confirm(ex1) == [("Tall", "height_ft")]


def test_an_applicant_learns_no_figure_of_a_neighbour_and_its_own_word_is_shown_as_such(ex1, airline):
    save(ex1, row("Tall", "136.9", east=3000, height_ft=457, licensee="Dune Regional"))
    proposal = propose(ex1, airline, row("Loud", "136.5", east=6000, power_w=150, confirmed_values="power_w=150"))
    run_jobs()
    proposal.refresh_from_db()
    study = proposal.study
    assert study.verdict != "clear"
    assert "which this proposal says is right. The power, 150 W" in " ".join(unproven_claims(study.snapshot))
    page = text_of(client_for(airline).get(study.get_absolute_url()))
    assert "Tall: A figure of this neighbour's is unusual" in page
    assert "457" not in page
    (told,) = api_for(airline).get(f"/api/v1/studies/{study.pk}/").json()["to_confirm"]
    assert (told["station"], told["field"], told["value"]) == ("Tall", "", "")


def test_an_applicant_is_asked_beside_the_form_and_its_tick_is_kept(page, ex1, airline):
    proposal = propose(ex1, airline, row("Loud", "136.5", east=9000, power_w=150))
    log_in(page, airline)
    page.goto(f"/proposals/{proposal.pk}/edit/1/radio/")
    expect(page.locator("#precheck")).to_contain_text("The power, 150 W, is unusual")
    page.get_by_label("I have checked").check()
    expect(page.locator("#precheck")).not_to_contain_text("has yet to be confirmed")
    expect(page.get_by_label("I have checked")).to_be_checked()
    press(page, "Save and finish later")
    assert WorkingCopy.objects.get().typed["stations"][0]["confirmed_values"] == "power_w=150"


@pytest.mark.parametrize(
    ("cells", "is_guess"),
    [
        ({"power_w": 25, "extra": {"Assumed power (W)": "25"}}, True),
        ({"notes": "on the combiner"}, True),
        ({"notes": "on the combiner", "confirmed_values": "antenna=own"}, False),
        ({"power_w": 150}, False),
    ],
)
def test_approving_over_a_guess_takes_a_reason_but_not_from_a_released_client(
    ex1, airline, coordinator, cells, is_guess
):
    save(ex1, row("Vague", "136.9", east=3000, licensee="Dune Regional", **cells))
    proposal = propose(ex1, airline, row("New", "136.5", east=9000))
    run_jobs()
    proposal.refresh_from_db()
    assert readiness_of(proposal).objections == ("an assumed figure that may hide a conflict (Vague)",) * is_guess
    if is_guess:
        api, url = api_for(coordinator), f"/api/v1/proposals/{proposal.pk}/"
        Airport.objects.update(strict_concurrence=True)
        assert api.post(f"{url}approve/", {}).status_code == 400
        Airport.objects.update(strict_concurrence=False)
        assert "assumed figure" in api.get(url).json()["approval"]["notice"]
        assert api.post(f"{url}approve/", {}).status_code == 200


def test_an_approved_change_with_an_unconfirmed_figure_keeps_a_newcomer_from_being_clear(ex1, airline, coordinator):
    save(ex1, row("Tall", "136.9", east=3000, licensee="Bravo Airways"))
    change = propose(ex1, airline, row("Tall", "136.9", east=3000, height_ft=700))
    run_jobs()
    change.refresh_from_db()
    approve_proposal(change, actor=coordinator)
    newcomer = propose(ex1, airline, row("New", "136.5", east=9000))
    run_jobs()
    newcomer.refresh_from_db()
    assert newcomer.study.summary.endswith("an unusual figure of Tall (as approved) has yet to be confirmed.")
