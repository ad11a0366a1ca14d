"""What a process keeps in memory must never show: a page is the same as that of a process that has just started."""

import re

from django.contrib.auth.models import User

from analysis.baseline.models import ConflictAcceptance
from analysis.baseline.services import withdraw_acceptance
from analysis.interference.models import InterferenceReport
from sites.base import memory
from sites.licensees.services import change_licensee
from sites.models import Airport, Licensee
from sites.stations.services import inventory
from tests.baseline.steps import accept
from tests.helpers import STATION_B, add_stations, client_for
from tests.studies.build import BRAVO_B, studied


def test_the_least_lately_used_goes_first_and_what_is_too_large_is_not_kept():
    made = []

    def get(name, share):
        return memory.kept(name, lambda: made.append(name) or name, lambda _: int(share * memory.MOST_BYTES))

    assert [get(name, 0.4) for name in "abacab"] == list("abacab")
    assert [get("huge", 2), get("huge", 2), get("b", 0.4)] == ["huge", "huge", "b"]
    assert made == ["a", "b", "c", "b", "huge", "huge"]


def test_a_value_is_not_kept_if_its_key_changed_while_it_was_made():
    assert memory.kept("open", lambda: "Accepted", len, key_now=lambda: "accepted") == "Accepted"
    assert memory.kept("open", lambda: "Open", len) == "Open"


def _shown(client, path):
    response = client.get(path)
    return response.status_code, re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", response.text)


def test_no_reader_is_shown_what_was_kept_before_a_change_or_for_another(
    ex1, administrator, coordinator, reader, airline, neighbour, time_machine
):
    study = studied(ex1, BRAVO_B)
    paths = [
        *("/", "/airports/EX1/", "/stations/", "/stations/?airport=EX1&q=<b>", "/record/", "/inbox/"),
        *(f"/studies/{study.pk}/findings/", f"/api/v1/studies/{study.pk}/", "/api/v1/airports/EX1/dashboard/"),
        *("/api/v1/stations/", "/api/v1/events/"),
    ]
    clients = [client_for(user) for user in (coordinator, reader, airline, neighbour)]

    def other_airport():
        near = Airport.objects.create(code="EX2", name="Near", latitude=ex1.latitude, longitude=ex1.longitude + 0.5)
        Airport.objects.filter(pk=near.pk).update(made_up=True)
        add_stations(near, [STATION_B | {"licensee": "Far Air"}])

    def report():
        heard_on = ex1.transmitters.get(name="D")
        InterferenceReport.objects.create(airport=ex1, station=heard_on, description="Voices.", reported_by=airline)

    changes = [
        lambda: accept(coordinator, study, study.findings.conflicts().filter(victim="C")),
        lambda: accept(coordinator, study, study.findings.conflicts().filter(victim="D")),
        report,
        lambda: withdraw_acceptance(coordinator, ConflictAcceptance.objects.earliest("pk"), "A mistake."),
        other_airport,
        lambda: User.objects.filter(pk=coordinator.pk).update(first_name="Renamed", username="renamed"),
        lambda: change_licensee(Licensee.objects.get(name="Alpha Air"), {"name": "Alfa"}, actor=administrator),
        lambda: studied(ex1, BRAVO_B | {"power_w": 25}),
    ]
    time_machine.move_to(study.finished_at, tick=False)
    before = [_shown(client, path) for client in clients for path in paths]
    for change in changes:
        change()
        warm = [_shown(client, path) for client in clients for path in paths]
        kept = dict(memory._entries)
        assert warm == [_cold(client, path) for client in clients for path in paths]
        assert warm != before
        memory._entries.update(kept)
        before = warm


def _cold(client, path):
    memory.forget_all()
    inventory._station_data.cache_clear()
    return _shown(client, path)
