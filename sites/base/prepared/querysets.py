"""A queryset that notes its calls, and leaves Django to build them only where no kept SQL fits."""

from collections.abc import Callable, Iterable
from functools import cache
from typing import TYPE_CHECKING, Any, Self, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import Func, IntegerField, QuerySet

from sites.base.prepared.arguments import Unsupported, lookup_pattern, pattern_of
from sites.base.prepared.statements import Method, Shape, shape_after

M = TypeVar("M", bound=models.Model)

_NOTED = (
    *("filter", "exclude", "select_related", "order_by", "reverse", "distinct"),
    *("values", "values_list", "annotate", "alias", "defer", "only", "select_for_update"),
)
# Django's attributes that those calls set. A queryset with noted calls lacks them until one is asked for.
_BUILT = ("_query", "_fields", "_iterable_class")
_CARRIED = ("model", "_db", "_hints", "_for_write", "_prefetch_related_lookups", "_known_related_objects")
_FRESH = {
    "_result_cache": None,
    "_prefetch_done": False,
    "_sticky_filter": False,
    "_defer_next_filter": False,
    "_deferred_filter": None,
}
_MOST_IN_BULK = 900  # past 999, Django asks SQLite in batches


class PreparedQuerySet(QuerySet[M]):
    """Gives the rows that a QuerySet gives, by the same SQL, which it compiles once for each shape of query.

    Rows are never kept. Whatever else is asked of it makes it an ordinary QuerySet.
    """

    shape: Shape | None = None  # None once it is ordinary
    bound_values: tuple[Any, ...] = ()

    if not TYPE_CHECKING:  # for a type checker, QuerySet's own stubs say more

        def __init__(self, model: Any = None, query: Any = None, using: Any = None, hints: Any = None) -> None:
            super().__init__(model, query, using, hints)
            if model is not None and query is None and using is None:
                vars(self).update(shape=_blank_shape(model), bound_values=())
                for name in _BUILT:
                    del vars(self)[name]

        def __getattr__(self, name: str) -> Any:
            if name not in _BUILT:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            self._make_ordinary()
            return object.__getattribute__(self, name)

        def __getstate__(self) -> Any:
            self._make_ordinary()
            return super().__getstate__()

        def __deepcopy__(self, memo: dict[int, Any]) -> Self:
            self._make_ordinary()
            return super().__deepcopy__(memo)

        def __getitem__(self, key: int | slice) -> Any:
            is_plain = type(key) is slice and key.step is None and self._result_cache is None
            noted = self._noted(_sliced, key.start, key.stop) if is_plain else None
            return super().__getitem__(key) if noted is None else noted

        @QuerySet.query.setter
        def query(self, value: Any) -> None:
            self._make_ordinary()
            QuerySet.query.fset(self, value)

        @property
        def ordered(self) -> bool:
            return super().ordered if (shape := self.shape) is None else shape.example.ordered

        def all(self) -> Self:
            return super().all() if (shape := self.shape) is None else self._with(shape, self.bound_values)

        def prefetch_related(self, *lookups: Any) -> Self:
            if self.shape is None or None in lookups:
                return super().prefetch_related(*lookups)
            queryset = self.all()
            queryset._prefetch_related_lookups += lookups
            return queryset

        def count(self) -> int:
            rows = self._ask(_counted)
            return super().count() if rows is None else sum(rows)

        def exists(self) -> bool:
            rows = self._ask(_any_row)
            return super().exists() if rows is None else bool(rows)

        def first(self) -> Any:
            found = self._noted(_first) if self._result_cache is None else None
            return super().first() if found is None else next(iter(found), None)

        def last(self) -> Any:
            found = self._noted(_last)
            return super().last() if found is None else next(iter(found), None)

        def get(self, *args: Any, **kwargs: Any) -> Any:
            matching = self.filter(*args, **kwargs) if self.shape else self
            found = matching._noted(_few)
            if found is None:
                return super().get(*args, **kwargs)
            if not found:
                raise self.model.DoesNotExist(f"{self.model._meta.object_name} matching query does not exist.")
            return found[0] if len(found) == 1 else QuerySet.get(matching)

        def in_bulk(self, id_list: Any = None, *, field_name: str = "pk") -> dict[Any, M]:
            is_short = id_list is None or (isinstance(id_list, list | tuple | set) and len(id_list) <= _MOST_IN_BULK)
            if field_name != "pk" or not is_short or self._noted(_of_whole_rows) is None:
                return super().in_bulk(id_list, field_name=field_name)
            return {row.pk: row for row in (self.all() if id_list is None else self.filter(pk__in=id_list))}

        def _fetch_all(self) -> None:
            if self._result_cache is None:
                self._result_cache = self._rows()
            super()._fetch_all()

    def _noted(self, method: Method, /, *args: Any, **kwargs: Any) -> Self | None:
        """The queryset after this call, or None where Django must make it."""
        if (parent := self.shape) is None or vars(self)["_sticky_filter"]:
            return None
        values = list(self.bound_values)
        try:
            positional = tuple([pattern_of(argument, values) for argument in args])
            if method is QuerySet.filter or method is QuerySet.exclude:
                named = tuple([(name, lookup_pattern(name, value, values)) for name, value in kwargs.items()])
            else:
                named = tuple([(name, pattern_of(value, values)) for name, value in kwargs.items()])
        except Unsupported:
            return None
        shape = shape_after(parent, method, positional, named)
        return None if shape is None else self._with(shape, values)

    def _with(self, shape: Shape, values: Iterable[Any]) -> Self:
        queryset, ours = object.__new__(type(self)), vars(self)
        vars(queryset).update(
            {name: ours[name] for name in _CARRIED}, **_FRESH, shape=shape, bound_values=tuple(values)
        )
        return queryset

    def _rows(self) -> list[Any] | None:
        """None where Django must build the query."""
        connection, shape = connections[DEFAULT_DB_ALIAS], self.shape
        if shape is None or (shape.example.query.select_for_update and not connection.in_atomic_block):
            return None
        statement, known_related = shape.statement(connection), vars(self)["_known_related_objects"]
        return statement.rows(self.bound_values, connection, known_related) if statement else None

    def _ask(self, question: Method) -> list[Any] | None:
        asked = self._noted(question) if vars(self)["_result_cache"] is None else None
        return None if asked is None else asked._rows()

    def _make_ordinary(self) -> None:
        if (shape := self.shape) is not None:
            values = iter(self.bound_values)
            built = vars(shape.build(lambda kind, is_list: next(values)))
            # In one step, and keeping what has been set: a view's queryset is shared by threads.
            vars(self).update({name: built[name] for name in _BUILT} | vars(self) | {"shape": None})


