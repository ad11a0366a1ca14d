"""Has PostgreSQL keep the plan of a statement that a connection runs again. Planning takes longer than most runs."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any
from weakref import WeakKeyDictionary

MOST_PLANS = 250  # for a connection: each takes some of the server's memory
MOST_VALUES = 60  # a longer list seldom comes again at the same length
# Text is left to take the type of its column, as a literal does.
_TYPES = {int: "bigint", float: "double precision", date: "date", datetime: "timestamptz"}


@dataclass
class _Session:
    is_direct: bool
    seen: set[int] = field(default_factory=set)  # hashes, so as to hold no statement in memory
    names: dict[Hashable, str] = field(default_factory=dict)


_sessions: WeakKeyDictionary[Any, _Session] = WeakKeyDictionary()


def planned(connection: Any, key: Hashable, values: Sequence[Any], numbered_sql: Callable[[], str]) -> str | None:
    """The SQL that runs a statement by its name, with these values. None where it is to be sent whole.

    `numbered_sql` gives the statement with $1 for its first value, and so on.
    """
    if len(values) > MOST_VALUES:
        return None
    session = _session_of(connection)
    if (name := session.names.get(key)) is None:
        if not session.is_direct or len(session.names) >= MOST_PLANS:
            return None
        if hash(key) not in session.seen:
            session.seen.add(hash(key))
            return None
        name, types = f"afc_{len(session.names)}", [_TYPES.get(type(value), "unknown") for value in values]
        _run(connection, f"PREPARE {name}{_listed(types)} AS {numbered_sql()}")  # a rollback does not undo this
        session.names[key] = name
    return f"EXECUTE {name}{_listed(['%s'] * len(values))}"


def is_direct(connection: Any) -> bool:
    """Whether it is to PostgreSQL with no pooler between, so that what it sets up in its session stays its own."""
    return connection.vendor == "postgresql" and _session_of(connection).is_direct


def _session_of(connection: Any) -> _Session:
    connection.close_if_health_check_failed()  # Django's cursor would, but only after a name had been chosen
    connection.ensure_connection()
    if (session := _sessions.get(connection.connection)) is None:
        # A pooler such as PgBouncer makes up the process id that it gives, and may send each query to another session.
        is_own = _run(connection, "SELECT pg_backend_pid()") == (connection.connection.info.backend_pid,)
        session = _sessions[connection.connection] = _Session(is_own)
    return session


def _run(connection: Any, sql: str) -> Any:
    connection.validate_no_broken_transaction()
    with connection.wrap_database_errors, connection.connection.cursor() as cursor:
        cursor.execute(sql)
        return cursor.fetchone() if cursor.description else None


def _listed(items: Sequence[str]) -> str:
    return f" ({', '.join(items)})" if items else ""
