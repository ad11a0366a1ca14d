"""Compiles a chain of queryset calls once, and runs its SQL with other values.

The chain is built twice, with two sets of stand-in values. Only if both give the same SQL, and the same parameters but
for the stand-ins themselves, is the SQL kept.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache
from itertools import chain, count, zip_longest
from types import SimpleNamespace
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import DEFAULT_DB_ALIAS
from django.db.models import QuerySet

from sites.base.prepared.arguments import Contained, Pattern, Unsupported, filled
from sites.base.prepared.plans import planned

MOST_SHAPES = 3000
_ADAPTED = (Contained, date)
Method = Callable[..., Any]
ValueFor = Callable[[type, bool], Any]


@dataclass(eq=False)
class Shape:
    """A chain of calls, less its values."""

    blank: Callable[[], QuerySet[Any]]
    parent: "Shape | None" = None
    call: tuple[Method, Pattern, Pattern] | None = None
    example: QuerySet[Any] = field(init=False)  # built with `stand_ins`
    stand_ins: "_StandIns" = field(init=False)
    _statements: dict[str, "Statement | None"] = field(init=False, default_factory=dict)

    def __post_init__(self) -> None:
        self.stand_ins = _StandIns(0, self.parent.stand_ins.given if self.parent else ())
        self.example = self._call(self.parent.example, self.stand_ins) if self.parent else self.blank()

    def build(self, value_for: ValueFor) -> QuerySet[Any]:
        """An ordinary queryset, with these values."""
        return self._call(self.parent.build(value_for), value_for) if self.parent else self.blank()

    def _call(self, queryset: QuerySet[Any], value_for: ValueFor) -> Any:
        assert self.call is not None
        method, positional, named = self.call
        arguments = [filled(pattern, value_for) for pattern in positional]
        return method(queryset, *arguments, **{name: filled(pattern, value_for) for name, pattern in named})

    def statement(self, connection: Any) -> "Statement | None":
        """None where the SQL depends on the values."""
        if connection.vendor not in self._statements:
            try:
                self._statements[connection.vendor] = Statement(self, connection)
            except Exception:  # Django will raise its own error, with the true values
                self._statements[connection.vendor] = None
        return self._statements[connection.vendor]


@lru_cache(maxsize=MOST_SHAPES)
def shape_after(parent: Shape, method: Method, positional: Pattern, named: Pattern) -> Shape | None:
    """The chain with one more call. None if Django refuses the stand-ins, as it does text for a number."""
    try:
        return Shape(parent.blank, parent, (method, positional, named))
    except Exception:
        return None


class _StandIns:
    """Gives a different value at each call. Each is one that rounding, trimming or escaping would change."""

    def __init__(self, series: int, given: Sequence[tuple[Any, bool]] = ()) -> None:
        self._series, self.given = series, list(given)

    def __call__(self, kind: type, is_list: bool) -> Any:
        number = 20_011 + 2 * len(self.given) + self._series  # it fits every kind of integer column
        values: dict[type, Any] = {
            str: f" É%_x{number} ",
            Contained: Contained(f" X%_x{number} "),
            float: number + 0.25,
            date: date(2000, 1, 1) + timedelta(days=number),
            datetime: datetime(2000, 1, 1, 1, 1, 1, 1, UTC) + timedelta(days=number),
        }
        self.given.append((value := values.get(kind, number), is_list))
        return [value] if is_list else value


class _Slot(NamedTuple):
    """Where one of a chain's values goes among the parameters."""

    place: int  # among the values
    is_list: bool