class PreparedManager(models.Manager[M]):
    """For a model with no queryset class of its own."""

    _queryset_class = PreparedQuerySet


def _noting(name: str) -> Callable[..., Any]:
    method = getattr(QuerySet, name)

    def call(self: PreparedQuerySet[Any], /, *args: Any, **kwargs: Any) -> Any:
        noted = self._noted(method, *args, **kwargs)
        return method(self, *args, **kwargs) if noted is None else noted

    call.__name__, call.__doc__ = name, method.__doc__
    return call


for _name in _NOTED:
    setattr(PreparedQuerySet, _name, _noting(_name))


def prepare_managers(*managers: models.Manager[Any]) -> None:
    """For managers that Django makes itself, such as the one through which a foreign key is followed."""
    for manager in managers:
        manager._queryset_class = PreparedQuerySet  # type: ignore[attr-defined]


@cache
def _blank_shape(model: type[models.Model]) -> Shape:
    return Shape(lambda: QuerySet(model))


# Calls on an ordinary queryset. Each raises Unsupported where Django's own method has more to do.


def _sliced(queryset: QuerySet[Any], start: int | None, stop: int | None) -> QuerySet[Any]:
    return queryset[start:stop]


def _plain(queryset: QuerySet[Any]) -> QuerySet[Any]:
    query = queryset.query
    if query.is_sliced or query.distinct or query.group_by is not None:
        raise Unsupported
    return queryset


def _counted(queryset: QuerySet[Any]) -> QuerySet[Any]:
    if queryset.query.select_for_update:
        raise Unsupported
    count = Func(template="COUNT(*)", output_field=IntegerField())
    return _plain(queryset).order_by().values_list(count, flat=True)


def _any_row(queryset: QuerySet[Any]) -> QuerySet[Any]:
    return _plain(queryset).order_by().values_list(models.Value(1), flat=True)[:1]


def _first(queryset: QuerySet[Any]) -> QuerySet[Any]:
    return (queryset if _plain(queryset).ordered else queryset.order_by("pk"))[:1]


def _last(queryset: QuerySet[Any]) -> QuerySet[Any]:
    return (queryset.reverse() if _plain(queryset).ordered else queryset.order_by("-pk"))[:1]


def _few(queryset: QuerySet[Any]) -> QuerySet[Any]:
    return _plain(queryset).order_by()[:2]


def _of_whole_rows(queryset: QuerySet[Any]) -> QuerySet[Any]:
    if vars(queryset)["_fields"] is not None:
        raise Unsupported
    return _plain(queryset)
