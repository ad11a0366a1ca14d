"""A large import on SQLite is worked out on a copy, so others write meanwhile, and it is still all or nothing."""

import pytest
from django.db import connection
from django.utils import timezone

from sites.audit.log import log
from sites.importing import services, tasks
from sites.models import Airport, Event, Licensee, Transmitter

pytestmark = pytest.mark.django_db(transaction=True)
TABLE = b"""airport,name,licensee,frequency_mhz,power_w,east_ft,north_ft,height_ft
EX1,A,Alpha Air,130.400,7,0,0,35
EX1,Far,Zulu Freight,136.500,5,9000,0,30
"""


@pytest.fixture
def apply_while(coordinator, monkeypatch):
    def apply(meanwhile):
        def rehearse(*args):
            rehearsed = real(*args)
            assert bool(rehearsed) == (connection.vendor == "sqlite")
            assert not Transmitter.objects.filter(name="Far").exists()
            meanwhile()
            return rehearsed

        real = tasks.rehearse
        monkeypatch.setattr(tasks, "REHEARSED_FROM_ROWS", 0)
        monkeypatch.setattr(tasks, "rehearse", rehearse)
        return services.apply(services.start_import(coordinator, "large.csv", TABLE, {}))

    return apply


def test_the_import_and_what_others_wrote_meanwhile_are_both_kept(apply_while, ex1):
    job = apply_while(lambda: log(None, "airport.changed", ex1))
    assert job.applied_at, job.error
    stations = Transmitter.objects.filter(name__in=("A", "Far")).order_by("name")
    assert list(stations.values_list("power_w", "antenna__height_ft", "licensee__name")) == [
        (7, 35, "Alpha Air"),
        (5, 30, "Zulu Freight"),
    ]
    assert [Event.objects.about(one).latest("pk").action for one in stations] == ["station.changed", "station.created"]
    assert Event.objects.filter(action="airport.changed").count() == 1
    assert Airport.objects.get().inventory_version == ex1.inventory_version + 1


@pytest.mark.parametrize("change", ["inventory", "row", "licensee"])
def test_an_import_that_was_overtaken_writes_nothing(apply_while, change):
    if connection.vendor != "sqlite" and change != "inventory":
        return  # PostgreSQL writes directly, and reads those under its locks
    job = apply_while(
        {
            "inventory": Airport.objects.all().mark_changed,
            "row": lambda: Transmitter.objects.filter(name="A").update(call_sign="W1"),
            "licensee": lambda: Licensee.objects.create(name="ZULU FREIGHT"),
        }[change]
    )
    assert "nothing was imported" in job.error
    assert not Transmitter.objects.filter(name="Far").exists()
    assert Transmitter.objects.get(name="A").antenna.height_ft == 30


def test_a_client_that_polled_during_the_import_still_finds_its_stations(apply_while):
    polled = []
    apply_while(lambda: polled.append(timezone.now()))
    assert {one.name for one in Transmitter.objects.updated_since(polled[0])} == {"A", "Far"}
    assert not Transmitter.objects.filter(committed_at=None).exists()
