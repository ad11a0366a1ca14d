"""Holds the product's shortcuts to the long way round, wherever any test takes one."""

import json
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from functools import cache, lru_cache

from django.db import connection
from django.db.models import F, Model, OuterRef, Q, QuerySet
from django.db.models.expressions import BaseExpression
from rest_framework.renderers import JSONRenderer

from analysis.studies import packing
from analysis.studies.models import Study
from sites.base.api.renderers import QuickJSONRenderer
from sites.base.prepared import PreparedQuerySet
from sites.base.prepared.statements import compiled

MOST_TWINS = 5000


@dataclass(frozen=True)
class _Call:
    """Equal to another only if Django is given the very same. The product's own idea of a shape plays no part."""

    method: Callable
    spelling: object
    args: list = field(compare=False)
    kwargs: dict = field(compare=False)


def _spelling(argument):
    kind = type(argument)
    if argument is None or isinstance(argument, str | int | float | date):
        return kind, repr(argument)
    if kind in (list, tuple, set, frozenset):
        return kind, *map(_spelling, argument)
    if kind is Q:
        return kind, argument.connector, argument.negated, _spelling(argument.children)
    if kind in (F, OuterRef):
        return kind, _spelling(argument.name)
    if isinstance(argument, Model):
        return kind, _spelling(argument.pk)
    if kind is QuerySet or isinstance(argument, BaseExpression):
        return id(argument)  # its call keeps it alive, so no other gets this id
    return object()


# Tests ask the same over and over, and Django takes longer to build a query than the database to answer it.
@cache
def _blank(model):
    return QuerySet(model)


@lru_cache(MOST_TWINS)
def _after(twin, call):
    return call.method(twin, *call.args, **call.kwargs)


@lru_cache(MOST_TWINS)
def _sql(twin):
    sql, parameters = compiled(twin.query.chain().get_compiler(connection=connection))
    return sql, tuple(parameters)


def _twin(queryset):
    """An ordinary queryset that has had the same calls, with their arguments as they were given."""
    if "twin" not in vars(queryset):  # a blank one, or a view's that was made before these checks began
        shape, values = queryset.shape, iter(queryset.bound_values)
        queryset.twin = shape.build(lambda kind, is_list: next(values)) if shape.parent else _blank(queryset.model)
    return queryset.twin


def check_prepared_queries():
    """Each must have the SQL and the parameters that Django makes of the same calls."""
    noted, with_shape, rows = PreparedQuerySet._noted, PreparedQuerySet._with, PreparedQuerySet._rows

    def _with(self, *args):
        queryset = with_shape(self, *args)
        queryset.twin = _twin(self)
        return queryset

    def _noted(self, method, /, *args, **kwargs):
        queryset = noted(self, method, *args, **kwargs)
        if queryset is not None:
            args, kwargs = [*map(_ordinary, args)], {name: _ordinary(value) for name, value in kwargs.items()}
            queryset.twin = _after(_twin(self), _Call(method, _spelling([args, *kwargs.items()]), args, kwargs))
        return queryset

    def _rows(self):
        if (shape := self.shape) and (statement := shape.statement(connection)):
            assert statement.bound(self.bound_values, connection) == _sql(_twin(self))
        return rows(self)

    PreparedQuerySet._with, PreparedQuerySet._noted, PreparedQuerySet._rows = _with, _noted, _rows


def _ordinary(argument):
    """A subquery by its twin, so that looking at it leaves it prepared."""
    if isinstance(argument, PreparedQuerySet) and argument.shape:
        return _twin(argument)
    if hasattr(argument, "children"):
        children = [(one[0], _ordinary(one[1])) if type(one) is tuple else _ordinary(one) for one in argument.children]
        return type(argument).create(children, argument.connector, argument.negated)
    return argument


def check_stored_snapshots():
    """The snapshot that a process keeps as it stores it must be the one that another process reads back."""
    store = Study.store_snapshot

    def store_snapshot(self, snapshot):
        assert packing.unpack_snapshot(packing.pack_snapshot(snapshot)) == snapshot
        store(self, snapshot)

    Study.store_snapshot = store_snapshot


def check_quick_json():
    """It must hold what DRF and the standard library would write. They refuse a NaN, which it would write as null."""
    render, to_json = QuickJSONRenderer.render, packing.to_json

    def checked_render(self, data, *args):
        quick = render(self, data, *args)
        assert data is None or json.loads(quick) == json.loads(JSONRenderer().render(data, *args))
        return quick

    def checked_to_json(content):
        quick = to_json(content)
        assert json.loads(quick) == json.loads(json.dumps(content, allow_nan=False, default=date.isoformat))
        return quick

    QuickJSONRenderer.render, packing.to_json = checked_render, checked_to_json
