"""Database helpers: the checks that several models share, and fast writes of many rows.

An import holds SQLite's one write lock while it writes, and `bulk_create` spends most of that time compiling each value
into SQL. `insert_all` and `update_all` take plain values, never expressions, and call no field's `pre_save`.
"""

import sqlite3
from collections.abc import Iterable, Sequence
from operator import attrgetter
from types import SimpleNamespace
from typing import Any

from django.db import DEFAULT_DB_ALIAS, IntegrityError, connections, models, transaction
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created
from django.db.models import CheckConstraint, Q, lookups

from sites.base.json_codec import to_json
from sites.base.values.text import folded

MAX_PARAMETERS = 30_000  # of one statement; SQLite before 3.32 may bind only 999
_ADAPTED = (models.JSONField, models.DateField)  # the drivers take text, numbers and booleans as they are
_COPY_NULL = rb"\N"
_COPY_ESCAPES = ((b"\\", rb"\\"), (b"\t", rb"\t"), (b"\n", rb"\n"), (b"\r", rb"\r"))
_COPY_ROWS = 200
Field = models.Field[Any, Any]


def within(field: str, low: float, high: float) -> CheckConstraint:
    """Check that a field lies in a range. NULL passes. NaN does not: PostgreSQL sorts it above every number."""
    return CheckConstraint(
        name=f"%(class)s_{field}_range",
        condition=Q(**{f"{field}__gte": low, f"{field}__lte": high}),
        violation_error_message=f"{field} must be between {low:g} and {high:g}.",
    )


def one_of(field: str, values: Iterable[str]) -> CheckConstraint:
    return CheckConstraint(name=f"%(class)s_{field}_known", condition=Q(**{f"{field}__in": list(values)}))


def both_or_neither(first: str, second: str) -> CheckConstraint:
    def null(is_null: bool) -> Q:
        return Q(**{f"{first}__isnull": is_null, f"{second}__isnull": is_null})

    return CheckConstraint(name=f"%(class)s_{first}_paired", condition=null(True) | null(False))


class _InAnyCase(lookups.Lookup[Any]):
    """SQLite's LIKE knows the case of ASCII letters only, so other text is compared by `folded`."""

    comparison: str

    def as_sqlite(self, compiler: Any, connection: BaseDatabaseWrapper) -> tuple[str, Any]:
        if not isinstance(self.rhs, str) or self.rhs.isascii():
            return self.as_sql(compiler, connection)
        column, parameters = self.process_lhs(compiler, connection)
        return self.comparison.format(f"afc_folded({column})"), [*parameters, folded(self.rhs)]


class _IExact(_InAnyCase, lookups.IExact):  # type: ignore[type-arg,unused-ignore]
    comparison = "{} = %s"


class _IContains(_InAnyCase, lookups.IContains):
    comparison = "instr({}, %s) > 0"


def _add_functions(connection: BaseDatabaseWrapper, **_: Any) -> None:
    if connection.vendor == "sqlite":
        connection.connection.create_function("afc_folded", 1, lambda text: text and folded(text), deterministic=True)


def fold_case_in_lookups() -> None:
    """Make `iexact` and `icontains` find É by é on SQLite, as they do on PostgreSQL."""
    connection_created.connect(_add_functions)
    for field in (models.CharField, models.TextField):
        field.register_lookup(_IExact)
        field.register_lookup(_IContains)


def save_unique(row: models.Model, taken: Exception) -> None:
    """Save a row, or raise `taken` if another transaction has just used its unique name."""
    try:
        with transaction.atomic():
            row.save()
    except IntegrityError:
        raise taken from None


def insert_all(rows: Sequence[models.Model]) -> None:
    """Insert new rows, and give each its key."""
    if not rows:
        return
    fields = [field for field in rows[0]._meta.fields if not field.primary_key or rows[0].pk is not None]
    for row, key in zip(rows, _insert(rows, fields, ""), strict=True):
        row.pk, row._state.adding, row._state.db = key, False, DEFAULT_DB_ALIAS


def update_all(rows: Sequence[models.Model]) -> None:
    """Write every field of rows that exist. An upsert on the key does in one statement what would take one a row."""
    if not rows:
        return
    fields = list(rows[0]._meta.fields)
    updates = ", ".join(f'"{field.column}" = EXCLUDED."{field.column}"' for field in fields if not field.primary_key)
    _insert(rows, fields, f"ON CONFLICT (id) DO UPDATE SET {updates}")


