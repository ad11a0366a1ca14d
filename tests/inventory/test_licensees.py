from sites.models import Licensee
from tests.helpers import api_for, client_for
from tests.inventory.build import form_of, inventory_version, last_event, propose, row, submit, text_of


def test_a_member_edits_its_own_contact_but_not_its_name_nor_a_rivals(airline):
    own, rival = (Licensee.objects.get(name=name) for name in ("Bravo Airways", "Alpha Air"))
    submit(client_for(airline), f"/licensees/{own.pk}/edit/", contact_phone="555 0100", name="Other")
    own.refresh_from_db()
    assert (own.name, own.contact_phone, last_event("licensee.changed").actor) == ("Bravo Airways", "555 0100", airline)
    api = api_for(airline)
    assert api.patch(f"/api/v1/licensees/{own.pk}/", {"name": "Other"}).status_code == 403
    assert api.patch(f"/api/v1/licensees/{rival.pk}/", {"contact_phone": "1"}).status_code == 403
    assert client_for(airline).get(f"/licensees/{rival.pk}/edit/").status_code == 403


def test_a_rename_makes_stale_the_airports_where_it_has_stations_or_proposals(ex1, coordinator, airline, outsider):
    api, elsewhere = api_for(coordinator), outsider.roles.get().airport
    propose(ex1, airline, row("B"))
    for name in ("alpha air", "Bravo Airways"):
        version = inventory_version(ex1)
        assert api.patch(f"/api/v1/licensees/by-name/{name}/", {"name": f"{name} 2"}).status_code == 200
        assert inventory_version(ex1) == version + 1
    assert inventory_version(elsewhere) == 0


def test_a_name_is_taken_whatever_its_case(coordinator):
    api = api_for(coordinator)
    assert api.post("/api/v1/licensees/", {"name": "Étoile"}).status_code == 201
    assert "name" in api.post("/api/v1/licensees/", {"name": "étoile"}).json()["error"]["fields"]
    assert "name" in api.patch("/api/v1/licensees/by-name/Étoile/", {"name": "ALPHA AIR"}).json()["error"]["fields"]
    assert (
        "contact_email" in api.post("/api/v1/licensees/", {"name": "N", "contact_email": "x"}).json()["error"]["fields"]
    )


def test_the_page_asks_before_it_adds_a_lookalike(coordinator):
    client = client_for(coordinator)
    asked = submit(client, "/licensees/new/", name="Alpha Air Inc.")
    assert "Alpha Air is on file" in text_of(asked)
    assert not Licensee.objects.filter(name="Alpha Air Inc.").exists()
    assert "Alpha Air Inc. was added" in text_of(client.post("/licensees/new/", form_of(asked), follow=True))


def test_a_coordinator_cannot_change_a_licensee_whose_stations_are_all_elsewhere(outsider):
    api, change = api_for(outsider), {"contact_email": "me@example.com"}
    assert api.patch("/api/v1/licensees/by-name/Alpha Air/", change).status_code == 403
    assert api.patch("/api/v1/licensees/by-name/Bravo Airways/", change).status_code == 200
