"""Holds every prepared query of the whole suite to the SQL that Django builds from the same calls and arguments."""

from django.db import connection
from django.db.models import QuerySet

from sites.base.prepared import PreparedQuerySet
from sites.base.prepared.statements import compiled


def _twin(queryset):
    """An ordinary queryset that has had the same calls, with their arguments as they were given."""
    return vars(queryset).get("twin", QuerySet(queryset.model))


def install():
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
