"""Holds the product's shortcuts to the long way round, wherever any test takes one."""

import json
from datetime import date

from django.db import connection
from rest_framework.renderers import JSONRenderer

from analysis.studies import packing
from analysis.studies.models import Study
from sites.base.api.renderers import QuickJSONRenderer
from sites.base.prepared import PreparedQuerySet
from sites.base.prepared.statements import compiled


def _twin(queryset):
    """An ordinary queryset that has had the same calls, with their arguments as they were given."""
    if "twin" not in vars(queryset):  # a blank one, or a view's that was made before these checks began
        values = iter(queryset.bound_values)
        queryset.twin = queryset.shape.build(lambda kind, is_list: next(values))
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
            queryset.twin = method(_twin(self), *map(_ordinary, args), **{k: _ordinary(v) for k, v in kwargs.items()})
        return queryset

    def _rows(self):
        if (shape := self.shape) and (statement := shape.statement(connection)):
            sql, parameters = compiled(_twin(self).query.chain().get_compiler(connection=connection))
            ours = statement.bound(self.bound_values, connection)
            assert ours == (sql, tuple(parameters))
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