def update_row(model: type[models.Model], key: int, **values: Any) -> None:
    """`filter(pk=key).update(**values)` for plain values, in half the time. Give a foreign key as its id."""
    connection, options = connections[DEFAULT_DB_ALIAS], model._meta
    fields: list[Any] = [options.get_field(name) for name in values]
    columns = ", ".join(f'"{field.column}" = %s' for field in fields)
    given = [field.get_db_prep_save(value, connection) for field, value in zip(fields, values.values(), strict=True)]
    with connection.cursor() as cursor:
        cursor.execute(f'UPDATE "{options.db_table}" SET {columns} WHERE "{options.pk.column}" = %s', [*given, key])


def insert_rows(model: type[models.Model], columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """Insert rows of text, finite numbers and nulls, whose keys are not needed, by the database's quickest way."""
    connection = connections[DEFAULT_DB_ALIAS]
    table = f'"{model._meta.db_table}" ({", ".join(map(connection.ops.quote_name, columns))})'
    if not rows:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(columns))})", rows)
            return
        # In lots, so that the server stores one while the next is being written out.
        lots = (_text_to_copy(rows[start : start + _COPY_ROWS]) for start in range(0, len(rows), _COPY_ROWS))
        source = SimpleNamespace(read=lambda _: next(lots, b""), readline=None)
        with connection.wrap_database_errors:
            cursor.copy_expert(f"COPY {table} FROM STDIN (ENCODING 'UTF8')", source)


def _text_to_copy(rows: Sequence[Sequence[Any]]) -> bytes:
    """Rows in the text format of PostgreSQL's COPY. A column at a time is several times as quick as a value."""
    columns = map(_cells_to_copy, zip(*rows, strict=True))
    return b"\n".join(map(b"\t".join, zip(*columns, strict=True))) + b"\n"


def _cells_to_copy(column: Sequence[Any]) -> list[bytes]:
    if not isinstance(next((value for value in column if value is not None), None), str):
        return to_json(column)[1:-1].replace(b"null", _COPY_NULL).split(b",")
    if None in column:
        return [cell for value in column for cell in _cells_to_copy([value])]
    text = "\0".join(column).encode()  # PostgreSQL's text cannot hold that
    for sign, escape in _COPY_ESCAPES:
        text = text.replace(sign, escape)
    return text.split(b"\0")


def _insert(rows: Sequence[models.Model], fields: Sequence[Field], on_conflict: str) -> list[int]:
    connection = connections[DEFAULT_DB_ALIAS]
    values_of, width = attrgetter(*(field.attname for field in fields)), len(fields)
    columns, marks = ", ".join(f'"{field.column}"' for field in fields), f"({', '.join(['%s'] * width)})"
    head, is_sqlite = f'INSERT INTO "{rows[0]._meta.db_table}" ({columns})', connection.vendor == "sqlite"
    keys: list[int] = []
    with connection.cursor() as cursor:
        most = connection.connection.getlimit(sqlite3.SQLITE_LIMIT_VARIABLE_NUMBER) if is_sqlite else MAX_PARAMETERS
        batch_rows = min(most, MAX_PARAMETERS) // width
        for start in range(0, len(rows), batch_rows):
            batch = rows[start : start + batch_rows]
            values = [value for row in batch for value in values_of(row)]
            for place, field in enumerate(fields):
                if isinstance(field, _ADAPTED):
                    values[place::width] = [field.get_db_prep_save(value, connection) for value in values[place::width]]
            statement = f"{head} VALUES {', '.join([marks] * len(batch))} {on_conflict}"
            if batch[0].pk is not None:
                cursor.execute(statement, values)
                keys += [row.pk for row in batch]
            elif is_sqlite:  # before 3.35 it has no RETURNING, but its one writer gets keys in a run
                cursor.execute(statement, values)
                keys += range(cursor.lastrowid - len(batch) + 1, cursor.lastrowid + 1)
            else:
                cursor.execute(f"{statement} RETURNING id", values)
                keys += sorted(key for (key,) in cursor.fetchall())  # handed out in order, but returned in any
    return keys
