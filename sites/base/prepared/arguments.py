"""Parts the arguments of a queryset's method into their pattern, which decides the SQL, and the values to be bound."""

from collections.abc import Callable, KeysView, ValuesView
from datetime import date, datetime
from enum import Enum
from functools import cache, lru_cache, wraps
from typing import Any, ParamSpec, TypeVar, cast

from django.db import models
from django.db.models import Count, F, Max, Min, OuterRef, Q, Sum

P = ParamSpec("P")
T = TypeVar("T")
Pattern = tuple[Any, ...]  # a tag, and what `filled` needs for that tag

MOST_IN_A_LIST = 2000  # Django sees to longer ones
_COLLECTIONS = (list, tuple, set, frozenset, dict, KeysView, ValuesView)
# The value of such a lookup is part of the shape, so it must be one of few, and not what is searched for.
_BY_VALUE = ("__isnull", "__startswith")
_fixed: dict[int, object] = {}


class Unsupported(Exception):
    """The query cannot be prepared, so Django builds it as usual."""


class Contained(str):
    """The text of a `contains` lookup, which is bound as a pattern for LIKE."""


def fixed(make: Callable[P, T]) -> Callable[P, T]:
    """Make an expression once, so that queries that use it can be prepared.

    It must not hold today's date or a row's key, and its arguments must be few: each result is kept for good.
    """

    @wraps(make)
    def made(*args: P.args, **kwargs: P.kwargs) -> T:
        expression = make(*args, **kwargs)
        _fixed[id(expression)] = expression
        return expression

    return cast(Callable[P, T], cache(made))


def pattern_of(argument: Any, values: list[Any]) -> Pattern:
    """The pattern of a condition, a field's name or an option. Its values are added to `values`."""
    kind = type(argument)
    if argument is None or kind in (str, bool, int) or isinstance(argument, Enum):
        return "constant", kind, argument
    if id(argument) in _fixed:
        return "fixed", id(argument)
    if kind is Q:
        return "q", argument.connector, argument.negated, tuple([pattern_of(one, values) for one in argument.children])
    if kind is tuple and len(argument) == 2 and type(lookup := argument[0]) is str:
        return "lookup", lookup, lookup_pattern(lookup, argument[1], values)
    if kind in (F, OuterRef) and isinstance(argument.name, str):
        return "field", kind, argument.name
    if kind in (Count, Max, Min, Sum):
        _, names, options = argument.deconstruct()
        if not options and type(names[0]) is str:
            return "field", kind, names[0]
    raise Unsupported


def lookup_pattern(lookup: str, value: Any, values: list[Any]) -> Pattern:
    """The pattern of the value in `lookup=value`."""
    if value is None or isinstance(value, bool | F) or lookup.endswith(_BY_VALUE) or id(value) in _fixed:
        return pattern_of(value, values)
    if isinstance(value, models.QuerySet):
        if (shape := getattr(value, "shape", None)) is None:
            raise Unsupported
        values.extend(vars(value)["bound_values"])
        return "query", shape
    if lookup.endswith("__range") and isinstance(value, list | tuple):
        return "tuple", tuple(lookup_pattern("", end, values) for end in value)
    if lookup.endswith("__in"):
        return _list_pattern(value, values)
    if lookup.endswith(("__contains", "__icontains")):
        if type(value) is not str or not value.isascii():  # other letters take other SQL: see sites.base.db
            raise Unsupported
        values.append(Contained(value))
        return "value", Contained
    kind = _kind_of(value.__class__)  # not type(): a request's user is lazy
    values.append(_plain(kind, value))
    return "value", kind


def _list_pattern(items: Any, values: list[Any]) -> Pattern:
    if not isinstance(items, _COLLECTIONS):
        raise Unsupported
    if not items:
        return "tuple", ()
    kinds = {_kind_of(kind) for kind in set(map(type, items))}
    if len(kinds) > 1 or len(items) > MOST_IN_A_LIST:
        raise Unsupported
    kind = kinds.pop()
    values.append(tuple(dict.fromkeys(items if kind is str else (_plain(kind, item) for item in items))))
    return "list", kind


@lru_cache(maxsize=500)
def _kind_of(kind: type) -> type:
    if issubclass(kind, str):
        return str
    if kind in (int, float, date, datetime) or issubclass(kind, models.Model):
        return kind
    raise Unsupported


def _plain(kind: type, value: Any) -> Any:
    """A row as its key. Django has its own ways with a number past a column's range, and with a time of no zone."""
    if kind is datetime and value.utcoffset() is None:
        raise Unsupported
    if kind in (str, float, date, datetime):
        return value
    number = value if kind is int else value.pk
    if type(number) is not int or not 0 <= number < 2**31:
        raise Unsupported
    return number


def filled(pattern: Pattern, value_for: Callable[[type, bool], Any]) -> Any:
    """The argument again. `value_for` gives each value in turn, for its kind and whether it is a list."""
    match pattern:
        case "constant", _, constant:
            return constant
        case "fixed", identity:
            return _fixed[identity]
        case "field", kind, name:
            return kind(name)
        case "q", connector, negated, children:
            return Q(*(filled(child, value_for) for child in children), _connector=connector, _negated=negated)
        case "lookup", name, value:
            return name, filled(value, value_for)
        case "tuple", parts:
            return tuple(filled(part, value_for) for part in parts)
        case "query", shape:
            return shape.build(value_for)
        case "list", kind:
            return [_as_given(kind, item) for item in value_for(kind, True)]
        case "value", kind:
            return _as_given(kind, value_for(kind, False))
    raise ValueError(pattern)


def _as_given(kind: Any, value: Any) -> Any:
    return kind.from_db(None, [kind._meta.pk.attname], [value]) if issubclass(kind, models.Model) else value
