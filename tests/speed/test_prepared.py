"""Prepared queries against Django's own QuerySet. `tests/shortcuts.py` compares their SQL in every other test too."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import date, timedelta

import pytest
from django.core.exceptions import FieldError
from django.db import connection, connections, transaction
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.db.models.sql.compiler import SQLCompiler
from django.utils import timezone

from sites.base.prepared import plans
from sites.models import Airport, Licensee, Transmitter
from tests.helpers import STATION_B, add_stations

NAMES = ["A", "C", "D", "a", "%", "_", "%s", "$1", "O'Hare", "É", "", "nobody"]
ASKS = [
    *(lambda rows, name=name: rows.filter(name=name) for name in NAMES),
    *(lambda rows, name=name: rows.exclude(name__iexact=name) for name in NAMES),
    *(lambda rows, name=name: rows.filter(name__icontains=name) for name in NAMES),
    *(lambda rows, count=count: rows.filter(name__in=NAMES[:count]) for count in range(5)),
    *(lambda rows, count=count: rows.exclude(Q(name__in=NAMES[:count]) | Q(power_w__gt=15.5)) for count in range(5)),
    *(lambda rows, hz=hz: rows.filter(spacing_hz__lt=hz) for hz in (-1, 0, 25_000, 25_001, 2**31, 2**63 - 1, 2**70)),
    *(lambda rows, hz=hz: rows.filter(spacing_hz__gte=hz) for hz in (24_999.5, 25_000.5, "25000")),
    *(lambda rows, day=day: rows.filter(licence_expires__gte=date(2030, 6, day)) for day in (29, 30)),
    *(lambda rows, days=days: rows.filter(airport__inventory_changed_at__lt=_in(days)) for days in (-1, 1)),
    lambda rows: rows.filter(licensee=None),
    lambda rows: rows.filter(licensee__in=[None, *Licensee.objects.values_list("pk", flat=True)]),
    lambda rows: rows.filter(licensee=Licensee.objects.get(name="Alpha Air")),
    lambda rows: rows.filter(licensee__in=Licensee.objects.filter(name__in=["Alpha Air", "Dune Regional"])),
    lambda rows: rows.filter(Exists(Licensee.objects.filter(pk=OuterRef("licensee"), name="Alpha Air"))),
    lambda rows: rows.filter(frequency_hz__range=(130_000_000, 131_000_000), name=F("antenna__name")),
    lambda rows: rows.filter(name__in=(name for name in "AC")),
    lambda rows: rows.filter(name__in="AC"),
    lambda rows: rows.filter(name__regex="^[A-C]$"),
    lambda rows: rows.filter(name__contains="\\"),
    lambda rows: rows.filter(declarations={}),
    lambda rows: rows.filter(name="A") | rows.filter(name="C"),
    lambda rows: rows.values("airport__code").annotate(Count("pk")).order_by("airport__code"),
    lambda rows: rows.values_list("name", "licence_expires", "extra", named=True),
    lambda rows: rows.select_related("licensee").only("name", "licensee__name").reverse(),
    lambda rows: rows.values_list("role", flat=True).order_by("role").distinct(),
    lambda rows: rows[1:3],
]


def _in(days):
    return timezone.now() + timedelta(days=days)


@pytest.fixture
def stations(ex1):
    add_stations(ex1, [STATION_B | {"name": "O'Hare", "licence_expires": "2030-06-29"}])


def test_each_query_gives_the_rows_that_django_gives(stations):
    for _ in range(3):  # PostgreSQL is given a statement to keep at its second run
        for ask in ASKS:
            for finish in (list, lambda rows: rows.count(), lambda rows: rows.exists(), lambda rows: rows.first()):
                ours, djangos = (
                    finish(ask(rows.order_by("name"))) for rows in (Transmitter.objects, QuerySet(Transmitter))
                )
                assert ours == djangos


def test_a_query_of_a_known_shape_is_not_compiled_again_and_reads_the_rows_as_they_are(stations, monkeypatch):
    def power_w(*names):
        return [one.power_w for one in Transmitter.objects.filter(name__in=names).select_related("antenna")]

    assert power_w("A") == [20]
    Transmitter.objects.filter(name="A").update(power_w=3)
    known, compiled = Transmitter.objects.filter(name__in=["A", "Z"]).select_related("antenna"), []
    monkeypatch.setattr(SQLCompiler, "pre_sql_setup", lambda *args, **options: compiled.append(args))
    rows = known.shape.statement(connection).rows(known.bound_values, connection, {})
    assert ([one.power_w for one in rows], compiled) == ([3], [])


def test_get_last_and_in_bulk_answer_and_refuse_as_django_does(stations):
    rows = Transmitter.objects.order_by("name")
    assert (rows.get(name="C").name, rows.last().name, rows.filter(name="Z").last()) == ("C", "O'Hare", None)
    assert rows.in_bulk([rows.first().pk, 10**9]) == {rows.first().pk: rows.get(name="A")}
    assert (rows.in_bulk([]), len(rows.in_bulk())) == ({}, 4)
    with pytest.raises(Transmitter.DoesNotExist):
        rows.get(name="Z")
    with pytest.raises(Transmitter.MultipleObjectsReturned, match="it returned 4"):
        rows.get()


def test_a_bad_call_fails_where_it_is_made(ex1):
    Transmitter.objects.filter(pk="12")
    with pytest.raises(ValueError, match="expected a number"):
        Transmitter.objects.filter(pk="twelve")
    with pytest.raises(FieldError):
        Transmitter.objects.filter(colour="red")
    with pytest.raises(ValueError, match="Licensee"):
        Transmitter.objects.filter(licensee=ex1)


def test_a_queryset_keeps_its_values_when_copied_written_through_or_when_its_list_changes(stations):
    names = ["A"]
    rows = Transmitter.objects.filter(name__in=names)
    names.append("C")
    for same in (rows.all(), copy.deepcopy(rows.all()), pickle.loads(pickle.dumps(rows.all())), rows.all().iterator()):
        assert [one.name for one in same] == ["A"]
    other = Transmitter.objects.all()
    other.query = rows.all().query
    assert (len(other), rows.select_for_update().count(), rows.update(power_w=1)) == (1, 1, 1)


def test_what_users_search_for_makes_no_new_shapes(ex1):
    assert len({Transmitter.objects.filter(name__icontains=text).shape for text in ("a", "b%", "")}) == 1
    assert len({Transmitter.objects.filter(name__iexact=text).shape for text in ("a", "b")}) == 1


def test_threads_that_share_a_statement_each_get_their_own_rows(transactional_db, stations):
    def ask(name):
        try:
            return {Transmitter.objects.filter(name=name).values_list("name", flat=True).get() for _ in range(100)}
        finally:
            connections.close_all()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(ask, "ACD")) == [{"A"}, {"C"}, {"D"}]


@pytest.fixture
def kept_plans(transactional_db, ex1):
    if connection.vendor != "postgresql":
        pytest.skip("Only PostgreSQL keeps plans.")
    connection.close()

    def count():
        with connection.cursor() as cursor:
            cursor.execute("SELECT count(*) FROM pg_prepared_statements")
            return cursor.fetchone()[0]

    yield count
    connection.close()


def test_postgresql_keeps_a_plan_through_a_rollback_and_gets_it_again_on_a_new_connection(kept_plans):
    for _ in range(2):
        with transaction.atomic():
            assert [Airport.objects.filter(code=code).exists() for code in ("EX1", "EX9")] == [True, False]
            transaction.set_rollback(True)
        assert (Airport.objects.filter(code="EX1").exists(), kept_plans()) == (True, 1)
        connection.close()


def test_a_request_after_the_server_dropped_the_connection_runs_no_plan_of_the_old_one(kept_plans, monkeypatch):
    monkeypatch.setitem(connection.settings_dict, "CONN_MAX_AGE", 600)
    assert [Airport.objects.filter(code="EX1").exists() for _ in range(3)] == [True] * 3
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute("SELECT pg_terminate_backend(%s, 30000)", [connection.connection.info.backend_pid])
    connection.close_if_unusable_or_obsolete()  # as a request begins
    assert Airport.objects.filter(code="EX1").exists()


def test_no_plan_is_kept_through_a_pooler(kept_plans, monkeypatch):
    monkeypatch.setattr(plans, "_run", lambda *_: (0,))  # the id of a session that is not the one we logged in to
    assert [Airport.objects.filter(code="EX1").exists() for _ in range(3)] == [True] * 3
    assert kept_plans() == 0


def test_no_row_is_locked_outside_a_transaction(kept_plans):
    with transaction.atomic():
        assert Airport.objects.select_for_update().get(code="EX1")
    with pytest.raises(transaction.TransactionManagementError):
        Airport.objects.select_for_update().get(code="EX1")
