import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection, connections, transaction

from sites.audit.log import event, log, log_all
from sites.audit.models import EventIsPermanent
from sites.models import Airport, Event, Licensee
from sites.stations.services.stations import add_station
from tests.helpers import api_for, client_for
from tests.inventory.build import row, save, station, text_of


def follow(api, cursor=0, limit=100):
    """The subjects of every event since the cursor, and the new cursor."""
    names, url = [], f"/api/v1/events/?since={cursor}&limit={limit}"
    while url:
        answer = api.get(url).json()
        names += [one["subject_name"] for one in answer["results"]]
        url, cursor = answer["next"], answer["cursor"]
    return names, cursor


def in_thread(work):
    def run(*args):
        try:
            return work(*args)
        finally:
            connections.close_all()

    return run


def test_the_record_says_who_changed_what_and_why_and_nothing_else(ex1, coordinator):
    change = {"power_w": 10, "call_sign": "<b>W1", "im_attenuation_db": None, "reason": "Turned down"}
    api_for(coordinator).patch("/api/v1/airports/EX1/stations/A/", change)
    shown = text_of(client_for(coordinator).get("/record/?actor=coordinator&topic=stations"))
    assert shown.endswith(
        "by coordinator Station A at EX1: changed Why: Turned down Call sign: set to <b>W1 "
        "Power: from 20 W to 10 W IM attenuation: cleared, was 60 dB"
    )


def test_the_subject_of_a_stations_event_is_a_station(ex1, coordinator):
    found = api_for(coordinator).get("/api/v1/events/?subject_type=station").json()["results"]
    assert [one["action"] for one in found] == ["station.created"] * 3


def test_of_a_list_the_record_shows_only_what_came_and_went(ex1, coordinator):
    change = {"before": {"effects": ["Kept.", "Old."]}, "after": {"effects": ["Kept.", "New."], "Ramp: power_w": 5}}
    log(None, "airport.noted", ex1, airport_id=ex1.pk, **change)
    shown = text_of(client_for(coordinator).get("/record/?action=airport.noted"))
    assert shown.endswith("noted Effects: removed Old. Effects: added New. Power of Ramp: set to 5 W")


def test_each_role_reads_its_own_part_of_the_record(ex1, coordinator, reader, neighbour, outsider):
    api_for(coordinator).patch("/api/v1/cable-types/by-name/RG-58/", {"source": "A table."})

    def subjects(user):
        return set(
            Event.objects.visible_to(user).exclude(subject_type="apitoken").values_list("subject_name", flat=True)
        )

    shared = {"Alpha Air", "Charlie Cargo", "Dune Regional", "RG-58"}
    assert subjects(coordinator) == subjects(reader) == shared | {"A", "C", "D"}
    assert subjects(outsider) == shared
    assert subjects(neighbour) == {"Charlie Cargo", "C"}


def test_the_page_filters_by_day_and_reason_and_pages_back_to_the_first_event(ex1, administrator, monkeypatch):
    monkeypatch.setattr("sites.audit.views.RECENT_EVENTS", 55)
    log_all(event(None, "airport.noted", ex1, airport_id=ex1.pk, reason=f"Note {n}.") for n in range(60))
    client, today = client_for(administrator), Event.objects.latest("pk").at.date()
    newest = client.get("/record/").context
    older = client.get(f"/record/?before={newest['older']}").context
    shown, events = newest["entries"] + older["entries"], Event.objects.order_by("-pk")
    for entry, one in zip(shown, events, strict=True):
        assert f'datetime="{one.at.isoformat()}"' in entry and one.reason in entry and one.subject_name in entry
    assert len(client.get(f"/record/?q=note+7.&from_date={today}&to_date={today}&airport=ex1").context["entries"]) == 1
    assert "No event matches" in text_of(client.get("/record/?to_date=2001-01-01"))