class Statement:
    """A chain's SQL, and how to read its rows."""

    def __init__(self, shape: Shape, connection: Any) -> None:
        self._example, others = shape.example, _StandIns(1)
        self._query = shape.example.query.chain()
        self._compiler: Any = self._query.get_compiler(connection=connection)
        sql, parameters = compiled(self._compiler)
        other_sql, other_parameters = compiled(shape.build(others).query.get_compiler(connection=connection))
        slots = {
            (type(ours := _adapted(one, connection)), ours, _adapted(other, connection)): _Slot(place, is_list)
            for place, ((one, is_list), (other, _)) in enumerate(zip(shape.stand_ins.given, others.given, strict=True))
        }
        self._pieces = sql.split("%s")
        if sql != other_sql or "%%s" in sql or len(self._pieces) != len(parameters) + 1:
            raise Unsupported
        pairs = zip(parameters, other_parameters, strict=True)
        self._parameters = [one if one == other else slots[type(one), one, other] for one, other in pairs]
        self._slots = [one for one in self._parameters if type(one) is _Slot]
        if sql:
            columns = [column for column, *_ in self._compiler.select[: self._compiler.col_count]]
            converters, composite = self._compiler.get_converters(columns), self._compiler.has_composite_fields(columns)
            vars(self._compiler).update(get_converters=lambda _: converters, has_composite_fields=lambda _: composite)

    def bound(self, values: Sequence[Any], connection: Any) -> tuple[str, tuple[Any, ...]]:
        """The SQL and parameters that Django would have made of these values. No SQL where no row can match."""
        given = [_given(one, values, connection) if type(one) is _Slot else (one,) for one in self._parameters]
        return self._joined(", ".join(["%s"] * len(its)) for its in given), tuple(chain.from_iterable(given))

    def _joined(self, marks: Iterable[str]) -> str:
        return "".join(chain.from_iterable(zip_longest(self._pieces, marks, fillvalue="")))

    def _by_name(self, values: Sequence[Any], connection: Any) -> tuple[str, tuple[Any, ...]] | None:
        """As `bound`, for a server that keeps the statement's plan."""
        given = [_given(slot, values, connection) for slot in self._slots]

        def numbered_sql() -> str:
            numbers, lengths = count(1), map(len, given)
            marks = (
                ", ".join(f"${next(numbers)}" for _ in range(next(lengths))) if type(one) is _Slot else "%s"
                for one in self._parameters
            )
            constants = tuple(one for one in self._parameters if type(one) is not _Slot)
            return str(connection.ops.compose_sql(self._joined(marks), constants))

        parameters = tuple(chain.from_iterable(given))
        sql = planned(connection, (self, *map(len, given)), parameters, numbered_sql)
        return None if sql is None else (sql, parameters)

    def rows(self, values: Sequence[Any], connection: Any, known_related: Any) -> list[Any]:
        """Run it, and let Django make its rows. Threads share a statement, so each run has its own compiler."""
        if self._pieces == [""]:
            return []
        by_name = self._by_name(values, connection) if connection.vendor == "postgresql" else None
        bound = by_name or self.bound(values, connection)
        compiler = _copy(self._compiler, connection=connection, as_sql=lambda: bound)
        query, example = _copy(self._query, get_compiler=lambda using: compiler), vars(self._example)
        queryset = SimpleNamespace(
            model=query.model,
            query=query,
            db=DEFAULT_DB_ALIAS,
            _fields=example["_fields"],
            _known_related_objects=known_related,
        )
        return list(example["_iterable_class"](queryset))


def _copy(original: Any, **changes: Any) -> Any:
    copy = object.__new__(type(original))
    copy.__dict__ = vars(original) | changes
    return copy


def compiled(compiler: Any) -> tuple[str, Sequence[Any]]:
    try:
        sql, parameters = compiler.as_sql()
    except EmptyResultSet:
        return "", ()
    return sql, parameters


def _given(slot: _Slot, values: Sequence[Any], connection: Any) -> Sequence[Any]:
    given: Sequence[Any] = values[slot.place] if slot.is_list else (values[slot.place],)
    return [_adapted(one, connection) for one in given] if isinstance(given[0], _ADAPTED) else given


def _adapted(value: Any, connection: Any) -> Any:
    if isinstance(value, Contained):
        return f"%{connection.ops.prep_for_like_query(value)}%"
    if isinstance(value, datetime):
        return connection.ops.adapt_datetimefield_value(value)
    return connection.ops.adapt_datefield_value(value) if isinstance(value, date) else value