def test_an_event_cannot_be_changed_or_deleted(ex1):
    first = Event.objects.earliest("pk")
    for attempt in (first.save, first.delete, Event.objects.all().delete, lambda: ex1.events.update(reason="")):
        with pytest.raises(EventIsPermanent):
            attempt()


def test_the_feed_gives_each_event_once_and_only_what_the_user_may_see(ex1, neighbour):
    api = api_for(neighbour)
    names, cursor = follow(api, limit=1)
    assert names[:2] == ["Charlie Cargo", "C"]
    assert follow(api, cursor) == ([], cursor)
    save(ex1, row("Theirs", licensee="Alpha Air"), row("Ours", east=9, licensee="Charlie Cargo"))
    assert follow(api, cursor)[0] == ["Ours"]
    assert api.get("/api/v1/events/?since=999999").status_code == 400


def test_an_event_with_an_earlier_key_that_appears_late_is_still_fed(ex1, administrator):
    api, early, late = api_for(administrator), event(None, "a.b", station(ex1, "A")), event(None, "a.b", ex1)
    early.pk, late.pk = 10**6, 10**6 + 1
    log_all([late])
    cursor = follow(api)[1]
    log_all([early])
    assert follow(api, cursor)[0] == ["A"]


@pytest.mark.django_db(transaction=True)
def test_the_feed_skips_nothing_when_transactions_commit_out_of_order(ex1, administrator):
    if connection.vendor != "postgresql":
        pytest.skip("SQLite has one writer at a time")
    api, written, may_commit = api_for(administrator), threading.Event(), threading.Event()
    cursor = follow(api)[1]

    def slow_writer():
        with transaction.atomic():
            Airport.objects.get(pk=ex1.pk).lock()
            log(None, "airport.noted", ex1, airport_id=ex1.pk)
            written.set()
            assert may_commit.wait(20)

    with ThreadPoolExecutor() as pool:
        slow = pool.submit(in_thread(slow_writer))
        assert written.wait(20)
        log(None, "station.noted", station(ex1, "A"), airport_id=ex1.pk)
        names, cursor = follow(api, cursor)  # neither this nor the write above waits for the airport's lock
        may_commit.set()
        slow.result()
    assert (names, follow(api, cursor)[0]) == (["A"], ["EX1"])


@pytest.mark.django_db(transaction=True)
def test_readers_of_the_feed_keep_up_with_writers_at_two_airports_and_in_the_catalogue(ex1, administrator, outsider):
    readers, editor = [api_for(administrator) for _ in range(2)], api_for(administrator)
    start, done = follow(readers[0])[1], threading.Event()
    earlier = Event.objects.latest("pk").pk

    def add_stations(code, prefix):
        airport = Airport.objects.get(code=code)
        for n in range(4):
            save(airport, row(f"{prefix}{n}", licensee=f"Shared {n}", cable="RG-58", cable_length_ft=5))
            add_station(airport, row(f"{prefix}{n} twin"), actor=administrator)

    def edit_catalogue():
        for n in range(4):
            answer = editor.patch("/api/v1/cable-types/by-name/RG-58/", {"loss_150_mhz_db_per_100_ft": n + 1})
            assert answer.status_code == 200

    def read(api):
        seen, cursor, finished = [], start, False
        while not finished:
            finished = done.wait(0.01)
            names, cursor = follow(api, cursor, limit=7)
            seen += names
        return seen

    with ThreadPoolExecutor(6) as pool:
        reading = [pool.submit(in_thread(read), api) for api in readers]
        writing = [pool.submit(in_thread(add_stations), *where) for where in (("EX1", "P"), ("EX1", "Q"), ("EX2", "R"))]
        try:
            for writer in [*writing, pool.submit(in_thread(edit_catalogue))]:
                writer.result()
        finally:
            done.set()
    written = list(Event.objects.filter(pk__gt=earlier).values_list("subject_name", flat=True))
    assert reading[0].result() == reading[1].result()
    assert sorted(reading[0].result()) == sorted(written)
    assert (len(written), Licensee.objects.filter(name__startswith="Shared").count()) == (32, 4)
